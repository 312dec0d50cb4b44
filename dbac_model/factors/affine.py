"""Perfect factors for every k <= n < 2^k, ranked and unranked with no list of cycles.

Every cycle is one common cycle plus a polynomial whose coefficients are the bits of its index, so a
column is an XOR network of the index. A polynomial here is a sum of binomials C(x, d) modulo 2, as
in ``sequences.binomial``.

**The least k.** Each n-tuple starts just one polynomial of degree n, and they all have the period
2^k for the least k with n < 2^k. So their cycles are a PF(n, k). A shift by 2^b flips the
coefficient of degree n - 2^b and none above it. Those k coefficients therefore tell the shift, and
are 0 at a cycle's zero state. The other n - k are the cycle's index.

In PF(5,3) the degrees 4, 3 and 1 tell the shift, and the degrees 0 and 2 are the index::

    cycle 0    C(x, 5)                        00000101
    cycle 1    C(x, 5) + C(x, 0)              11111010
    cycle 2    C(x, 5) + C(x, 2)              00110110
    cycle 3    C(x, 5) + C(x, 2) + C(x, 0)    11001001

**A larger k.** Each two cycles that differ in the highest bit of the index are spliced into one, at
a pair of companion states. The places of that splice are the same for every index, so it is done
once, to the common cycle. For PF(5,4), cycle 0 is cut before place 2, where it has the state 00010.
Cycle 2 goes in there, from the companion 00011 at its place 7::

    cycle 0    00 00011011 000101
    cycle 1    11 11100100 111010

>>> "".join(map(str, perfect_factor(5, 4).cycle(0)))
'0000011011000101'

Ranking reads a polynomial's coefficients from the top. Each tells a bit of the shift, or which side
of a splice the tuple lies on, until only the index is left.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ..errors import DbacError
from ..ints import Ints, Kind, as_int, is_power_of_two, mask, pack, select, to_word
from ..sequences import binomial
from ..sequences.complexity import Complexity, games_chan
from ..values import cached_property
from .factor import Column, PerfectFactor, check_exists
from .spliced import Splice, SplicedCycle

_MEASURED_K = 20  # the complexity of a longer cycle is bounded, and not measured


@dataclass(frozen=True, repr=False)
class AffineFactor(PerfectFactor):
    """Cycle i is ``common`` plus C(x, degrees[b]) for each set bit b of i."""

    n: int
    k: int
    common: SplicedCycle
    degrees: tuple[int, ...]

    def __repr__(self) -> str:
        return f"PF({self.n},{self.k})"

    @property
    def plain(self) -> bool:
        """Whether these are the cycles of the register D^n S = 1, with none joined."""
        return False

    @property
    def stored_bits(self) -> int:
        return 0

    @cached_property
    def complexity(self) -> Complexity:
        if self.k <= _MEASURED_K:
            return Complexity(self.length, games_chan(self.common.table), exact=True)
        base = self.common.base
        unjoined = Complexity(len(base), max(games_chan(base), self.n), exact=True)
        return unjoined.joined(len(self.common.splices))

    def paired(self) -> "AffineFactor":
        if self.degrees[:1] == (0,):  # bit 0 of the index adds the constant 1
            return self
        if self.k == self.n:
            raise DbacError(f"{self!r} is a single cycle, so it cannot pair cycles by complement")
        return _summed_factor(self.n, self.k)

    @cached_property
    def basis(self) -> tuple[int, ...]:
        """The common cycle and each index bit's polynomial, packed over the length of a cycle."""
        period = 1 << self.n.bit_length()
        repeated = mask(self.length) // mask(period)  # a 1 at the start of each period
        rows = [binomial.transform(1 << degree, period) * repeated for degree in self.degrees]
        return (to_word(self.common.table), *rows)

    def head_basis(self, length: int) -> tuple[int, ...]:
        """``basis``, cut to the first bits of a cycle that may be too long to list."""

        def head(index: int) -> int:
            return as_int(pack(self._head(index, length)))

        common = head(0)
        rows = [head(1 << bit) ^ common for bit in range(self.n - self.k)]
        return (common, *rows)

    def _head(self, index: Ints, length: int) -> Iterator[Ints]:
        """The first bits of a cycle."""
        coefficients = self._coefficients(index)
        for place in range(length):
            yield self.common.bits(place) ^ binomial.evaluate(coefficients, place, self.n)

    def _coefficients(self, index: Kind) -> Kind:
        """The polynomial that an index adds: its bit b moves to bit ``degrees[b]``."""
        coefficients = index & 0
        for bit, degree in enumerate(self.degrees):
            coefficients = coefficients | (((index >> bit) & 1) << degree)
        return coefficients

    def _bits(self, index: Ints, place: Ints) -> Ints:
        return self.common.bits(place) ^ binomial.evaluate(self._coefficients(index), place, self.n)

    def _word(self, index: Ints) -> Ints:
        common, *rows = self.basis
        word: Ints = common
        for bit, row in enumerate(rows):
            word = word ^ (((index >> bit) & 1) * row)
        return word + (index & 0)


class _Peeled(NamedTuple):
    """A polynomial, as a place of the common cycle and a difference from it."""

    rest: Ints  # the difference, as coefficients
    followed: Ints  # the polynomial that the common cycle follows there, taken from its place 0
    place: Ints


