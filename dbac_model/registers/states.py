"""The states of a 2D register as numbers, so that numpy can step many at once.

A number holds c1, c2, s2 ... cm, sm from its top down, with the shifts relative to x1. So the
numbers run in the order of ``FactorGraph.vertices``.

>>> numbering = Numbering(perfect_factor(3, 2), 2)
>>> numbering.vertex(0b1_0_11)
(Column(cycle=1, shift=0), Column(cycle=0, shift=3))
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..factors.factor import Column, PerfectFactor
from ..ints import IntArray, Ints, as_array, int_type, mask
from .diagram import States
from .fsr2d import Cells, Register2D, single_columns

BATCH = 1 << 15  # states whose arrays stay in the processor's cache


@dataclass(frozen=True)
class Numbering:
    """Of the states of ``span`` cells over ``factor``."""

    factor: PerfectFactor
    span: int

    @property
    def count(self) -> int:
        return 1 << (self.factor.n * self.span - self.factor.k)

    def cells(self, number: Ints) -> Cells:
        """With x1 at shift 0."""
        n, k = self.factor.n, self.factor.k
        cells = []
        for _ in range(self.span - 1):
            cells.append(Column((number >> k) & mask(n - k), number & mask(k)))
            number = number >> n
        cells.append(Column(number, 0))
        return tuple(reversed(cells))

    def vertex(self, number: int) -> tuple[Column[int], ...]:
        return single_columns(self.cells(number))

    def number(self, cells: Cells) -> Ints:
        """Of cells at any shifts."""
        n, k = self.factor.n, self.factor.k
        number, origin = cells[0]
        for cycle, shift in cells[1:]:
            number = (number << n) | (cycle << k) | ((shift - origin) & mask(k))
        return number

    def wide(self, states: States) -> IntArray:
        """In a type that also holds any shift."""
        return states.astype(int_type(self.factor.n + 1))

    def batches(self) -> Iterator[IntArray]:
        """All numbers in order."""
        for start in range(0, self.count, BATCH):
            yield self.wide(np.arange(start, min(start + BATCH, self.count)))


def successors(register: Register2D) -> States:
    """For each state, the number of the next. The feedback must have no branches."""
    numbering = Numbering(register.factor, register.span)
    table = np.empty(numbering.count, np.int32)
    for states in numbering.batches():
        following = register.step(numbering.cells(states))
        table[states[0] : states[-1] + 1] = as_array(numbering.number(following))
    return table


def moves(register: Register2D, states: States) -> IntArray:
    """For each state, the shift of the next column to be sent, relative to x1."""
    numbering = Numbering(register.factor, register.span)
    numbers = numbering.wide(states)
    if register.span > 1:  # it is s2
        return (numbers >> (register.factor.n * (register.span - 2))) & mask(register.factor.k)
    shifts = register.step(numbering.cells(numbers))[0].shift
    return as_array(shifts + (numbers & 0)).astype(numbers.dtype)
