"""``dbac identify``."""

import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from .. import options
from ..output import report
from ..status import activity, say

if TYPE_CHECKING:
    from dbac_sim import CaptureIdentification

_LONGEST_GUESS = 200  # characters


@click.command("identify")
@options.capture_options
@options.json_option
def command(capture: str, as_json: bool, **settings: Any) -> int:
    """Find the simplest linear or affine register, and reading, that give a capture.

    Exits 2 if the capture is too short to be sure, or dead.
    """
    from dbac_sim import identify_capture

    with activity("identifying"):
        found = identify_capture(capture, **settings)
    if found.outcome == "found":
        report(as_json, _facts(found), _lines(found))
        return 0
    if as_json:
        report(True, _facts(found), [])
    say(f"dbac: {_doubt(found)}", err=True)
    return 2


def _facts(found: "CaptureIdentification") -> dict[str, object]:
    register = found.register
    return {
        "ok": found.outcome == "found",
        "outcome": found.outcome,
        "bits": found.bits,
        "errors": found.errors,
        "design": register.recipe if register else None,
        "state": hex(register.value) if register else None,
        "order": register.order if register else None,
        "name": found.name,
        "flags": found.flags,
        "check_arguments": found.check_arguments,
        "assumed": found.assumed,
        "fault": found.fault,
    }


def _answer(found: "CaptureIdentification") -> str:
    if not found.register:
        return ""
    words = [f"{found.register.recipe} --state {found.register.value:#x}"]
    return " ".join(words + [shlex.quote(flag) for flag in found.flags])


def _lines(found: "CaptureIdentification") -> Iterator[str]:
    assert found.register
    yield _answer(found)
    fit = f"order {found.register.order}, {found.errors:,} of {found.bits:,} bits differ"
    yield f"{fit}; it is {found.name}" if found.name else fit
    if found.assumed:
        yield "assumed: " + "; ".join(found.assumed)
    if found.check_arguments:
        yield f"this passes: dbac check {shlex.join(found.check_arguments)}"


def _doubt(found: "CaptureIdentification") -> str:
    if found.outcome == "dead":
        return f"the line is dead: nearly all of its {found.bits:,} bits are the same"
    if found.fault:
        return f"the capture begins as {_answer(found)}, but {found.fault}"
    cause = f"{found.bits:,} bits are too short to be sure, or come from no linear register"
    if 0 < found.steps < found.bits:
        cause = f"{found.bits:,} bits that repeat after {found.steps:,} are too short to be sure"
    if 0 < len(_answer(found)) < _LONGEST_GUESS:
        return f"{cause}; the best fit is {_answer(found)}, with {found.errors:,} errors"
    return cause
