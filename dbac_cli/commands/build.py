"""``dbac build``."""

from typing import Any

import click

from .. import options
from ..output import activity, report


@click.command("build")
@options.design_argument
@click.option("--board", required=True, help="icebreaker, icestick, ulx3s or tangnano9k.")
@click.option("-o", "--output", metavar="DIR", required=True, help="For the bitstream and reports.")
@options.baud_option
@click.option("--mhz", type=float, help="The clock rate to meet.  [default: the board's]")
@click.option("--loopback", is_flag=True, help="Feed a checker and light an LED; no UART.")
@click.option("--program", is_flag=True, help="Load the bitstream with openFPGALoader.")
@options.width_option
@options.json_option
def command(
    design: Any, board: str, output: str, program: bool, as_json: bool, **settings: Any
) -> None:
    """Build a bitstream that sends the design over the board's UART."""
    import dbac_hdl

    with activity("building"):
        result = dbac_hdl.build(design, board, output, **settings)
    lines = [f"wrote {result.bitstream} for a clock of {result.clock_mhz:g} MHz"]
    for name, figures in ("board design", result.total), ("core alone", result.core):
        lines.append(
            f"{name}: {figures.luts} LUTs, {figures.flip_flops} flip-flops, "
            f"{figures.block_rams} block RAMs, Fmax {figures.fmax_mhz} MHz"
        )
    if program:
        dbac_hdl.program(result.bitstream, board)
        lines.append(f"programmed the {board}")
    report(as_json, {**result.summary(), "recipe": design.recipe, "board": board}, lines)
