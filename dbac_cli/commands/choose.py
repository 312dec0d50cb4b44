"""``dbac choose``."""

from dataclasses import asdict

import click

from dbac_model import Choice, Guarantee, choose
from dbac_model.choosing.choose import PHOTO_PIXELS

from .. import options
from ..output import report


@click.command("choose")
@click.option("--screen", metavar="WIDTHxHEIGHT", help="A screen's or a projector's pixels.")
@click.option("--paper", metavar="a4|letter", help="Or a paper.")
@click.option("--pages", type=int, metavar="N", help="Pages that make one sheet.  [default: 1]")
@click.option(
    "--cell", metavar="SIZE", help="A cell's side: pixels, or a length.  [default: 8, or 2mm]"
)
@click.option(
    "--view",
    metavar="SIZE",
    help="The side of what the camera sees: pixels of the screen, or a length.  "
    "[default: what locate --photo needs]",
)
@options.json_option
def command(
    screen: str | None,
    paper: str | None,
    pages: int | None,
    cell: str | None,
    view: str | None,
    as_json: bool,
) -> None:
    """Name the code for a screen or a paper.

    It says how many misread cells a view bears and whether its orientation is certain. The last
    line is the command that draws the code.
    """
    choice = choose(screen=screen, paper=paper, cell=cell, pages=pages, view=view)
    report(as_json, asdict(choice), _lines(choice))


def _lines(choice: Choice) -> list[str]:
    _, _, rows, columns = choice.region
    unit = " pixels" if choice.pixels else ""
    enough = "enough" if choice.photo_ready else "too few cells"
    return [
        f"{choice.design}, region 0,0,{rows},{columns}: "
        f"{rows} rows and {columns} columns {_extent(choice)}",
        f"proved for any view of {choice.view}{unit} within the region:",
        f"  along the grid: {_proved(choice.aligned)}",
        f"  at any angle: {_proved(choice.any_angle)}",
        f"estimated: {enough} for locate --photo, which needs a view of {choice.photo_view}{unit} "
        f"and {PHOTO_PIXELS} camera pixels a cell",
        choice.command,
    ]


def _extent(choice: Choice) -> str:
    if choice.pixels:
        width, height = choice.pixels
        return f"in {width}x{height} pixels"
    assert choice.pages is not None
    down, across = choice.pages
    if down == across == 1:
        return "on 1 page"
    return f"on {down * across} pages, {down} down and {across} across"


def _proved(proved: Guarantee | None) -> str:
    if proved is None:
        return "nothing, as it may hold no whole window"
    cells = f"{proved.side}x{proved.side} whole cells"
    if proved.orientation_certain:
        return f"{cells}, bears {proved.misread} misread, orientation certain"
    return f"{cells}, bears {proved.misread} misread if upright, orientation not certain"
