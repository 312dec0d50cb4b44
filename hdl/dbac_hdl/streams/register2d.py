"""The generator of a 2D register with a user's feedback."""

from functools import partial

from amaranth import Const, EnableInserter, Module

from dbac_model import DbacError, Register2D
from dbac_model.interface import register_obstacle

from ..parts.column_register import ColumnRegister, cell_probes
from ..parts.factor import Expander
from ..parts.feedback import feedback_logic
from ..parts.logic import delayed_flag, wire
from .generator import Generator
from .stalls import is_free


class Register2DGenerator(Generator):
    """A 2D register that runs freely from its start state, a column a beat.

    Args:
        register: Its factor, feedback and start state.

    The ports are those of ``Generator``, with no seek, and ``last`` is 0. The latency is that of
    the ``Expander`` which turns the oldest cell into a column.
    """

    def __init__(self, register: Register2D) -> None:
        if obstacle := register_obstacle(register):
            raise DbacError(f"this register has no hardware form: {obstacle}")
        rule = partial(feedback_logic, register)
        self.register = ColumnRegister(register.factor, register.span, rule, register.start)
        self.expander = Expander(register.factor)
        super().__init__(register, register.rows, self.expander.latency, None)
        self.probes = cell_probes(self.register.cells, self.register.feedback)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        out = self.stream
        oldest = self.register.cells[0]

        inner = Module()
        inner.submodules.register = self.register
        inner.submodules.expander = expander = self.expander
        filled = delayed_flag(inner, Const(1), self.latency, "filled")
        inner.d.comb += [
            expander.cycle.eq(oldest.cycle),
            expander.shift.eq(oldest.shift),
            out.payload.data.eq(expander.column),
            out.valid.eq(filled),
        ]

        advance = wire(m, is_free(out), "advance")
        m.submodules.inner = EnableInserter(advance)(inner)
        return m
