"""That no two places share a window, from a code's polynomial alone.

By Lucas's theorem a monomial in the bits of x is C(x, d) modulo 2, with d its mask. A difference,
f(x + 1) - f(x), makes C(x, d - 1) of it. So the window's differences are short polynomials with no
adder in them. They tell as much as the window, since the cells can be summed from them again.

For example x2 * x0 is C(x, 5), and its difference is C(x, 4), which is x2.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_, xor

from ..codes.size import Size
from ..ints import mask, pack, tree
from ..logic.budget import Deadline
from ..logic.gates import Gates, inverse
from ..logic.polynomial import Polynomial, built, variables_of
from ..logic.solver import Solver

_CONFLICTS = 100  # for one bit, to begin with


def window_differences(cell: Polynomial, shape: Size) -> list[list[Polynomial]]:
    """Entry [a][b] is differenced a times down and b times across.

    A place is one number: the column in its low bits, then the row, then the codeword.
    """
    across, down = mask(shape.t), mask(shape.k) << shape.t

    def differenced(times_down: int, times_across: int) -> Polynomial:
        """A monomial whose degree in the row or the column is too low drops out."""
        in_row_bits = times_down << shape.t
        kept = [x for x in cell if (x & down) >= in_row_bits and (x & across) >= times_across]
        return frozenset(monomial - in_row_bits - times_across for monomial in kept)

    return [[differenced(a, b) for b in range(shape.m)] for a in range(shape.n)]


def shared_window(cell: Polynomial, shape: Size, deadline: Deadline) -> tuple[int, int] | None:
    """Two places with the same window, or None once it is proved that there are none.

    "The same window, so the same bit" is proved for a few bits at a time. A proved bit is one
    variable in both places from then on, and the monomials in such bits alone cancel.
    """
    equations = [entry for row in window_differences(cell, shape) for entry in row]
    bits = shape.n * shape.m
    proved = 0  # a mask of the bits of a place
    conflicts = _CONFLICTS
    while proved != mask(bits):
        equations = [frozenset(x for x in terms if x & ~proved) for terms in equations]
        question = _Question(bits, proved, deadline)
        found = 0
        for group, unknown in _groups(equations, proved):
            question.add(group)
            found = question.equal_bits(unknown, conflicts)
            if found:
                break
        if found:
            proved |= found
            conflicts = _CONFLICTS
        elif places := question.two_places(conflicts):
            return places
        else:
            conflicts *= 4
    return None


def _groups(equations: Sequence[Polynomial], proved: int) -> Iterator[tuple[list[Polynomial], int]]:
    """The equations in groups that each bring in as few bits as can be, and all bits so far."""
    left = {terms: reduce(or_, terms) & ~proved for terms in equations if terms}
    unknown = 0
    while left:
        unknown |= min(left.values(), key=lambda x: (x & ~unknown).bit_count())
        yield [terms for terms, bits in left.items() if not bits & ~unknown], unknown
        left = {terms: bits for terms, bits in left.items() if bits & ~unknown}


class _Question:
    """Two places that share the proved bits, and the equations added so far."""

    def __init__(self, bits: int, proved: int, deadline: Deadline) -> None:
        self.gates = gates = Gates()
        self.one = [gates.input() for _ in range(bits)]
        self.other = [x if (proved >> i) & 1 else gates.input() for i, x in enumerate(self.one)]
        self.solver = Solver(gates, deadline)

    def add(self, equations: Iterable[Polynomial]) -> None:
        for terms in equations:
            sides = (built(self.gates, terms, place) for place in (self.one, self.other))
            self.solver.require(inverse(self.gates.xor(*sides)))

    def equal_bits(self, asked: int, conflicts: int) -> int:
        """Those of the asked bits that are proved equal."""
        found = differing = 0
        for bit in variables_of(asked):
            if (differing >> bit) & 1:
                continue
            # The two places can be exchanged, so one way of differing is enough to ask about.
            differ = self.solver.possible([self.one[bit], inverse(self.other[bit])], conflicts)
            if differ:
                differing |= xor(*self._places())
            elif differ is False:
                self.solver.require(inverse(self.gates.xor(self.one[bit], self.other[bit])))
                found |= 1 << bit
        return found

    def two_places(self, conflicts: int) -> tuple[int, int] | None:
        """Different ones that meet the equations, if so many conflicts find them."""
        differ = tree(self.gates.either, map(self.gates.xor, self.one, self.other))
        return self._places() if self.solver.possible([differ], conflicts) else None

    def _places(self) -> tuple[int, int]:
        ones = self.solver.assignment()
        return pack(int(x in ones) for x in self.one), pack(int(x in ones) for x in self.other)
