"""Candidate places for a patch, with a proof of how badly every other place must fit.

Split the patch into d disjoint windows, and locate each with every way to flip up to r of its
cells. A place that a window does not vote for differs from it in over r cells. So each place gets
a lower bound on its errors, and a place with no vote at all has at least d * (r + 1).

A vote with f flips is worth r + 1 - f, and is taken off that figure. With d = 4 and r = 1, a place
that one window names as it is, and one with a flip, has at least 8 - 2 - 1 = 5 errors.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ints import IntArray
from .patch import View, clear
from .scope import Places, Scope
from .windows import Windows

Corner = tuple[int, int]

# A window is used if it has up to 8 unknown cells, or 2 more than the cleanest; never over 16.
_FEW_UNKNOWN, _MOST_UNKNOWN = 8, 16
_MOST_WINDOWS = 1 << 14
_LEAST_WINDOWS = 32  # where a look-up is very slow


class _Readings(NamedTuple):
    """Words that some windows may truly be, each with its window's number and its vote's worth."""

    words: IntArray
    windows: IntArray
    worth: IntArray


class Ballot:
    """The disjoint windows of one upright patch. Only its clear cells count.

    ``corners`` has the row and column of each, and ``unknown`` the number of its unknown cells.
    """

    def __init__(self, scope: Scope, view: View) -> None:
        self._scope = scope
        self._shape = view.shape
        self._windows = Windows(clear(view.weights), scope.window)
        unknown = self._windows.doubts().astype(np.int64)
        self.corners = np.array(self._disjoint(unknown), np.int64).reshape(-1, 2)
        self.unknown = unknown[self.corners[:, 0], self.corners[:, 1]]

    def _disjoint(self, unknown: IntArray) -> list[Corner]:
        """A grid of windows, or the cleanest ones first if that leaves more in use."""
        n, m = self._scope.window
        allowed = min(max(int(unknown.min()) + 2, _FEW_UNKNOWN), _MOST_UNKNOWN)
        usable = unknown <= allowed
        on_grid = usable[::n, ::m]
        chosen = [(r * n, c * m) for r, c in np.argwhere(on_grid).tolist()]
        if not on_grid.all():
            greedy = self._cleanest_first(unknown, usable)
            if len(greedy) > len(chosen):
                chosen = greedy
        most = max(_MOST_WINDOWS // self._scope.effort, _LEAST_WINDOWS)
        return sorted(chosen, key=lambda corner: unknown[corner])[:most]

    def _cleanest_first(self, unknown: IntArray, usable: NDArray[np.bool_]) -> list[Corner]:
        n, m = self._scope.window
        free = usable.copy()
        chosen = []
        for at in np.argsort(unknown, axis=None, kind="stable")[: usable.sum()].tolist():
            r, c = divmod(at, unknown.shape[1])
            if free[r, c]:
                chosen.append((r, c))
                free[max(r - n + 1, 0) : r + n, max(c - m + 1, 0) : c + m] = False
        return chosen

    def floor(self, radius: int) -> int:
        """The errors of a place with no vote."""
        return len(self.corners) * (radius + 1)

    def cost(self, radius: int) -> int:
        """How many windows ``votes`` would locate."""
        cells = len(self._windows.bits)
        total = 0
        for unknown, windows in enumerate(np.bincount(self.unknown).tolist()):
            ways_to_flip = sum(comb(cells - unknown, flips) for flips in range(radius + 1))
            total += (windows * ways_to_flip) << unknown
        return total

    def votes(self, radius: int) -> tuple[Places, IntArray]:
        """Places, and the errors that each has at least."""
        nothing = _Readings(self._windows.bits[:0], self.unknown[:0], self.unknown[:0])
        readings = [nothing, *self._readings(radius)]
        words = np.concatenate([each.words for each in readings])
        windows = np.concatenate([each.windows for each in readings])
        worth = np.concatenate([each.worth for each in readings])
        places, totals = self._scope.votes(words, self.corners[windows], worth, self._shape)
        return places, self.floor(radius) - totals.astype(np.int64)

    def _readings(self, radius: int) -> Iterator[_Readings]:
        """Each window, with its unknown cells filled in every way, and up to ``radius`` flips."""
        words, sure = self._windows.at(self.corners)
        cells = len(self._windows.bits)
        for unknown in np.unique(self.unknown).tolist():
            group = np.flatnonzero(self.unknown == unknown)
            # (windows, cells): the bit of each cell, the unknown ones first.
            bits = self._windows.bits[np.argsort(sure[group], kind="stable")]
            filled = words[group, None]  # (windows, fillings)
            for cell in range(unknown):
                filled = np.hstack([filled, filled ^ bits[:, cell, None]])
            for flips in range(min(radius, cells - unknown) + 1):
                choices = np.array(list(combinations(range(unknown, cells), flips)), int)
                masks = bits[:, choices].sum(axis=2)  # (windows, choices)
                flipped = masks[:, :, None] ^ filled[:, None, :]  # (windows, choices, fillings)
                windows = np.repeat(group, len(choices) << unknown)
                yield _Readings(flipped.ravel(), windows, np.full(flipped.size, radius + 1 - flips))
