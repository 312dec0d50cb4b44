"""The test bench around a core: flat, readable signals for a waveform."""

from typing import Any

from amaranth import Cat, ClockDomain, Elaboratable, Module, ResetSignal, Signal

from dbac_hdl.exporting.pins import FLAG_WIRES, Pins
from dbac_hdl.streams.stream_core import StreamCore, probes_of


def strobe_name(hardware: StreamCore) -> str:
    return "seek" if hardware.role == "generator" else "offered"


class Bench(Elaboratable):
    """Shows the ``Pins``, the expected data, a mismatch flag and the core's probes."""

    def __init__(self, hardware: StreamCore) -> None:
        self.hardware = hardware
        self.pins = Pins(hardware)
        self.probes = probes_of(hardware)
        self.domain: Any = ClockDomain("sync")  # the stubs lack its signals

        self.strobe = Signal(name=strobe_name(hardware))
        self.ready = Signal()
        self.given = Signal(8 * self.pins.given_bytes)

        self.valid = Signal()
        self.flags = [Signal(name=name) for name in FLAG_WIRES]
        self.data = Signal(sum(len(port.value) for port in self.pins.data))

        self.expected = Signal(len(self.data))
        self.judged = Signal()
        self.mismatch = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pins = self.pins
        m.domains.sync = self.domain
        m.submodules[self.hardware.role] = self.hardware

        low = 0
        for port in pins.given:
            m.d.comb += port.value.eq(self.given[low : low + port.width])
            low += port.width
        if pins.strobe:
            m.d.comb += pins.strobe.value.eq(self.strobe)
        if pins.ready:
            m.d.comb += pins.ready.value.eq(self.ready)

        # A checker has no valid: its outputs always count.
        m.d.comb += self.valid.eq(pins.valid.value if pins.valid else 1)
        for signal, flag in zip(self.flags, pins.flags, strict=True):
            m.d.comb += signal.eq(flag.value if flag else 0)
        m.d.comb += self.data.eq(Cat(port.value for port in pins.data))

        counts = self.judged & self.valid & ~ResetSignal()
        m.d.comb += self.mismatch.eq(counts & (self.data != self.expected))
        for name, probe in self.probes.items():
            m.d.comb += Signal(len(probe), name=name).eq(probe)
        return m
