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
        own = f"{self.name}:{self.order}" if self.name else f"fsr:{self.order}:{self.feedback}"
        return (self.spelling or own) + "+invert" * self.invert

    @cached_property
    def nonsingular(self) -> bool:
        """Whether every state has one predecessor: whether the feedback is x1 + g(x2 ... xn)."""
        with_x1 = tuple(x for x in self._summands if x == 1 or _reads(x, 1))
        part = Feedback("+", with_x1)
        try:
            return Feedback("+", (part.fix(1, 0), part.fix(1, 1))).terms() == {0}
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
        if self.name in ("", "debruijn"):
            return None
        start, count = (
            checked_int(start, "start", None),
            checked_int(count, "count", 0, limits.TILE_CELLS),
        )
        cells, flip = np.array(self.state, np.uint8), int(self.name[0] == "c")
        if self.name[1] == "s":
            cycle = np.append(cells, (int(cells.sum()) + flip) % 2).astype(np.uint8)
        else:
            cycle = np.concatenate([cells, cells ^ flip])
        cycle ^= self.invert
        return np.tile(np.roll(cycle, -(start % len(cycle))), count // len(cycle) + 1)[:count]

    def until_repeat(self, limit: int) -> int | None:
        """How many states pass before one comes again, or None if it takes more than ``limit``."""
        if self.name == "debruijn":
            return 1 << self.order if (1 << self.order) <= checked_int(limit, "the limit") else None
        return super().until_repeat(limit)

    def cycles(self) -> Iterator[Bits]:
        """The cycles of the state diagram, each as the x1 of its states."""
        for states in diagram.cycles(self._successors()):
            yield (np.array(states) & 1).astype(np.uint8)

    def cycle_lengths(self) -> dict[int, int]:
        """How many cycles of each length the state diagram has."""
        if self.name == "debruijn":
            return {1 << self.order: 1}
        if self.name:
            return _necklace_lengths(self.name, self.order)
        if affine := self.feedback.affine:
            return periods.cycle_lengths((1 << self.order) | affine[0], affine[1])
        return diagram.cycle_lengths(self._successors())

    @property
    def maximal(self) -> bool:
        if self.name != "debruijn" and self.order > 2 and (affine := self.feedback.affine):
            return periods.is_primitive((1 << self.order) | affine[0])
        return max(self.cycle_lengths()) >= (1 << self.order) - 1

    @cached_property
    def _orbit(self) -> Orbit:
        start = to_word(np.array(self.state, np.uint8))
        if self.name == "debruijn":
            return DeBruijnOrbit(self.order, self.feedback, start)
        return (LinearOrbit if self.feedback.affine else WalkedOrbit)(
            self.order, self.feedback, start
        )

    def _from_orbit(self, word: int) -> State:
        return tuple(from_word(word, self.order).tolist())

    @property
    def _summands(self) -> tuple[int | Feedback, ...]:
        return self.feedback.operands if self.feedback.operation == "+" else (self.feedback,)

    def _successors(self) -> diagram.States:
        if self.order > limits.DIAGRAM_ORDER:
            raise DbacError(
                f"the state diagram of order {self.order} is too large to walk; "
                f"the limit is order {limits.DIAGRAM_ORDER}"
            )
        states = np.arange(1 << self.order, dtype=np.int32)
        # Bit-sliced: each cell is its truth table, eight states to a byte.
        size = max(len(states) // 8, 1)
        cells = [
            np.full(size, (0xAA, 0xCC, 0xF0)[i], np.uint8)
            if i < 3
            else np.resize(np.repeat(np.array([0, 255], np.uint8), 1 << (i - 3)), size)
            for i in range(self.order)
        ]
        table = self.feedback(cells, np.full(size, 255, np.uint8))
        newest = np.unpackbits(table, count=len(states), bitorder="little").astype(np.int32)
        return (states >> 1) | (newest << (self.order - 1))


def _reads(operand: int | Feedback, cell: int) -> bool:
    return isinstance(operand, Feedback) and cell in operand.cells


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


NAMES = ("ccr", "csr", "pcr", "psr", "debruijn")


def named_register(name: str, order: int) -> Register:
    """The complemented or pure, cycling or summing register, or a de Bruijn register."""
    if name not in NAMES:
        raise DbacError(f"unknown register {name!r}; choose from {', '.join(NAMES)}")
    highest = limits.DE_BRUIJN_ORDER if name == "debruijn" else limits.ORDER
    order = checked_int(order, "the order", 1, highest)
    if name == "debruijn":
        # A maximal linear register, with the all-zero state joined in after 10...0.
        zeros = (Feedback.linear([x], complemented=True) for x in range(2, order + 1))
        feedback = Feedback("+", (*primitive_taps(order), Feedback("*", tuple(zeros))))
    else:
        cells = range(1, order + 1) if name[1] == "s" else [1]
        feedback = Feedback.linear(cells, complemented=name[0] == "c")
    return replace(register(order, feedback), name=name)


def _necklace_lengths(name: str, order: int) -> dict[int, int]:
    """Cycle counts of the four classic registers, from how many states each power of E fixes."""
    period = {"pcr": order, "ccr": 2 * order}.get(name, order + 1)
    states: dict[int, int] = {}
    for d in (d for d in range(1, period + 1) if period % d == 0):
        odd_repeats = period // d % 2
        fixed = {
            "pcr": 1 << d,
            "ccr": (1 << (d // 2)) * odd_repeats,
            "psr": 1 << (d - odd_repeats),
            "csr": (1 << (d - 1)) * odd_repeats,
        }[name]
        states[d] = fixed - sum(count for e, count in states.items() if d % e == 0)
    return {d: count // d for d, count in states.items() if count}
