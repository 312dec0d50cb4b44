"""The pins of a board that the designs use."""

from typing import Any

from amaranth import Instance, Module, Signal, Value
from amaranth.build import Platform
from amaranth.build.res import ResourceError
from amaranth.lib import io

from dbac_model import DbacError

from .platforms import clock_name


def has_resource(platform: Platform, name: str) -> bool:
    try:
        platform.lookup(name, 0)
    except ResourceError:
        return False
    return True


def bare_port(platform: Platform, name: str) -> Any:
    """Resource 0 of that name, with no buffer. Its members are those of the board's file."""
    if not has_resource(platform, name):
        raise DbacError(f"the platform has no {name} 0, which this design needs")
    return platform.request(name, 0, dir="-")


def output_pin(m: Module, platform: Platform, name: str, part: str | None = None) -> Value:
    """The signal that drives a resource, or the ``part`` of one that has several pins."""
    port = bare_port(platform, name)
    if part:
        port = getattr(port, part)
    m.submodules[f"{name}_0"] = buffer = io.Buffer(io.Direction.Output, port)
    return buffer.o


def clock_pin(m: Module, platform: Platform) -> Value:
    """The board's oscillator, for a design that makes its own clock domain."""
    port = bare_port(platform, clock_name(platform))
    m.submodules.clock = buffer = io.Buffer(io.Direction.Input, port)
    return buffer.i


def has_led(platform: Platform) -> bool:
    return has_resource(platform, "led") or has_resource(platform, "rgb_led")


def led_pin(m: Module, platform: Platform) -> Value:
    """The signal that lights LED 0, or else RGB LED 0 in green. With neither, it drives nothing."""
    if has_resource(platform, "led"):
        return output_pin(m, platform, "led")
    if has_resource(platform, "rgb_led"):
        return output_pin(m, platform, "rgb_led", part="g")
    return Signal(name="no_led")


def keep_configured(m: Module, platform: Platform) -> None:
    """On a ULX3S, keep the ESP32 from loading a bitstream of its own. Other boards need nothing.

    Its stock firmware does that when its GPIO0 stays low, and the FPGA pulls down each unused pin.
    Two pins are pulled up instead, so that one bitstream serves every revision of the board:

        FPGA pin   Amaranth's name   up to v3.0   v3.1
        L2         gpio0             GPIO0        GPIO22
        F1         en                EN           GPIO0

    Neither is driven, so nothing fights the ESP32 or whatever else holds one of them low.
    """
    if not any(kind.__module__ == "amaranth_boards.ulx3s" for kind in type(platform).__mro__):
        return
    esp32 = bare_port(platform, "esp32")  # the board's file gives both PULLMODE=UP
    m.submodules.esp32_gpio0 = Instance("IB", a_keep=1, i_I=esp32.gpio0.io, o_O=Signal())
    m.submodules.esp32_en = Instance("IB", a_keep=1, i_I=esp32.en.io, o_O=Signal())
