"""The board designs that drive a monitor."""

from typing import Any, ClassVar

from amaranth import Cat, ClockDomain, Elaboratable, Instance, Module, Signal
from amaranth.build import Attrs, Pins, Resource, Subsignal
from amaranth.lib import io, wiring
from amaranth.lib.cdc import FFSynchronizer  # type: ignore[import-untyped]

from dbac_model import DbacError

from ..platforms import BOARDS, keep_configured, output_pin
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
        self.screen, self.source = screen, screen.source()
        self.scanout = Scanout(screen.mode, *screen.region[2:], screen.cell)

    def _draw(self, m: Module, platform: Any, pixel: Signal, locked: Signal) -> None:
        """Run the source and the scanout on the pixel clock. LED 0 is lit once out of reset."""
        domain: Any = ClockDomain("sync")
        m.domains.sync = domain
        m.d.comb += domain.clk.eq(pixel)
        m.submodules.reset = FFSynchronizer(~locked, domain.rst, init=1, stages=4)
        m.submodules.core, m.submodules.scanout = self.source, self.scanout
        wiring.connect(m, self.source.stream, self.scanout.cells)
        m.d.comb += output_pin(m, platform, "led").eq(~domain.rst)
        keep_configured(m, platform)


class PmodVga(VideoOutput):
    """Digilent's Pmod VGA on an iCEBreaker, with its J1 in PMOD1A and its J2 in PMOD1B."""

    connector = "VGA"

    def __init__(self, screen: Screen, input_mhz: float) -> None:
        super().__init__(screen, input_mhz)
        self.pll = Ice40Pll.nearest(input_mhz, screen.mode.pixel_mhz)
        self.clocks = {"pixel": self.pll.pixel_mhz}

    def elaborate(self, platform: Any) -> Module:
        m, scanout = Module(), self.scanout
        pixel, locked = Signal(name="pixel"), Signal(name="locked")
        pad = platform.request(platform.default_clk, dir="-").io
        m.submodules.pll = self.pll.instance(pad, pixel, locked)
        self._draw(m, platform, pixel, locked)
        shade = scanout.white.replicate(4)
        wires = {  # the Pmod, its pins, and what they carry
            "red": (0, "1 2 3 4", shade),
            "blue": (0, "7 8 9 10", shade),
            "green": (1, "1 2 3 4", shade),
            "hsync": (1, "7", scanout.hsync),
            "vsync": (1, "8", scanout.vsync),
        }
        parts = (
            Subsignal(name, Pins(pins, dir="o", conn=("pmod", pmod)))
            for name, (pmod, pins, _) in wires.items()
        )
        platform.add_resources([Resource("vga", 0, *parts, Attrs(IO_STANDARD="SB_LVCMOS"))])
        port = platform.request("vga", dir="-")
        for name, (_, _, value) in wires.items():
            # A register in each pad makes all pins change together, whatever the routing.
            m.submodules[name] = buffer = io.FFBuffer(io.Direction.Output, getattr(port, name))
            m.d.comb += buffer.o.eq(value)
        return m


class GpdiDvi(VideoOutput):
    """DVI on the GPDI connector of a ULX3S."""

    connector = "DVI"

    def __init__(self, screen: Screen, input_mhz: float) -> None:
        super().__init__(screen, input_mhz)
        self.pll = Ecp5Pll.nearest(input_mhz, screen.mode.pixel_mhz)
        self.clocks = {"pixel": self.pll.pixel_mhz, "serial": self.pll.serial_mhz}
        self.crossing_ns = CROSSING_CLOCKS * 1e3 / self.pll.serial_mhz

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        pixel, serial, locked = (Signal(name=name) for name in ("pixel", "serial", "locked"))
        pad = platform.request(platform.default_clk, dir="-")
        m.submodules.clock = clock = io.Buffer(io.Direction.Input, pad)
        m.submodules.pll = self.pll.instance(clock.i, pixel, serial, locked)
        self._draw(m, platform, pixel, locked)
        domain: Any = ClockDomain("serial", reset_less=True)
        m.domains.serial = domain
        m.d.comb += domain.clk.eq(serial)

        # Blue carries the syncs. Green and red are alike in every symbol, so they share an encoder.
        m.submodules.blue, m.submodules.others = blue, others = Encoder(), Encoder()
        m.submodules.serializer = lanes = Serializer(4)
        for encoder in blue, others:
            m.d.comb += [
                encoder.data.eq(self.scanout.white.replicate(8)),
                encoder.visible.eq(self.scanout.visible),
            ]
        m.d.comb += blue.control.eq(Cat(self.scanout.hsync, self.scanout.vsync))
        port = platform.request("hdmi", dir="-")
        pads = [*(port.d.p[i] for i in range(3)), port.clk.p]
        for i, symbol in enumerate((blue.symbol, others.symbol, others.symbol, CLOCK_SYMBOL)):
            bit = Signal(name=f"lane_{i}")
            m.d.comb += lanes.symbols[i].eq(symbol)
            # io.DDRBuffer would add a registered tristate, which these pairs have no use for.
            m.submodules[f"ddr_{i}"] = Instance(
                "ODDRX1F", i_SCLK=serial, i_RST=0, i_D0=lanes.early[i], i_D1=lanes.late[i], o_Q=bit
            )
            m.submodules[f"pad_{i}"] = Instance("OB", i_I=bit, o_O=pads[i])
        return m


_BY_MODULE: dict[str, type[VideoOutput]] = {"icebreaker": PmodVga, "ulx3s": GpdiDvi}
OUTPUTS = {name: _BY_MODULE[b.module] for name, b in BOARDS.items() if b.module in _BY_MODULE}


def video_output(board: Any) -> type[VideoOutput]:
    if not isinstance(board, str) or board not in OUTPUTS:
        given = board if isinstance(board, str) else "a platform object"
        raise DbacError(f"--video needs one of the boards {', '.join(OUTPUTS)}, not {given}")
    return OUTPUTS[board]
