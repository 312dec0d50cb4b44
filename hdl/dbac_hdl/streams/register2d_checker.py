"""The checker of a free-running 2D register."""

from amaranth import EnableInserter, Module, Mux, Value

from dbac_model import Column, DbacError, Register2D
from dbac_model.interface import Register2DFormat, rank_network, register_obstacle

from ..parts.column_register import Cells, ColumnRegister
from ..parts.factor import Expander
from ..parts.feedback import feedback_logic
from ..parts.logic import delayed, delayed_flag
from ..parts.pipeline import Pipeline
from .checker import Checker, Comparison
from .lock import Referee
from .lock_rule import LockRule


class Register2DChecker(Checker):
    """Fills its cells with the columns that come, ranked, and then lets the feedback run::

    top of a column --> ranker --> mux --> cells --> expander --> expected
                                    ^        |
                                    +-- feedback, while judging
    """

    def __init__(self, beats: Register2DFormat, *, status: bool = False) -> None:
        register: Register2D = beats.design
        if obstacle := register_obstacle(register):
            raise DbacError(f"this register has no hardware form: {obstacle}")
        if beats.parts > 1:
            raise DbacError("a 2D register's checker takes whole columns; leave out the width")
        self.register = register
        self.ranker = Pipeline(rank_network(register.factor))
        self.expander = Expander(register.factor)
        self.lead = self.ranker.latency + 1 + self.expander.latency
        self.latency = self.lead + 2
        # The top n rows tell a column, and no column has n + 1 equal bits in a row.
        rule = LockRule.of_columns(beats, register.factor.n + 1, register.span)
        wait = register.span + self.latency
        super().__init__(
            register, register.rows, rule, wait, msb_first=beats.msb_first, status=status
        )

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        factor = self.register.factor
        m.submodules.ranker = self.ranker
        ranked = self.ranker.feed(m, word=self._data[: factor.n])
        ranked_beat = delayed_flag(m, self.columns.valid, self.ranker.latency, "ranked")

        def entering(cells: Cells) -> "Column[Value]":
            fed = feedback_logic(self.register, cells)
            return Column(
                Mux(referee.judging, fed.cycle, ranked["cycle"]),
                Mux(referee.judging, fed.shift, ranked["shift"]),
            )

        register = ColumnRegister(factor, self.register.span, entering)
        m.submodules.register = EnableInserter(ranked_beat)(register)
        m.submodules.expander = self.expander
        newest = register.cells[-1]
        m.d.comb += [self.expander.cycle.eq(newest.cycle), self.expander.shift.eq(newest.shift)]

        beat = delayed_flag(m, ranked_beat, 1 + self.expander.latency, "beat")
        received = delayed(m, self._data, self.lead, "received")
        return Comparison(beat, 1, received ^ self.expander.column)
