"""The flags that choose a core, for ``export``, ``simulate`` and ``prove``."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from dbac_model import Code, DbacError

from . import options

if TYPE_CHECKING:
    from dbac_hdl import Raster

_ROLES = {
    "lookup": "The core that gives the cell at any place.",
    "locator": "The core that gives the place of a window.",
    "checker": "The core that locks on to the stream and counts errors.",
}


@dataclass(frozen=True)
class Choice:
    """A core, as the flags describe it. ``codewords`` is left here if no raster took it."""

    design: Any
    role: str
    raster: "Raster | None"
    width: int | None
    msb_first: bool
    codewords: range | None
    status: bool = False

    def build(self, *, seek: bool = False, status: bool = False) -> Any:
        import dbac_hdl

        status = status or self.status
        if status and self.role != "checker":
            raise DbacError("--status goes with --checker")
        beats: Any = {"width": self.width, "msb_first": self.msb_first}
        if self.role == "generator":
            return dbac_hdl.generator(self.design, seek=seek, raster=self.raster, **beats)
        if seek:
            raise DbacError(f"--{self.role} takes no --seek")
        if self.role == "checker":
            return dbac_hdl.checker(self.design, raster=self.raster, status=status, **beats)
        if self.role == "locator" and self.raster:
            return dbac_hdl.RasterLocator(self.design, self.raster, **beats)
        if self.raster or self.width is not None or self.msb_first:
            hint = "; for a stream of pixels add --raster" * (self.role == "locator")
            raise DbacError(f"--{self.role} stands alone: it has no beats to shape{hint}")
        return (dbac_hdl.Lookup if self.role == "lookup" else dbac_hdl.Locator)(self.design)

    def without_codewords(self) -> "Choice":
        if self.codewords is not None:
            raise DbacError("--codewords chooses the frames of --raster, or a generator's run")
        return self


def core_options(command: options.Command) -> options.Command:
    """DESIGN and those flags, passed on as one ``core``."""

    @functools.wraps(command)
    def with_core(
        design: Any, raster: bool, region: str | None, cell: int | None, **others: Any
    ) -> Any:
        roles = [role for role in _ROLES if others.pop(role)]
        if len(roles) > 1:
            raise DbacError(f"--{roles[0]} stands alone; it cannot go with --{roles[1]}")
        if raster and not isinstance(design, Code):
            raise DbacError("--raster is for a code, such as 256x256:4x4, and not for a register")
        chosen, shown = options.codeword_range(others.pop("codewords"), design), None
        if raster:
            from dbac_hdl import Raster

            shown = Raster(
                options.region(region),
                range(1) if chosen is None else chosen,
                1 if cell is None else cell,
            )
        elif region is not None or cell is not None:
            raise DbacError("--region and --cell go with --raster")
        beats = others.pop("width"), others.pop("msb_first")
        role = roles[0] if roles else "generator"
        status = others.pop("status")
        if status and role != "checker":
            raise DbacError("--status goes with --checker")
        core = Choice(design, role, shown, *beats, None if raster else chosen, status)
        return command(core=core, **others)

    decorators: list[options.Command] = [
        options.design_argument,
        click.option(
            "--raster", is_flag=True, help="Pixels in reading order, as AXI4-Stream video."
        ),
        click.option(
            "--region", metavar="ROW,COL,HEIGHT,WIDTH", help="The cells of a frame; it wraps."
        ),
        click.option("--cell", type=int, metavar="PIXELS", help="A cell's side in a raster."),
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
