"""Boards by name: from what the user types to an Amaranth platform."""

import copy
import pkgutil
from difflib import get_close_matches
from os.path import commonprefix
from typing import Any, NamedTuple

from amaranth.build import Platform

from dbac_model import DbacError
from dbac_model.extras import require

OWN_PLATFORM = "add one to the platform, and give that to dbac_hdl.build"


class Board(NamedTuple):
    """A module of amaranth-boards, and the name of a class in it."""

    module: str
    platform: str


BOARDS = {
    "icebreaker": Board("icebreaker", "ICEBreakerPlatform"),
    "icestick": Board("icestick", "ICEStickPlatform"),
    # The board comes with several sizes of FPGA, and a bitstream fits one only.
    "ulx3s": Board("ulx3s", "ULX3S_85F_Platform"),
    "ulx3s-12f": Board("ulx3s", "ULX3S_12F_Platform"),
    "ulx3s-25f": Board("ulx3s", "ULX3S_25F_Platform"),
    "ulx3s-45f": Board("ulx3s", "ULX3S_45F_Platform"),
    "tangnano9k": Board("tang_nano_9k", "TangNano9kPlatform"),
}


class BoardChoice(NamedTuple):
    """The platform that a name means, and the other variants if the name left the choice open."""

    platform: type[Platform]
    others: list[str]


def board_class(name: str) -> BoardChoice:
    """A name is one of ``BOARDS``, a module of amaranth-boards, or MODULE:VARIANT.

    The variant is what tells the class from the module's others: 100 for ArtyA7_100Platform. Its
    whole name serves too.
    """
    if name in BOARDS:
        board = BOARDS[name]
        loaded = require(f"amaranth_boards.{board.module}", "fpga")
        return BoardChoice(getattr(loaded, board.platform), [])
    module, _, variant = name.partition(":")
    variants = _variants(module)
    if not variant:
        first, *others = variants
        return BoardChoice(variants[first], others)
    for short_name, platform in variants.items():
        full_name = f"{module}:{platform.__name__}"
        if name.lower() in (short_name.lower(), full_name.lower()):
            return BoardChoice(platform, [])
    raise DbacError(f"{module} has no variant {variant!r}; choose from {', '.join(variants)}")


def _variants(module: str) -> dict[str, type[Platform]]:
    """A module's platforms, under their names MODULE:VARIANT."""
    platforms = _platforms(module)
    shared = commonprefix([platform.__name__ for platform in platforms])  # noqa: RUF071
    variants = {}
    for platform in platforms:
        variant = platform.__name__.removesuffix("Platform")[len(shared) :].strip("_")
        variants[f"{module}:{variant or platform.__name__}"] = platform
    return variants


def _platforms(module: str) -> list[type[Platform]]:
    """The public platforms that a module of amaranth-boards defines."""
    package = require("amaranth_boards", "fpga")
    modules = [found.name for found in pkgutil.iter_modules(package.__path__) if not found.ispkg]
    if module not in modules:
        raise _unknown_board(module, modules)
    loaded = require(f"amaranth_boards.{module}", "fpga")
    platforms = []
    for name, thing in vars(loaded).items():
        if name.startswith("_") or not isinstance(thing, type):
            continue
        if issubclass(thing, Platform) and thing.__module__ == loaded.__name__:
            platforms.append(thing)
    return platforms


def _unknown_board(name: str, modules: list[str]) -> DbacError:
    message = (
        f"unknown board {name!r}; take icebreaker, icestick, ulx3s, tangnano9k or any module "
        "of amaranth-boards"
    )
    near = [module for module in modules if name and module.startswith(name.lower())]
    if not near:
        near = get_close_matches(name.lower(), [*BOARDS, *modules])
    if near:
        message += f", such as {' or '.join(near)}"
    return DbacError(message)


def board_platform(board: str | Platform) -> Platform:
    """A new platform, for a name or like a given one. A platform serves for one build only."""
    if isinstance(board, str):
        chosen = board_class(board).platform
        try:
            platform = chosen()
        except (TypeError, ValueError) as error:
            raise DbacError(f"Amaranth cannot set up {chosen.__name__}: {error}") from None
    else:
        platform = copy.deepcopy(board)
    if platform.default_clk is None:
        raise DbacError(f"{type(platform).__name__} has no clock; {OWN_PLATFORM}")
    return platform


def clock_mhz(platform: Platform) -> float:
    """The rate of the board's oscillator."""
    return float(platform.default_clk_frequency) / 1e6


def clock_name(platform: Platform) -> str:
    """The resource of the board's oscillator, or its primitive if it is on the chip."""
    return str(platform.default_clk)


def toolchain_name(platform: Platform) -> str:
    """Such as "Vivado". All of Amaranth's platforms have one, but their base class need not."""
    return str(getattr(platform, "toolchain", type(platform).__name__))


def required_tools(platform: Platform) -> tuple[str, ...]:
    names: Any = platform.required_tools  # the stubs give it no type
    return tuple(names)
