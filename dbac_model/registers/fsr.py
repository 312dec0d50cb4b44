"""One-dimensional feedback shift registers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import DbacError
from ..ints import Bits, checked_int, from_word, to_word
from ..linear import periods
from ..values import cached_property
from . import diagram
from .base import Register1D, State
from .classic import CLASSIC
from .expression import parse_feedback
from .feedback import Feedback
from .orbits import DeBruijnOrbit, LinearOrbit, Orbit, WalkedOrbit
from .primitive import primitive_taps


@dataclass(frozen=True)
class Register(Register1D):
    """A register of ``order`` cells that starts from ``state``, written x1 first::

        output <- [x1] <- [x2] <- ... <- [xn] <- feedback(x1 ... xn)

    x1 is the oldest cell, and the top bit of the register's value. The first n output bits are the
    start state itself. Make one with ``design``, ``register`` or ``named_register``.
    """

    order: int
    feedback: Feedback
    state: State
    name: str = field(default="", compare=False)
    invert: bool = False
    spelling: str = field(default="", compare=False)  # another design string for its feedback

    @property
    def recipe(self) -> str:
        """The design string of this register, without its start state."""
        if self.spelling:
            return self._with_options(self.spelling)
        if self.name:
            return self._with_options(f"{self.name}:{self.order}")
        return self._with_options(f"fsr:{self.order}:{self.feedback}")

    @cached_property
    def nonsingular(self) -> bool:
        """Whether every state has one predecessor: whether the feedback is x1 + g(x2 ... xn)."""
        # Flipping x1 must always flip the feedback. Summands without x1 have no say in that.
        with_x1 = Feedback("+", tuple(x for x in self._summands if _reads(x, 1)))
        difference = Feedback("+", (with_x1.fix(1, 0), with_x1.fix(1, 1)))
        try:
            return difference.terms() == {0}  # the empty product, 1
        except DbacError:  # too many terms, so try every state
            successors = self._successors()
            return bool((successors[::2] != successors[1::2]).all())

    def step(self, state: ArrayLike) -> State:
        """The state after ``state``."""
        cells = self._checked(state)
        return (*cells[1:], self.feedback(cells))

    def step_back(self, state: ArrayLike) -> State:
        """The state before ``state``."""
        *kept, newest = self._checked(state)
        if not self.nonsingular:
            raise DbacError(
                f"{self.recipe} is singular, so a state may have no or two predecessors"
            )
        return (newest ^ self.feedback((0, *kept)), *kept)

    def closed_form(self, start: int, count: int) -> Bits | None:
        """Output bits without stepping, for the four classic registers; None for any other."""
        if self.name not in CLASSIC:
            return None
        start = checked_int(start, "start", None)
        count = checked_int(count, "count", 0, limits.TILE_CELLS)
        cycle = CLASSIC[self.name].cycle(np.array(self.state, np.uint8)) ^ self.invert
        from_start = np.roll(cycle, -(start % len(cycle)))
        return np.tile(from_start, count // len(cycle) + 1)[:count]

    def until_repeat(self, limit: int) -> int | None:
        """How many states pass before one comes again, or None if it takes more than ``limit``."""
        if self.name != "debruijn":
            return super().until_repeat(limit)
        period = 1 << self.order
        return period if period <= checked_int(limit, "the limit") else None

    def cycles(self) -> Iterator[Bits]:
        """The cycles of the state diagram, each as the x1 of its states."""
        for states in diagram.cycles(self._successors()):
            yield (np.array(states) & 1).astype(np.uint8)

    def cycle_lengths(self) -> dict[int, int]:
        """How many cycles of each length the state diagram has."""
        if self.name == "debruijn":
            return {1 << self.order: 1}
        if self.name:
            return CLASSIC[self.name].cycle_lengths(self.order)
        if affine := self.feedback.affine:
            return periods.cycle_lengths((1 << self.order) | affine.cells, affine.constant)
        return diagram.cycle_lengths(self._successors())

    @property
    def maximal(self) -> bool:
        # Up to order 2, a constant makes a long cycle of a polynomial that is not primitive.
        if self.name != "debruijn" and self.order > 2 and self.feedback.affine:
            return periods.is_primitive((1 << self.order) | self.feedback.affine.cells)
        return max(self.cycle_lengths()) >= (1 << self.order) - 1

    @cached_property
    def _orbit(self) -> Orbit:
        start = to_word(np.array(self.state, np.uint8))
        if self.name == "debruijn":
            return DeBruijnOrbit(self.order, self.feedback, start)
        if self.feedback.affine:
            return LinearOrbit(self.order, self.feedback, start)
        return WalkedOrbit(self.order, self.feedback, start)

    def _from_orbit(self, word: int) -> State:
        return tuple(from_word(word, self.order).tolist())

    @property
    def _summands(self) -> tuple[int | Feedback, ...]:
        return self.feedback.operands if self.feedback.operation == "+" else (self.feedback,)

    def _successors(self) -> diagram.States:
        """The state after each state. Both are numbers with x1 in bit 0."""
        if self.order > limits.DIAGRAM_ORDER:
            raise DbacError(
                f"the state diagram of order {self.order} is too large to walk; "
                f"the limit is order {limits.DIAGRAM_ORDER}"
            )
        states = np.arange(1 << self.order, dtype=np.int32)
        # The feedback of the cells' truth tables is its own truth table.
        size = max(len(states) // 8, 1)
        cells = [_truth_table(bit, size) for bit in range(self.order)]
        table = self.feedback(cells, one=np.full(size, 0xFF, np.uint8))
        newest = np.unpackbits(table, count=len(states), bitorder="little").astype(np.int32)
        return (states >> 1) | (newest << (self.order - 1))


def _truth_table(bit: int, size: int) -> Bits:
    """That bit of the numbers 0, 1, 2 ..., packed eight to a byte in ``size`` bytes."""
    if bit < 3:
        return np.full(size, (0b10101010, 0b11001100, 0b11110000)[bit], np.uint8)
    period = np.repeat(np.array([0, 0xFF], np.uint8), 1 << (bit - 3))
    return np.resize(period, size)


def _reads(operand: int | Feedback, cell: int) -> bool:
    return cell in operand.cells if isinstance(operand, Feedback) else operand == cell


def register(order: int, feedback: str | Feedback) -> Register:
    """A register with any feedback, starting from all zeros and a last 1.

    Args:
        order: The number of cells.
        feedback: An expression in x1 to xn, with + for XOR and * for AND.

    >>> register(3, "x1+x2").bits(7).tolist()
    [0, 0, 1, 0, 1, 1, 1]
    """
    order = checked_int(order, "the order", 1, limits.ORDER)
    tree = parse_feedback(feedback) if isinstance(feedback, str) else feedback
    for cell in sorted(tree.cells):
        if not 1 <= cell <= order:
            raise DbacError(f"the feedback reads x{cell}, but the cells are x1 to x{order}")
    return Register(order, tree, (0,) * (order - 1) + (1,))


NAMES = (*CLASSIC, "debruijn")


def named_register(name: str, order: int) -> Register:
    """The complemented or pure, cycling or summing register, or a de Bruijn register."""
    if name not in NAMES:
        raise DbacError(f"unknown register {name!r}; choose from {', '.join(NAMES)}")
    if name in CLASSIC:
        order = checked_int(order, "the order", 1, limits.ORDER)
        feedback = CLASSIC[name].feedback(order)
    else:
        order = checked_int(order, "the order", 1, limits.DE_BRUIJN_ORDER)
        feedback = _de_bruijn_feedback(order)
    return replace(register(order, feedback), name=name)


def _de_bruijn_feedback(order: int) -> Feedback:
    """A maximal linear feedback, flipped when x2 to xn are all 0.

    That puts the state 00...0 in between 10...0 and 0...01.
    """
    is_zero = [Feedback.linear([cell], complemented=True) for cell in range(2, order + 1)]
    return Feedback("+", (*primitive_taps(order), Feedback("*", tuple(is_zero))))
