"""A PRBS31 generator and its checker inside an Amaranth design, in a clock domain of its own.

python examples/amaranth/link.py link.v
"""

import sys

from amaranth import ClockDomain, ClockSignal, DomainRenamer, Module, ResetSignal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

import dbac_hdl

WIDTH = 32


class Channel(wiring.Component):
    """Stands for your logic: a register that flips the bits which are set in ``noise``."""

    sink: In(dbac_hdl.column_stream(WIDTH))
    source: Out(dbac_hdl.column_stream(WIDTH))
    noise: In(WIDTH)

    def elaborate(self, platform):
        m = Module()
        m.d.comb += self.sink.ready.eq(self.source.ready | ~self.source.valid)
        with m.If(self.sink.ready):
            m.d.link += self.source.valid.eq(self.sink.valid)
            m.d.link += self.source.payload.data.eq(self.sink.payload.data ^ self.noise)
        return m


class Link(wiring.Component):
    """All of it runs on ``link_clk``."""

    link_clk: In(1)
    link_rst: In(1)
    noise: In(WIDTH)
    locked: Out(1)
    beats: Out(48)
    bit_errors: Out(32)

    def elaborate(self, platform):
        m = Module()
        m.domains.link = ClockDomain(local=True)
        m.d.comb += ClockSignal("link").eq(self.link_clk)
        m.d.comb += ResetSignal("link").eq(self.link_rst)

        sender = dbac_hdl.generator("prbs31", width=WIDTH)
        receiver = dbac_hdl.checker("prbs31", width=WIDTH, status=True)
        m.submodules.sender = DomainRenamer("link")(sender)
        m.submodules.channel = channel = Channel()
        m.submodules.receiver = DomainRenamer("link")(receiver)
        wiring.connect(m, sender.stream, channel.sink)
        wiring.connect(m, channel.source, receiver.stream)

        m.d.comb += [
            channel.noise.eq(self.noise),
            self.locked.eq(receiver.locked),
            self.beats.eq(receiver.status.beats),
            self.bit_errors.eq(receiver.bit_errors),
        ]
        return m


def simulate():
    """Flip three bits of one beat. Returns the lock, and the wrong bits that were counted."""
    top = Link()
    seen = []

    async def clocks(context, count):
        for _ in range(count):
            for level in 1, 0:
                await context.delay(5e-9)
                context.set(top.link_clk, level)

    async def bench(context):
        await clocks(context, 100)
        context.set(top.noise, 0x0100_0011)
        await clocks(context, 1)
        context.set(top.noise, 0)
        await clocks(context, 100)
        seen.extend([context.get(top.locked), context.get(top.bit_errors)])

    simulator = Simulator(top)
    simulator.add_testbench(bench)
    simulator.run()
    return seen


if __name__ == "__main__":
    locked, wrong_bits = simulate()
    print(f"locked {locked}, wrong bits {wrong_bits}")
    if (locked, wrong_bits) != (1, 3):
        sys.exit("expected a lock, and 3 wrong bits")
    for path in sys.argv[1:]:
        dbac_hdl.export(Link(), path)
        print(f"wrote {path}")
