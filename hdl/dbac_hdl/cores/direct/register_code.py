"""What the cores of 2D registers share: the seed, the register and the expander.

    codeword -> seed -> register -> x1 -> expander -> column

    latency = waiting + seeding + 1 + the expander's

The seed takes ``seeding`` clocks and the load takes one. ``waiting`` is 0 unless the phase follows
splices. For 4x8:3x4@ccr that is 0 + 1 + 1 + 3:

    clock            0  1  2  3  4  5  6  7
    start (in)       1  0  0  0  0  0  0  0
    codeword (in)   2D 2D 2D 2D 2D 2D 2D 2D
    register.load    0  1  0  0  0  0  0  0
    x1_cycle         .  .  0  0  0  0  1  1
    x1_shift         .  .  0  1  3  2  0  1
    column           .  .  .  .  .  8  4  1
"""

from typing import NamedTuple

from amaranth import Cat, Const, Module, Signal, Value

from dbac_model import Column
from dbac_model.interface import RegisterCode, bit_network

from ...parts.column_register import Cell, Cells, ColumnRegister, assign, cell_probes
from ...parts.counter import Counter
from ...parts.factor import Expander, cycle_head
from ...parts.logic import chosen, delayed_flag, registered
from ...parts.pipeline import Pipeline
from ..core import Core
from .seed import weighted_sum, weighted_xor


class Fields(NamedTuple):
    """A cell's bits, sorted by what they follow from column to column: the model's ``Symbol``."""

    phase: Value  # one bit, which follows a cycle of the phase factor and so tells the place
    high: Value  # the rest of the cycle's index, which follows the recurrence
    turn: Value  # the shift, which follows it too


class RegisterCore(Core):
    """A register that is seeded from the codeword's number, and an ``Expander`` on its output.

    Args:
        code: The code. A subclass gives its ``feedback``.

    The ports are those of ``Core``. From bit 0 up, the number has a digit for each cell, and then
    the index of a cycle of the phase factor. The seed's phase bits are the head of that cycle, and
    its other fields are weighted sums of the digits.

    If the phase factor is made of joined cycles, no short rule gives the next phase bit. Then the
    pipeline ``splices`` works it out from the place, and overrides the feedback's.
    """

    def __init__(self, code: RegisterCode) -> None:
        self.code = code
        self.symbols = code.symbols
        self.expander = Expander(code.factor)
        self.register = ColumnRegister(code.factor, self.symbols.span, self._rule)

        self._spliced_phase = Signal(name="phase")
        self.splices: Pipeline | None = None
        self.waiting = 0  # clocks by which the load is put off, until ``splices`` has got ahead
        if not self.symbols.phase.plain:
            self.splices = Pipeline(bit_network(self.symbols.phase), depth=1)
            self.waiting = max(self.splices.latency - self.seeding, 0)

        self._to_load = self.waiting + self.seeding
        super().__init__(code, self._to_load + 1 + self.expander.latency)
        self.probes = cell_probes(self.register.cells, self.register.feedback)

    @property
    def seeding(self) -> int:
        """Clocks from the number to the load."""
        return 1

    @property
    def keeps_sum(self) -> bool:
        """Whether the feedback reads a running sum of the cells, which is state of its own."""
        return False

    def feedback(self, cells: Cells) -> Cell:
        """The column that enters the register."""
        raise NotImplementedError

    def split(self, cell: Cell) -> Fields:
        """Where a cell keeps its fields."""
        return Fields(phase=cell.cycle[0], high=cell.cycle[1:], turn=cell.shift)

    def merge(self, fields: Fields) -> Cell:
        """The inverse of ``split``."""
        return Column(cycle=Cat(fields.phase, fields.high), shift=fields.turn)

    def _rule(self, cells: Cells) -> Cell:
        entering = self.feedback(cells)
        if self.splices is None:
            return entering
        return self.merge(self.split(entering)._replace(phase=self._spliced_phase))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.register = register = self.register
        m.submodules.expander = expander = self.expander

        number: Value = self.codeword
        if self.waiting:
            number = self.held(m, number, self._to_load, "number")
        for port, cell in zip(register.seed, self.seed(m, number), strict=True):
            m.d.comb += assign(port, cell)
        m.d.comb += register.load.eq(delayed_flag(m, self.start, self._to_load, "starting"))

        oldest = register.cells[0]
        m.d.comb += [
            expander.cycle.eq(oldest.cycle),
            expander.shift.eq(oldest.shift),
            self.column.eq(expander.column),
        ]
        if self.splices is not None:
            self._follow_splices(m, self.splices)
        return m

    def seed(self, m: Module, number: Value) -> list[Cell]:
        """The cells at the start of a codeword, ready ``seeding`` clocks after its number."""
        symbols = self.symbols
        recurrence = symbols.recurrence
        head = cycle_head(symbols.phase, self._phase_index(number), symbols.span)
        phases = registered(m, head, "phases")

        # A digit is a high field and then a turn, but the first digit has no turn.
        highs = [number[start : start + symbols.high_bits] for start in symbols.offsets[:-1]]
        turns: list[Value] = [Const(0, 0)]
        turns += [number[end - symbols.turn_bits : end] for end in symbols.offsets[2:]]

        seed = []
        for x, phase in enumerate(phases):
            weights = recurrence.responses[:, x % recurrence.period].tolist()
            if symbols.summing:
                high = weighted_sum(m, weights, highs, symbols.high_bits, self.seeding)
            else:
                high = weighted_xor(m, weights, highs, symbols.high_bits)
            turn = weighted_sum(m, weights, turns, symbols.turn_bits, self.seeding)
            seed.append(self.merge(Fields(phase, high, turn)))
        return seed

    def _follow_splices(self, m: Module, splices: Pipeline) -> None:
        """Work out the phase of each column that enters, from the first one past the seed."""
        factor = self.symbols.phase
        # It starts its own latency before the load, so that its first bit meets the first feedback.
        starting = delayed_flag(m, self.start, self._to_load - splices.latency, "following")

        m.submodules.splices = splices
        m.submodules.place = place = Counter(None, self.symbols.span % factor.length, factor.k)
        m.d.comb += [place.step.eq(1), place.clear.eq(starting)]

        index = Signal(factor.n - factor.k, reset_less=True)
        m.d.sync += index.eq(chosen(starting, self._phase_index(self.codeword), index))

        outputs = splices.feed(m, cycle=index, place=place.count)
        m.d.comb += self._spliced_phase.eq(outputs["bit"])

    def _phase_index(self, number: Value) -> Value:
        """Which cycle of the phase factor a codeword follows. A paired code uses the even ones."""
        above_digits = number[self.symbols.digit_bits :]
        return Cat(0, above_digits) if self.symbols.paired else above_digits
