"""The board designs that drive a monitor.

    raster generator --> Scanout --> VGA: a register in each pad
                                     DVI: Encoder --> Serializer --> a DDR register in each pad

A PLL makes the pixel clock, and holds all of it in reset until it has locked.
"""

from typing import ClassVar, NamedTuple

from amaranth import (
    Cat,
    ClockDomain,
    ClockSignal,
    Const,
    Elaboratable,
    Instance,
    Module,
    ResetSignal,
    Signal,
    Value,
)
from amaranth.build import Attrs, Pins, Platform, Resource, Subsignal
from amaranth.lib import io, wiring
from amaranth.lib.cdc import FFSynchronizer  # type: ignore[import-untyped]

from dbac_model import DbacError

from ..pins import bare_port, clock_pin, keep_configured, output_pin
from ..platforms import BOARDS, clock_name
from .pll import Ecp5Pll, Ice40Pll
from .scanout import Scanout
from .screen import Screen
from .tmds import CLOCK_SYMBOL, CROSSING_CLOCKS, Encoder, Serializer


class VideoOutput(Elaboratable):
    """What the designs share. ``clocks`` gives the MHz of each clock that the PLL makes.

    ``crossing_ns`` is how long a signal may take from one of those clocks to another.
    """

    connector: ClassVar[str]
    clocks: dict[str, float]
    crossing_ns = 0.0

    def __init__(self, screen: Screen, input_mhz: float) -> None:
        self.screen = screen
        self.source = screen.source()
        _, _, rows, columns = screen.region
        self.scanout = Scanout(screen.mode, rows, columns, screen.cell, self.source.width)

    def _draw(self, m: Module, platform: Platform, pixel: Signal, locked: Signal) -> None:
        """Run the source and the scanout on the pixel clock. LED 0 is lit once out of reset."""
        m.domains.sync = ClockDomain("sync")
        m.d.comb += ClockSignal().eq(pixel)
        m.submodules.reset = FFSynchronizer(~locked, ResetSignal(), init=1, stages=4)
        m.submodules.core = self.source
        m.submodules.scanout = self.scanout
        wiring.connect(m, self.source.stream, self.scanout.cells)
        m.d.comb += output_pin(m, platform, "led").eq(~ResetSignal())
        keep_configured(m, platform)


class _PmodPins(NamedTuple):
    name: str
    pmod: int
    pins: str
    value: Value


class PmodVga(VideoOutput):
    """Digilent's Pmod VGA on an iCEBreaker, with its J1 in PMOD1A and its J2 in PMOD1B."""

    connector = "VGA"

    def __init__(self, screen: Screen, input_mhz: float) -> None:
        super().__init__(screen, input_mhz)
        self.pll = Ice40Pll.nearest(input_mhz, screen.mode.pixel_mhz)
        self.clocks = {"pixel": self.pll.pixel_mhz}

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        pixel = Signal()
        locked = Signal()
        oscillator = bare_port(platform, clock_name(platform)).io
        m.submodules.pll = self.pll.instance(oscillator, pixel, locked)
        self._draw(m, platform, pixel, locked)

        red, green, blue = self.screen.channels(self.scanout.colour, 4)
        groups = [
            _PmodPins("red", 0, "1 2 3 4", red),
            _PmodPins("blue", 0, "7 8 9 10", blue),
            _PmodPins("green", 1, "1 2 3 4", green),
            _PmodPins("hsync", 1, "7", self.scanout.hsync),
            _PmodPins("vsync", 1, "8", self.scanout.vsync),
        ]
        parts = [
            Subsignal(group.name, Pins(group.pins, dir="o", conn=("pmod", group.pmod)))
            for group in groups
        ]
        platform.add_resources([Resource("vga", 0, *parts, Attrs(IO_STANDARD="SB_LVCMOS"))])
        port = bare_port(platform, "vga")
        for group in groups:
            # A register in each pad makes all pins change together, whatever the routing.
            buffer = io.FFBuffer(io.Direction.Output, getattr(port, group.name))
            m.submodules[group.name] = buffer
            m.d.comb += buffer.o.eq(group.value)
        return m


class GpdiDvi(VideoOutput):
    """DVI on the GPDI connector of a ULX3S."""

    connector = "DVI"

    def __init__(self, screen: Screen, input_mhz: float) -> None:
        super().__init__(screen, input_mhz)
        self.pll = Ecp5Pll.nearest(input_mhz, screen.mode.pixel_mhz)
        self.clocks = {"pixel": self.pll.pixel_mhz, "serial": self.pll.serial_mhz}
        self.crossing_ns = CROSSING_CLOCKS * 1e3 / self.pll.serial_mhz

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        pixel = Signal()
        serial = Signal()
        locked = Signal()
        m.submodules.pll = self.pll.instance(clock_pin(m, platform), pixel, serial, locked)
        self._draw(m, platform, pixel, locked)
        m.domains.serial = ClockDomain("serial", reset_less=True)
        m.d.comb += ClockSignal("serial").eq(serial)

        # Blue carries the syncs. With no colour, green and red are alike, and share an encoder.
        reds, greens, blues = self.screen.channels(self.scanout.colour, 8)
        blue = self._encoder(m, "blue", blues)
        green = self._encoder(m, "green", greens)
        red = self._encoder(m, "red", reds) if self.screen.is_in_colour else green
        m.d.comb += blue.control.eq(Cat(self.scanout.hsync, self.scanout.vsync))

        port = bare_port(platform, "hdmi")
        symbols = [blue.symbol, green.symbol, red.symbol, Const(CLOCK_SYMBOL, 10)]
        pads = [port.d.p[0], port.d.p[1], port.d.p[2], port.clk.p]
        m.submodules.serializer = serializer = Serializer(len(symbols))
        for lane, (symbol, pad) in enumerate(zip(symbols, pads, strict=True)):
            bit = Signal(name=f"lane_{lane}")
            m.d.comb += serializer.symbols[lane].eq(symbol)
            # io.DDRBuffer would add a registered tristate, which these pairs have no use for.
            m.submodules[f"ddr_{lane}"] = Instance(
                "ODDRX1F",
                i_SCLK=serial,
                i_RST=0,
                i_D0=serializer.early[lane],
                i_D1=serializer.late[lane],
                o_Q=bit,
            )
            m.submodules[f"pad_{lane}"] = Instance("OB", i_I=bit, o_O=pad)
        return m

    def _encoder(self, m: Module, name: str, shade: Value) -> Encoder:
        m.submodules[name] = encoder = Encoder()
        m.d.comb += [encoder.data.eq(shade), encoder.visible.eq(self.scanout.visible)]
        return encoder


_BY_MODULE: dict[str, type[VideoOutput]] = {"icebreaker": PmodVga, "ulx3s": GpdiDvi}
OUTPUTS = {
    name: _BY_MODULE[board.module] for name, board in BOARDS.items() if board.module in _BY_MODULE
}


def video_output(board: str | Platform) -> type[VideoOutput]:
    if isinstance(board, str) and board in OUTPUTS:
        return OUTPUTS[board]
    given = board if isinstance(board, str) else "a platform object"
    raise DbacError(f"--video needs one of the boards {', '.join(OUTPUTS)}, not {given}")
