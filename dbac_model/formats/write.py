"""Writing arrays in the format that a file's ending names, whole or not at all."""

import shutil
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from numpy.typing import ArrayLike

from .. import limits
from ..arrays import Arrays
from ..errors import DbacError
from ..ints import log2
from . import plain, raster, vector, words
from .atomic import StrPath, ending_of, is_stream, replacing, writing
from .pages import Layout
from .sheet import Sheet
from .style import Style

Writer = Callable[[BinaryIO], None]


class _Format(NamedTuple):
    most: int  # cells, or pixels for .png and .pbm
    least_bytes: float  # that each of them takes


_FORMATS = {
    "npy": _Format(limits.WRITTEN_CELLS, 1),
    "txt": _Format(limits.WRITTEN_CELLS, 1),
    "csv": _Format(limits.WRITTEN_CELLS, 2),
    "hex": _Format(limits.WRITTEN_CELLS, 1 / 4),
    "mem": _Format(limits.WRITTEN_CELLS, 1),
    "bin": _Format(limits.STREAMED_CELLS, 1 / 8),
    "pbm": _Format(limits.STREAMED_CELLS, 1 / 8),
    "png": _Format(limits.PIXELS, 0),
    "svg": _Format(limits.DRAWN_CELLS, 0),
    "pdf": _Format(limits.DRAWN_CELLS, 0),
}


def plan_files(
    path: StrPath, arrays: Arrays, form: str | None = None, style: Style | None = None
) -> dict[Path, Writer]:
    """Each file and what writes it. Whatever is refused is refused here, before any work."""
    target = Path(path)
    style = style or Style()
    form = (form or ending_of(path, "txt")).lower().lstrip(".")
    if form not in _FORMATS:
        raise DbacError(f"cannot tell the format of {path}; end it in .{', .'.join(_FORMATS)}")
    if form not in ("svg", "pdf") and (style.paper or style.overlap is not None):
        raise DbacError("--paper and --overlap go with .pdf and .svg")
    if form not in ("hex", "mem") and (style.width is not None or style.msb_first):
        raise DbacError("--width and --msb-first go with .hex and .mem")

    if form in ("png", "pbm"):
        return {target: _raster_writer(path, arrays, form, style)}
    _check_size(path, form, arrays.cells, "cells")
    if form == "pdf":
        layout = Layout(arrays, replace(style, paper=style.paper or "a4"))
        return {target: partial(vector.write_pdf, layout=layout)}
    if form == "svg":
        return _svg_files(path, Layout(arrays, style))
    if style.cell is not None or style.invert:
        raise DbacError("--cell and --invert go with pictures: .png, .pbm, .svg and .pdf")
    return {target: _cells_writer(arrays, form, style)}


def _raster_writer(path: StrPath, arrays: Arrays, form: str, style: Style) -> Writer:
    sheet = Sheet.of(arrays, style.pixels, style.invert)
    height, width = sheet.pixels
    _check_size(path, form, height * width, "pixels")
    enlarged = sheet.pixels != arrays.shape[1:]
    if enlarged and width * sheet.cell > limits.PIXELS // 4:  # a row of cells is drawn at once
        raise DbacError("that is too wide to enlarge; narrow it with --region")
    draw = raster.write_png if form == "png" else raster.write_pbm
    return partial(draw, arrays=arrays, sheet=sheet)


def _svg_files(path: StrPath, layout: Layout) -> dict[Path, Writer]:
    """An SVG has one page, so several go to name-1.svg, name-2.svg and so on."""
    target = Path(path)
    several = len(layout.pages) > 1
    if several and is_stream(path):
        where = "standard output" if path == "-" else path
        raise DbacError(f"several SVG pages cannot go to {where}; name a file")
    files: dict[Path, Writer] = {}
    for number, page in enumerate(layout.pages, 1):
        name = target.with_stem(f"{target.stem}-{number}") if several else target
        files[name] = partial(vector.write_svg, layout=layout, page=page)
    return files


def _cells_writer(arrays: Arrays, form: str, style: Style) -> Writer:
    if form in ("hex", "mem"):
        return partial(
            words.write_words,
            arrays=arrays,
            width=words.word_width(arrays, style.width),
            msb_first=style.msb_first,
            digit_bits=4 if form == "hex" else 1,
        )
    if form == "npy":
        return partial(plain.write_npy, arrays=arrays)
    if form == "bin":
        return partial(plain.write_packed, arrays=arrays)
    return partial(plain.write_text, arrays=arrays, separator=b"," if form == "csv" else b"")


def _check_size(path: StrPath, form: str, count: int, unit: str) -> None:
    most, least_bytes = _FORMATS[form]
    if count > most:
        raise DbacError(
            f"a .{form} file may have 2^{log2(most)} {unit}, and this needs 2^{log2(count)} or "
            "more; narrow it with --region or --codewords"
        )
    target = Path(path)
    if is_stream(path) or target.is_dir() or not target.parent.is_dir():
        return
    needed = count * least_bytes
    free = shutil.disk_usage(target.parent).free
    if needed > free:
        raise DbacError(
            f"{target} needs {needed / 1e6:,.0f} MB, and the disk has {free / 1e6:,.0f} MB "
            "free; narrow it with --region or --codewords"
        )


def write_arrays(
    path: StrPath,
    arrays: Arrays | ArrayLike,
    *,
    form: str | None = None,
    cell: str | int | None = None,
    paper: str | None = None,
    overlap: int | None = None,
    invert: bool = False,
    progress: Callable[[int, int], object] | None = None,
    width: int | None = None,
    msb_first: bool = False,
) -> list[Path]:
    """Write arrays to a file, or to standard output for ``-``. Returns the files written.

    Args:
        path: Its ending picks the format, unless ``form`` does. A stream with none gets text.
        arrays: ``Arrays``, or zeros and ones in memory.
        cell: Pixels for .png and .pbm, or a length such as "5mm" for .svg and .pdf.
        paper, overlap: "a4" or "letter", and the cells that neighbouring pages share.
        invert: Draw 1 as black.
        progress: Gets the cells done and their total.
        width, msb_first: The bits in a word of .hex and .mem, and whether the first is on top.

    >>> (file,) = write_arrays("torus.png", Arrays.of_code(design("16x32:3x3")), cell=4)
    >>> read_arrays(file).shape
    (1, 16, 32)
    """
    source = arrays if isinstance(arrays, Arrays) else Arrays.of(arrays)
    if progress:
        source = source.watched(progress)
    if str(path) == "-":
        path = "-"
    files = plan_files(path, source, form, Style(cell, paper, overlap, invert, width, msb_first))
    if is_stream(path):
        with writing(path) as stream:
            files[Path(path)](stream)
        return [] if path == "-" else list(files)
    with ExitStack() as stack:  # no file takes its name until all are whole
        for name, write in files.items():
            scratch = stack.enter_context(replacing(name))
            with scratch.open("wb") as file:
                write(file)
    return list(files)
