"""Linear maps over GF(2) on words of up to 64 bits, for one Python int or an array of uint64."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from ..ints import Bits, IntArray
from ..values import cached_property

Words: TypeAlias = NDArray[np.uint64]

_FEW = 256  # words for which the number of numpy calls counts for more than their work


class Matrix:
    """``columns[b]`` is the image of bit b. So [2, 3] takes 1 to 2, 2 to 3 and 3 to 1."""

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
        tables, octets = self._tables, bytes_of(words)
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
        """For each byte of a word, the images of its 256 values."""
        padded = np.array(self.columns + [0] * (-len(self.columns) % 8), np.uint64)
        return np.ascontiguousarray(all_sums(padded.reshape(-1, 8).T).T)

    @cached_property
    def _offsets(self) -> NDArray[np.intp]:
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
        matrix = self
        if isinstance(steps, int):
            for bit in range(steps.bit_length()):
                matrix = matrix.squared if bit else matrix
                words = matrix(words) if (steps >> bit) & 1 else words
            return words
        words = np.broadcast_arrays(words, steps)[0]
        for bit in range(int(steps.max(initial=0)).bit_length()):
            matrix = matrix.squared if bit else matrix
            words = np.where((steps >> np.uint64(bit)) & np.uint64(1), matrix(words), words)
        return words

    def run(self, words: int | Words, count: int) -> Words:
        """The words after 0 to ``count - 1`` steps, along a new first axis."""
        run = np.empty((count, *np.shape(words)), np.uint64)
        run[:1], done, matrix = words, 1, self
        while done < count:
            run[done : 2 * done] = matrix(run[: min(done, count - done)])
            done, matrix = 2 * done, matrix.squared
        return run

    def minimal_polynomial(self, word: int = 1) -> int:
        """The least polynomial in this matrix that takes a word to 0, with x^i in bit i."""
        span = Span()
        while span.add(word):
            word = self(word)
        return (1 << len(span)) | span.reduced(word)[1]


class Span:
    """The XORs of some independent words, which may be of any length."""

    def __init__(self, words: Iterable[int] = ()) -> None:
        self._by_top_bit: dict[int, tuple[int, int]] = {}
        for word in words:
            self.add(word)

    def __len__(self) -> int:
        return len(self._by_top_bit)

    def reduced(self, word: int) -> tuple[int, int]:
        """What is left of a word, 0 if it is in the span; and a bit for each word taken from it."""
        taken = 0
        while pivot := self._by_top_bit.get(word.bit_length()):
            word, taken = word ^ pivot[0], taken ^ pivot[1]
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
    columns, bits = [], modulus.bit_length() - 1
    for _ in range(bits):
        columns.append(element)
        element = (element << 1) ^ (modulus * (element >> (bits - 1)))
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
