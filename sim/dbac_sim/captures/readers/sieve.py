"""Dropping the changes of unused signals from a VCD before it is parsed.

Most of a large dump is other signals, and a look at the end of a line costs far less than parsing
it. Lines are kept unless they surely are one change of an unused signal.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Text: TypeAlias = bytes | memoryview

_BLOCK = 1 << 19  # bytes, so that the work stays in the processor's cache


def _table(characters: bytes) -> NDArray[np.bool_]:
    return np.isin(np.arange(256), list(characters))


_VECTOR = _table(b"br")  # by a line's first character
_CHANGE = _table(b"br01xz")


class Sieve:
    """Knows a signal by the last two characters of its code, so a few others get through."""

    def __init__(self, codes: Iterable[bytes]) -> None:
        wanted = np.zeros((256, 256), bool)  # by a line's last character, and the one before it
        for code in codes:
            before = code[-2:-1] or b" 01xz"  # a short code follows a blank or a level
            wanted[code[-1], list(before)] = True
        wanted[ord("\r")] = True
        self._wanted = wanted.ravel()

    def __call__(self, text: Text) -> Iterator[Text]:
        view = memoryview(text)
        for at in range(0, len(view), _BLOCK):
            yield from self._block(view[at : at + _BLOCK])

    def _block(self, view: memoryview) -> list[Text]:
        """The part of a line at either end is kept as it is."""
        raw = np.frombuffer(view, np.uint8)
        breaks = np.flatnonzero(raw == ord("\n"))
        if len(breaks) < 2 or breaks[1] < 2:
            return [view]
        starts, ends = breaks[:-1] + 1, breaks[1:]
        firsts = raw.take(starts)
        # With one change a line, the only blanks are the line ends and one after each vector.
        blanks = np.count_nonzero(raw[starts[0] : ends[-1] + 1] <= ord(" "))
        if blanks != len(ends) + np.count_nonzero(_VECTOR.take(firsts)):
            return [view]
        pairs = np.ndarray(len(raw) - 1, "<u2", view, strides=(1,))  # each byte with the next
        kept = np.flatnonzero(self._wanted.take(pairs[ends - 2]) | ~_CHANGE.take(firsts))
        if 2 * len(kept) > len(ends):  # copying would cost more than it saves
            return [view]
        # Lines of 2 and 3 bytes at 10 and 20 are the bytes (10, 10, 18, 18, 18) + (0, 1, 2, 3, 4).
        lengths = ends[kept] + 1 - starts[kept]
        places = np.repeat(ends[kept] + 1 - np.cumsum(lengths), lengths)
        sifted = raw.take(places + np.arange(len(places))).tobytes()
        return [view[: starts[0]], sifted, view[ends[-1] + 1 :]]
