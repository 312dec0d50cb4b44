"""Putting wirings, views, registers and starts together, and trying each on the capture's head."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from dbac_model import DbacError, design

from ..events import Head, leading, skipping
from ..judge.diagnosis import is_wrong_only_at_the_start
from ..judge.layouts import Layout, layouts
from ..judge.trial import Trial, tallied
from ..opening import Recording
from ..reading import Claim
from .suspects import behind_cells, behind_words
from .views import as_cells, as_words
from .wirings import Wiring, other_rates, wiring_of

USUAL_ORDER = 128  # longer registers take long to rule out
_LATENCY = 16  # beats


def on_the_whole(recording: Recording, claim: Claim) -> Trial:
    """What ``check`` does."""
    with recording.open(claim.beats, claim.reading) as capture:
        return Trial.of_capture(claim, Head(capture))


def at_its_own_rate(recording: Recording, claim: Claim) -> Trial:
    """The same, but a line with no clock and no given rate is read at one that fits the design."""
    with recording.open(claim.beats, claim.reading) as capture:
        head = Head(capture)
        rates = other_rates(claim.reading, head)
        if rates and not _fitting(claim, head):
            for reading in rates:
                wiring = wiring_of(recording, claim, reading)
                if wiring and _fitting(claim.read(reading), wiring.head):
                    return on_the_whole(recording, claim.read(reading))
        return Trial.of_capture(claim, head)


def of_the_design(given: Claim, wiring: Wiring) -> list[Trial]:
    """The given design or its inverse, under each reading that fits some of the head.

    Those that keep the given start come first: an inverted stream may be a later one as well.
    """

    def start_of(claim: Claim) -> tuple[int, int]:
        return claim.start, claim.register.value if claim.register else 0

    trials = _of_both_polarities(given, wiring)
    return sorted(trials, key=lambda trial: start_of(trial.claim) != start_of(given))


def _of_both_polarities(given: Claim, wiring: Wiring) -> Iterator[Trial]:
    designs = [given.design]
    if register := given.register:
        plain = register.recipe.removesuffix("+invert")
        designs.append(
            design(plain if register.invert else plain + "+invert", state=register.state)
        )
    for each in designs:
        claim = replace(given, design=each)
        readings = list(as_words(claim, wiring))
        if claim.register:
            readings += as_cells(claim.register, wiring)
        if wiring.sliced:  # with more freedom, a few of a faulty bus's bits would pass
            readings = [x for x in readings if not x.steps and x.width == given.reading.width]
        for reading in dict.fromkeys(readings):
            if layout := _fitting(claim.read(reading), wiring.head):
                yield from _from_its_start(claim.read(reading), wiring.head, layout)


def of_any_words(given: Claim, wiring: Wiring, longest: int) -> Iterator[Trial]:
    """The registers whose output the bus carries."""
    for reading in as_words(given, wiring):
        words = wiring.head.bus[:, : reading.width or 1]
        if register := behind_words(words[:, ::-1] if reading.msb_first else words, longest):
            claim = Claim(register, reading)
            yield from _from_any_start(claim, wiring.head, layouts(claim, wiring.head.capture)[0])


def of_any_register(given: Claim, wiring: Wiring) -> Iterator[Trial]:
    """The registers whose output the bus carries, and then those whose cells it shows."""
    longest = max(USUAL_ORDER, wiring.head.capture.width)
    yield from of_any_words(given, wiring, longest)
    tried = set()
    for register in behind_cells(wiring.head.bus, longest):
        if register.recipe in tried:
            continue
        tried.add(register.recipe)
        for reading in as_cells(register, wiring):
            claim = Claim(register, reading)
            if layout := _fitting(claim, wiring.head):
                yield from _from_any_start(claim, wiring.head, layout)
                break


def _fitting(claim: Claim, head: Head) -> Layout | None:
    """The first layout in which some of the head has no fault."""
    with suppress(DbacError):
        found = layouts(claim, head.capture)
        return next((layout for layout in found if layout.fits(head.bus)), None)
    return None


def _latencies(claim: Claim, head: Head) -> list[Claim]:
    skips = dict.fromkeys([claim.reading.skip, *range(_idle_after_reset(head) + 1)])
    return [claim.read(replace(claim.reading, skip=skip)) for skip in skips]


def _from_its_start(claim: Claim, head: Head, layout: Layout) -> Iterator[Trial]:
    """With each latency; and only if none passes, from where the data starts."""
    trials = []
    for each in _latencies(claim, head):
        trials.append(Trial.of_head(each, head))
        yield trials[-1]
        if trials[-1].passes:
            return
    if not is_wrong_only_at_the_start(trials[0]):  # which a later start would hide
        yield from _from_any_start(claim, head, layout)


def _from_any_start(claim: Claim, head: Head, layout: Layout) -> Iterator[Trial]:
    for each in _latencies(claim, head):
        anywhere = tallied(each, layout, skipping(head.events, each.reading.skip), lenient=True)
        cursor = anywhere.after_reset or anywhere.start
        moved = cursor.as_start(each) if cursor else None
        if not moved:
            continue
        trial = Trial.of_head(moved, head)
        yield trial
        if trial.passes:
            return
        if moved.register and len(head.runs) > 1 and not anywhere.wrong_bits:
            yield Trial.of_head(
                replace(moved, rule_only=True), head
            )  # each run may have its own seed


def _idle_after_reset(head: Head) -> int:
    """The beats after a reset in which the data is still what the reset made it."""
    for restart, bits in head.runs:
        if restart.kind in ("reset", "pulse"):
            held = bits[0] if restart.held is None else restart.held
            return leading((bits[:_LATENCY] == held).all(axis=1))
    return 0
