"""Perfect factors for every k <= n < 2^k, ranked and unranked with no list of cycles.

Every cycle is one common cycle plus a polynomial whose coefficients are the bits of its index, so a
column is an XOR network of the index. docs/architecture.md derives the construction.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ..errors import DbacError
from ..ints import Ints, Kind, as_int, is_power_of_two, mask, pack, select, to_word
from ..sequences import binomial
from ..sequences.complexity import Complexity, games_chan
from ..values import cached_property
from .factor import Column, PerfectFactor, check_exists
from .spliced import Splice, SplicedCycle

_MEASURED_K = 20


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
            return Complexity(self.length, games_chan(self.common.table), True)
        base = Complexity(len(self.common.base), max(games_chan(self.common.base), self.n), True)
        return base.joined(len(self.common.splices))

    def paired(self) -> "AffineFactor":
        if self.degrees[:1] == (0,):
            return self
        if self.k == self.n:
            raise DbacError(f"{self!r} is a single cycle, so it cannot pair cycles by complement")
        return _summed_factor(self.n, self.k)

    @cached_property
    def basis(self) -> tuple[int, ...]:
        """The common cycle and each index bit's polynomial, packed over the length of a cycle."""
        period = 1 << self.n.bit_length()
        repeat = mask(self.length) // mask(period)
        rows = (binomial.transform(1 << degree, period) * repeat for degree in self.degrees)
        return (to_word(self.common.table), *rows)

    def head_basis(self, length: int) -> tuple[int, ...]:
        """``basis``, cut to the first bits of a cycle that may be too long to list."""
        common, *others = (
            as_int(pack(self._head(index, length)))
            for index in (0, *(1 << b for b in range(self.n - self.k)))
        )
        return (common, *(other ^ common for other in others))

    def _head(self, index: Ints, length: int) -> Iterator[Ints]:
        coefficients = self._coefficients(index)
        for place in range(length):
            yield self.common.bits(place) ^ binomial.evaluate(coefficients, place, self.n)

    def _coefficients(self, index: Kind) -> Kind:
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
        rest, _, place = self._peel(binomial.transform(word, self.n) | (1 << self.n), self.n)
        return Column(pack((rest >> degree) & 1 for degree in self.degrees) + (place & 0), place)

    def _peel(self, state: Ints, depth: int) -> tuple[Ints, Ints, Ints]:
        """Match a polynomial to the common cycle, on ``depth`` coefficients below the leading one.

        Returns what is left over, the polynomial that the cycle follows there, and the place.
        """
        n, length = self.n, self.n + 1
        followed: Ints = 1 << n
        start, copies = state & 0, []
        splices = zip(self.common.splices, self.changes, strict=True)
        for below in range(1, depth + 1):
            differs = ((state ^ followed) >> (n - below)) & 1
            if is_power_of_two(below):
                # A shift by 2^b flips this coefficient and none above it.
                state = select(differs, binomial.shifted(state, -below, length), state)
                start = start + below * differs
            elif pair := next(splices, None):
                splice, change = pair
                back = splice.entry - splice.cut
                followed = select(
                    differs, binomial.shifted(followed ^ change, back, length), followed
                )
                state = select(differs, binomial.shifted(state, back, length), state)
                copies.append(differs)
        return state ^ followed, followed, self.common.place(start, copies)

    def _doubled(self) -> "JoinedFactor":
        """Join the cycles that differ in the highest coefficient of the index."""
        n, degree = self.n, self.degrees[-1]
        companion = 1 << (n - 1)
        # By Lempel's lemma, the state whose derivative of this order alternates has its
        # companion in the other cycle.
        alternating = (1 << n) | (1 << (degree + 1))
        one, other = (self._peel(alternating ^ flip, n - degree) for flip in (0, companion))
        if (one[0] >> degree) & 1:
            one, other = other, one
        (_, outer, cut), (_, inner, entry) = map(as_int, one), map(as_int, other)
        entered = binomial.shifted(outer, cut, n + 1) ^ companion
        change = binomial.shifted(entered, -entry, n + 1) ^ inner
        splice = Splice(cut, entry, binomial.values(change, len(self.common.base)))
        common = SplicedCycle(self.common.base, (*self.common.splices, splice))
        return JoinedFactor(n, self.k + 1, common, self.degrees[:-1], (*self.changes, change))


@dataclass(frozen=True, repr=False)
class SummedFactor(AffineFactor):
    """Both running sums of each cycle of a factor of even weight."""

    parent: AffineFactor

    def _rank(self, word: Ints) -> Column:
        index, place = self.parent._rank((word ^ (word >> 1)) & mask(self.n - 1))
        return Column((index << 1) | ((word ^ self._bits(index << 1, place)) & 1), place)


@cache
def _joined_factor(n: int, k: int) -> JoinedFactor:
    if k == n.bit_length():
        degrees = tuple(d for d in range(n) if not is_power_of_two(n - d))
        return JoinedFactor(n, k, SplicedCycle(binomial.values(1 << n, 1 << k)), degrees, ())
    return _joined_factor(n, k - 1)._doubled()


@cache
def _summed_factor(n: int, k: int) -> SummedFactor:
    parent = _joined_factor(n - 1, k)
    degrees = (0, *(degree + 1 for degree in parent.degrees))
    return SummedFactor(n, k, parent.common.summed(), degrees, parent)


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
