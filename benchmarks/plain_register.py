"""The baseline for Fmax: a loadable shift register of four cells with a generator's stream port."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from dbac_hdl import column_stream


class PlainRegister(wiring.Component):
    def __init__(self, width):
        self.width = width
        super().__init__(
            {"stream": Out(column_stream(width)), "load": In(1), "seed": In(4 * width)}
        )

    def elaborate(self, platform):
        m = Module()
        cells, out = Signal(4 * self.width, reset_less=True), self.stream
        with m.If(out.ready | ~out.valid):
            shifted = Cat(cells[self.width :], cells[: self.width])
            m.d.sync += [cells.eq(Mux(self.load, self.seed, shifted)), out.valid.eq(1)]
        m.d.comb += out.payload.data.eq(cells)
        return m
