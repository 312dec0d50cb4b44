"""What every binary perfect factor can answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import DbacError
from ..ints import (
    Bits,
    Ints,
    as_array,
    as_int,
    binary,
    checked_int,
    int_range,
    int_type,
    mask,
    to_word,
)
from ..sequences.complexity import Complexity
from ..values import Value

if TYPE_CHECKING:
    import typing_extensions

    Field = typing_extensions.TypeVar("Field", bound=Ints, covariant=True, default=Ints)
else:  # Python 3.11 takes no default
    Field = TypeVar("Field", bound=Ints, covariant=True)


class Column(NamedTuple, Generic[Field]):
    """Cycle ``cycle`` of a perfect factor, moved up by ``shift`` places from its zero state.

    ``Column[int]`` is one column. A bare ``Column`` may also hold arrays, or a formula's words.
    """

    cycle: Field
    shift: Field


class PerfectFactor(Value, ABC):
    """PF(n, k): 2^(n-k) numbered cycles of length 2^k that hold every n-tuple once."""

    n: int
    k: int

    @property
    def size(self) -> int:
        """The number of cycles."""
        return 1 << (self.n - self.k)

    @property
    def length(self) -> int:
        """The length of each cycle."""
        return 1 << self.k

    @property
    def stored_bits(self) -> int:
        """The size of a table of its cycles, or 0 if they follow from a rule that needs none."""
        return 1 << self.n

    def cycle(self, index: int, shift: int = 0) -> Bits:
        """One cycle, from ``shift`` places past its zero state."""
        index = checked_int(index, "the cycle's index", 0, self.size - 1)
        if self.length > (limits.TILE_CELLS >> 4):
            raise DbacError(f"a cycle of 2^{self.k} bits is too long to list")
        places = int_range(
            checked_int(shift, "the shift", None) % self.length, self.length, int_type(self.n + 1)
        ) & mask(self.k)
        return np.asarray(self._bits(index, places)).astype(np.uint8)

    def __iter__(self) -> Iterator[Bits]:
        if self.length > (1 << 16):
            yield from map(self.cycle, range(self.size))
            return
        dtype, batch = int_type(self.n + 1), (1 << 16) // self.length
        for start in range(0, self.size, batch):
            indices = int_range(start, min(batch, self.size - start), dtype)
            bits = self._bits(indices[:, None], int_range(0, self.length, dtype))
            yield from as_array(bits).astype(np.uint8)

    def locate(self, word: ArrayLike) -> Column[int]:
        """The cycle that holds an n-tuple, and the place where it starts."""
        bits = binary(word, "the word")
        if bits.shape != (self.n,):
            raise DbacError(f"the word must have {self.n} bits, not shape {bits.shape}")
        cycle, shift = self._rank(to_word(bits))
        return Column(as_int(cycle), as_int(shift))

    def _packed(self, column: Column) -> Bits:
        """An array of columns as rows of bytes, row i in bit i."""
        index, shift = (
            x.astype(int_type(self.n + 1)) for x in np.broadcast_arrays(*map(as_array, column))
        )
        if self.k > 5:
            packed = np.empty((len(index), self.length // 8), np.uint8)
            batch = max((1 << 20) // self.length, 1)
            for part in (slice(at, at + batch) for at in range(0, len(index), batch)):
                places = (shift[part, None] + np.arange(self.length)) & (self.length - 1)
                bits = as_array(self._bits(index[part, None], places)).astype(np.uint8)
                packed[part] = np.packbits(bits, axis=1, bitorder="little")
            return packed
        word = as_array(self._word(index))
        word = ((word >> shift) | (word << (self.length - shift))) & mask(self.length)
        return np.asarray(word[..., None].astype(f"<u{(self.length + 7) // 8}").view(np.uint8))

    @property
    @abstractmethod
    def complexity(self) -> Complexity:
        """What is known of the linear complexity, and so the weight, of the cycles."""

    @abstractmethod
    def paired(self) -> "PerfectFactor":
        """A PF(n, k) in which cycle ``i ^ 1`` is the complement of cycle ``i``, place by place."""

    @abstractmethod
    def _bits(self, index: Ints, place: Ints) -> Ints:
        """The bit at a place from 0 to 2^k - 1."""

    @abstractmethod
    def _word(self, index: Ints) -> Ints:
        """A whole cycle, packed."""

    @abstractmethod
    def _rank(self, word: Ints) -> Column:
        """``locate`` for packed n-tuples."""


def check_exists(n: int, k: int) -> tuple[int, int]:
    n, k = checked_int(n, "n", 1, limits.WINDOW_SIDE), checked_int(k, "k", 1)
    if k > n or n >> k:
        raise DbacError(
            f"no PF({n},{k}) exists: it needs k <= n < 2^k, "
            f"so for n = {n} take k from {n.bit_length()} to {n}"
        )
    return n, k
