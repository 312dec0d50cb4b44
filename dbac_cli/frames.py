"""The flags and the lines that ``check`` has for frames of video."""

import functools
from typing import TYPE_CHECKING

import click

from dbac_model import Card, Code, DbacError, Register1D

from . import options
from .output import amount

if TYPE_CHECKING:
    from dbac_sim import Check, FrameCheck

_MARKS = {
    "user": "The bit that marks a frame's first beat, as tuser does.",
    "de": "The data enable of parallel video.",
    "vsync": "Its vertical sync, of either polarity.",
    "hsync": "Its horizontal sync, of either polarity.",
}


def frame_options(command: options.Command) -> options.Command:
    """Those of a raster are passed on as one ``raster``, which is None without --raster."""

    @functools.wraps(command)
    def with_raster(
        *,
        design: Code | Register1D | Card,
        raster: bool,
        region: str | None,
        cell: int | None,
        codewords: str | None,
        pixel: str | None,
        **others: object,
    ) -> object:
        if not raster:
            if (region, cell, codewords, pixel) != (None, None, None, None):
                raise DbacError("--region, --cell, --codewords and --pixel go with --raster")
            return command(design=design, raster=None, **others)
        from dbac_model.interface import Raster, code_of

        frames = options.codeword_range(codewords, code_of(design, "--raster")) or range(1)
        shown = Raster(options.region(region), frames, 1 if cell is None else cell, pixel)
        return command(design=design, raster=shown, **others)

    decorators: list[options.Command] = [
        click.option("--raster", is_flag=True, help="The code is shown as frames of video."),
        click.option("--region", metavar="ROW,COL,HEIGHT,WIDTH", help="The cells of a frame."),
        click.option("--cell", type=int, metavar="PIXELS", help="A cell's side in a raster."),
        options.codewords_option,
        click.option("--pixel", metavar="FORMAT", help="A raster's pixels, as in rgb888."),
        *(click.option(f"--{role}", metavar="NAME", help=text) for role, text in _MARKS.items()),
        click.option("--diff", metavar="F.png", help="Draw where each pixel of a frame came from."),
    ]
    wrapped: options.Command = with_raster
    for decorator in reversed(decorators):
        wrapped = decorator(wrapped)
    return wrapped


def _of_frames(result: "Check") -> "FrameCheck | None":
    if not hasattr(result, "faults"):  # which spares other checks the import
        return None
    from dbac_sim import FrameCheck

    return result if isinstance(result, FrameCheck) else None


def verdict(result: "Check") -> str | None:
    """The first line, or None if it was no check of frames."""
    checked = _of_frames(result)
    if checked is None:
        return None
    frames = "1 frame" if checked.frames == 1 else f"{amount(checked.frames)} frames"
    if checked.start:
        frames += f" from {checked.start}"
    pixels = f"{amount(checked.mismatches)} of {amount(checked.cycles)} pixels differ"
    return f"{'ok' if checked.ok else 'FAILED'}: {frames}, {pixels}"


def fault_lines(result: "Check") -> list[str]:
    checked = _of_frames(result)
    faults = checked.faults if checked else ()
    return [f"{fault.diagnosis or 'no diagnosis'}: {fault.sentence}" for fault in faults]
