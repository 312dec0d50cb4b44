"""The search for two places with one window, after a check has failed.

It can turn a failed check into a refutation, which says more. It can never turn one into a proof.
"""

import random
from collections.abc import Iterator

import numpy as np

from ..arrays import Arrays
from ..codes.code import Code, Position
from ..errors import DbacError
from ..logic.budget import Deadline, OutOfReach
from ..verify.count import count_windows
from .counting import Twins

_RANDOM_PLACES = 64
_COUNTED_BITS = 24


def are_twins(code: Code, one: Position, other: Position) -> bool:
    """Whether ``tile`` shows one window at two different places."""
    if one == other or other.codeword not in range(code.size):
        return False
    return np.array_equal(code.tile(*one, *code.window), code.tile(*other, *code.window))


def twins_by_locating(code: Code, suspect: Position | None) -> Twins | None:
    """If ``locate`` sends a window to another place that has it too, those are twins."""
    for place in _places_to_try(code, suspect):
        try:
            other = code.locate(code.tile(*place, *code.window))
        except DbacError:  # a window that this code does not locate
            return None
        if are_twins(code, place, other):
            return place, other
    return None


def twins_by_counting(code: Code, deadline: Deadline) -> Twins | None:
    """Among the windows that users get, if they are few enough to count at once."""
    if code.shape.n * code.shape.m > _COUNTED_BITS:
        return None
    arrays = Arrays.of_code(code)
    try:
        count = count_windows(arrays, code.window, progress=lambda *_: deadline.check())
    except OutOfReach:
        return None
    if not count.places:
        return None
    one, other = (Position(*place[:3]) for place in count.places)
    return (one, other) if are_twins(code, one, other) else None


def _places_to_try(code: Code, suspect: Position | None) -> Iterator[Position]:
    """The windows that hold the suspect cell or the one below it, and then any."""
    if suspect is not None:
        n, m = code.window
        for up in range(-1, n):
            for left in range(m):
                row = (suspect.row - up) % code.rows
                column = (suspect.column - left) % code.columns
                yield Position(suspect.codeword % code.size, row, column)
    rng = random.Random(0)
    for _ in range(_RANDOM_PLACES):
        yield Position(*map(rng.randrange, (code.size, code.rows, code.columns)))
