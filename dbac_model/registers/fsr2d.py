"""Two-dimensional feedback shift registers: each cell holds a whole column."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from .. import limits
from ..errors import DbacError
from ..factors.affine import perfect_factor
from ..factors.factor import Column, PerfectFactor
from ..ints import Bits, Ints, as_int, checked_int, checked_ints, spell

Cells = tuple[Column, ...]

PREFIX = "fsr2d:"


class SpelledFeedback(ABC):
    """A feedback that was read from ``text``. It has no branches, so it runs on any ``Ints``."""

    text: str

    @abstractmethod
    def __call__(self, cells: Cells) -> tuple[Ints, Ints]:
        """The new cycle and shift."""


@dataclass(frozen=True)
class Register2D:
    """``span`` cells, each a cycle of ``factor`` at some shift. Cell 0 is the output.

    ``feedback`` maps the cells to the next column. As in the paper it sees shifts relative to the
    first cell, and answers in the same terms; the register keeps the absolute shifts, which the
    array needs. Its answer is reduced modulo the number of cycles and their length.

    A feedback written with Python's operators alone also runs on arrays, and becomes logic.
    ``start`` is the state from which ``stream`` and the hardware run; by default all zeros.

    >>> mine = Register2D(perfect_factor(3, 2), 2, lambda x: (x[0].cycle ^ 1, x[1].shift + 1))
    >>> mine.step([(0, 1), (1, 3)])
    (Column(cycle=1, shift=3), Column(cycle=1, shift=0))
    """

    factor: PerfectFactor
    span: int
    feedback: Callable[[Cells], tuple[Ints, Ints]]
    start: tuple[Column[int], ...] = ()

    def __post_init__(self) -> None:
        span = checked_int(self.span, "the number of cells", 1, limits.WINDOW_SIDE)
        object.__setattr__(self, "span", span)
        cells = self.start if len(self.start) else [(0, 0)] * span
        if len(cells) != self.span:
            raise DbacError(f"the start state must have {self.span} cells, not {len(cells)}")
        start = []
        for cycle, shift in cells:
            cycle = checked_int(cycle, "a cycle", 0, self.factor.size - 1)
            shift = checked_int(shift, "a shift", 0, self.factor.length - 1)
            start.append(Column(cycle, shift))
        object.__setattr__(self, "start", tuple(start))

    @property
    def rows(self) -> int:
        """The height of a column."""
        return self.factor.length

    @property
    def recipe(self) -> str:
        """Its design string, without the start. A feedback in Python only has a description."""
        text = None
        if isinstance(self.feedback, SpelledFeedback):
            text = design_string(self.factor, self.span, self.feedback.text)
        return text or f"2D register of {self.span} cells over a {self.factor!r}"

    @property
    def is_spelled(self) -> bool:
        """Whether its feedback came from a design string, and so is known to have no branches."""
        return isinstance(self.feedback, SpelledFeedback)

    @property
    def state_bits(self) -> int:
        """There are 2^(nm - k) states, if those that are each other moved up count as one."""
        return self.factor.n * self.span - self.factor.k

    def starting_at(self, state: object) -> "Register2D":
        """The same register with another start: pairs, or text such as "0:1,1:3,0:0", x1 first."""
        if isinstance(state, str):
            pairs = re.findall(r"([0-9]{1,99}):([0-9]{1,99})", state)
            if not re.fullmatch(
                r"\s*[0-9]{1,99}:[0-9]{1,99}([,\s]+[0-9]{1,99}:[0-9]{1,99})*\s*", state
            ):
                raise DbacError(
                    f"a 2D register's state is CYCLE:SHIFT for each of its {self.span} cells, x1 "
                    f"first, such as {spell_state(self.start)[:60]}; not {state[:40]!r}"
                )
            state = [(int(cycle), int(shift)) for cycle, shift in pairs]
        if not isinstance(state, Iterable):
            raise DbacError("a 2D register's state is a cycle and a shift for each cell")
        cells = [checked_ints(cell, "a cycle and a shift", 2) for cell in state]
        if not cells:
            raise DbacError(f"the start state must have {self.span} cells, not 0")
        return replace(self, start=tuple(Column(cycle, shift) for cycle, shift in cells))

    def until_repeat(self, limit: int) -> int | None:
        """How many states pass before one comes again, or None if it takes more than ``limit``."""
        seen: set[Cells] = set()
        cells: Cells = self.start
        while cells not in seen:
            if len(seen) == limit:
                return None
            seen.add(cells)
            cells = self.step(cells)
        return len(seen)

    def step(self, state: Sequence[tuple[Ints, Ints]]) -> Cells:
        """The state after ``state``."""
        if len(state) != self.span:
            raise DbacError(f"a state must have {self.span} cells, not {len(state)}")
        cells = _cells(state)
        origin = cells[0].shift
        shift_mask = self.factor.length - 1
        relative = tuple(Column(cycle, (shift - origin) & shift_mask) for cycle, shift in cells)
        cycle, shift = self.feedback(relative)
        newest = Column(cycle & (self.factor.size - 1), (shift + origin) & shift_mask)
        return (*cells[1:], newest)

    def run(self, state: Sequence[tuple[Ints, Ints]]) -> Iterator[Column]:
        """The endless output from ``state``."""
        cells = _cells(state)
        while True:
            yield cells[0]
            cells = self.step(cells)

    def stream(self, start: int, count: int) -> Bits:
        """Output columns from the start state, packed as by ``Code.stream``."""
        start = checked_int(start, "start")
        count = self._checked_columns(count, "count")
        return self.packed(list(islice(self.run(self.advanced(start).start), count)))

    def packed(self, columns: Sequence[Column]) -> Bits:
        """Any columns of its factor, in the form of ``stream``."""
        cycles, shifts = np.array(columns, object).T
        return self.factor._packed(Column(cycles, shifts))

    def advanced(self, steps: int) -> "Register2D":
        """The same register, starting some steps later."""
        cells: Cells = self.start
        for _ in range(checked_int(steps, "the number of steps", 0, limits.STEPPED_COLUMNS)):
            cells = self.step(cells)
        return replace(self, start=single_columns(cells))

    def array(self, state: Sequence[tuple[int, int]], columns: int) -> Bits:
        """The first ``columns`` output columns, as an array of bits."""
        output = islice(self.run(state), self._checked_columns(columns, "columns"))
        bits = [self.factor.cycle(as_int(cycle), as_int(shift)) for cycle, shift in output]
        return np.stack(bits, axis=1)

    def _checked_columns(self, count: int, name: str) -> int:
        most = min(limits.STEPPED_COLUMNS, limits.TILE_CELLS // self.rows)
        if not most:
            raise DbacError(f"a column of 2^{self.factor.k} bits is too long to list")
        return checked_int(count, name, 1, most)


def _cells(state: Sequence[tuple[Ints, Ints]]) -> Cells:
    """Numpy's single numbers become Python's, which cannot overflow. Arrays and signals stay."""
    return tuple(Column(_unbounded(cycle), _unbounded(shift)) for cycle, shift in state)


def _unbounded(field: Ints) -> Ints:
    return int(field) if isinstance(field, np.integer) else field


def single_columns(cells: Cells) -> tuple[Column[int], ...]:
    """The cells after a step from a state of plain ints."""
    return tuple(Column(as_int(cycle), as_int(shift)) for cycle, shift in cells)


def spell_state(cells: Iterable[Column[int]]) -> str:
    """As ``starting_at`` reads it."""
    return ",".join(f"{cycle}:{shift}" for cycle, shift in cells)


def design_string(factor: PerfectFactor, span: int, feedback: str) -> str | None:
    """None if the factor has no name, and is too long to list."""
    text = f"{PREFIX}{factor.n},{factor.k}:{span}:{feedback}"
    standard = perfect_factor(factor.n, factor.k)
    if factor == standard:
        return text
    if factor.size > 1 and factor == standard.paired():
        return f"{text}@paired"
    if 2 << factor.n > limits.DESIGN_TEXT:
        return None
    return f"{text}@{spell(list(factor))}"


def spell_sum(terms: Iterable[tuple[int, str]]) -> str:
    """Multiples of names, where "" stands for the constant.

    >>> spell_sum([(1, ""), (-1, "c1"), (0, "c2"), (2, "c3")]), spell_sum([])
    ('1-c1+2*c3', '0')
    """
    text = ""
    for weight, name in terms:
        if weight == 0:
            continue
        text += "+" if weight > 0 else "-"
        if not name:
            text += str(abs(weight))
        elif abs(weight) == 1:
            text += name
        else:
            text += f"{abs(weight)}*{name}"
    return text.removeprefix("+") or "0"


def summing_feedback(cells: Cells) -> Column:
    """Construction 1: with the new column, the indices add up to 1 and the shifts to 0."""
    return Column(1 - sum(cell.cycle for cell in cells), -sum(cell.shift for cell in cells))


def cycling_feedback(cells: Cells) -> Column:
    """Construction 2, over a paired factor: the complement of the oldest column."""
    return Column(cells[0].cycle ^ 1, cells[0].shift)


def linear_feedback(cells: Cells) -> Column:
    """By Lucas's theorem, (E + 1)^m has the term E^i just when the bits of i are among m's.

    The cycles add up the cells of those terms. The shifts obey ``Recurrence.binomial``. For m = 3
    the new cycle is 1 ^ c0 ^ c1 ^ c2, and the new shift is s0 - s1 + s2.
    """
    span = len(cells)
    cycle: Ints = 1
    shift: Ints = 0
    for i, cell in enumerate(cells):
        if (i & span) == i:
            cycle = cycle ^ cell.cycle
        if (i & (span - 1)) == i:
            shift = shift + cell.shift
            if i + 1 < span:
                shift = shift - cells[i + 1].shift
    return Column(cycle, shift)


def csr_2d(factor: PerfectFactor, span: int) -> Register2D:
    """The 2D complemented summing register.

    The feedback's cycle is 1 less the sum of the cells' cycles, and its shift 0 less the sum of
    their shifts. docs/reference/registers.md has a diagram.

    Args:
        factor: The cycles that the cells index.
        span: The number of cells, m. The cycles form a code when m + 1 is a power of two, and at
            least the height of a column.

    >>> csr_2d(perfect_factor(3, 2), 3).step([(1, 0), (1, 3), (1, 3)])[-1]
    Column(cycle=0, shift=2)
    """
    return Register2D(factor, span, summing_feedback)


def ccr_2d(factor: PerfectFactor, span: int) -> Register2D:
    """The 2D complemented cycling register. Its cells index ``factor.paired()``.

    The feedback is the complement of the oldest cell: its cycle XOR 1, at the same shift.

    Args:
        factor: Closed under complement, with no self-dual cycle.
        span: The number of cells, m. The cycles form a code when it is a power of two.

    >>> ccr_2d(perfect_factor(3, 2), 2).step([(0, 1), (0, 3)])[-1]
    Column(cycle=1, shift=1)
    """
    return Register2D(factor.paired(), span, cycling_feedback)


def linear_2d(factor: PerfectFactor, span: int) -> Register2D:
    """The linear 2D register of any span m.

    The lowest index bit obeys (E + 1)^m = 1 and the others (E + 1)^m = 0. The shifts obey
    (E - 1) times the product of E^(2^b) + 1 over the set bits b of m - 1.
    """
    return Register2D(factor, span, linear_feedback)
