"""What is said of several kinds of design."""

from collections.abc import Sequence
from dataclasses import asdict

from dbac_model import Details
from dbac_model.decoding.blind_spots import BlindSpot

from ..output import amount

_LISTED = 24  # lengths of cycles


def with_blind_spots(details: Details, spots: Sequence[BlindSpot]) -> Details:
    facts = {**details.facts, "blind_spots": [asdict(spot) for spot in spots]}
    warnings = [f"blind spot: where only the data is checked, {spot}" for spot in spots]
    return Details(facts, details.lines + warnings)


def cycles_in_words(lengths: dict[int, int]) -> str:
    parts = [f"{amount(count)} of length {amount(size)}" for size, count in lengths.items()]
    if len(parts) > _LISTED:
        left_out = f"{len(parts) - _LISTED} more lengths in --json"
        parts = [*parts[: _LISTED // 2], left_out, *parts[-_LISTED // 2 :]]
    return ", ".join(parts)
