"""``Scope``: the wires of one module, and the text that reads some of their bits."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from ..keywords import KEYWORDS
from .nodes import Bits, number_of, value_of

_LONGEST_LITERAL = 256  # bits


class Run(NamedTuple):
    """Bits of one node that stand side by side, or one bit ``times`` times over."""

    bits: Bits
    times: int = 1


class WireBit(NamedTuple):
    """Where a bit is to be read: ``wire[position]``, of a wire that has ``width`` bits."""

    wire: str
    position: int
    width: int


def runs(bits: Bits) -> Iterator[Run]:
    """From bit 0 up. The bits of a node rise within a run, but may leave some out."""
    for number, group in groupby(bits, number_of):
        if number == 0:
            constant = tuple(group)
            for start in range(0, len(constant), _LONGEST_LITERAL):
                yield Run(constant[start : start + _LONGEST_LITERAL])
        else:
            yield from _runs_of_one_node(group)


def _runs_of_one_node(bits: Iterable[int]) -> Iterator[Run]:
    rising: list[int] = []
    for bit, copies in groupby(bits):
        times = len(list(copies))
        if rising and (times > 1 or bit < rising[-1]):
            yield Run(tuple(rising))
            rising = []
        if times > 1:
            yield Run((bit,), times)
        else:
            rising.append(bit)
    if rising:
        yield Run(tuple(rising))


def span(width: int) -> str:
    """What a declaration says of its width, with a space after it."""
    return f"[{width - 1}:0] " if width > 1 else ""


def literal(value: int, width: int) -> str:
    return f"1'b{value}" if width == 1 else f"{width}'h{value:x}"


class Scope:
    """``inlined`` has the expression of each node that has no wire, by the node's number.

    >>> from .nodes import Node
    >>> scope, x = Scope(reserved=["x"]), Node(1, "input", (), 8, None).bits
    >>> scope.declare(scope.fresh("x"), x)
    'x_2'
    >>> scope.text((*x[2:5], x[7], x[7], 1, 0))
    "{2'h1, {2{x_2[7]}}, x_2[4:2]}"
    """

    def __init__(self, reserved: Iterable[str]) -> None:
        self.places: dict[int, WireBit] = {}
        self.inlined: dict[int, str] = {}
        self._taken = set(reserved)
        self._last_suffix: dict[str, int] = {}

    def fresh(self, wanted: str) -> str:
        """A name that Verilog allows and that is not yet taken."""
        if wanted in KEYWORDS:
            wanted = f"{wanted}_"
        elif wanted[0].isdigit():
            wanted = f"_{wanted}"
        name = wanted
        while name in self._taken:
            self._last_suffix[wanted] = self._last_suffix.get(wanted, 1) + 1
            name = f"{wanted}_{self._last_suffix[wanted]}"
        self._taken.add(name)
        return name

    def declare(self, name: str, bits: Bits) -> str:
        for position, bit in enumerate(bits):
            self.places[bit] = WireBit(name, position, len(bits))
        return name

    def text(self, bits: Bits, *, alone: bool = False) -> str:
        """In brackets where it needs them, unless it is to stand ``alone``."""
        parts: list[str] = []
        for run in runs(bits):
            parts += self._parts(run)
        if len(parts) > 1:
            return "{" + ", ".join(reversed(parts)) + "}"
        (part,) = parts
        if alone and number_of(bits[0]) in self.inlined and part.startswith("("):
            return part[1:-1]
        return part

    def _parts(self, run: Run) -> list[str]:
        """The run's items in a concatenation, lowest first."""
        value = value_of(run.bits)
        if value is not None:
            return [literal(value, len(run.bits))]
        if run.times > 1:
            repeated = self.text(run.bits, alone=True)
            return ["{" + str(run.times) + "{" + repeated + "}}"]
        if expression := self.inlined.get(number_of(run.bits[0])):
            return [expression]
        return self._slices(run.bits)

    def _slices(self, bits: Bits) -> list[str]:
        slices = []
        low = high = self.places[bits[0]]
        for bit in bits[1:]:
            place = self.places[bit]
            if place != (high.wire, high.position + 1, high.width):
                slices.append(_slice(low, high))
                low = place
            high = place
        return [*slices, _slice(low, high)]


def _slice(low: WireBit, high: WireBit) -> str:
    if high.position - low.position + 1 == low.width:
        return low.wire
    if high.position == low.position:
        return f"{low.wire}[{low.position}]"
    return f"{low.wire}[{high.position}:{low.position}]"
