"""Perfect factors over the integers modulo 2^a.

They are ``SymbolCycles`` read as numbers: the phase is bit 0 of a number, and one other field holds
the rest. A factor with zero sums is the differences of cycles of span n + 1, since differences
round a cycle cancel. The constant that differences lose is the one that turns leave free.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import (
    IntArray,
    as_array,
    as_int,
    checked_int,
    int_range,
    int_type,
    is_power_of_two,
    log2,
)
from ..sequences.recurrence import Recurrence
from .affine import perfect_factor
from .factor import Column
from .symbol_cycles import Symbol, SymbolCycles


def running_sums(n: int, k: int, a: int) -> SymbolCycles:
    """Cycles of length 2^k whose differences are a PF(n, k) modulo 2^a. Needs 3 <= n + 1 < 2^k."""
    phase = perfect_factor(n + 1, (n + 1).bit_length()).paired()
    recurrence = Recurrence.binomial(n + 1)
    laps = SymbolCycles(phase, recurrence, high_bits=0, turn_bits=a - 1, paired=True)
    return laps.joined(k - phase.k)


@dataclass(frozen=True)
class AlphabetFactor:
    """Cycles of length 2^k over 0 .. alphabet - 1 that hold every n-tuple once.

    If ``zero_sums``, each cycle adds up to 0 modulo the alphabet.
    """

    n: int
    k: int
    alphabet: int
    zero_sums: bool
    _laps: SymbolCycles

    @property
    def size(self) -> int:
        """The number of cycles."""
        return 1 << (log2(self.alphabet) * self.n - self.k)

    @property
    def length(self) -> int:
        """The length of each cycle."""
        return 1 << self.k

    def cycle(self, index: int) -> IntArray:
        """One cycle, from its zero state."""
        index = checked_int(index, "the cycle's index", 0, self.size - 1)
        if self.length > limits.SCAN_CELLS:
            raise DbacError(f"a cycle of 2^{self.k} symbols is too long to list")
        dtype = int_type(log2(self.alphabet) * (self.n + 1))
        places = int_range(0, self.length, dtype)
        symbols = self._laps.symbol(np.array([index], dtype), places)
        if not self.zero_sums:
            return as_array((symbols.high << 1) | symbols.phase)
        sums = as_array((symbols.turn << 1) | symbols.phase)
        return as_array((np.roll(sums, -1) - sums) % self.alphabet)

    def __iter__(self) -> Iterator[IntArray]:
        return (self.cycle(index) for index in range(self.size))

    def locate(self, word: Iterable[int]) -> Column[int]:
        """The cycle that holds an n-tuple, and the place where it starts."""
        digits = [checked_int(digit, "a symbol", 0, self.alphabet - 1) for digit in word]
        if len(digits) != self.n:
            raise DbacError(f"the word must have {self.n} symbols, not {len(digits)}")
        if self.zero_sums:
            sums = [total % self.alphabet for total in accumulate(digits, initial=0)]
            window = [Symbol(phase=total & 1, high=0, turn=total >> 1) for total in sums]
        else:
            window = [Symbol(phase=digit & 1, high=digit >> 1, turn=0) for digit in digits]
        found = self._laps.rank(window)
        return Column(as_int(found.cycle), as_int(found.place))


def alphabet_factor(n: int, k: int, alphabet: int) -> AlphabetFactor:
    """A PF(n, k) over Z_alphabet, for a power of two with n < 2^k <= alphabet^n.

    Its sums are zero whenever 3 <= n + 1 < 2^k, which is what Construction 4 needs.

    >>> factor = alphabet_factor(2, 2, 4)
    >>> [cycle.tolist() for cycle in factor]
    [[0, 0, 1, 3], [2, 0, 3, 3], [0, 2, 1, 1], [2, 2, 3, 1]]
    >>> factor.locate([1, 2])
    Column(cycle=3, shift=3)
    """
    n = checked_int(n, "n", 1, limits.WINDOW_SIDE - 1)
    k = checked_int(k, "k", 1)
    alphabet = checked_int(alphabet, "the alphabet's size", 2, 1 << 32)
    if not is_power_of_two(alphabet):
        raise DbacError(f"the alphabet's size must be a power of two, not {alphabet}")
    a = log2(alphabet)
    if not n.bit_length() <= k <= a * n:
        raise DbacError(
            f"no PF({n},{k}) exists over {alphabet} symbols: it needs n < 2^k <= {alphabet}^n, "
            f"so take k from {n.bit_length()} to {a * n}"
        )
    if 3 <= n + 1 < (1 << k):
        return AlphabetFactor(n, k, alphabet, zero_sums=True, _laps=running_sums(n, k, a))
    phase = perfect_factor(n, n.bit_length())
    laps = SymbolCycles(phase, Recurrence.binomial(n), high_bits=a - 1, turn_bits=0)
    return AlphabetFactor(n, k, alphabet, zero_sums=False, _laps=laps.joined(k - phase.k))
