"""What every binary perfect factor can answer.

The cycles 0001 and 1110 are a PF(3,2): between them they hold each 3-tuple once. A cycle is listed
from its *zero state*, and its number is its *index*. So a tuple names a cycle and a shift, and with
them a whole column of a code:

>>> factor = perfect_factor(3, 2)
>>> factor.locate("101")
Column(cycle=1, shift=2)
>>> factor.cycle(1, 2).tolist()
[1, 0, 1, 1]

A new kind of factor gives three formulas on ``Ints``: ``_bits``, ``_word`` and ``_rank``. They
check nothing, and serve the codes and the hardware too.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import limits
from ..errors import DbacError
from ..ints import (
    Bits,
    IntArray,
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

_LISTED_AT_ONCE = 1 << 16  # bits of the cycles that an iterator makes together
_PACKED_AT_ONCE = 1 << 20
_WORD_K = 5  # a cycle up to this long can be rotated in an int64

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
        first = checked_int(shift, "the shift", None) % self.length
        places = int_range(first, self.length, self._dtype) & mask(self.k)
        return self._listed(index, places)

    def __iter__(self) -> Iterator[Bits]:
        batch = _LISTED_AT_ONCE // self.length
        if not batch:
            yield from map(self.cycle, range(self.size))
            return
        places = int_range(0, self.length, self._dtype)
        for start in range(0, self.size, batch):
            indices = int_range(start, min(batch, self.size - start), self._dtype)
            yield from self._listed(indices[:, None], places)  # (cycles, length)

    def locate(self, word: ArrayLike) -> Column[int]:
        """The cycle that holds an n-tuple, and the place where it starts."""
        bits = binary(word, "the word")
        if bits.shape != (self.n,):
            raise DbacError(f"the word must have {self.n} bits, not shape {bits.shape}")
        cycle, shift = self._rank(to_word(bits))
        return Column(as_int(cycle), as_int(shift))

    @property
    def _dtype(self) -> DTypeLike:
        return int_type(self.n + 1)

    def _listed(self, index: Ints, places: IntArray) -> Bits:
        return as_array(self._bits(index, places)).astype(np.uint8)

    def _packed(self, column: Column) -> Bits:
        """A row of columns as an array of shape (columns, bytes), a column's row i in bit i."""
        index, shift = np.broadcast_arrays(as_array(column.cycle), as_array(column.shift))
        index = index.astype(self._dtype)
        shift = shift.astype(self._dtype)
        if self.k <= _WORD_K:
            return self._packed_by_words(index, shift)
        packed = np.empty((len(index), self.length // 8), np.uint8)
        batch = max(_PACKED_AT_ONCE // self.length, 1)
        for start in range(0, len(index), batch):
            part = slice(start, start + batch)
            places = (shift[part, None] + np.arange(self.length)) & mask(self.k)  # (batch, length)
            bits = self._listed(index[part, None], places)
            packed[part] = np.packbits(bits, axis=1, bitorder="little")
        return packed

    def _packed_by_words(self, index: IntArray, shift: IntArray) -> Bits:
        word = as_array(self._word(index))
        rotated: IntArray = ((word >> shift) | (word << (self.length - shift))) & mask(self.length)
        size = (self.length + 7) // 8
        return rotated[..., None].astype(f"<u{size}").view(np.uint8)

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
        """A whole cycle, with place i in bit i."""

    @abstractmethod
    def _rank(self, word: Ints) -> Column:
        """``locate`` for n-tuples that have their first bit in bit 0."""


def check_exists(n: int, k: int) -> tuple[int, int]:
    """A caller's n and k, checked to be those of a binary perfect factor."""
    n = checked_int(n, "n", 1, limits.WINDOW_SIDE)
    k = checked_int(k, "k", 1)
    if not n.bit_length() <= k <= n:
        raise DbacError(
            f"no PF({n},{k}) exists: it needs k <= n < 2^k, "
            f"so for n = {n} take k from {n.bit_length()} to {n}"
        )
    return n, k
