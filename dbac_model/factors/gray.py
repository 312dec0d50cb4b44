"""A cyclic order of the cycles of D^m S = 1 in which neighbours hold companion states."""

from functools import cache
from itertools import count

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import Bits, as_int, checked_int, is_power_of_two, mask, mix
from ..sequences import binomial
from .affine import perfect_factor


@cache
def companion_walk(m: int) -> list[int]:
    """One polynomial for each cycle, each a shift of C(x, m - 1) away from the one before."""
    if m > limits.GRAY_SPAN:
        raise DbacError(f"the ordered list takes windows of at most {limits.GRAY_SPAN} columns")
    factor = perfect_factor(m, m.bit_length())
    flips = [binomial.shifted(1 << (m - 1), place, m + 1) for place in range(factor.length)]

    def index(state: int) -> int:
        return as_int(factor._rank(binomial.transform(state & mask(m), m)).cycle)

    states = (factor._coefficients(i) | (1 << m) for i in range(factor.size))
    order = _hamiltonian([sorted({index(state ^ flip) for flip in flips}) for state in states])
    walk = [factor._coefficients(order[0]) | (1 << m)]
    for wanted in order[1:]:
        walk.append(next(walk[-1] ^ flip for flip in flips if index(walk[-1] ^ flip) == wanted))
    return walk


def _hamiltonian(neighbours: list[list[int]]) -> list[int]:
    """Extend a path where possible, and otherwise turn its tail round (Posa's rotations)."""
    path, used = [0], {0}
    for attempt in count():
        options = neighbours[path[-1]]
        if len(path) == len(neighbours) and (len(path) <= 2 or path[0] in options):
            break
        fresh = [vertex for vertex in options if vertex not in used]
        options = fresh or options
        vertex = options[int(mix(np.array([attempt]))[0]) % len(options)]
        if fresh:
            path.append(vertex)
            used.add(vertex)
        else:
            after = path.index(vertex) + 1
            path[after:] = reversed(path[after:])
    return path


def self_dual_gray_code(length: int) -> list[Bits]:
    """All self-dual cycles of this length, a power of two; neighbours differ in two places.

    The last is as close to a shift of the first.
    """
    if not is_power_of_two(length := checked_int(length, "the length", 2)):
        raise DbacError(f"the length must be a power of two, not {length}")
    return [binomial.values(state, length) for state in companion_walk(length // 2)]
