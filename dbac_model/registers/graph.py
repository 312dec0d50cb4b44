"""The graph G(F, m), and the state diagrams of 2D registers in it.

G(F, m) is to a 2D register what the de Bruijn graph is to a 1D one. A vertex is a state: m columns,
each a cycle of the perfect factor F at some shift. States that are each other moved up or down are
one vertex.

>>> graph = FactorGraph(perfect_factor(3, 2), 2)
>>> graph.vertex([(0, 1), (1, 3)])
(Column(cycle=0, shift=0), Column(cycle=1, shift=2))
>>> graph.vertex_count, len(graph.successors([(0, 0), (1, 2)]))
(16, 8)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import gcd
from typing import Any

import numpy as np

from .. import limits
from ..errors import DbacError
from ..extras import require
from ..factors.factor import Column, PerfectFactor
from ..ints import Bits, as_int, checked_int, checked_ints, log2
from ..values import Value, cached_property
from . import diagram
from .fsr2d import Cells, Register2D, single_columns

Vertex = tuple[Column[int], ...]


@dataclass(frozen=True)
class FactorGraph:
    """G(F, m): a vertex is m columns of the factor, the first at shift 0. An edge adds a column."""

    factor: PerfectFactor
    span: int

    def __post_init__(self) -> None:
        span = checked_int(self.span, "the number of columns", 1, limits.WINDOW_SIDE)
        object.__setattr__(self, "span", span)

    @property
    def vertex_count(self) -> int:
        """2^(nm - k)."""
        return 1 << (self.factor.n * self.span - self.factor.k)

    @property
    def edge_count(self) -> int:
        """2^(n(m + 1) - k)."""
        return self.vertex_count << self.factor.n

    def vertex(self, cells: Sequence[Sequence[int]]) -> Vertex:
        """The vertex of m (cycle, shift) pairs: the same, moved so that the first shift is 0."""
        if len(cells) != self.span:
            raise DbacError(f"a vertex must have {self.span} columns, not {len(cells)}")
        cells = [checked_ints(cell, "a cycle and a shift", 2, None) for cell in cells]
        _, origin = cells[0]
        columns = []
        for cycle, shift in cells:
            cycle = checked_int(cycle, "a cycle", 0, self.factor.size - 1)
            columns.append(Column(cycle, (shift - origin) % self.factor.length))
        return tuple(columns)

    def matrix(self, vertex: Sequence[tuple[int, int]]) -> Bits:
        """Columns as an array of bits."""
        return np.stack([self.factor.cycle(*column) for column in vertex], axis=1)

    def vertices(self) -> Iterator[Vertex]:
        """Every vertex, in dictionary order."""
        _check_listable(self.vertex_count)
        firsts = (Column(i, 0) for i in range(self.factor.size))
        others = [self._columns() for _ in range(self.span - 1)]
        return product(firsts, *others)

    def successors(self, vertex: Sequence[tuple[int, int]]) -> list[Vertex]:
        """The far end of each of the 2^n edges from a vertex."""
        rest = self.vertex(vertex)[1:]
        return [self.vertex((*rest, column)) for column in self._columns()]

    def edges(self) -> Iterator[tuple[Vertex, Vertex]]:
        """Every edge, as its two ends. For m = 1 two vertices have 2^k edges between them."""
        _check_listable(self.edge_count)
        return ((vertex, end) for vertex in self.vertices() for end in self.successors(vertex))

    def companions(self, vertex: Sequence[tuple[int, int]]) -> list[Vertex]:
        """The companion set of a vertex: all that share its first m - 1 columns, itself too."""
        strip = self.vertex(vertex)[:-1]
        return sorted({self.vertex((*strip, column)) for column in self._columns()})

    def to_networkx(self) -> Any:
        """The graph as a ``networkx.MultiDiGraph``."""
        return require("networkx", "theory").MultiDiGraph(self.edges())

    def to_dot(self) -> str:
        """The graph in Graphviz's language. A column is labelled cycle:shift."""
        return _dot(self.edges())

    def _columns(self) -> list[Column[int]]:
        _check_listable(1 << self.factor.n)
        pairs = product(range(self.factor.size), range(self.factor.length))
        return [Column(cycle, shift) for cycle, shift in pairs]


