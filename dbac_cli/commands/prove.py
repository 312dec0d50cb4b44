"""``dbac prove``."""

from functools import partial
from typing import TYPE_CHECKING

import click

from .. import options
from ..cores import Choice, core_options
from ..output import report
from ..status import activity, say

if TYPE_CHECKING:
    from dbac_sim import Proof, Proofs


@click.command("prove")
@core_options
@click.option("--seek", is_flag=True, help="The generator with its seek port.")
@click.option("--aresetn", is_flag=True, help="The core as export writes it with that flag.")
@click.option("--axis", is_flag=True, help="The core as export writes it with that flag.")
@click.option(
    "--property", "only", metavar="NAME", multiple=True, help="Prove just this; it may be repeated."
)
@click.option("--strict", is_flag=True, help="Exit 2 unless every property that applies is proved.")
@click.option("-o", "--output", metavar="DIR", default=".", help="Where counterexamples go.")
@click.option("--time-limit", type=float, default=120, metavar="SECONDS", help="For each property.")
@options.json_option
def command(
    core: Choice,
    seek: bool,
    aresetn: bool,
    axis: bool,
    only: tuple[str, ...],
    strict: bool,
    output: str,
    time_limit: float,
    as_json: bool,
) -> int:
    """Prove that the design is a code, and that the core which export writes gives it.

    Exits 0 if all is proved, 1 if a property is refuted, and 2 if one is undecided. Of code, output
    and reset, one that meets a limit of size or time is only listed as not covered, unless it was
    asked for. A check that fails never exits 0.
    """
    from dbac_sim import prove

    required = ["seek"]
    shapes_beats = core.raster or core.width is not None or core.msb_first
    if core.role != "generator" or shapes_beats or aresetn or axis:
        required.append("output")
    with activity("proving"):
        result = prove(
            core.design,
            folder=output,
            seconds=time_limit,
            hardware=partial(core.without_codewords().build, seek=seek),
            only=only,
            required=required,
            aresetn=aresetn,
            axis=axis,
        )
    facts = {
        "ok": result.ok,
        "outcome": result.outcome,
        "complete": result.complete,
        "proofs": [{**vars(proof), "vcd": proof.vcd and str(proof.vcd)} for proof in result.proofs],
        "unchecked": result.unchecked,
    }
    lines = [_line(proof) for proof in result.proofs]
    lines += [f"not covered: {text}" for text in result.unchecked]
    report(as_json, facts, lines)

    if result.outcome == "refuted":
        return 1
    if complaint := _complaint(result, strict):
        say(f"dbac: {complaint}", err=True)
        return 2
    return 0


def _line(proof: "Proof") -> str:
    line = f"{proof.outcome}: {proof.claim}"
    if proof.vcd:
        return f"{line}; see {proof.vcd}"
    return f"{line}; {proof.detail}" if proof.detail else line


def _complaint(result: "Proofs", strict: bool) -> str | None:
    """Why a result with no refutation is still no success."""
    if failed := [proof.name for proof in result.proofs if proof.failed]:
        return f"a check failed in the proof of {', '.join(failed)}; do not rely on this core"
    if not result.ok:
        return "not every property was decided; a longer --time-limit may help"
    if strict and not result.complete:
        return f"--strict wants every property proved; not covered: {', '.join(result.left_out)}"
    return None
