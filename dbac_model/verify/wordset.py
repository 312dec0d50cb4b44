"""Sets of windows as words: a flag for each possible one, or a sorted list if that is smaller.

Two threads may add to one set at once.
"""

from collections.abc import Iterable
from threading import Lock
from typing import Protocol, TypeAlias

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import IntArray, log2
from ..values import cached_property

Words: TypeAlias = IntArray

_SLICE = 1 << 20
_BYTE_BITS = 26  # of the longest word that gets a byte


class WordSet(Protocol):
    """All words are added before any question is asked."""

    def add(self, words: Words) -> None: ...

    def count(self) -> int:
        """The number of different words."""

    def first_missing(self) -> int | None:
        """A word that was not added. None if all were."""

    def first_repeat(self, blocks: Iterable[Words]) -> int:
        """A word that was added twice, given all of them again. The set is of no use afterwards."""


class BitSet:
    """Word w is bit w % 32 of entry w // 32."""

    def __init__(self, bits: int) -> None:
        self.possible = 1 << bits
        self.seen = np.zeros(-(-self.possible // 32), np.uint32)
        self._writing = Lock()

    def add(self, words: Words) -> None:
        # Sorting brings together the words that share an entry, so each entry is written once.
        words = np.sort(words.astype(np.result_type(words, np.uint32), copy=False), axis=None)
        entries = words >> 5
        ends = np.append(np.flatnonzero(entries[1:] != entries[:-1]), len(words) - 1)
        # With repeats cleared, the XOR of an entry's flags is their OR. It is the running XOR at
        # the entry's last word, less that at the last word of the entry before.
        flags = np.uint32(1) << (words & 31).astype(np.uint32, copy=False)
        flags[1:] *= words[1:] != words[:-1]
        sums = np.bitwise_xor.accumulate(flags)[ends]
        sums[1:] ^= sums[:-1].copy()
        places = entries[ends].astype(np.intp)
        with self._writing:
            self.seen[places] |= sums

    def count(self) -> int:
        slices = (self.seen[i : i + _SLICE] for i in range(0, len(self.seen), _SLICE))
        return sum(int(np.bitwise_count(part).sum(dtype=np.int64)) for part in slices)

    def first_missing(self) -> int | None:
        for start in range(0, len(self.seen), _SLICE):
            not_full = np.flatnonzero(~self.seen[start : start + _SLICE])
            if len(not_full):
                entry = start + int(not_full[0])
                flags = int(self.seen[entry])
                lowest_zero = log2(~flags & (flags + 1))
                word = 32 * entry + lowest_zero
                return word if word < self.possible else None
        return None

    def first_repeat(self, blocks: Iterable[Words]) -> int:
        self.seen[:] = 0
        for block in blocks:
            words, counts = np.unique(block.astype(np.int64), return_counts=True)
            seen_before = (self.seen[words >> 5] >> (words & 31)) & 1
            repeats = words[(counts > 1) | (seen_before == 1)]
            if len(repeats):
                return int(repeats[0])
            self.add(block)
        raise DbacError("the arrays changed while they were read")


class ByteSet:
    """Eight times the memory of a bit set, but each word is one plain store."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.seen = np.zeros(1 << bits, bool)

    def add(self, words: Words) -> None:
        # Neighbouring windows often differ in high bits alone, and would share a few cache sets.
        spread = words >> 10
        spread ^= words
        self.seen[spread.astype(np.intp).ravel()] = True

    def count(self) -> int:
        return int(np.count_nonzero(self.seen))

    def first_missing(self) -> int | None:
        at = int(self.seen.argmin())
        if self.seen[at]:
            return None
        return at ^ (at >> 10) ^ (at >> 20)  # undoes the spreading, for up to 30 bits

    def first_repeat(self, blocks: Iterable[Words]) -> int:
        return BitSet(self.bits).first_repeat(blocks)


class SortedList:
    """For words that are few among all possible ones."""

    def __init__(self) -> None:
        self.blocks: list[Words] = []

    def add(self, words: Words) -> None:
        self.blocks.append(words.ravel())

    @cached_property
    def _words(self) -> Words:
        words = np.concatenate(self.blocks)
        self.blocks.clear()
        words.sort()
        return words

    def count(self) -> int:
        return 1 + int(np.count_nonzero(self._words[1:] != self._words[:-1]))

    def first_missing(self) -> int | None:
        words = self._words
        if words[0] != 0:
            return 0
        gaps = np.flatnonzero(words[1:] - words[:-1] > 1)
        before_gap = words[gaps[0]] if len(gaps) else words[-1]
        return int(before_gap) + 1

    def first_repeat(self, blocks: Iterable[Words]) -> int:
        like_the_next = self._words[1:] == self._words[:-1]
        return int(self._words[like_the_next.argmax()])


def word_set(bits: int, count: int) -> WordSet:
    """The best set for ``count`` words of this many bits."""
    most = limits.SORTED_WINDOWS
    if bits > 64:  # each word is then a Python int
        most //= 16
    if count <= most and 128 * count < (1 << bits):
        return SortedList()
    if bits > limits.COUNTED_BITS:
        raise DbacError(
            f"{count} windows of {bits} cells are too many to count: above {limits.COUNTED_BITS} "
            f"cells the limit is 2^{log2(most)}; verify a part, made with generate --region"
        )
    return ByteSet(bits) if bits <= _BYTE_BITS else BitSet(bits)