@dataclass(frozen=True)
class StateDiagram(Value):
    """The edges of G(F, m) that a 2D register takes, one from each vertex."""

    register: Register2D

    @cached_property
    def graph(self) -> FactorGraph:
        """The graph that holds the diagram."""
        return FactorGraph(self.register.factor, self.register.span)

    def successor(self, vertex: Sequence[tuple[int, int]]) -> Vertex:
        """The state after a vertex."""
        return self.graph.vertex(single_columns(self.register.step(self.graph.vertex(vertex))))

    def edges(self) -> Iterator[tuple[Vertex, Vertex]]:
        """Each state and its successor."""
        return ((vertex, self.successor(vertex)) for vertex in self.graph.vertices())

    @property
    def nonsingular(self) -> bool:
        """Whether the diagram is all cycles."""
        _, successors = self._numbered
        return len(diagram.on_cycles(successors)) == self.graph.vertex_count

    def cycles(self) -> list[list[Vertex]]:
        """Each cycle, as its states."""
        vertices, successors = self._numbered
        return [[vertices[i] for i in cycle] for cycle in diagram.cycles(successors)]

    def arrays(self) -> list[Bits]:
        """Each cycle as a doubly periodic array.

        A cycle that comes back moved up or down is repeated until it closes.
        """
        arrays = []
        for cycle in self.cycles():
            repeats = self.register.rows // gcd(self.net_shift(cycle), self.register.rows)
            arrays.append(self.register.array(cycle[0], len(cycle) * repeats))
        return arrays

    def net_shift(self, cycle: Sequence[Vertex]) -> int:
        """How far up its first state has moved when one of the ``cycles`` comes back to it."""
        return sum(map(self._moved, cycle)) % self.register.rows

    def _moved(self, vertex: Vertex) -> int:
        """The shift of the column that follows the first of a vertex."""
        return as_int(self.register.step(vertex)[0].shift)

    def merge_or_split(
        self, one: Sequence[tuple[int, int]], other: Sequence[tuple[int, int]]
    ) -> "StateDiagram":
        """The diagram in which two companion states have exchanged their predecessors."""
        a, b = self.graph.vertex(one), self.graph.vertex(other)
        if a == b or a[:-1] != b[:-1]:
            raise DbacError("companion states must differ in their last column, and only there")
        return StateDiagram(replace(self.register, feedback=_Swapped(self, a, b)))

    def to_networkx(self) -> Any:
        """The diagram as a ``networkx.DiGraph``."""
        return require("networkx", "theory").DiGraph(self.edges())

    def to_dot(self) -> str:
        """The diagram in Graphviz's language. A column is labelled cycle:shift."""
        return _dot(self.edges())

    @cached_property
    def _numbered(self) -> tuple[list[Vertex], diagram.States]:
        """The vertices, and for each the number of its successor in that list."""
        edges = dict(self.edges())
        number = {vertex: i for i, vertex in enumerate(edges)}
        return list(edges), np.array([number[end] for end in edges.values()])


@dataclass(frozen=True)
class _Swapped:
    """The feedback of ``before``, but for going to each of two companions in place of the other."""

    before: StateDiagram
    one: Vertex
    other: Vertex

    def __call__(self, cells: Cells) -> tuple[int, int]:
        following = single_columns(self.before.register.step(cells))
        swap = {self.one: self.other[-1], self.other: self.one[-1]}
        if column := swap.get(self.before.graph.vertex(following)):
            return column.cycle, column.shift + following[0].shift
        return following[-1]


def _check_listable(count: int) -> None:
    if count > limits.GRAPH_ITEMS:
        raise DbacError(
            f"2^{log2(count)} vertices or edges are too many to list; "
            f"the limit is 2^{log2(limits.GRAPH_ITEMS)}"
        )


def _dot(edges: Iterator[tuple[Vertex, Vertex]]) -> str:
    def label(vertex: Vertex) -> str:
        return '"' + " ".join(f"{cycle}:{shift}" for cycle, shift in vertex) + '"'

    lines = [f"  {label(start)} -> {label(end)};\n" for start, end in edges]
    return "digraph {\n" + "".join(lines) + "}\n"
