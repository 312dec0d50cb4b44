"""Joining a small code that has no rule for it, by a matching of codewords that share a strip."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import DbacError
from ...ints import IntArray, Ints, at_least, log2, lookup, select
from ...sequences.complexity import Complexity
from ...values import cached_property
from ..code import Code, Step
from ..power_of_two import PowerOfTwoCode, join_step
from ..size import Size
from ..window import Window
from .matching import perfect_matching

_REACH = 64  # links from a codeword back into one group; bounds the graph when groups are huge


class _Place(NamedTuple):
    codeword: int
    row: int
    column: int


@dataclass(frozen=True, repr=False)
class MatchedJoin(PowerOfTwoCode):
    """Before column ``cut`` of codeword ``outer``, go once round ``inner`` from column ``entry``.

    ``splices`` has those four as rows, and a fifth for how far ``inner`` is moved up. It has a
    column for each joined codeword. With cut 1 and entry 2, the columns abcd and ABCD join as
    a CDAB bcd.
    """

    parent: PowerOfTwoCode
    splices: IntArray = field(compare=False)  # they follow from the parent

    @property
    def parents(self) -> tuple[PowerOfTwoCode, ...]:
        return (self.parent,)

    @cached_property
    def shape(self) -> Size:
        return self.parent.shape._replace(columns=2 * self.parent.columns)

    @property
    def steps(self) -> tuple[Step, ...]:
        *earlier, last = self.parent.steps
        if last.name.startswith("join:"):
            times = int(last.name.removeprefix("join:"))
            return (*earlier, *join_step(times + 1, self.shape))
        return (*earlier, last, *join_step(1, self.shape))

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        outer, cut, inner, entry, up = (lookup(each, codeword) for each in self.splices)
        width = self.parent.columns
        inside = at_least(column, cut) ^ at_least(column, cut + width)
        return self.parent._cells(
            select(inside, inner, outer),
            (row + inside * up) & (self.rows - 1),
            (column + inside * (entry - cut)) & (width - 1),
        )

    @cached_property
    def _roles(self) -> IntArray:
        """For each codeword of the parent: twice the joined one's number, plus 1 if it is inner."""
        outer, _, inner, _, _ = self.splices
        return np.argsort(np.column_stack([outer, inner]).ravel())

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        codeword, row, column = self.parent._locate(window)
        width = self.parent.columns
        role = lookup(self._roles, codeword)
        pair = role >> 1
        inside = role & 1
        _, cut, _, entry, up = (lookup(each, pair) for each in self.splices)
        outside = column + at_least(column, cut) * width
        column = select(inside, ((column - entry) & (width - 1)) + cut, outside)
        return pair, (row - inside * up) & (self.rows - 1), column

    @property
    def _column_complexity(self) -> Complexity:
        return self.parent._column_complexity

    @property
    def _row_complexity(self) -> Complexity:
        return self.parent._row_complexity.joined(1)


def matched_join(code: PowerOfTwoCode) -> MatchedJoin:
    """Pair off the codewords so that each pair has companion states, and join them there."""
    if code.size * code.rows * code.columns > limits.MATCHED_CELLS:
        raise DbacError(
            f"{code.recipe} has no rule for another join, and matching takes codes of at most "
            f"2^{log2(limits.MATCHED_CELLS)} cells; join after lift, or ask for the size alone"
        )
    links = _links(code)
    partners = perfect_matching([sorted(neighbours) for neighbours in links])
    if partners is None:
        raise DbacError(
            f"found no way to pair the codewords of {code.recipe} so that each pair shares a "
            f"strip of {code.shape.m - 1} columns; ask for the size alone"
        )
    splices = []
    for codeword, partner in enumerate(partners):
        if codeword < partner:
            outer, inner = links[codeword][partner]
            up = inner.row - outer.row
            splices.append((codeword, outer.column, partner, inner.column, up))
    return MatchedJoin(code, np.array(splices).T)


def _links(code: Code) -> list[dict[int, tuple[_Place, _Place]]]:
    """``links[a][b]`` is the place of a strip in codeword a, and its place in codeword b."""
    links: list[dict[int, tuple[_Place, _Place]]] = [{} for _ in range(code.size)]
    for places in _shared_strips(code):
        for i, here in enumerate(places):
            for there in places[max(i - _REACH, 0) : i]:
                links[here.codeword].setdefault(there.codeword, (here, there))
                links[there.codeword].setdefault(here.codeword, (there, here))
    return links


def _shared_strips(code: Code) -> list[list[_Place]]:
    """Groups of places, in different codewords, whose m - 1 whole columns agree from there down."""
    n, m = code.window
    cells = code.tiles(range(code.size), 0, 0, code.rows + n - 1, code.columns + m - 1)
    words = np.zeros((code.size, code.rows, code.columns), np.int64)  # the n x (m - 1) cells there
    for i in range(n):
        for j in range(m - 1):
            words = (words << 1) | cells[:, i : i + code.rows, j : j + code.columns]
    # A strip is cyclic, so it is read from each row where its least word stands.
    tops = np.argwhere(words == words.min(axis=1, keepdims=True))
    down = np.arange(code.rows)
    groups: dict[bytes, dict[int, _Place]] = defaultdict(dict)
    for q, r, c in tops.tolist():
        strip = words[q, (down + r) & (code.rows - 1), c].tobytes()
        groups[strip].setdefault(q, _Place(q, r, c))
    return [list(places.values()) for places in groups.values()]
