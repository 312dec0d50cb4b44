"""Counts of windows, for where a solver is too slow. They read the proof's own subject."""

from collections.abc import Callable

import numpy as np

from ..arrays import Arrays
from ..codes.code import Position
from ..ints import Bits
from ..logic.budget import CheckFailed, Deadline
from ..logic.bulk import BulkBit
from ..verify.count import WindowCount, count_windows
from .round_trip import Factor
from .subject import Subject

Twins = tuple[Position, Position]

_WINDOWS_A_SECOND = 1 << 23  # a cautious rate, to share out the time by


def seconds_to_count(bits: int) -> float:
    """About how long all windows of so many cells take."""
    return (1 << bits) / _WINDOWS_A_SECOND


def twins_in(subject: Subject, deadline: Deadline) -> Twins | None:
    """Two places at which the subject has one window, or None once all are known to differ."""
    code = subject.code

    def read(codewords: range, rows: range, columns: range) -> Bits:
        cells: Bits = subject.cells([(codewords, rows, columns)])[0]
        return cells

    count = _count((code.size, code.rows, code.columns), code.window, read, deadline)
    if not count.places:
        return None
    one, other = count.places
    return Position(*one[:3]), Position(*other[:3])


def check_tuples(factor: Factor, deadline: Deadline) -> None:
    """Count that no n bits stand twice in the cycles of a factor."""
    bit = BulkBit(factor.bits, "bit")
    rule = factor.rule

    def read(_: range, cycles: range, places: range) -> Bits:
        cycle = np.arange(cycles.start, cycles.stop)[None, :, None]
        place = np.arange(places.start, places.stop)[None, None, :] % rule.length
        return bit(cycle=cycle, place=place)

    count = _count((1, rule.size, rule.length), (1, rule.n), read, deadline)
    if count.repeated:
        raise CheckFailed(f"its factor has {count.repeated} twice")


def _count(
    shape: tuple[int, int, int],
    window: tuple[int, int],
    read: Callable[[range, range, range], Bits],
    deadline: Deadline,
) -> WindowCount:
    """``read`` wraps round by itself, which spares it separate calls for the edges."""
    deadline.check()
    codewords, rows, columns = shape
    n, m = window
    unrolled = Arrays((codewords, rows + n - 1, columns + m - 1), read)
    return count_windows(
        unrolled, window, at_most_once=True, wrap=False, progress=lambda *_: deadline.check()
    )
