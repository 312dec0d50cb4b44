"""Generators that wrap another, and change how its bits lie in the beats. They add no latency."""

from dataclasses import replace

from amaranth import Cat, Const, Module, Signal
from amaranth.lib import wiring

from dbac_model.interface import RasterFormat

from .generator import Generator


class NarrowGenerator(Generator):
    """Sends each column in several beats, row 0 first. Zeros pad the last of them.

    Args:
        wide: A generator of whole columns.
        width: The data bits of a beat.

    The ports are those of ``wide``. It reads a column straight from that stream, and takes it only
    with its last part. So the column 0xA360 in beats of 6 bits is 0x20, 0x0D and 0x0A.
    """

    def __init__(self, wide: Generator, width: int) -> None:
        super().__init__(wide.design, width, wide.latency, wide.seek_bits)
        self.wide = wide
        self.probes = wide.probes

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.wide = wide = self.wide
        out = self.stream

        part = Signal(range(self.beats.parts))
        last_part = part == self.beats.parts - 1
        padding = Const(0, -wide.width % self.width)
        padded = Cat(wide.stream.payload.data, padding)
        m.d.comb += [
            out.valid.eq(wide.stream.valid),
            out.payload.data.eq(padded.word_select(part, self.width)),
            out.payload.last.eq(wide.stream.payload.last & last_part),
            wide.stream.ready.eq(out.ready & last_part),
        ]
        with m.If(out.valid & out.ready):
            with m.If(last_part):
                m.d.sync += part.eq(0)
            with m.Else():
                m.d.sync += part.eq(part + 1)

        if self.seekable:
            wiring.connect(m, wiring.flipped(self.seek), wide.seek)
            with m.If(self.seek.valid):
                m.d.sync += part.eq(0)
        return m


class MsbFirstGenerator(Generator):
    """``inner``, with the same ports, and the data bits of each beat in the other order."""

    msb_first = True

    def __init__(self, inner: Generator) -> None:
        beats = replace(inner.beats, msb_first=True)
        super().__init__(inner.design, inner.width, inner.latency, inner.seek_bits, beats=beats)
        self.inner = inner
        self.probes = inner.probes

    @property
    def innermost(self) -> Generator:
        return self.inner.innermost

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.inner = inner = self.inner
        wiring.connect(m, inner.stream, wiring.flipped(self.stream))
        # This assignment comes later, so it overrides the connection's.
        m.d.comb += self.stream.payload.data.eq(inner.stream.payload.data[::-1])
        if self.seekable:
            wiring.connect(m, wiring.flipped(self.seek), inner.seek)
        return m


class WidePixelGenerator(Generator):
    """A raster of one bit a pixel, with that bit in all the bits of a wider pixel."""

    beats: RasterFormat

    def __init__(self, inner: Generator, beats: RasterFormat) -> None:
        super().__init__(inner.design, beats.width, inner.latency, None, beats=beats)
        self.inner = inner
        self.probes = inner.probes

    @property
    def innermost(self) -> Generator:
        return self.inner.innermost

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.inner = inner = self.inner
        narrow = inner.stream.payload
        out = self.stream
        m.d.comb += [
            out.payload.data.eq(Cat(bit.replicate(self.beats.pixel_bits) for bit in narrow.data)),
            out.payload.last.eq(narrow.last),
            out.payload.user.eq(narrow.user),
            out.valid.eq(inner.stream.valid),
            inner.stream.ready.eq(out.ready),
        ]
        return m
