"""``dbac verify``."""

from dataclasses import asdict
from typing import Any

import click

from dbac_model import count_windows, open_arrays

from .. import options
from ..output import progress, report


@click.command("verify")
@click.argument("file")
@click.option("--window", required=True, metavar="NxM", help="The window's rows and columns.")
@click.option("--at-most-once", is_flag=True, help="Windows may be missing, but none repeated.")
@click.option("--no-wrap", is_flag=True, help="The arrays are flat; no window crosses an edge.")
@click.option("--rotations", is_flag=True, help="No window repeats under the four turns.")
@options.image_options
@click.option("--shape", metavar="ROWSxCOLUMNS", help="The size of one array in a .bin file.")
@options.json_option
def command(
    file: str,
    window: str,
    no_wrap: bool,
    cell: float | None,
    invert: bool,
    shape: str | None,
    as_json: bool,
    **rules: Any,
) -> int:
    """Count the windows of anyone's arrays, to tell whether they are a code."""
    sides = options.sides("--window", window)
    size = options.sides("--shape", shape) if shape else None
    arrays = open_arrays(file, cell=cell, invert=invert, shape=size)
    with progress("windows") as update:
        verdict = count_windows(arrays, sides, wrap=not no_wrap, progress=update, **rules)
    count, rows, columns = arrays.shape
    claim = "occurs at most once" if any(rules.values()) else "occurs exactly once"
    claim += f" in {count} array{'s' * (count > 1)} of {rows}x{columns}"
    claim += ", under the four turns" * rules["rotations"]
    start = "ok: every" if verdict.ok else "FAILED: not every"
    lines = [f"{start} {sides[0]}x{sides[1]} window {claim}", *str(verdict).split("; ")]
    report(as_json, {**asdict(verdict), "shape": arrays.shape}, lines)
    return 0 if verdict.ok else 1
