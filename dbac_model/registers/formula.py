"""The feedback of a 2D register as text, such as ``1+c1+c2+c3,s2+s3+c3``.

It is held as steps for a stack, and so runs on ints, on arrays and on gates alike.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..ints import WORD, Ints, mask
from .fsr2d import Cells, SpelledFeedback

BINARY: dict[str, Callable[[Ints, Ints], Ints]] = {
    "|": operator.or_,
    "^": operator.xor,
    "&": operator.and_,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "<<": operator.lshift,
    ">>": operator.rshift,
}
SHIFTS = "<<", ">>"


class Operation(NamedTuple):
    """Push the ``number``, or the field "c" or "s" of the cell with that number; or else apply an
    operator to the top of the stack. For a shift, ``number`` is the most that its count may be.
    """

    kind: str
    number: int = 0


@dataclass(frozen=True)
class Formula(SpelledFeedback):
    """Its ``steps`` leave the cycle and the shift on the stack. No value has over ``bits`` bits."""

    text: str
    steps: tuple[Operation, ...] = field(repr=False)
    bits: int = field(repr=False)

    def __call__(self, cells: Cells) -> tuple[Ints, Ints]:
        stack: list[Ints] = []
        for kind, number in self.steps:
            if kind == "number":
                stack.append(number)
            elif kind == "c":
                stack.append(self._widened(cells[number].cycle))
            elif kind == "s":
                stack.append(self._widened(cells[number].shift))
            elif kind == "negate":
                stack.append(-stack.pop())
            elif kind == "invert":
                stack.append(~stack.pop())
            else:
                right = stack.pop()
                left = stack.pop()
                if kind in SHIFTS and not isinstance(right, int):
                    stack.append(_shifted(kind, left, right, number))
                else:
                    stack.append(BINARY[kind](left, right))
        cycle, shift = stack
        return cycle, shift

    def _widened(self, value: Ints) -> Ints:
        if self.bits > WORD and isinstance(value, np.ndarray):
            return value.astype(object)
        return value


def _shifted(symbol: str, value: Ints, count: Ints, most: int) -> Ints:
    """By a count of at most ``most``. Hardware would size a left shift by the count's whole width.

    >>> _shifted("<<", 5, 1, most=3)
    10
    """
    if symbol == "<<":
        value = value << most
        count = most - count
    return value >> (count & mask(most.bit_length()))
