"""``Node``: one operation on words, whose operands all have the width that Verilog expects.

A bit is an integer made of its node's number and its place in that node's result. Node 0 holds the
constants, so the bits 0 and 1 are just what they say. A word is a tuple of bits, lowest first.
Slices and concatenations are thus no operations, but only tuples.

>>> bit = Node(5, "+", (), width=8, step=None).bits[3]
>>> number_of(bit), place_of(bit)
(5, 3)
>>> constant(6, width=4), value_of((0, 1, 1, 0)), value_of((0, bit))
((0, 1, 1, 0), 6, None)
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Bits = tuple[int, ...]

_PLACE_BITS = 20
_PLACE_MASK = (1 << _PLACE_BITS) - 1

# For each kind of node, the operands of which bit i bears on bit i of the result alone.
_BIT_BY_BIT = {
    "~": (0,),
    "&": (0, 1),
    "|": (0, 1),
    "^": (0, 1),
    "?": (1, 2),
    "copy": (0,),
    "register": (0,),
    "memory": (1,),
}


class Unsupported(Exception):
    """The design has something that no core of this package has, such as a second clock."""


class Step(NamedTuple):
    """A module of the export. ``instance`` is unique in the design."""

    instance: str
    words: str


@dataclass(eq=False)
class Node:
    """``op`` is one of the Verilog operators ``~ & | ^ + - == <``, or one of these:

    op                   operands
    all, any, parity     the word that is reduced to a bit
    ?                    a flag, the value for 1, the value for 0
    copy                 a word that is kept apart for the sake of its name
    input                none; it is a port
    register             its next value
    memory               the address to read; then, if it is written, data, address and enable
    """

    number: int
    op: str
    operands: tuple[Bits, ...]
    width: int
    step: Step | None  # the module that it belongs in, or None for the top
    name: str | None = None
    init: int | None = None  # a register's first value, if it has one
    words: Sequence[int] = ()  # a memory's first contents
    attributes: dict[str, object] = field(default_factory=dict)

    @property
    def bits(self) -> Bits:
        first = self.number << _PLACE_BITS
        return tuple(range(first, first + self.width))

    @property
    def is_sum(self) -> bool:
        return self.op in ("+", "-")

    @property
    def is_written_memory(self) -> bool:
        return self.op == "memory" and len(self.operands) > 1

    def bit_by_bit(self, operand: int) -> bool:
        """Whether bit i of that operand bears on bit i of the result alone."""
        return operand in _BIT_BY_BIT.get(self.op, ())


def number_of(bit: int) -> int:
    """The number of the node that a bit comes from."""
    return bit >> _PLACE_BITS


def place_of(bit: int) -> int:
    return bit & _PLACE_MASK


def is_constant(bit: int) -> bool:
    return bit < 2


def constant(value: int, width: int) -> Bits:
    return tuple((value >> place) & 1 for place in range(width))


def value_of(bits: Sequence[int]) -> int | None:
    """The number that the bits spell, if all are constant."""
    if not is_constant(max(bits, default=0)):
        return None
    return sum(bit << place for place, bit in enumerate(bits))


def by_node(nodes: Sequence[Node], bits: Iterable[int]) -> dict[Node, Bits]:
    """The bits, each once and in order, under the nodes that they come from."""
    found: dict[Node, list[int]] = {}
    for bit in sorted(set(bits)):
        found.setdefault(nodes[number_of(bit)], []).append(bit)
    return {node: tuple(some) for node, some in found.items()}
