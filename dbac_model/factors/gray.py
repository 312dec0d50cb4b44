"""A cyclic order of the cycles of D^m S = 1 in which neighbours hold companion states.

A cycle at some shift is a polynomial of degree m, as in ``sequences.binomial``. Adding a shift of
C(x, m - 1) turns one of its states into the companion, and so leads to a neighbouring cycle.
"""

from functools import cache
from itertools import count

from .. import limits
from ..errors import DbacError
from ..ints import Bits, as_int, checked_int, drawn, is_power_of_two, mask
from ..sequences import binomial
from .affine import perfect_factor


@cache
def companion_walk(m: int) -> list[int]:
    """One polynomial for each cycle, each a shift of C(x, m - 1) away from the one before."""
    if m > limits.GRAY_SPAN:
        raise DbacError(f"the ordered list takes windows of at most {limits.GRAY_SPAN} columns")
    factor = perfect_factor(m, m.bit_length())
    flips = [binomial.shifted(1 << (m - 1), place, m + 1) for place in range(factor.length)]

    def polynomial_of(cycle: int) -> int:
        return factor._coefficients(cycle) | (1 << m)

    def cycle_of(polynomial: int) -> int:
        first_bits = binomial.transform(polynomial & mask(m), m)
        return as_int(factor._rank(first_bits).cycle)

    neighbours = []
    for cycle in range(factor.size):
        polynomial = polynomial_of(cycle)
        neighbours.append(sorted({cycle_of(polynomial ^ flip) for flip in flips}))
    first, *others = _hamiltonian(neighbours)

    walk = [polynomial_of(first)]
    for cycle in others:
        steps = (walk[-1] ^ flip for flip in flips)
        walk.append(next(step for step in steps if cycle_of(step) == cycle))
    return walk


def _hamiltonian(neighbours: list[list[int]]) -> list[int]:
    """A closed path through every vertex of a graph, by Posa's rotations.

    It extends the path where it can. Otherwise it turns the tail round to get another end: if e is
    a neighbour of b, the path a b c d e becomes a b e d c.
    """
    path = [0]
    used = {0}
    for attempt in count():
        options = neighbours[path[-1]]
        if len(path) == len(neighbours) and (len(path) <= 2 or path[0] in options):
            break
        fresh = [vertex for vertex in options if vertex not in used]
        if fresh:
            path.append(drawn(fresh, attempt))
            used.add(path[-1])
        else:
            tail = path.index(drawn(options, attempt)) + 1
            path[tail:] = reversed(path[tail:])
    return path


def self_dual_gray_code(length: int) -> list[Bits]:
    """All self-dual cycles of this length, a power of two; neighbours differ in two places.

    The last is as close to a shift of the first.

    >>> ["".join(map(str, cycle)) for cycle in self_dual_gray_code(8)]
    ['00001111', '00101101']
    """
    length = checked_int(length, "the length", 2)
    if not is_power_of_two(length):
        raise DbacError(f"the length must be a power of two, not {length}")
    return [binomial.values(polynomial, length) for polynomial in companion_walk(length // 2)]
