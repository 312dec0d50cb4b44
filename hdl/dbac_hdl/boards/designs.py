"""The designs that run on a board."""

from contextlib import suppress

from amaranth import Elaboratable, Module, Signal
from amaranth.build import Platform
from amaranth.build.res import ResourceError
from amaranth.lib import wiring

from dbac_model import DbacError
from dbac_model.interface import frame_bytes
from dbac_model.ints import checked_int

from ..parts.logic import registered
from ..streams.checkers import checker
from ..streams.generator import Generator
from ..streams.serial import FrameTransmitter
from .pins import has_resource, keep_configured, led_pin, output_pin

_BITS_A_BYTE = 10  # on the line, with a start bit and a stop bit
_BAUD_TOLERANCE = 0.02


class SerialDemo(Elaboratable):
    """Sends a generator's stream over UART 0. LED 0 blinks for as long as frames go out."""

    def __init__(self, hardware: Generator, baud: int) -> None:
        self.hardware = hardware
        self.baud = checked_int(baud, "the baud rate", 1)

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        divisor = _divisor(platform.default_clk_frequency, self.baud)
        m.submodules.core = self.hardware
        m.submodules.uart = uart = FrameTransmitter(self.hardware.width, divisor)
        wiring.connect(m, self.hardware.stream, uart.columns)

        # The count of frames wraps after a second or so, and its top bit is the blink.
        frames_a_second = self.baud // _BITS_A_BYTE // frame_bytes(self.hardware.width)
        frames = Signal(max(frames_a_second, 2).bit_length())
        m.d.sync += frames.eq(frames + uart.columns.ready)

        m.d.comb += output_pin(m, platform, "uart", part="tx").eq(uart.tx)
        with suppress(ResourceError):  # on some boards the LED is on the UART's own pin
            m.d.comb += led_pin(m, platform).eq(~frames[-1])
        if has_resource(platform, "uart_tx_enable"):
            m.d.comb += output_pin(m, platform, "uart_tx_enable").eq(1)
        keep_configured(m, platform)
        return m


def _divisor(clock_hz: float, baud: int) -> int:
    """The clocks that a bit lasts."""
    divisor = max(round(clock_hz / baud), 2)
    actual = clock_hz / divisor
    if abs(actual / baud - 1) > _BAUD_TOLERANCE:
        raise DbacError(
            f"a {clock_hz / 1e6:g} MHz clock cannot make {baud} baud within {_BAUD_TOLERANCE:.0%}; "
            f"the nearest rate is {round(actual)}"
        )
    return divisor


class Loopback(Elaboratable):
    """Feeds a generator into a checker. LED 0 is lit while that is locked and has seen no error."""

    def __init__(self, hardware: Generator) -> None:
        self.hardware = hardware
        self.checker = checker(hardware.design, width=hardware.beats.lanes)

    def elaborate(self, platform: Platform) -> Module:
        m = Module()
        m.submodules.core = self.hardware
        m.submodules.checker = self.checker
        wiring.connect(m, self.hardware.stream, self.checker.columns)
        good = registered(m, self.checker.locked & (self.checker.errors == 0), "good")
        m.d.comb += led_pin(m, platform).eq(good)
        keep_configured(m, platform)
        return m
