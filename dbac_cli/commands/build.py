"""``dbac build``."""

from typing import TYPE_CHECKING

import click

from dbac_model import Code, DbacError
from dbac_model.interface import Design, Raster
from dbac_model.recipes.parse import arrays_of

from .. import options
from ..output import report
from ..status import activity, say

if TYPE_CHECKING:
    from dbac_hdl import Build, Figures

_LASTS = {"flash": "in place of what was there", "SRAM": "until the power goes"}


@click.command("build")
@options.design_or_card_argument
@click.option(
    "--board",
    required=True,
    help="A module of amaranth-boards, such as icebreaker or arty_a7:100.",
)
@click.option("-o", "--output", metavar="DIR", required=True, help="For the bitstream and reports.")
@options.baud_option
@click.option("--mhz", type=float, help="The clock rate to meet.  [default: the board's]")
@click.option("--loopback", is_flag=True, help="Feed a checker and light an LED; no UART.")
@click.option("--program", is_flag=True, help="Load the bitstream with openFPGALoader.")
@options.width_option
@click.option("--video", metavar="MODE", help="Show it on a monitor: 640x480 or 800x600.")
@click.option(
    "--cell", type=int, metavar="PIXELS", help="With --video: a cell's side.  [default: 1]"
)
@click.option(
    "--region",
    metavar="ROW,COL,HEIGHT,WIDTH",
    help="With --video: the cells to show.  [default: a screenful from 0,0]",
)
@click.option(
    "--codewords", metavar="A:B", help="With --video: A to B - 1, one a frame.  [default: 0]"
)
@options.json_option
def command(
    design: Design,
    board: str,
    output: str,
    baud: int,
    mhz: float | None,
    loopback: bool,
    program: bool,
    width: int | None,
    video: str | None,
    cell: int | None,
    region: str | None,
    codewords: str | None,
    as_json: bool,
) -> None:
    """Build a bitstream that sends the design over the board's UART, or shows it as video."""
    import dbac_hdl
    from dbac_hdl.boards.loader import find_loader

    if video is not None:
        design = arrays_of(design)
    raster = _raster(design, video, cell, region, codewords)
    memory = find_loader(board).memory if program else None
    with activity("building"):
        result = dbac_hdl.build(
            design,
            board,
            output,
            baud=baud,
            mhz=mhz,
            width=width,
            loopback=loopback,
            video=video,
            raster=raster,
        )
    lines = _described(result, output)
    if memory and result.bitstream:
        say(f"dbac: writing {result.bitstream} to the {memory} of the {board}", err=True)
        dbac_hdl.program(result.bitstream, board)
        lines.append(f"programmed the {board}: the design is in its {memory}, {_LASTS[memory]}")
    facts = {**result.summary(), "recipe": design.recipe, "board": board, "programmed": memory}
    report(as_json, facts, lines)


def _raster(
    design: Design, video: str | None, cell: int | None, region: str | None, codewords: str | None
) -> Raster | None:
    picture = {"--cell": cell, "--region": region, "--codewords": codewords}
    given = [flag for flag, value in picture.items() if value is not None]
    if not given:
        return None
    if video is None:
        raise DbacError(f"{given[0]} chooses what a monitor shows; add --video 640x480")
    if not isinstance(design, Code):  # build says why it takes no raster
        return Raster()
    return Raster(
        options.region(region),
        options.codeword_range(codewords, design) or range(1),
        1 if cell is None else cell,
    )


def _described(result: "Build", folder: str) -> list[str]:
    project = result.project
    if project and not result.bitstream:
        lines = [
            f"wrote a project for {project.toolchain} to {folder}, and no bitstream: "
            f"{project.toolchain} was not found",
            f"with {', '.join(project.tools)} on PATH, run in that folder: "
            + " ".join(project.command),
        ]
    else:
        lines = [f"wrote {result.bitstream} for a clock of {result.clock_mhz:g} MHz"]
    if video := result.video:
        _, _, rows, columns = video.region
        lines.append(
            f"{video.connector} {video.mode} at {video.refresh_hz:.2f} Hz: "
            f"{rows} rows of {columns} cells, --cell {video.cell}"
        )
        for clock in video.clocks:
            lines.append(f"{clock.name} clock: {clock.mhz:g} MHz, Fmax {clock.fmax_mhz} MHz")
    if not project:
        lines.append(f"board design: {_in_words(result.total)}")
        lines.append(f"core alone: {_in_words(result.core)}")
    return lines + [f"note: {note}" for note in result.notes]


def _in_words(figures: "Figures") -> str:
    return (
        f"{figures.luts} LUTs, {figures.flip_flops} flip-flops, "
        f"{figures.block_rams} block RAMs, Fmax {figures.fmax_mhz} MHz"
    )
