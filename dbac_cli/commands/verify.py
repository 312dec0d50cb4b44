"""``dbac verify``."""

from dataclasses import asdict
from typing import Any

import click
from click.core import ParameterSource

from dbac_model import DbacError, count_windows, open_arrays, prove_code
from dbac_model.interface import code_of

from .. import options
from ..output import report
from ..status import activity, progress

_NOT_COVERED = "any file or hardware made from it; dbac verify FILE and dbac prove check those"


@click.command("verify")
@click.argument("file", required=False)
@click.option("--design", metavar="DESIGN", help="In place of a file: prove that this is a code.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For that proof; by default 120.")
@click.option("--window", metavar="NxM", help="The window's rows and columns.")
@click.option("--at-most-once", is_flag=True, help="Windows may be missing, but none repeated.")
@click.option("--nonzero", is_flag=True, help="The zero window is absent, as with odd sides.")
@click.option("--no-wrap", is_flag=True, help="The arrays are flat; no window crosses an edge.")
@click.option("--rotations", is_flag=True, help="No window repeats under the four turns.")
@options.image_options
@click.option("--shape", metavar="ROWSxCOLUMNS", help="The size of one array in a .bin file.")
@click.option(
    "--bit-order",
    type=click.Choice(["big", "little"]),
    default="big",
    help="There, the first cell is a byte's top bit, or its lowest.",
)
@click.option("--unpadded", is_flag=True, help="There, rows are not filled to whole bytes.")
@options.json_option
def command(
    file: str | None, design: str | None, time_limit: float | None, as_json: bool, **counting: Any
) -> int:
    """Count the windows of anyone's arrays, to tell whether they are a code.

    With --design, prove it of a code that may be too large to count. That exits 0 if it is proved,
    1 if two places share a window, and 2 if it meets a limit or a check fails.
    """
    if design is not None:
        source = click.get_current_context().get_parameter_source
        if file is not None or any(source(x) != ParameterSource.DEFAULT for x in counting):
            raise DbacError("--design goes with no file, and with no flag that describes one")
        return _prove(design, 120 if time_limit is None else time_limit, as_json)
    if file is None or counting["window"] is None:
        raise DbacError("give a FILE and its --window NxM, or a code as --design DESIGN")
    if time_limit is not None:
        raise DbacError("--time-limit goes with --design")
    return _count(file, as_json=as_json, **counting)


def _prove(text: str, seconds: float, as_json: bool) -> int:
    code = code_of(text, "--design")
    with activity("proving"):
        proof = prove_code(code, seconds=seconds)
    claim = f"no two places share a {code.shape.n}x{code.shape.m} window"
    lines = [f"{proof.outcome}: {claim}", str(proof)]
    if proof.agreement:
        lines.append(proof.agreement)
    if proof.failed and proof.places:
        lines.append(f"a check failed: {proof.reason}")
    lines.append(f"not covered: {_NOT_COVERED}")
    fields = {"ok": proof.ok, "recipe": code.recipe, **asdict(proof), "unchecked": [_NOT_COVERED]}
    report(as_json, fields, lines)
    return {"proved": 0, "refuted": 1, "undecided": 2}[proof.outcome]


def _count(
    file: str,
    window: str,
    no_wrap: bool,
    cell: float | None,
    invert: bool,
    shape: str | None,
    as_json: bool,
    **rules: Any,
) -> int:
    sides = options.sides("--window", window)
    size = options.sides("--shape", shape) if shape else None
    packing = {"bit_order": rules.pop("bit_order"), "padded": not rules.pop("unpadded")}
    arrays = open_arrays(file, cell=cell, invert=invert, shape=size, **packing)
    with progress("windows") as update:
        verdict = count_windows(arrays, sides, wrap=not no_wrap, progress=update, **rules)
    count, rows, columns = arrays.shape
    partial = rules["at_most_once"] or rules["rotations"]
    claim = "occurs at most once" if partial else "occurs exactly once"
    claim += f" in {count} array{'s' * (count > 1)} of {rows}x{columns}"
    claim += ", under the four turns" * rules["rotations"]
    claim += ", with no zero window" * rules["nonzero"]
    start = ("ok: every" if verdict.ok else "FAILED: not every") + " nonzero" * rules["nonzero"]
    lines = [f"{start} {sides[0]}x{sides[1]} window {claim}", *str(verdict).split("; ")]
    only_one = verdict.windows == verdict.distinct == verdict.possible - 1
    if only_one and verdict.missing and "1" not in verdict.missing:
        lines.append("only the zero window is missing; for a pseudo-random array add --nonzero")
    report(as_json, {**asdict(verdict), "shape": arrays.shape}, lines)
    return 0 if verdict.ok else 1
