"""The designs that run on a board."""

from contextlib import suppress
from typing import Any

from amaranth import Elaboratable, Module, Signal
from amaranth.build.res import ResourceError
from amaranth.lib import wiring

from dbac_model import DbacError
from dbac_model.ints import checked_int

from ..parts.logic import registered
from ..streams.checkers import checker
from ..streams.generator import Generator
from ..streams.serial import FrameTransmitter
from .platforms import keep_configured, led_pin, output_pin


class SerialDemo(Elaboratable):
    """Sends a generator's stream over UART 0. LED 0 blinks for as long as frames go out."""

    def __init__(self, hardware: Generator, baud: int) -> None:
        self.hardware, self.baud = hardware, checked_int(baud, "the baud rate", 1)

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
        with suppress(ResourceError):  # on some boards the LED is on the UART's own pin
            m.d.comb += led_pin(m, platform).eq(~frames[-1])
        if ("uart_tx_enable", 0) in platform.resources:
            m.d.comb += output_pin(m, platform, "uart_tx_enable").eq(1)
        keep_configured(m, platform)
        return m


class Loopback(Elaboratable):
    """Feeds a generator into a checker. LED 0 is lit while that is locked and has seen no error."""

    def __init__(self, hardware: Generator) -> None:
        self.hardware, self.checker = hardware, checker(hardware.design, width=hardware.width)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.core, m.submodules.checker = self.hardware, self.checker
        wiring.connect(m, self.hardware.stream, self.checker.columns)
        good = registered(m, self.checker.locked & (self.checker.errors == 0), "good")
        m.d.comb += led_pin(m, platform).eq(good)
        keep_configured(m, platform)
        return m
