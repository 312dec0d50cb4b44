"""The window count. It decides whether arrays are a code, and knows of no construction."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..arrays import Arrays
from ..errors import DbacError
from ..ints import checked_ints, from_word, log2, spell
from ..threads import on_two_cores
from .windows import Patch, Place, Windows, word_type
from .wordset import WordSet, word_set

_SPELLED_OUT = 1 << 40  # from here on, a number of possible windows is written as a power


@dataclass(frozen=True)
class WindowCount:
    """The verdict on some arrays. Windows are spelled as ``010/110/001``.

    ``repeated`` is seen at both ``places``: a codeword, a row, a column, and how many degrees the
    cells there are turned clockwise. ``zero`` is a place of the zero window, if that was forbidden.
    """

    ok: bool
    windows: int
    distinct: int
    possible: int
    repeated: str | None = None
    places: tuple[Place, ...] = ()
    missing: str | None = None
    zero: Place | None = None

    def __str__(self) -> str:
        possible = _as_power(self.possible)
        parts = [f"{self.windows} windows, {self.distinct} distinct of {possible} possible"]
        if self.repeated:
            parts.append(f"{self.repeated} is at {' and at '.join(map(_where, self.places))}")
        if self.zero:
            parts.append(f"the zero window is at {_where(self.zero)}")
        if self.missing:
            parts.append(f"{self.missing} is missing")
        return "; ".join(parts)


def _as_power(possible: int) -> str:
    if possible < _SPELLED_OUT:
        return str(possible)
    if possible % 2:  # all but the zero window
        return f"2^{log2(possible + 1)} - 1"
    return f"2^{log2(possible)}"


def _where(place: Place) -> str:
    codeword, row, column, rotation = place
    where = f"codeword {codeword}, row {row}, column {column}"
    if rotation:
        where += f" turned {rotation} clockwise"
    return where


def check_fit(arrays: Arrays, n: int, m: int) -> None:
    limits.check_window(n, m)
    _, height, width = arrays.shape
    if n > height or m > width:
        refusal = f"a {n}x{m} window does not fit in arrays of {height}x{width}"
        if height == 1:
            refusal += "; in a text file, an empty line starts a new array"
        raise DbacError(refusal)


def count_windows(
    arrays: Arrays | ArrayLike,
    window: tuple[int, int],
    *,
    at_most_once: bool = False,
    wrap: bool = True,
    rotations: bool = False,
    nonzero: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> WindowCount:
    """Whether every n x m window occurs exactly once in these arrays, of any size.

    Args:
        arrays: ``Arrays``, one array of zeros and ones, or a stack of them.
        window: Its rows and columns.
        at_most_once: Let windows be missing.
        wrap: Without it the arrays are flat, not cyclic.
        rotations: Count the windows of all four turns of the arrays, and let some be missing.
        nonzero: The zero window must be absent, as in a pseudo-random array code.
        progress: Gets the windows done and their total.

    >>> print(count_windows(design("4x4:2x2").arrays(), (2, 2)))
    16 windows, 16 distinct of 16 possible
    """
    source = arrays if isinstance(arrays, Arrays) else Arrays.of(arrays)
    n, m = checked_ints(window, "the window's sides", 2, 1)
    check_fit(source, n, m)
    windows = Windows(source, (n, m), wrap, (0, 90, 180, 270) if rotations else (0,))
    seen = word_set(n * m, windows.total)
    counted, has_zero = _collect(windows, seen, nonzero, progress)
    possible = 1 << (n * m)
    if nonzero:
        possible -= 1
    if nonzero and not has_zero:
        seen.add(np.zeros(1, word_type(n * m)))  # so that it is not the first that is missing
        distinct = seen.count() - 1
    else:
        distinct = seen.count()

    def spelled(word: int) -> str:
        return spell(from_word(word, n * m).reshape(n, m))

    missing = None
    may_miss = at_most_once or rotations
    if not may_miss and (distinct != possible or has_zero):
        word = seen.first_missing()
        missing = None if word is None else spelled(word)

    repeated = None
    places: tuple[Place, ...] = ()
    if distinct != counted:
        word = seen.first_repeat(map(windows.words, windows.patches()))
        repeated = spelled(word)
        places = windows.places(word)

    zero = windows.places(0)[0] if has_zero else None
    ok = repeated is None and missing is None and zero is None
    return WindowCount(ok, counted, distinct, possible, repeated, places, missing, zero)


def _collect(
    windows: Windows,
    seen: WordSet,
    nonzero: bool,
    progress: Callable[[int, int], object] | None,
) -> tuple[int, bool]:
    """Add every window to a set. Gives their number, and whether a forbidden zero was one."""

    def add(patch: Patch) -> tuple[int, bool]:
        words = windows.words(patch)
        seen.add(words)
        return words.size, nonzero and not words.all()

    counted = 0
    has_zero = False
    for size, zero_here in on_two_cores(add, windows.patches()):
        counted += size
        has_zero = has_zero or zero_here
        if progress:
            progress(counted, windows.total)
    return counted, has_zero
