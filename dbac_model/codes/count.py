"""The window count. It decides whether arrays are a code, and knows of no construction."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..arrays import Arrays, Block
from ..errors import DbacError
from ..ints import Bits, from_word, spell, whole

Place = tuple[int, int, int]


@dataclass(frozen=True)
class WindowCount:
    """The verdict on some arrays. Windows are spelled as ``010/110/001``."""

    ok: bool
    windows: int
    distinct: int
    possible: int
    repeated: str | None = None
    places: tuple[Place, ...] = ()
    missing: str | None = None

    def __str__(self) -> str:
        parts = [f"{self.windows} windows, {self.distinct} distinct of {self.possible} possible"]
        if self.repeated:
            where = (f"codeword {q}, row {r}, column {c}" for q, r, c in self.places)
            parts.append(f"{self.repeated} is at {' and at '.join(where)}")
        if self.missing:
            parts.append(f"{self.missing} is missing")
        return "; ".join(parts)


def window_words(cells: Bits, window: tuple[int, int]) -> NDArray[Any]:
    """Every window that fits in each array, with cell (i, j) in bit ``i * m + j``."""
    n, m = window
    height, width = cells.shape[1] - n + 1, cells.shape[2] - m + 1
    rows = np.zeros((*cells.shape[:2], width), np.min_scalar_type((1 << m) - 1))
    for j in range(m):
        rows |= cells[:, :, j : j + width].astype(rows.dtype, copy=False) << j
    rows = rows.astype(np.min_scalar_type((1 << n * m) - 1), copy=False)
    words = rows[:, :height].copy()
    for i in range(1, n):
        words |= rows[:, i : i + height] << i * m
    return words


def count_windows(arrays: Any, window: tuple[int, int]) -> WindowCount:
    """Whether every n x m window occurs exactly once in these cyclic arrays."""
    source = arrays if isinstance(arrays, Arrays) else Arrays.of(arrays)
    n, m = (whole(side, "a side of the window", 1) for side in window)
    if n * m > limits.COUNTED_BITS:
        raise DbacError(f"windows of over {limits.COUNTED_BITS} cells are too many to count")
    seen = np.zeros(1 << n * m, bool)
    for _, words in _words(source, (n, m)):
        seen[words] = True
    distinct = int(np.count_nonzero(seen))

    def name(word: int) -> str:
        return spell(from_word(word, n * m).reshape(n, m))

    missing = name(int(seen.argmin())) if distinct < len(seen) else None
    if distinct == source.cells:
        return WindowCount(not missing, source.cells, distinct, len(seen), missing=missing)
    word = _first_repeat(source, (n, m))
    places = _places(source, (n, m), word)
    return WindowCount(False, source.cells, distinct, len(seen), name(word), places, missing)


def _words(source: Arrays, window: tuple[int, int]) -> Iterator[tuple[Block, NDArray[Any]]]:
    for block in source.blocks(1 << 20):
        codewords, *sides = block
        wider = (range(a.start, a.stop + side - 1) for a, side in zip(sides, window, strict=True))
        yield block, window_words(source.read_wrapped(codewords, *wider), window)


def _first_repeat(source: Arrays, window: tuple[int, int]) -> int:
    seen = np.zeros(1 << window[0] * window[1], bool)
    for _, words in _words(source, window):
        unique, counts = np.unique(words, return_counts=True)
        for word in unique[(counts > 1) | seen[unique]][:1]:
            return int(word)
        seen[unique] = True
    raise AssertionError("there are more windows than distinct ones")


def _places(source: Arrays, window: tuple[int, int], word: int) -> tuple[Place, ...]:
    places: list[Place] = []
    for (codewords, rows, columns), words in _words(source, window):
        places += [
            (codewords[q], rows[r], columns[c]) for q, r, c in np.argwhere(words == word)[:2]
        ]
        if len(places) > 1:
            break
    return tuple(places[:2])
