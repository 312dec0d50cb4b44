"""``dbac check``."""

from dataclasses import asdict
from typing import Any

import click

from .. import options
from ..output import activity, amount, report


@click.command("check")
@options.design_argument
@click.argument("capture")
@click.option("--clock", metavar="NAME", help="'none' takes each time step as a sample.")
@click.option("--data", metavar="NAME", help="One vector, or its bits from the lowest: d0,d1,d2.")
@click.option("--valid", metavar="NAME", help="'none' if it was not recorded.")
@click.option("--ready", metavar="NAME", help="'none' if it was not recorded.")
@click.option("--cycles", type=int, metavar="N", help="Stop after N transfers; 1024 on a port.")
@options.baud_option
@options.width_option
@options.json_option
def command(design: Any, capture: str, as_json: bool, **settings: Any) -> int:
    """Compare a VCD, a serial capture or a serial port with the model."""
    from dbac_sim import check

    with activity("checking"):
        result = check(design, capture, **settings)
    lines = [
        f"{'ok' if result.ok else 'FAILED'}: {amount(result.cycles)} transfers "
        f"from {result.start}, {amount(result.mismatches)} mismatches"
        if result.cycles
        else "FAILED: the capture holds no transfers"
    ]
    if result.signals:
        lines.append("signals: " + ", ".join(f"{role} {x}" for role, x in result.signals.items()))
    if result.first:
        lines.append(f"first difference: {result.first}")
    report(as_json, asdict(result), lines)
    return 0 if result.ok else 1
