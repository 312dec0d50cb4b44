"""``dbac generate``."""

import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict, Unpack

import click

from dbac_model import (
    Arrays,
    Card,
    Code,
    DbacError,
    Pattern,
    Register1D,
    Register2D,
    write_arrays,
    write_frames,
)
from dbac_model.formats.atomic import ending_of
from dbac_model.formats.pages import Layout
from dbac_model.formats.style import Style
from dbac_model.recipes.parse import arrays_of

from .. import options
from ..output import data_on_stdout, report
from ..status import hush, progress, say

_UNASKED_CELLS = 1 << 24  # the most that are shown with no -o
_NOT_FOR_CARDS = (
    "codewords", "region", "wrap", "cycles", "start", "msb_first", "cell", "paper", "overlap",
    "invert",
)  # fmt: skip


class _Format(TypedDict):
    """The options that go to ``write_arrays`` as they are."""

    form: str | None
    width: int | None
    msb_first: bool
    cell: str | None
    paper: str | None
    overlap: int | None
    invert: bool


@click.command("generate")
@options.any_design_argument
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help=".txt .csv .npy .bin .hex .mem .png .pbm .svg .pdf, or -. "
    "For a card: .png .ppm .rgb .hex .npy.",
)
@click.option("--format", "form", metavar="ENDING", help="The format, if the name does not say it.")
@options.codewords_option
@click.option("--frames", metavar="A:B", help="A card's frames A to B - 1, or one frame A.")
@click.option("--region", metavar="ROW,COL,HEIGHT,WIDTH", help="Part of each codeword; it wraps.")
@click.option(
    "--wrap", is_flag=True, help="Add rows and columns, so a flat print has every window."
)
@click.option(
    "--cycles",
    type=int,
    metavar="N",
    help="Bits of a 1D register, by default a period; or columns of a 2D register.",
)
@click.option("--start", type=int, metavar="N", help="The first step of a register.")
@options.width_option
@options.msb_first_option
@click.option(
    "--cell", metavar="SIZE", help="Pixels for .png and .pbm; 5mm or 0.2in for .svg, .pdf."
)
@click.option("--paper", metavar="a4|letter", help="Split over pages.  [default for .pdf: a4]")
@click.option("--overlap", type=int, metavar="CELLS", help="Cells that neighbouring pages share.")
@click.option("--invert", is_flag=True, help="Draw 1 as black.")
@options.json_option
def command(
    design: Code | Pattern | Register1D | Register2D | Card,
    output: str | None,
    codewords: str | None,
    frames: str | None,
    region: str | None,
    wrap: bool,
    cycles: int | None,
    start: int | None,
    as_json: bool,
    **settings: Unpack[_Format],
) -> None:
    """Write a design's arrays, computed by the model. With no -o, show them.

    A size such as 16x32:3x3 means arrays of 16 rows and 32 columns, in which no window of 3 rows
    and 3 columns occurs twice. 'dbac choose' names the size and the region for a screen or a paper.
    """
    if isinstance(design, Card):
        _write_card(design, output, frames, as_json, settings)
        return
    if frames is not None:
        raise DbacError("--frames is for a card, such as card:1920x1080")
    if isinstance(design, Register2D) and cycles is not None:
        if codewords is not None or region is not None or wrap:
            raise DbacError("--cycles goes with no --codewords, --region or --wrap")
        arrays = Arrays.of_columns(design.advanced(start or 0), cycles)
    elif isinstance(design, Register1D):
        options.codeword_range(codewords, design)  # it refuses any
        if region is not None or wrap:
            raise DbacError("a 1D register takes no --region or --wrap; use --state and --cycles")
        arrays = _bits(design, start, cycles, settings["width"])
    else:
        if cycles is not None or start is not None:
            raise DbacError(
                "--cycles and --start are for 1D registers; use --codewords or --region. "
                "A 2D register takes --start with --cycles"
            )
        code = arrays_of(design)
        chosen = options.codeword_range(codewords, code)
        arrays = Arrays.of_code(code, chosen, options.region(region), wrap=wrap)

    facts = {"shape": arrays.shape, "recipe": design.recipe}
    if output is None:
        _show(arrays, facts, as_json, settings)
        return
    with progress("cells") as update:
        files = write_arrays(output, arrays, progress=update, **settings)
    if not data_on_stdout():
        pages = _pages(files, arrays, settings)
        written = {"files": list(map(str, files)), "pages": pages}
        report(as_json, {**facts, **written}, [_wrote(files, arrays, pages)])


def _write_card(
    card: Card, output: str | None, frames: str | None, as_json: bool, settings: _Format
) -> None:
    given = click.get_current_context().params
    for name in _NOT_FOR_CARDS:
        if given[name] is not None and given[name] is not False:
            raise DbacError(f"a card takes no --{name.replace('_', '-')}; choose with --frames")
    if output is None:
        raise DbacError("a card needs -o, with a .png, .ppm, .rgb, .hex or .npy file, or -")
    chosen = options.number_range("--frames", "0" if frames is None else frames, card.frames)
    with progress("frames") as update:
        files = write_frames(
            output, card, chosen, form=settings["form"], width=settings["width"], progress=update
        )
    if not data_on_stdout():
        facts = {"shape": [len(chosen), *card.shape], "recipe": card.recipe}
        count = "1 frame" if len(chosen) == 1 else f"{len(chosen):,} frames"
        line = f"wrote {_names(files)}: {count} of {card.recipe}"
        report(as_json, {**facts, "files": list(map(str, files))}, [line])


def _bits(register: Register1D, start: int | None, cycles: int | None, width: int | None) -> Arrays:
    if start:
        register = register.advanced(start)
    arrays = Arrays.of_register(register, cycles)
    if width and width > 0:  # the register runs on to fill the last word
        return Arrays.of_register(register, arrays.cells + -arrays.cells % width)
    return arrays


def _show(arrays: Arrays, facts: Mapping[str, object], as_json: bool, settings: _Format) -> None:
    """As JSON, as a drawing in a terminal, or as a file on standard output."""
    if arrays.cells > _UNASKED_CELLS:
        raise DbacError(
            "that is too large to show; narrow it with --region or --codewords, or use -o"
        )
    if as_json:
        report(True, {**facts, "arrays": arrays.whole().tolist()}, [])
    elif sys.stdout.isatty() and not arrays.flat:
        from dbac_model.formats.show import terminal_drawing

        say(terminal_drawing(arrays, shutil.get_terminal_size().columns, settings["invert"]))
    else:
        if sys.stdout.isatty():
            hush()
        write_arrays("-", arrays, **settings)


def _names(files: list[Path]) -> str:
    return str(files[0]) if len(files) == 1 else f"{files[0]} to {files[-1]}"


def _pages(files: list[Path], arrays: Arrays, settings: _Format) -> int | None:
    """How many were written. None for a format that has no pages."""
    form = (settings["form"] or ending_of(files[0], "txt")).lower().lstrip(".")
    if form == "svg":
        return len(files)
    if form == "pdf":
        style = Style(settings["cell"], settings["paper"] or "a4", settings["overlap"])
        return len(Layout(arrays, style).pages)
    return None


def _wrote(files: list[Path], arrays: Arrays, pages: int | None) -> str:
    names = _names(files)
    if arrays.flat:
        line = f"wrote {names}: {arrays.cells} bits"
    else:
        count, height, width = arrays.shape
        line = f"wrote {names}: {count} x {height} x {width} cells"
    if pages is None:
        return line
    return f"{line} on 1 page" if pages == 1 else f"{line} on {pages} pages"
