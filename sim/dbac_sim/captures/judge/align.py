"""Finding where a run of beats begins, so that the first difference is the true one."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import Bits

from ..events import leading
from .reference import Beats, Counts, Cursor, Reference, wrong_counts

Costs = NDArray[np.float64]

_SLIP = 4  # beats that an early slip may span
_CLOSE_LOOKS = 4
# The costs of faults, in wrong bits:
_WORST_BEAT = 3  # a beat of rubbish
_JUMP = 2.5  # a slip or a jump
_IDLE_START = 2  # any number of beats of all zeros or all ones, before the stream begins


class Start(NamedTuple):
    """``cursor`` is None if no guess was allowed. ``exact``: the beats fit it with no fault."""

    cursor: Cursor | None
    exact: bool


class _Option(NamedTuple):
    cost: float
    cursor: Cursor


def guesses(reference: Reference, head: Bits, home: Cursor) -> Iterator[Cursor]:
    yield reference.origin
    yield from reference.guesses(head, home)
    idle = idle_beats(head)
    if 0 < idle < len(head):
        for later in reference.exact_guesses(head[idle:]):
            if cursor := later.moved(-idle):
                yield cursor


def idle_beats(bits: Bits) -> int:
    """Those at the start that are all zeros, or all ones."""
    return leading((bits == bits[0, 0]).all(axis=1))


def align(
    reference: Reference, head: Beats, places: Iterable[Cursor], allowed: Callable[[Cursor], bool]
) -> Start:
    """The place that explains the head with the fewest faults.

    The place that fits the most beats is not always that. If beat 20 of 80 was dropped, it is the
    one that fits the last 60, and it would blame the first beat.
    """
    count = len(head.bits)
    tried: dict[Cursor, Counts] = {}
    for cursor in places:
        if cursor in tried:
            continue
        wrong = tried[cursor] = wrong_counts(cursor.expect(head.bits, count), head)
        if not wrong[: reference.sure_length].any() and allowed(cursor):
            return Start(cursor, not wrong.any())

    sums = {cursor: _running_cost(wrong, head) for cursor, wrong in tried.items()}
    by_cost = sorted(tried, key=lambda cursor: sums[cursor][-1])
    right_longest = max(tried, key=lambda cursor: int(np.argmax(tried[cursor] > 0)))
    options = [_Option(float(sums[cursor][-1]), cursor) for cursor in by_cost]
    if count > 1:
        for cursor in dict.fromkeys([*by_cost[:_CLOSE_LOOKS], right_longest]):
            options += _with_a_slip(head, cursor)
        options.append(_Option(_spliced(sums[right_longest], sums[by_cost[0]]), right_longest))
    options.sort(key=lambda option: option.cost)
    return Start(next((cursor for _, cursor in options if allowed(cursor)), None), False)


def _running_cost(wrong: Counts, head: Beats) -> Costs:
    costs = np.minimum(wrong, _WORST_BEAT).astype(np.float64)
    idle = costs[: idle_beats(head.bits)]
    if len(idle) < len(costs) and idle.sum() > _IDLE_START:
        idle *= _IDLE_START / idle.sum()
    return np.cumsum(costs)


def _spliced(before: Costs, after: Costs) -> float:
    """The cost of changing from one place to another at the best beat, given their running sums."""
    return float((before[:-1] + after[-1] - after[:-1]).min()) + _JUMP


def _with_a_slip(head: Beats, cursor: Cursor) -> Iterator[_Option]:
    """The cost of starting here and slipping to a place near by, and of the reverse."""
    back = cursor.moved(-_SLIP)
    if not back:
        return
    count = len(head.bits)
    around = back.expect(head.bits, count + 2 * _SLIP)
    sums = [
        _running_cost(wrong_counts(around.part(shift, shift + count), head), head)
        for shift in range(2 * _SLIP + 1)
    ]
    for shift, shifted in enumerate(sums):
        near = back.moved(shift)
        if near and shift != _SLIP:
            yield _Option(_spliced(sums[_SLIP], shifted), cursor)
            yield _Option(_spliced(shifted, sums[_SLIP]), near)
