"""Where windows occur. A code computes that, and a pattern keeps an index of them."""

from typing import Protocol

import numpy as np

from ..codes.code import Code
from ..codes.pseudorandom.code import PseudorandomCode
from ..codes.window import Window
from ..ints import IntArray
from ..patterns import Pattern
from .patch import Shape

_BATCH = 1 << 13


class Lookup(Protocol):
    """All that the decoder does differently for a code and for a pattern."""

    @property
    def window(self) -> Shape:
        """The cells that one look-up reads."""

    @property
    def comparable_cells(self) -> int:
        """Up to how many cells a patch is compared with every place, if nothing else decides."""

    @property
    def effort(self) -> int:
        """The time of a look-up, in those of a de Bruijn code."""

    @property
    def linear_form(self) -> PseudorandomCode | None:
        """The register whose states give the cells linearly, if there is one.

        Then any cells that are independent tell the place, and they need not be a window.
        """

    def occurrences(self, words: IntArray) -> tuple[IntArray, IntArray]:
        """For each place of each window: the window's number, and the place as one of three rows.

        Cell (i, j) of a window is bit ``i * m + j`` of its word.
        """

    def windows_are_distinct(self, wrap: bool) -> bool:
        """Whether two places differ in every window."""


class Locator:
    """The ``Lookup`` of a code."""

    comparable_cells = 1 << 22

    def __init__(self, code: Code) -> None:
        self._code = code
        self.window = code.window
        self.effort = code._locate_cost
        self.linear_form = code._linear_form

    def occurrences(self, words: IntArray) -> tuple[IntArray, IntArray]:
        n, m = self.window
        places = np.empty((3, len(words)), self._code._dtype)
        for start in range(0, len(words), _BATCH):
            batch = slice(start, start + _BATCH)
            located = self._code._locate(Window(words[batch], n, m, down=m, across=1))
            for field, values in zip(places, located, strict=True):
                field[batch] = values
        present = np.flatnonzero(places[0] >= 0)  # a code may lack the zero window
        return present, places[:, present]

    def windows_are_distinct(self, wrap: bool) -> bool:
        return True


def lookup_in(subject: Code | Pattern) -> Lookup:
    if isinstance(subject, Pattern):
        return subject._index
    return Locator(subject)
