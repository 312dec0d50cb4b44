"""Perfect factors over the integers modulo 2^a."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import IntArray, as_int, checked_int, int_range, int_type, is_power_of_two, log2
from ..sequences.recurrence import Recurrence
from .affine import perfect_factor
from .factor import Column
from .symbol_cycles import Symbol, SymbolCycles


def running_sums(n: int, k: int, a: int) -> SymbolCycles:
    """Cycles of length 2^k whose differences are a PF(n, k) modulo 2^a. Needs 3 <= n + 1 < 2^k."""
    phase = perfect_factor(n + 1, (n + 1).bit_length()).paired()
    return SymbolCycles(phase, Recurrence.binomial(n + 1), 0, a - 1, paired=True).joined(
        k - phase.k
    )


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
        phase, high, turn = self._laps.symbol(
            np.array([index], dtype), int_range(0, self.length, dtype)
        )
        symbols = np.asarray(((high | turn) << 1) | phase)
        return (np.roll(symbols, -1) - symbols) % self.alphabet if self.zero_sums else symbols

    def __iter__(self) -> Iterator[IntArray]:
        return (self.cycle(index) for index in range(self.size))

    def locate(self, word: Iterable[int]) -> Column[int]:
        """The cycle that holds an n-tuple, and the place where it starts."""
        digits = [checked_int(digit, "a symbol", 0, self.alphabet - 1) for digit in word]
        if len(digits) != self.n:
            raise DbacError(f"the word must have {self.n} symbols, not {len(digits)}")
        if self.zero_sums:
            sums = (sum(digits[:i]) % self.alphabet for i in range(self.n + 1))
            window = [Symbol(total & 1, 0, total >> 1) for total in sums]
        else:
            window = [Symbol(digit & 1, digit >> 1, 0) for digit in digits]
        cycle, place, _ = self._laps.rank(window)
        return Column(as_int(cycle), as_int(place))


def alphabet_factor(n: int, k: int, alphabet: int) -> AlphabetFactor:
    """A PF(n, k) over Z_alphabet, for a power of two with n < 2^k <= alphabet^n.

    Its sums are zero whenever 3 <= n + 1 < 2^k, which is what Construction 4 needs.
    """
    n, k = checked_int(n, "n", 1, limits.WINDOW_SIDE - 1), checked_int(k, "k", 1)
    alphabet = checked_int(alphabet, "the alphabet's size", 2, 1 << 32)
    if not is_power_of_two(alphabet):
        raise DbacError(f"the alphabet's size must be a power of two, not {alphabet}")
    a = log2(alphabet)
    if n >> k or k > a * n:
        raise DbacError(
            f"no PF({n},{k}) exists over {alphabet} symbols: it needs n < 2^k <= {alphabet}^n, "
            f"so take k from {n.bit_length()} to {a * n}"
        )
    if 3 <= n + 1 < (1 << k):
        return AlphabetFactor(n, k, alphabet, True, running_sums(n, k, a))
    phase = perfect_factor(n, n.bit_length())
    symbols = SymbolCycles(phase, Recurrence.binomial(n), a - 1, 0).joined(k - phase.k)
    return AlphabetFactor(n, k, alphabet, False, symbols)
