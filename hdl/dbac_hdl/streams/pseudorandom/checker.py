"""The checker of a pseudo-random array that comes in whole columns."""

from amaranth import Cat, Const, EnableInserter, Module, ResetSignal, Signal

from dbac_model.interface import CodeFormat, Matrix, PseudorandomCode

from ...parts.linear import equals, mapped, stages_for
from ...parts.logic import delayed_flag
from ..checker import Checker, Comparison
from ..lock import Referee
from ..lock_rule import LockRule
from .register import FieldRegister


class PseudorandomChecker(Checker):
    """Takes its element from the top of m columns, and then lets the register run::

        top of a column --> window --> seed --> register --> cells --> expected
        beats:                 m      stages       1     cell_latency

    That needs no place, since a code of one array follows itself without a seam. Everything moves
    only with the stream, so the element to load is always the same few columns on from the window.
    The zero window is never taken, since the register would then agree with a dead line.
    """

    lead = 0

    def __init__(self, code: PseudorandomCode, beats: CodeFormat, *, status: bool = False) -> None:
        self.code = code
        self.register = register = FieldRegister(code, (code.rows, 1))

        n, m = code.window
        # The window's register holds a column after a column, and the model's a row after a row.
        by_columns = Matrix(1 << (bit % n * m + bit // n) for bit in range(n * m))
        state = code.fold.window.inverse @ by_columns
        self.stages = stages_for(state)
        ahead = m + self.stages + 1 + register.cell_latency
        self.seed = register.basis.inverse @ code.fold.right.power(ahead) @ state
        self.filling = m + self.stages

        rule = LockRule.of_code(beats, seams=False)
        super().__init__(
            code, beats.width, rule, register.cell_latency, msb_first=beats.msb_first, status=status
        )

    def patience(self, *, from_reset: bool) -> int:
        return self.filling + super().patience(from_reset=from_reset)

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        by_beat = Module()
        n, columns = self.code.window
        window = Signal(n * columns, reset_less=True)
        by_beat.d.sync += window.eq(Cat(window[n:], self._data[:n]))

        seed = mapped(by_beat, self.seed, window, len(window), "seed", self.stages)
        self.register.run(by_beat, referee.hunting, seed)
        expected = self.register.cells(by_beat)

        blank = equals(by_beat, window, 0, "blank", self.stages)
        filled = delayed_flag(by_beat, Const(1), self.filling, "filled")
        beat = self.columns.valid
        m.submodules.by_beat = EnableInserter(beat | ResetSignal(allow_reset_less=True))(by_beat)
        return Comparison(beat, filled & ~blank, self._data ^ expected)
