"""The states from which a 1D register would give most of a run of bits, on whatever cycle."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..ints import UNKNOWN, Bits, from_word, mix, to_word
from ..registers.base import Register1D

_WINDOWS = 12  # tried as states
_DRAWS, _SOLVED_ORDER = 300, 256
_HEAD = 1 << 12  # bits that are searched, beside four times the order


class Fit(NamedTuple):
    """``register`` starts with the run's first bit, and differs from ``errors`` of its head."""

    errors: int
    register: Register1D


def errors(expected: Bits, run: Bits) -> int:
    return int(np.count_nonzero((expected != run) & (run != UNKNOWN)))


def known_bits(run: Bits) -> int:
    return int(np.count_nonzero(run != UNKNOWN))


def best_fit(register: Register1D, run: Bits) -> Fit | None:
    """The best state that a search finds. None if the known bits fix no state."""
    head, best = run[: _HEAD + 4 * register.order], None
    for first_bits in _guesses(register, head):
        started = register.starting_with(first_bits)
        fit = Fit(errors(started.bits(len(head)), head), started)
        best = fit if best is None or fit.errors < best.errors else best
        # Two states differ in every window, so no other can then fit as well.
        if (
            2 * best.errors < len(head) // register.order and UNKNOWN not in head
        ) or not best.errors:
            break
    return best


def _guesses(register: Register1D, run: Bits) -> Iterator[Bits]:
    cells = np.where(run == UNKNOWN, run, run ^ register.invert)
    tried = set()
    for place in _cleanest_windows(register, cells):
        state = _back(register, to_word(cells[place : place + register.order]), place)
        if state is not None and state not in tried:
            tried.add(state)
            yield from_word(state, register.order) ^ register.invert
    if register._orbit.linear and register.order <= _SOLVED_ORDER:
        yield from (bits ^ register.invert for bits in _solved(register, cells))


def _cleanest_windows(register: Register1D, cells: Bits) -> list[int]:
    """Where ``order`` known bits stand, those first round which the feedback holds most often."""
    n, count = register.order, len(cells) - register.order
    if count < 0:
        return []
    unknown = np.concatenate([[0], np.cumsum(cells == UNKNOWN)])
    fed = register._orbit.feedback(
        [cells[i : i + count] & 1 for i in range(n)], np.ones(count, np.uint8)
    )
    broken = np.concatenate([[0], np.cumsum(fed != cells[n:])])
    places = np.flatnonzero(unknown[n:] == unknown[:-n])
    doubt = broken[np.minimum(places + n, count)] - broken[np.maximum(places - n, 0)]
    chosen: list[int] = []
    for place in places[np.argsort(doubt, kind="stable")].tolist():
        if len(chosen) < _WINDOWS and all(2 * abs(place - other) >= n for other in chosen):
            chosen.append(place)
    return chosen


def _back(register: Register1D, state: int, steps: int) -> int | None:
    """The state so many steps earlier. A singular register has only its own orbit to go by."""
    orbit, n = register._orbit, register.order
    if not steps:
        return state
    if not register.nonsingular:
        if (offset := orbit.offset(state)) is None:
            return None
        tail, period = orbit.lengths
        if offset < min(steps, tail):
            return None
        return orbit.state(
            offset - steps if offset >= steps else offset + -(steps - offset) % period
        )
    cells = from_word(state, n).tolist()
    for _ in range(steps):
        kept = cells[:-1]
        cells = [cells[-1] ^ orbit.feedback([0, *kept]), *kept]
    return to_word(np.array(cells, np.uint8))


def _solved(register: Register1D, cells: Bits) -> Iterator[Bits]:
    """Each bit is an equation in the state. Solve them in random orders, as far as is needed."""
    n, orbit = register.order, register._orbit
    assert orbit.feedback.affine
    taps = [i for i in range(n) if (orbit.feedback.affine[0] >> i) & 1]
    # An equation has the state's bits above bit 0, and in bit 0 what they must add up to.
    rows = [2 << i for i in range(n)]
    for place in range(len(cells) - n):
        row = orbit.feedback.affine[1]
        for tap in taps:
            row ^= rows[place + tap]
        rows.append(row)
    known = np.flatnonzero(cells != UNKNOWN)
    for draw in range(_DRAWS * 32 // max(n, 32)):
        pivots: dict[int, int] = {}
        for place in known[np.argsort(mix(known + (draw << 32)))].tolist():
            row = rows[place] ^ int(cells[place])
            while row > 1 and (top := row.bit_length() - 1) in pivots:
                row ^= pivots[top]
            if row > 1:
                pivots[top] = row
                if len(pivots) == n:
                    break
        else:
            return
        solution = 1
        for top in range(1, n + 1):
            solution |= ((pivots[top] & solution).bit_count() & 1) << top
        yield from_word(solution >> 1, n)
