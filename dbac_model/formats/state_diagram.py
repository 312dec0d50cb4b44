"""The state diagram of a small 2D register as a picture, with each cycle's array.

In the SVG each cycle is a band: its array, and under that its states from left to right. A line
leads back from the last to the first. States that are on no cycle hang below, pointing up.
"""

from collections import defaultdict
from collections.abc import Iterator
from html import escape

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import Bits, log2, spell
from ..registers.fsr2d import Register2D, spell_state
from ..registers.graph import StateDiagram, Vertex
from .atomic import StrPath, ending_of, writing

_DRAWN_CELLS = 1 << 18
_CELL = 10  # pixels
_LETTER = 7.3
_BOX = 20
_GAP = 24
_ARROW = 'fill="none" stroke="black" marker-end="url(#arrow)"'


def write_state_diagram(target: StrPath, register: Register2D) -> None:
    """As .svg, or as .dot for Graphviz."""
    ending = ending_of(target, "dot")
    if ending not in ("svg", "dot", "gv"):
        raise DbacError(f"a state diagram is an .svg, or a .dot file for Graphviz; not {target}")
    states = 1 << register.state_bits
    if states > limits.DRAWN_STATES:
        raise DbacError(
            f"2^{register.state_bits} states are too many to draw; "
            f"the limit is 2^{log2(limits.DRAWN_STATES)}"
        )
    if states * register.rows > _DRAWN_CELLS:
        raise DbacError(f"the arrays of its cycles have over {_DRAWN_CELLS:,} cells to draw")
    diagram = StateDiagram(register)
    arrays = [register.array(cycle[0], len(cycle)) for cycle in diagram.cycles()]
    lines = _Picture(diagram).svg(arrays) if ending == "svg" else _dot(diagram, arrays)
    text = "".join(f"{line}\n" for line in lines)
    with writing(target) as file:
        file.write(text.encode())


def _caption(diagram: StateDiagram, number: int, cycle: list[Vertex]) -> str:
    caption = f"cycle {number}: length {len(cycle)}"
    if shift := diagram.net_shift(cycle):
        caption += f", net shift {shift}"
    return caption


def _dot(diagram: StateDiagram, arrays: list[Bits]) -> Iterator[str]:
    yield "digraph {"
    yield '  graph [fontname="monospace"]; node [shape=box, fontname="monospace"];'
    for number, (cycle, array) in enumerate(zip(diagram.cycles(), arrays, strict=True)):
        label = "\\n".join([_caption(diagram, number, cycle), *spell(array).split("/")])
        states = " ".join(f'"{spell_state(state)}";' for state in cycle)
        yield f'  subgraph cluster_{number} {{ label="{label}"; {states} }}'
    for state, following in diagram.edges():
        yield f'  "{spell_state(state)}" -> "{spell_state(following)}";'
    yield "}"


class _Picture:
    """States stand in slots of one width. Each takes as many as the tree below it has leaves."""

    def __init__(self, diagram: StateDiagram) -> None:
        self.diagram = diagram
        self.cycles = diagram.cycles()
        on_cycles = set().union(*self.cycles)
        self.tails: dict[Vertex, list[Vertex]] = defaultdict(list)
        letters = 0
        for state, following in diagram.edges():
            letters = max(letters, len(spell_state(state)))
            if state not in on_cycles:
                self.tails[following].append(state)
        self.box = round(letters * _LETTER) + 8
        self.parts: list[str] = []
        self.right = _GAP + round(len(diagram.register.recipe[:120]) * _LETTER)
        self.bottom = _GAP

    def svg(self, arrays: list[Bits]) -> Iterator[str]:
        self._text(_GAP, _GAP, self.diagram.register.recipe[:120])
        for number, (cycle, array) in enumerate(zip(self.cycles, arrays, strict=True)):
            top = self.bottom + 2 * _GAP
            self._text(_GAP, top - 8, _caption(self.diagram, number, cycle))
            self._array(array, top)
            self._cycle(cycle, top + len(array) * _CELL + _GAP)
        width = max(self.right, 40 * _LETTER) + _GAP
        height = self.bottom + _GAP
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            'font-family="monospace" font-size="12">'
        )
        yield (
            '<marker id="arrow" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto">'
            '<path d="M0 0L8 4L0 8z"/></marker>'
        )
        yield f'<rect width="{width}" height="{height}" fill="white"/>'
        yield from self.parts
        yield "</svg>"

    def _text(self, x: int, y: int, text: str) -> None:
        self.parts.append(f'<text x="{x}" y="{y}">{escape(text)}</text>')

    def _frame(self, x: int, y: int, width: int, height: int) -> None:
        sides = f'x="{x}" y="{y}" width="{width}" height="{height}"'
        self.parts.append(f'<rect {sides} fill="none" stroke="gray"/>')
        self.right = max(self.right, x + width)
        self.bottom = max(self.bottom, y + height)

    def _array(self, array: Bits, top: int) -> None:
        """0 is black, as in every picture of a code."""
        rows, columns = array.shape
        squares = "".join(f"M{x} {y}h1v1h-1z" for y, x in np.argwhere(array == 0).tolist())
        place = f"translate({_GAP} {top}) scale({_CELL})"
        self.parts.append(f'<path transform="{place}" shape-rendering="crispEdges" d="{squares}"/>')
        self._frame(_GAP, top, columns * _CELL, rows * _CELL)

    def _cycle(self, cycle: list[Vertex], y: int) -> None:
        middle = y + _BOX // 2
        x = _GAP
        for state in cycle:
            end = x + self.box
            x = self._tree(state, x, y)
            if state != cycle[-1]:
                self.parts.append(f'<path d="M{end} {middle}H{x}" {_ARROW}/>')
        back = f"M{end} {middle}h8V{y - 14}H{_GAP + self.box // 2}V{y}"
        self.parts.append(f'<path d="{back}" {_ARROW}/>')

    def _tree(self, root: Vertex, x: int, top: int) -> int:
        """Draw a state and all that lead into it. Returns where the next free slot begins."""
        pending = [(root, top, x)]  # a state, its height, and the slot of its successor
        while pending:
            state, y, above = pending.pop()
            self._frame(x, y, self.box, _BOX)
            self._text(x + 4, y + 14, spell_state(state))
            if state != root:
                half = self.box // 2
                line = f"M{x + half} {y}v-8H{above + half}V{y - _GAP}"
                self.parts.append(f'<path d="{line}" {_ARROW}/>')
            pending += [(tail, y + _BOX + _GAP, x) for tail in reversed(self.tails[state])]
            if not self.tails[state]:
                x += self.box + _GAP
        return x