@dataclass(frozen=True, repr=False)
class JoinedFactor(AffineFactor):
    """The cycles of degree n, joined in pairs until they are long enough."""

    changes: tuple[int, ...]  # each splice's row, as coefficients

    @property
    def plain(self) -> bool:
        return not self.changes

    def _rank(self, word: Ints) -> Column:
        """The cycle and the shift of an n-tuple, from the polynomial that it starts.

        In PF(5,3) the tuple 10110 starts the polynomial with the degrees 5, 4, 3, 1 and 0. A cycle
        at its zero state lacks 4, 3 and 1, which are 5 less a power of two. Degree 4 is there, so
        move back by 1, which leaves 5, 3, 2, 0. Degree 3 is there, so move back by 2, which leaves
        5, 2. So the shift is 3, and of the index's degrees (0, 2) the second is set: cycle 2.
        """
        polynomial = binomial.transform(word, self.n) | (1 << self.n)
        peeled = self._peel(polynomial, self.n)
        index = pack((peeled.rest >> degree) & 1 for degree in self.degrees)
        return Column(index + (peeled.place & 0), peeled.place)

    def _peel(self, state: Ints, depth: int) -> _Peeled:
        """Match a polynomial to the common cycle, on the ``depth`` coefficients below degree n."""
        n = self.n
        followed: Ints = 1 << n
        base_place = state & 0
        in_copy: list[Ints] = []  # for each splice so far, whether the state lies in its copy
        for below in range(1, depth + 1):
            differs = ((state ^ followed) >> (n - below)) & 1
            if is_power_of_two(below):
                # A shift by 2^b flips this coefficient and none above it.
                state = select(differs, binomial.shifted(state, -below, n + 1), state)
                base_place = base_place + below * differs
            elif len(in_copy) < len(self.changes):
                # The next splice used up this bit of the index. Its copy follows a changed
                # polynomial, and runs ahead of the rest of the cycle.
                splice = self.common.splices[len(in_copy)]
                changed = followed ^ self.changes[len(in_copy)]
                ahead = splice.entry - splice.cut
                followed = select(differs, binomial.shifted(changed, ahead, n + 1), followed)
                state = select(differs, binomial.shifted(state, ahead, n + 1), state)
                in_copy.append(differs)
        return _Peeled(state ^ followed, followed, self.common.place(base_place, in_copy))

    def _doubled(self) -> "JoinedFactor":
        """Join the cycles that differ in the highest coefficient of the index."""
        n, degree = self.n, self.degrees[-1]
        companion = 1 << (n - 1)  # adding C(x, n - 1) flips the last bit of a state
        # By Lempel's lemma, the state whose derivative of this order alternates has its
        # companion in the other cycle.
        alternating = (1 << n) | (1 << (degree + 1))
        outer = self._peel(alternating, n - degree)
        inner = self._peel(alternating ^ companion, n - degree)
        if (as_int(outer.rest) >> degree) & 1:  # the cycle that is cut is the one without that bit
            outer, inner = inner, outer
        cut, entry = as_int(outer.place), as_int(inner.place)

        # At its entry, the copy must have the companion of the state at the cut.
        entered = binomial.shifted(as_int(outer.followed), cut, n + 1) ^ companion
        change = binomial.shifted(entered, -entry, n + 1) ^ as_int(inner.followed)
        splice = Splice(cut, entry, binomial.values(change, len(self.common.base)))
        common = self.common.doubled(splice)
        return JoinedFactor(n, self.k + 1, common, self.degrees[:-1], (*self.changes, change))


@dataclass(frozen=True, repr=False)
class SummedFactor(AffineFactor):
    """Both running sums of each cycle of a factor of even weight.

    The sums of the parent's cycle i are the cycles 2i and 2i + 1, each the other's complement.
    """

    parent: AffineFactor

    def _rank(self, word: Ints) -> Column:
        derivative = (word ^ (word >> 1)) & mask(self.n - 1)
        index, place = self.parent._rank(derivative)
        even = index << 1
        complemented = (word ^ self._bits(even, place)) & 1
        return Column(even | complemented, place)


@cache
def _joined_factor(n: int, k: int) -> JoinedFactor:
    if k > n.bit_length():
        return _joined_factor(n, k - 1)._doubled()
    common = SplicedCycle(binomial.values(1 << n, 1 << k))
    degrees = tuple(degree for degree in range(n) if not is_power_of_two(n - degree))
    return JoinedFactor(n, k, common, degrees, changes=())


@cache
def _summed_factor(n: int, k: int) -> SummedFactor:
    parent = _joined_factor(n - 1, k)
    raised = [degree + 1 for degree in parent.degrees]
    return SummedFactor(n, k, parent.common.summed(), (0, *raised), parent)


def perfect_factor(n: int, k: int) -> AffineFactor:
    """The standard PF(n, k). Its cycles have even weight unless n = 2^k - 1.

    For k < n, ``.paired()`` gives one that is closed under complement with no self-dual cycle.

    Args:
        n: The length of the tuples, each of which occurs once.
        k: The cycles have 2^k bits. It needs k <= n < 2^k.

    >>> factor = perfect_factor(5, 3)
    >>> factor.cycle(2).tolist()
    [0, 0, 1, 1, 0, 1, 1, 0]
    >>> factor.locate("10110")
    Column(cycle=2, shift=3)
    """
    return _joined_factor(*check_exists(n, k))
