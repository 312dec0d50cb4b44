"""``dbac check``."""

import shlex
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from dbac_model import Card, Code, DbacError, Register1D

from .. import frames, options
from ..output import amount, report
from ..status import activity

if TYPE_CHECKING:
    from dbac_sim import Check


@click.command("check")
@options.design_or_card_argument
@options.capture_options
@click.argument("more", nargs=-1, metavar="[CAPTURE]...")
@click.option(
    "--start", default=0, metavar="N", help="After a reset it begins at step or column N."
)
@click.option(
    "--rule-only", is_flag=True, help="Check only the feedback, in any order of codewords."
)
@frames.frame_options
@options.json_option
def command(
    design: Code | Register1D | Card,
    capture: str,
    more: tuple[str, ...],
    as_json: bool,
    **settings: Any,
) -> int:
    """Compare a capture with the model.

    CAPTURE is a waveform, a CSV table, text, raw bytes, UART frames, a serial port, or - for
    standard input. If it fails, and would pass when read in another way, that command is given.

    For a card or --raster it is pictures, raw frames, .npy or a waveform, and there may be several.
    """
    from dbac_sim import check

    if more and not (isinstance(design, Card) or settings["raster"]):
        raise DbacError("several captures are for the frames of a card, or of --raster")
    with activity("checking"):
        result = check(design, [capture, *more] if more else capture, **settings)
    report(as_json, asdict(result), _lines(result))
    return 0 if result.ok else 1


def _lines(result: "Check") -> Iterator[str]:
    if of_frames := frames.verdict(result):
        yield of_frames
    elif result.start:
        verdict = "ok" if result.ok else "FAILED"
        transfers = f"{amount(result.cycles)} transfers from {result.start}"
        yield f"{verdict}: {transfers}, {amount(result.mismatches)} mismatches"
    else:
        yield f"FAILED: the capture holds {'a fault' if result.cycles else 'no transfers'}"
    if result.signals:
        yield "signals: " + ", ".join(f"{role} {name}" for role, name in result.signals.items())
    if result.assumed:
        yield "assumed: " + "; ".join(result.assumed)
    if result.first:
        yield f"first difference: {result.first}"
    if faults := frames.fault_lines(result):
        yield from faults
    elif result.explanation:
        yield f"{result.diagnosis or 'no diagnosis'}: {result.explanation}"
    if result.advice:
        yield f"this passes: dbac check {shlex.join(result.advice)}"
    if result.ok and result.unchecked:
        yield "not checked: " + "; ".join(result.unchecked)
