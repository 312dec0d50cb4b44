"""One captured frame, and the words in which its faults are told."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import IntArray

Flags = NDArray[np.bool_]

_LISTED = 6  # runs of numbers in one sentence


class Finding(NamedTuple):
    """One fault within a frame. Its sentence gives the place, and leaves out the frame.

    Findings with one ``kind`` are the same fault, though their figures vary from frame to frame.
    """

    diagnosis: str | None
    sentence: str
    kind: str = ""


class Shot(NamedTuple):
    """A frame as it was captured. ``values`` has the shape (lines, pixels, channels).

    ``flaws`` are faults of its marks or its handshake, which the pixels do not show. If the
    recording began or ended within the frame, it is not ``whole``, and ``top`` is its first line.
    One that ``restarts`` follows a reset or a pause, so it may be any frame.
    """

    values: IntArray
    when: str
    flaws: tuple[Finding, ...] = ()
    whole: bool = True
    top: int = 0
    restarts: bool = False


@dataclass
class Notes:
    """What the sources learn besides frames. ``flaws`` are the faults that belong to no frame."""

    signals: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    flaws: list[Finding] = field(default_factory=list)


def runs_of(numbers: Iterable[int]) -> list[range]:
    """The stretches of consecutive numbers.

    >>> runs_of([1, 2, 3, 7])
    [range(1, 4), range(7, 8)]
    """
    runs: list[range] = []
    for number in map(int, numbers):
        if runs and runs[-1].stop == number:
            runs[-1] = range(runs[-1].start, number + 1)
        else:
            runs.append(range(number, number + 1))
    return runs


def named(noun: str, *runs: range) -> str:
    """Things by their numbers.

    >>> named("line", range(40, 41)), named("line", range(1, 4), range(7, 9))
    ('line 40', 'lines 1 to 3, 7 and 8')
    """
    parts = []
    for run in runs[:_LISTED]:
        if run.stop - run.start > 2:
            parts.append(f"{run.start:,} to {run.stop - 1:,}")
        else:
            parts += [f"{number:,}" for number in run]
    if len(runs) > _LISTED:
        parts.append(f"{sum(map(len, runs[_LISTED:])):,} more")
    is_one = len(runs) == 1 and runs[0].stop - runs[0].start == 1
    return f"{noun if is_one else noun + 's'} {joined(parts)}"


def joined(parts: Sequence[str]) -> str:
    """As in "a, b and c"."""
    if len(parts) == 1:
        return parts[0]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def was(run: range) -> str:
    return "was" if run.stop - run.start == 1 else "were"


def differing(these: IntArray, those: IntArray) -> Flags:
    """The pixels that differ in any channel: from (..., channels) to (...)."""
    unequal = these != those
    found: Flags = unequal[..., 0]
    for channel in range(1, unequal.shape[-1]):  # numpy reduces a short last axis slowly
        found = found | unequal[..., channel]
    return found


def brightness(values: IntArray, weights: Sequence[float]) -> NDArray[np.float32]:
    """The weighted sum of the channels: from (..., channels) to (...)."""
    total = np.zeros(values.shape[:-1], np.float32)
    for channel, weight in enumerate(weights):
        total += values[..., channel] * np.float32(weight)
    return total
