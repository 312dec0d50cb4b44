"""Linear maps over GF(2) on words of up to 64 bits, for one Python int or an array of uint64."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from ..ints import Bits, IntArray
from ..values import cached_property
from .polynomials import degree, times_x

Words: TypeAlias = NDArray[np.uint64]

_FEW = 256  # words for which the number of numpy calls counts for more than their work


class Matrix:
    """``columns[b]`` is the image of bit b. So [2, 3] takes 1 to 2, 2 to 3 and 3 to 1.

    A call applies it: to an int bit by bit, and to an array with one look-up for each byte.

    >>> step = Matrix([2, 3])
    >>> step(3), step.run(1, 4).tolist(), step.jump(1, 10**9)
    (1, [1, 2, 3, 1], 2)
    """

    def __init__(self, columns: Iterable[int]) -> None:
        self.columns = list(columns)

    @overload
    def __call__(self, words: int) -> int: ...
    @overload
    def __call__(self, words: Words) -> Words: ...
    def __call__(self, words: int | Words) -> int | Words:
        if isinstance(words, int):
            image = 0
            for column in self.columns:
                if words & 1:
                    image ^= column
                words >>= 1
            return image
        tables = self._tables
        octets = bytes_of(words)  # (..., 8)
        if words.size <= _FEW:
            picks = octets[..., : len(tables)] + self._offsets
            few: Words = np.bitwise_xor.reduce(tables.take(picks), axis=-1)
            return few
        images: Words = tables[0].take(octets[..., 0])
        for place in range(1, len(tables)):
            images ^= tables[place].take(octets[..., place])
        return images

    def __matmul__(self, first: "Matrix") -> "Matrix":
        """This map after another."""
        return Matrix(map(self, first.columns))

    @cached_property
    def _tables(self) -> Words:
        """Of shape (bytes, 256): for each byte of a word, the images of its values."""
        padded = np.array(self.columns + [0] * (-len(self.columns) % 8), np.uint64)
        by_bit = padded.reshape(-1, 8).T  # (8, bytes)
        return np.ascontiguousarray(all_sums(by_bit).T)

    @cached_property
    def _offsets(self) -> NDArray[np.intp]:
        """Where each byte's table starts, if they are taken as one row."""
        return 256 * np.arange(len(self._tables))

    @cached_property
    def squared(self) -> "Matrix":
        return Matrix(self(np.array(self.columns, np.uint64)).tolist())

    @cached_property
    def transposed(self) -> "Matrix":
        """Of a square matrix. Its columns are the rows of this one."""
        return Matrix(transposed(self.columns, len(self.columns)))

    @cached_property
    def inverse(self) -> "Matrix":
        """Of a square matrix whose columns are independent."""
        span = Span(self.columns)
        return Matrix(span.reduced(1 << bit)[1] for bit in range(len(self.columns)))

    def power(self, exponent: int) -> "Matrix":
        units = np.uint64(1) << np.arange(len(self.columns), dtype=np.uint64)
        return Matrix(self.jump(units, exponent).tolist())

    @overload
    def jump(self, words: int, steps: int) -> int: ...
    @overload
    def jump(self, words: Words, steps: int | Words) -> Words: ...
    def jump(self, words: int | Words, steps: int | Words) -> int | Words:
        """The words after so many steps. An array of steps broadcasts with an array of words."""
        if isinstance(steps, int):
            for bit, matrix in enumerate(self._doublings(steps.bit_length())):
                if (steps >> bit) & 1:
                    words = matrix(words)
            return words
        words, _ = np.broadcast_arrays(words, steps)
        bits = int(steps.max(initial=0)).bit_length()
        for bit, matrix in enumerate(self._doublings(bits)):
            has_bit = (steps >> np.uint64(bit)) & np.uint64(1)
            words = np.where(has_bit, matrix(words), words)
        return words

    def _doublings(self, count: int) -> Iterator["Matrix"]:
        """The first ``count`` of the powers 1, 2, 4 ... of this matrix."""
        matrix = self
        for doubling in range(count):
            if doubling:
                matrix = matrix.squared
            yield matrix

    def run(self, words: int | Words, count: int) -> Words:
        """The words after 0 to ``count - 1`` steps, along a new first axis."""
        run = np.empty((count, *np.shape(words)), np.uint64)
        run[:1] = words
        done = 1
        leap = self  # ``done`` steps at once
        while done < count:
            run[done : 2 * done] = leap(run[: min(done, count - done)])
            done *= 2
            leap = leap.squared
        return run

    def minimal_polynomial(self, word: int = 1) -> int:
        """The least polynomial in this matrix that takes a word to 0, with x^i in bit i."""
        span = Span()
        while span.add(word):
            word = self(word)
        _, earlier_steps = span.reduced(word)
        return (1 << len(span)) | earlier_steps


class Span:
    """The XORs of some independent words, which may be of any length.

    >>> span = Span([0b011, 0b110])
    >>> span.reduced(0b101)  # nothing is left, and it took words 0 and 1
    (0, 3)
    >>> span.add(0b101), span.add(0b001)
    (False, True)
    """

    def __init__(self, words: Iterable[int] = ()) -> None:
        # For a bit length: an XOR of that length, and a bit for each word that went into it.
        self._by_top_bit: dict[int, tuple[int, int]] = {}
        for word in words:
            self.add(word)

    def __len__(self) -> int:
        return len(self._by_top_bit)

    def reduced(self, word: int) -> tuple[int, int]:
        """What is left of a word, 0 if it is in the span; and a bit for each word taken from it."""
        taken = 0
        while pivot := self._by_top_bit.get(word.bit_length()):
            total, members = pivot
            word ^= total
            taken ^= members
        return word, taken

    def add(self, word: int) -> bool:
        """Whether the word was independent, and so was added."""
        rest, taken = self.reduced(word)
        if rest:
            self._by_top_bit[rest.bit_length()] = rest, taken | (1 << len(self))
        return rest != 0

    def extended(self, words: Iterable[int]) -> "Span | None":
        """A span with these words too, or None if they are not all independent."""
        wider = Span()
        wider._by_top_bit = dict(self._by_top_bit)
        return wider if all(map(wider.add, words)) else None


def multiplier(element: int, modulus: int) -> Matrix:
    """Multiplication by an element, modulo a polynomial."""
    columns = []
    for _ in range(degree(modulus)):
        columns.append(element)
        element = times_x(element, modulus)
    return Matrix(columns)


def bytes_of(words: Words) -> Bits:
    """The eight bytes of each word, lowest first, along a new last axis."""
    return np.ascontiguousarray(words, "<u8").view(np.uint8).reshape(*words.shape, 8)


def bit_planes(words: Words, bits: int) -> Bits:
    """Bit 0 of each word, then bit 1 and so on, along a new first axis."""
    unpacked = np.unpackbits(bytes_of(words), axis=-1, count=bits, bitorder="little")
    return np.ascontiguousarray(np.moveaxis(unpacked, -1, 0))


def transposed(words: Sequence[int], bits: int) -> list[int]:
    """Bit i of word j becomes bit j of word i."""
    rows = np.packbits(bit_planes(np.array(words, np.uint64), bits), axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def all_sums(rows: IntArray | Sequence[IntArray]) -> IntArray:
    """Entry i is the XOR of the rows that the bits of i select."""
    table = np.zeros((1 << len(rows), *rows[0].shape), rows[0].dtype)
    for i, row in enumerate(rows):
        np.bitwise_xor(table[: 1 << i], row, out=table[1 << i : 2 << i])
    return table
