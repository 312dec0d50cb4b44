"""The flags that choose a core, for ``export``, ``simulate`` and ``prove``."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from dbac_model import Card, Code, DbacError, Register1D
from dbac_model.recipes.parse import arrays_of

from . import options

if TYPE_CHECKING:
    from dbac_hdl import Raster
    from dbac_hdl.streams.stream_core import StreamCore

_ROLES = {
    "lookup": "The core that gives the cell at any place.",
    "locator": "The core that gives the place of a window.",
    "checker": "The core that locks on to the stream and counts errors.",
}


@dataclass(frozen=True)
class Choice:
    """A core, as the flags describe it. ``codewords`` is left here if no raster took it."""

    design: Code | Register1D | Card
    role: str
    raster: "Raster | None"
    width: int | None
    msb_first: bool
    codewords: range | None
    status: bool = False

    def build(self, *, seek: bool = False, status: bool = False) -> "StreamCore":
        import dbac_hdl

        _check_status(status, self.role)
        if self.role == "generator":
            return dbac_hdl.generator(
                self.design,
                seek=seek,
                width=self.width,
                msb_first=self.msb_first,
                raster=self.raster,
            )
        if seek:
            raise DbacError(f"--{self.role} takes no --seek")
        return self._receiver(status or self.status)

    def _receiver(self, status: bool) -> "StreamCore":
        import dbac_hdl
        from dbac_model.interface import code_of

        design = self.design
        width, msb_first = self.width, self.msb_first
        if self.role == "checker":
            return dbac_hdl.checker(
                design, width=width, msb_first=msb_first, raster=self.raster, status=status
            )
        code = code_of(design, f"a {self.role}")
        if self.role == "locator" and self.raster:
            return dbac_hdl.RasterLocator(code, self.raster, width=width, msb_first=msb_first)
        if self.raster or width is not None or msb_first:
            hint = "; for a stream of pixels add --raster" if self.role == "locator" else ""
            raise DbacError(f"--{self.role} stands alone: it has no beats to shape{hint}")
        return dbac_hdl.Lookup(code) if self.role == "lookup" else dbac_hdl.Locator(code)

    def without_codewords(self) -> "Choice":
        if self.codewords is not None:
            raise DbacError("--codewords chooses the frames of --raster, or a generator's run")
        return self


def core_options(command: options.Command) -> options.Command:
    """DESIGN and those flags, passed on as one ``core``."""

    @functools.wraps(command)
    def with_core(
        *,
        design: Code | Register1D | Card,
        raster: bool,
        region: str | None,
        cell: int | None,
        pixel: str | None,
        codewords: str | None,
        width: int | None,
        msb_first: bool,
        status: bool,
        **others: object,
    ) -> object:
        role = _role([name for name in _ROLES if others.pop(name)])
        _check_status(status, role)
        if raster or codewords is not None or role in ("lookup", "locator"):
            design = arrays_of(design)
        if raster and not isinstance(design, Code):
            raise DbacError(
                "--raster is for a code, such as 256x256:4x4, and not for a register or a card"
            )
        chosen = options.codeword_range(codewords, design)
        if raster:
            core = Choice(
                design, role, _raster(region, chosen, cell, pixel), width, msb_first, None, status
            )
        elif region is not None or cell is not None:
            raise DbacError("--region and --cell go with --raster")
        elif pixel is not None:
            raise DbacError("--pixel goes with --raster; a card is written as card:640x480:rgb565")
        else:
            core = Choice(design, role, None, width, msb_first, chosen, status)
        return command(core=core, **others)

    decorators: list[options.Command] = [
        options.design_or_card_argument,
        click.option(
            "--raster", is_flag=True, help="Pixels in reading order, as AXI4-Stream video."
        ),
        click.option(
            "--region", metavar="ROW,COL,HEIGHT,WIDTH", help="The cells of a frame; it wraps."
        ),
        click.option("--cell", type=int, metavar="PIXELS", help="A cell's side in a raster."),
        click.option(
            "--pixel", metavar="FORMAT", help="A raster in black and white pixels, as in rgb888."
        ),
        options.codewords_option,
        options.width_option,
        options.msb_first_option,
        *(click.option(f"--{role}", is_flag=True, help=text) for role, text in _ROLES.items()),
        click.option(
            "--status",
            is_flag=True,
            help="With --checker: the beats compared, locks lost, idle, and the first error.",
        ),
    ]
    wrapped: options.Command = with_core
    for decorator in reversed(decorators):
        wrapped = decorator(wrapped)
    return wrapped


def _role(named: list[str]) -> str:
    if len(named) > 1:
        raise DbacError(f"--{named[0]} stands alone; it cannot go with --{named[1]}")
    return named[0] if named else "generator"


def _check_status(status: bool, role: str) -> None:
    if status and role != "checker":
        raise DbacError("--status goes with --checker")


def _raster(
    region: str | None, codewords: range | None, cell: int | None, pixel: str | None
) -> "Raster":
    from dbac_hdl import Raster

    frames = range(1) if codewords is None else codewords
    return Raster(options.region(region), frames, 1 if cell is None else cell, pixel)
