"""The supported boards, and the designs that run on them."""

from typing import Any, NamedTuple

from amaranth import Elaboratable, Module, Signal
from amaranth.lib import io, wiring

from dbac_model import DbacError
from dbac_model.extras import require
from dbac_model.ints import whole

from .checker import checker
from .generators import Generator
from .logic import registered
from .serial import FrameTransmitter

BAUD = 115_200


class Board(NamedTuple):
    module: str
    platform: str
    loader: str  # its name in openFPGALoader


BOARDS = {
    "icebreaker": Board("icebreaker", "ICEBreakerPlatform", "ice40_generic"),
    "icestick": Board("icestick", "ICEStickPlatform", "ice40_generic"),
    # The board comes with several sizes of FPGA, and a bitstream fits one only.
    "ulx3s": Board("ulx3s", "ULX3S_85F_Platform", "ulx3s"),
    **{f"ulx3s-{n}f": Board("ulx3s", f"ULX3S_{n}F_Platform", "ulx3s") for n in (12, 25, 45)},
    "tangnano9k": Board("tang_nano_9k", "TangNano9kPlatform", "tangnano9k"),
}


def board_platform(name: str) -> Any:
    if name not in BOARDS:
        raise DbacError(f"unknown board {name!r}; choose from {', '.join(BOARDS)}")
    board = BOARDS[name]
    return getattr(require(f"amaranth_boards.{board.module}", "fpga"), board.platform)()


def output_pin(m: Module, platform: Any, name: str, number: int = 0, part: str = "") -> Any:
    """The signal that drives one of the platform's pins."""
    if (name, number) not in platform.resources:
        raise DbacError(f"the platform has no {name} {number}, which this design needs")
    port = platform.request(name, number, dir="-")
    buffer = io.Buffer(io.Direction.Output, getattr(port, part) if part else port)
    m.submodules[f"{name}_{number}"] = buffer
    return buffer.o


class SerialDemo(Elaboratable):
    """Sends a generator's stream over UART 0. LED 0 blinks for as long as frames go out."""

    def __init__(self, hardware: Generator, baud: int) -> None:
        self.hardware, self.baud = hardware, whole(baud, "the baud rate", 1)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        clock = platform.default_clk_frequency
        divisor = max(round(clock / self.baud), 2)
        if abs(clock / divisor / self.baud - 1) > 0.02:
            raise DbacError(
                f"a {clock / 1e6:g} MHz clock cannot make {self.baud} baud within 2%; "
                f"the nearest rate is {round(clock / divisor)}"
            )
        m.submodules.core = self.hardware
        m.submodules.uart = uart = FrameTransmitter(self.hardware.width, divisor)
        wiring.connect(m, self.hardware.stream, uart.columns)
        frames = Signal(max(self.baud // 10 // (self.hardware.width // 7 + 1), 2).bit_length())
        m.d.sync += frames.eq(frames + uart.columns.ready)
        m.d.comb += output_pin(m, platform, "uart", part="tx").eq(uart.tx)
        m.d.comb += output_pin(m, platform, "led").eq(~frames[-1])
        if ("uart_tx_enable", 0) in platform.resources:
            m.d.comb += output_pin(m, platform, "uart_tx_enable").eq(1)
        return m


class Loopback(Elaboratable):
    """Feeds a generator into a checker. LED 0 is lit while that is locked and has seen no error."""

    def __init__(self, hardware: Generator) -> None:
        self.hardware, self.checker = hardware, checker(hardware.design)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.core, m.submodules.checker = self.hardware, self.checker
        wiring.connect(m, self.hardware.stream, self.checker.columns)
        good = registered(m, self.checker.locked & (self.checker.errors == 0), "good")
        m.d.comb += output_pin(m, platform, "led").eq(good)
        return m
