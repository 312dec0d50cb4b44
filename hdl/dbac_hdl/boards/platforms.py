"""Boards by name, and the pins that the designs use."""

import copy
import pkgutil
from difflib import get_close_matches
from os.path import commonprefix
from typing import Any, NamedTuple

from amaranth import Instance, Module, Signal
from amaranth.build import Platform
from amaranth.lib import io

from dbac_model import DbacError
from dbac_model.extras import require

OWN_PLATFORM = "add one to the platform, and give that to dbac_hdl.build"


class Board(NamedTuple):
    module: str
    platform: str


BOARDS = {
    "icebreaker": Board("icebreaker", "ICEBreakerPlatform"),
    "icestick": Board("icestick", "ICEStickPlatform"),
    # The board comes with several sizes of FPGA, and a bitstream fits one only.
    "ulx3s": Board("ulx3s", "ULX3S_85F_Platform"),
    **{f"ulx3s-{n}f": Board("ulx3s", f"ULX3S_{n}F_Platform") for n in (12, 25, 45)},
    "tangnano9k": Board("tang_nano_9k", "TangNano9kPlatform"),
}


def board_class(name: str) -> tuple[type, dict[str, type]]:
    """The platform that a name means, and the others by their names if it left the choice open.

    A name is one of ``BOARDS``, a module of amaranth-boards, or MODULE:VARIANT. The variant is
    what tells the class from the module's others: 100 for ArtyA7_100Platform. Its whole name
    serves too.
    """
    if name in BOARDS:
        board = BOARDS[name]
        return getattr(require(f"amaranth_boards.{board.module}", "fpga"), board.platform), {}
    module, _, variant = name.partition(":")
    classes = _classes(module)
    shared = len(commonprefix([x.__name__ for x in classes]))  # noqa: RUF071
    named = {f"{module}:{_variant(x, shared)}": x for x in classes}
    if not variant:
        return classes[0], dict(list(named.items())[1:])
    for key, found in named.items():
        if name.lower() in (key.lower(), f"{module}:{found.__name__}".lower()):
            return found, {}
    raise DbacError(f"{module} has no variant {variant!r}; choose from {', '.join(named)}")


def _variant(platform: type, shared: int) -> str:
    return platform.__name__.removesuffix("Platform")[shared:].strip("_") or platform.__name__


def _classes(module: str) -> list[type]:
    package = require("amaranth_boards", "fpga")
    modules = [x.name for x in pkgutil.iter_modules(package.__path__) if not x.ispkg]
    if module not in modules:
        near = [x for x in modules if module and x.startswith(module.lower())]
        near = near or get_close_matches(module.lower(), [*BOARDS, *modules])
        raise DbacError(
            f"unknown board {module!r}; take icebreaker, icestick, ulx3s, tangnano9k or any module "
            "of amaranth-boards" + f", such as {' or '.join(near)}" * bool(near)
        )
    loaded = require(f"amaranth_boards.{module}", "fpga")
    return [
        x
        for key, x in vars(loaded).items()
        if isinstance(x, type) and issubclass(x, Platform) and x.__module__ == loaded.__name__
        if not key.startswith("_")
    ]


def board_platform(board: Any) -> Any:
    """A new platform, for a name or like a given one. A platform serves for one build only."""
    if not isinstance(board, str):
        platform = copy.deepcopy(board)
    else:
        chosen = board_class(board)[0]
        try:
            platform = chosen()
        except (TypeError, ValueError) as error:
            raise DbacError(f"Amaranth cannot set up {chosen.__name__}: {error}") from None
    if platform.default_clk is None:
        raise DbacError(f"{type(platform).__name__} has no clock; {OWN_PLATFORM}")
    return platform


def has_uart(platform: Any) -> bool:
    return ("uart", 0) in platform.resources


def led_name(platform: Any) -> str | None:
    """The resource that serves as LED 0."""
    return next((name for name in ("led", "rgb_led") if (name, 0) in platform.resources), None)


def led_pin(m: Module, platform: Any) -> Any:
    """The signal that lights LED 0, or else RGB LED 0 in green. With neither, it drives nothing."""
    if (name := led_name(platform)) is None:
        return Signal(name="no_led")
    return output_pin(m, platform, name, part="g" * (name == "rgb_led"))


def output_pin(m: Module, platform: Any, name: str, number: int = 0, part: str = "") -> Any:
    """The signal that drives one of the platform's pins."""
    if (name, number) not in platform.resources:
        raise DbacError(f"the platform has no {name} {number}, which this design needs")
    port = platform.request(name, number, dir="-")
    buffer = io.Buffer(io.Direction.Output, getattr(port, part) if part else port)
    m.submodules[f"{name}_{number}"] = buffer
    return buffer.o


def keep_configured(m: Module, platform: Any) -> None:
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
    esp32 = platform.request("esp32", dir="-")  # the board's file gives both PULLMODE=UP
    m.submodules.esp32_gpio0 = Instance("IB", a_keep=1, i_I=esp32.gpio0.io, o_O=Signal())
    m.submodules.esp32_en = Instance("IB", a_keep=1, i_I=esp32.en.io, o_O=Signal())
