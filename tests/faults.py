"""Hardware with planted faults."""

from amaranth import Module

from dbac_hdl import generator
from dbac_hdl.cores.direct.ccr import Ccr
from dbac_hdl.cores.direct.csr import Csr
from dbac_hdl.streams.generator import Generator
from dbac_model import Column


class WrongTap(Ccr):
    def feedback(self, cells):
        return Column(cells[0].cycle ^ 1, cells[1].shift)


class StuckCell(Csr):
    def elaborate(self, platform):
        m = super().elaborate(platform)
        elaborate = self.register.elaborate

        def stuck(platform):
            inner = elaborate(platform)
            inner.d.sync += self.register.cells[1].shift[0].eq(0)
            return inner

        self.register.elaborate = stuck
        return m


class Tampered(Generator):
    """A sound generator behind a faulty port."""

    def __init__(self, text, fault, **settings):
        self.inner, self.fault = (inner := generator(text, **settings)), fault
        super().__init__(inner.design, inner.width, inner.latency, None, beats=inner.beats)

    def elaborate(self, platform):
        m = Module()
        m.submodules.inner = self.inner
        m.d.comb += [
            self.stream.valid.eq(self.inner.stream.valid),
            self.stream.payload.eq(self.inner.stream.payload),
            self.inner.stream.ready.eq(self.stream.ready),
            self.fault(self.stream, self.inner.stream),
        ]
        return m


def with_cut_feedback(text, field):
    """The generator of a register's code, with one field of the feedback tied to 0."""
    hardware = generator(text, seek=True)
    core = hardware.core
    while not hasattr(core, "register"):
        core = core.parent
    rule = core.register.rule
    core.register.rule = lambda cells: rule(cells)._replace(**{field: 0})
    return hardware


def tampered(core, fault):
    """A core with ``fault(core)`` added to its logic, in place of what drove those signals."""
    elaborate = core.elaborate

    def faulty(platform):
        m = elaborate(platform)
        m.d.comb += fault(core)
        return m

    core.elaborate = faulty
    return core
