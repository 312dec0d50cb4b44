"""The states from which a 1D register would give most of a run of bits, on whatever cycle."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..ints import UNKNOWN, Bits, from_word, mix, to_word
from ..registers.base import Register1D

_WINDOWS = 12  # tried as states
_DRAWS = 300  # orders in which the equations are solved; fewer for a register of over 32 cells
_SOLVED_ORDER = 256  # the most cells for which they are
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
    head = run[: _HEAD + 4 * register.order]
    # Two states differ in every window. With errors in under half of them, no other fits as well.
    windows = 0 if UNKNOWN in head else len(head) // register.order
    best = None
    for first_bits in _guesses(register, head):
        started = register.starting_with(first_bits)
        wrong = errors(started.bits(len(head)), head)
        if best is None or wrong < best.errors:
            best = Fit(wrong, started)
        if best.errors == 0 or 2 * best.errors < windows:
            break
    return best


def _guesses(register: Register1D, run: Bits) -> Iterator[Bits]:
    """What the first ``order`` bits may truly be: from clean windows, and then from equations."""
    n = register.order
    cells = np.where(run == UNKNOWN, run, run ^ register.invert)
    tried = set()
    for place in _cleanest_windows(register, cells):
        state = _back(register, to_word(cells[place : place + n]), place)
        if state is not None and state not in tried:
            tried.add(state)
            yield from_word(state, n) ^ register.invert
    if register._orbit.linear and n <= _SOLVED_ORDER:
        for state in _solved(register, cells):
            yield from_word(state, n) ^ register.invert


def _cleanest_windows(register: Register1D, cells: Bits) -> list[int]:
    """Where ``order`` known bits stand, those first round which the feedback holds most often."""
    n = register.order
    count = len(cells) - n  # of the bits that have a whole state before them
    if count < 0:
        return []
    states = [cells[i : i + count] & 1 for i in range(n)]
    fed = register._orbit.feedback(states, np.ones(count, np.uint8))

    # Running totals, so that a difference counts a stretch.
    unknown = np.concatenate([[0], np.cumsum(cells == UNKNOWN)])
    broken = np.concatenate([[0], np.cumsum(fed != cells[n:])])
    places = np.flatnonzero(unknown[n:] == unknown[:-n])
    doubt = broken[np.minimum(places + n, count)] - broken[np.maximum(places - n, 0)]

    chosen: list[int] = []
    for place in places[np.argsort(doubt, kind="stable")].tolist():
        if all(2 * abs(place - other) >= n for other in chosen):
            chosen.append(place)
            if len(chosen) == _WINDOWS:
                break
    return chosen


def _back(register: Register1D, state: int, steps: int) -> int | None:
    """The state so many steps earlier."""
    if not steps:
        return state
    if not register.nonsingular:
        return _back_on_orbit(register, state, steps)
    # The feedback is x1 + g(x2 ... xn), so the newest cell and g give the x1 that was dropped.
    feedback = register._orbit.feedback
    cells = from_word(state, register.order).tolist()
    for _ in range(steps):
        kept = cells[:-1]
        dropped = cells[-1] ^ feedback([0, *kept])
        cells = [dropped, *kept]
    return to_word(np.array(cells, np.uint8))


def _back_on_orbit(register: Register1D, state: int, steps: int) -> int | None:
    """A singular register has only its own orbit to go by."""
    orbit = register._orbit
    offset = orbit.offset(state)
    if offset is None:
        return None
    tail, period = orbit.lengths
    if offset >= steps:
        return orbit.state(offset - steps)
    if offset < tail:  # it comes once, and too early
        return None
    return orbit.state(offset + (offset - steps) % period)


def _solved(register: Register1D, cells: Bits) -> Iterator[int]:
    """Each bit is an equation in the state. Solve them in random orders, as far as is needed.

    Any order whose first independent equations are all right gives the true state.
    """
    n = register.order
    forms = _forms(register, len(cells))
    known = np.flatnonzero(cells != UNKNOWN)
    for draw in range(_DRAWS * 32 // max(n, 32)):
        shuffled = known[np.argsort(mix(known + (draw << 32)))].tolist()
        state = _solution((forms[place] ^ int(cells[place]) for place in shuffled), n)
        if state is None:
            return
        yield state


def _forms(register: Register1D, count: int) -> list[int]:
    """Each output bit as a sum: bit i + 1 of its form is the state's bit i, and bit 0 a constant.

    >>> [f"{form:04b}" for form in _forms(design("fsr:3:x1+x2+1"), 5)]
    ['0010', '0100', '1000', '0111', '1101']
    """
    n = register.order
    affine = register._orbit.feedback.affine
    assert affine
    tapped, constant = affine
    taps = [i for i in range(n) if (tapped >> i) & 1]
    forms = [2 << i for i in range(n)]
    for place in range(count - n):
        form = constant
        for tap in taps:
            form ^= forms[place + tap]
        forms.append(form)
    return forms


def _solution(equations: Iterable[int], n: int) -> int | None:
    """The state that makes the first n independent forms zero. None if there are fewer."""
    pivots: dict[int, int] = {}  # by their top bit
    for equation in equations:
        top = equation.bit_length() - 1
        while top in pivots:
            equation ^= pivots[top]
            top = equation.bit_length() - 1
        if top > 0:
            pivots[top] = equation
            if len(pivots) == n:
                break
    if len(pivots) < n:
        return None
    solution = 1  # the constant, and above it the bits found so far
    for top in range(1, n + 1):
        solution |= ((pivots[top] & solution).bit_count() & 1) << top
    return solution >> 1
