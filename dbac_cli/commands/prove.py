"""``dbac prove``."""

from typing import Any

import click

from .. import options
from ..output import activity, report


@click.command("prove")
@options.design_argument
@click.option("-o", "--output", metavar="DIR", default=".", help="Where counterexamples go.")
@click.option("--time-limit", type=float, default=120, metavar="SECONDS", help="For each property.")
@options.json_option
def command(design: Any, output: str, time_limit: float, as_json: bool) -> int:
    """Prove the hardware's properties by induction.

    Exits 0 if all are proved, 1 if one is refuted, and 2 if one is undecided.
    """
    from dbac_sim import prove

    with activity("proving"):
        result = prove(design, folder=output, seconds=time_limit)
    proofs = [{**vars(proof), "vcd": proof.vcd and str(proof.vcd)} for proof in result.proofs]
    lines = (
        f"{proof.outcome}: {proof.claim}" + f"; see {proof.vcd}" * bool(proof.vcd)
        for proof in result.proofs
    )
    report(as_json, {"ok": result.ok, "outcome": result.outcome, "proofs": proofs}, lines)
    if result.outcome == "undecided":
        click.echo("dbac: not every property was decided; raise --time-limit", err=True)
    return {"proved": 0, "refuted": 1, "undecided": 2}[result.outcome]
