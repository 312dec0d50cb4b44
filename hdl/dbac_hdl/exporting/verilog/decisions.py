"""Amaranth's If, Switch and Array, from its netlist back to nested choices and tables.

Amaranth makes three kinds of cell of them. ``Matches`` tells whether a value fits a case.
``PriorityMatch`` is a switch: it has an output for each case, and sets that of the first that fits,
provided that the case around it is taken. ``AssignmentList`` gives a signal a default, and then
new values for some of its bits, each under the output of a switch.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from .elaborated import Cell, Nets, cell_of, cells, output_of
from .netlist import Netlist
from .nodes import Bits, Unsupported, value_of

_LEAST_TABLE = 16  # constant cases that read better as a ROM
_ALWAYS = 1  # the net that is the condition outside every switch


class Table(NamedTuple):
    address: Nets
    words: list[int]


class _Case(NamedTuple):
    switch: int  # the number of its cell
    number: int


class _Assignment(NamedTuple):
    """``path`` has the cases that lead to it, from the outermost switch on."""

    path: list[_Case]
    value: Bits

    @property
    def outer_switch(self) -> int | None:
        return self.path[0].switch if self.path else None


class Decisions:
    """``bits`` gives the bits of nets whose cells are lowered already."""

    def __init__(
        self, every_cell: Sequence[Cell], net: Netlist, bits: Callable[[Iterable[int]], Bits]
    ) -> None:
        self._cells = every_cell
        self._net = net
        self._bits = bits

    def matches(self, cell: Cell) -> int:
        """Whether the value fits any of the patterns, such as "1-0" with its top bit first."""
        value = self._bits(cell.value)
        fits = []
        for pattern in cell.patterns:
            digits = pattern[::-1]
            places = [place for place, digit in enumerate(digits) if digit != "-"]
            found = tuple(value[place] for place in places)
            wanted = tuple(int(digits[place]) for place in places)
            fits.append(self._net.equal(found, wanted))
        return self._net.reduce("any", tuple(fits))

    def assigned(self, cell: Cell) -> Bits:
        """The signal's value. Each run of bits that is assigned as one is a choice of its own."""
        width = len(cell.default)
        ends = {0, width}
        for assignment in cell.assignments:
            ends.add(min(assignment.start, width))
            ends.add(min(assignment.start + len(assignment.value), width))
        bits: Bits = ()
        for low, high in pairwise(sorted(ends)):
            covering = []
            for assignment in cell.assignments:
                start = assignment.start
                if start <= low < start + len(assignment.value):
                    value = self._bits(assignment.value[low - start : high - start])
                    covering.append(_Assignment(self._path(assignment.cond), value))
            bits += self._after(covering, self._bits(cell.default[low:high]))
        return bits

    def table(self, cell: Cell) -> Table | None:
        """The ROM that a cell is, if it picks a constant for each value of an address, in order."""
        if not isinstance(cell, cells.AssignmentList) or len(cell.assignments) < _LEAST_TABLE:
            return None
        address: Nets = ()
        words = []
        for number, assignment in enumerate(cell.assignments):
            word = value_of(assignment.value)
            path = self._path(assignment.cond)
            if word is None or len(assignment.value) != len(cell.default) or len(path) != 1:
                return None
            (case,) = path
            test = self._cells[cell_of(self._cells[case.switch].inputs[case.number])]
            address = address or test.value
            if case.number != number or test.value != address:
                return None
            if test.patterns != (f"{number:0{len(address)}b}",):
                return None
            words.append(word)
        return Table(address, words) if len(words) == 1 << len(address) else None

    def _path(self, condition: int) -> list[_Case]:
        if condition == _ALWAYS:
            return []
        switch = self._cells[cell_of(condition)]
        if not isinstance(switch, cells.PriorityMatch):
            raise Unsupported
        return [*self._path(switch.en), _Case(cell_of(condition), output_of(condition))]

    def _after(self, assignments: list[_Assignment], value: Bits) -> Bits:
        """What they make of a value, the later overruling the earlier."""
        for switch, group in groupby(assignments, lambda assignment: assignment.outer_switch):
            if switch is None:
                value = list(group)[-1].value
            else:
                value = self._after_switch(switch, group, value)
        return value

    def _after_switch(self, switch: int, assignments: Iterable[_Assignment], before: Bits) -> Bits:
        """A chain of choices, built from the last case to the first, which has priority."""
        by_case = defaultdict(list)
        for path, value in assignments:
            by_case[path[0].number].append(_Assignment(path[1:], value))
        flags = self._bits(self._cells[switch].inputs)
        result = before
        for case in reversed(range(max(by_case) + 1)):
            result = self._net.choose(flags[case], self._after(by_case[case], before), result)
        return result
