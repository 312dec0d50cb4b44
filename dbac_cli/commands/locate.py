"""``dbac locate``."""

import os
import re
from dataclasses import asdict

import click
import numpy as np
from numpy.typing import ArrayLike

from dbac_model import (
    Code,
    DbacError,
    Decoding,
    Match,
    Pattern,
    Register1D,
    RunDecoding,
    decode,
    decode_run,
    read_patch,
)
from dbac_model.decoding.chance import MAX_CHANCE
from dbac_model.recipes.parse import arrays_of

from .. import options
from ..output import report
from ..status import activity

_FOREIGN = {
    "chance": "no place that was tried fits it better than noise would",
    "plain": "the patch is too plain, like a dark frame or stripes, for its fit to mean anything",
    "elsewhere": "it fits a place outside the search far better than any inside",
}


@click.command("locate")
@options.design_or_pattern_argument
@click.argument("patch")
@click.option("--any-orientation", is_flag=True, help="The patch may be turned or mirrored.")
@options.codewords_option
@click.option("--region", metavar="ROW,COL,HEIGHT,WIDTH", help="Search only what was printed.")
@click.option("--no-wrap", is_flag=True, help="The arrays are flat; no patch crosses an edge.")
@click.option("--likely", is_flag=True, help="Accept the best place found, without a proof.")
@click.option(
    "--max-chance",
    type=float,
    metavar="P",
    help="Refuse a fit that noise would reach at over P places.  [default: 1e-4]",
)
@click.option("--photo", is_flag=True, help="PATCH is a photograph: find its cells and corners.")
@click.option("-o", "--output", metavar="FILE", help="With --photo: write the corners as .csv.")
@click.option("--overlay", metavar="FILE", help="With --photo: draw them on the picture, as .png.")
@options.image_options
@options.json_option
def command(
    design: Code | Pattern | Register1D,
    patch: str,
    any_orientation: bool,
    codewords: str | None,
    region: str | None,
    no_wrap: bool,
    likely: bool,
    max_chance: float | None,
    photo: bool,
    output: str | None,
    overlay: str | None,
    cell: float | None,
    invert: bool,
    as_json: bool,
) -> int:
    """Find where a patch lies. PATCH is a file, or cells such as 010/1?0/001.

    A file may hold grey levels or probabilities. DESIGN may be any array and a window, such as
    field.png:5x5. For a 1D register PATCH is a run of bits, and the answer is the step at which
    they begin.

    With --photo, PATCH is an ordinary picture of a print or a screen, at any angle and scale.
    Turns are always searched, and --any-orientation adds mirror images.

    Exits 1 if no single place fits best, or if the best fit may be luck.
    """
    design = arrays_of(design)
    if photo:
        from ..photographs import PhotoFiles, locate_in_photo

        if cell is not None or max_chance is not None:
            raise DbacError("--photo takes no --cell or --max-chance; it needs neither")
        return locate_in_photo(
            design,
            patch,
            PhotoFiles(output, overlay),
            any_orientation=any_orientation,
            codewords=codewords,
            region=region,
            wrap=not no_wrap,
            invert=invert,
            as_json=as_json,
        )
    if output is not None or overlay is not None:
        raise DbacError("-o and --overlay are for the corners in a photograph; add --photo")

    limit = MAX_CHANCE if max_chance is None else max_chance
    if isinstance(design, Register1D):
        bits = _cells(patch, cell, invert, soft=False)
        for_codes = {
            "--any-orientation": any_orientation,
            "--codewords": codewords is not None,
            "--likely": likely,
            "--no-wrap": no_wrap,
            "--region": region is not None,
        }
        for flag, given in for_codes.items():
            if given:
                raise DbacError(f"{flag} is for codes, not 1D registers")
        return _locate_run(design, bits, limit, as_json)

    cells = _cells(patch, cell, invert, soft=True)
    chosen = options.codeword_range(codewords, design)
    area = options.region(region)
    with activity("locating"):
        result = decode(
            design,
            cells,
            any_orientation=any_orientation,
            codewords=chosen,
            region=area,
            wrap=not no_wrap,
            likely=likely,
            max_chance=limit,
        )
    lacks_zero = isinstance(design, Code) and design.lacks_zero_window
    absent = lacks_zero and not result.match and _is_black(cells)
    lines = _lines(result, likely)
    if absent:
        lines.append("the zero window is absent from this code")
    report(as_json, {**_facts(result), "absent": absent}, lines)
    return 0 if result.match else 1


def _cells(patch: str, cell: float | None, invert: bool, soft: bool) -> ArrayLike:
    """The cells that the argument spells, unless it names a file."""
    if re.fullmatch(r"[01?/ xX]+", patch) and not os.path.isfile(patch):
        return re.sub("[xX]", "?", patch)
    return read_patch(patch, cell=cell, invert=invert, soft=soft)


def _is_black(cells: ArrayLike) -> bool:
    if isinstance(cells, str):
        return set(cells) <= set("0/ ")
    return not np.asarray(cells).any()


def _facts(result: Decoding) -> dict[str, object]:
    place = result.match._asdict() if result.match else dict.fromkeys(Match._fields)
    return {
        "ok": bool(result.match),
        "outcome": result.outcome,
        **place,
        "margin": result.margin,
        "ties": [match._asdict() for match in result.ties],
        "chance": result.chance,
        "reason": result.reason,
    }


def _lines(result: Decoding, likely: bool) -> list[str]:
    if result.match:
        if result.outcome == "likely":
            rivals = "likely: no rival was met, but there is no proof"
        else:
            rivals = f"every other place has at least {result.margin} more"
        return [_place(result.match), rivals, *_chance_lines(result)]
    if result.ties:
        same_errors = len({match.errors for match in result.ties}) == 1
        how = "equally well" if same_errors else "about equally well"
        return [f"ambiguous: these places fit {how}", *map(_place, result.ties)]
    if result.reason:
        return [f"foreign: {_FOREIGN[result.reason]}", *_chance_lines(result)]
    if likely:
        return ["undecided: too many cells are unknown for the search"]
    return [
        "undecided: the patch is too damaged to prove its place, or is not of this code",
        "--likely accepts the best place found, without a proof",
    ]


def _chance_lines(result: Decoding) -> list[str]:
    if result.chance is None:
        return []
    chance = f"{result.chance:.2g}" if result.chance else "under 1e-300"
    return [f"chance: {chance} (places expected to fit a random patch as well)"]


def _place(match: Match) -> str:
    where = f"codeword {match.codeword}, row {match.row}, column {match.column}"
    if match.mirrored:
        where += ", mirrored"
    if match.rotation:
        where += f", turned {match.rotation} clockwise"
    return f"{where}: {match.errors} cells disagree"


def _locate_run(register: Register1D, bits: ArrayLike, max_chance: float, as_json: bool) -> int:
    if not isinstance(bits, str):  # a file may have its bits on one line, or one on each
        bits = np.ravel(bits)
    with activity("locating"):
        result = decode_run(register, bits, max_chance=max_chance)
    found = result.outcome == "found"
    report(as_json, {"ok": found, **asdict(result)}, [_run_line(register, result)])
    return 0 if found else 1


def _run_line(register: Register1D, result: RunDecoding) -> str:
    if result.outcome == "found":
        return f"offset {result.offset}: {result.errors} bits disagree"
    if result.outcome == "foreign":
        return f"foreign: these bits are not on the cycle of {register.recipe}"
    if result.ties:
        return f"ambiguous: these offsets fit equally well: {', '.join(map(str, result.ties))}"
    return f"ambiguous: too few bits are known to tell all {register.order} cells"
