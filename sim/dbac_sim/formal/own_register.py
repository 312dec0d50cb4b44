"""The properties of an ``fsr2d:`` register's feedback. ``output`` ties its Verilog to that."""

from dbac_model import Register2D
from dbac_model.interface import CheckFailed, Deadline, OutOfReach, Subject, prove_subject
from dbac_model.interface.own_register import (
    code_of_cycles,
    sharing_a_successor,
    singular_flaw,
    survey,
    unlisted,
)

from .verdicts import Proof, failed

_IS_CODE = "the register's cycles are a code"


def prove_nonsingular(register: Register2D, seconds: float) -> Proof:
    claim = "two different states never have the same successor"
    try:
        twins = sharing_a_successor(register, Deadline(seconds))
    except OutOfReach as limit:
        return Proof("nonsingular", claim, "undecided", detail=str(limit))
    except CheckFailed as failure:
        return failed("nonsingular", claim, failure)
    if twins:
        return Proof("nonsingular", claim, "refuted", detail=singular_flaw(register, *twins).words)
    return Proof("nonsingular", claim, "proved")


def why_no_code(register: Register2D) -> str | None:
    """None if its cycles are a code, or are too many to tell."""
    flaw = None if unlisted(register) else survey(register).flaw
    return flaw.words if flaw else None


def prove_cycles(register: Register2D, no_code: str | None, seconds: float) -> Proof:
    """That they are a code. ``no_code`` is what ``why_no_code`` said, and refutes it."""
    if limit := unlisted(register):
        return Proof("code", _IS_CODE, "undecided", detail=limit)
    if no_code:
        return Proof("code", _IS_CODE, "refuted", detail=no_code)
    try:
        code = code_of_cycles(register)
    except CheckFailed as failure:
        return failed("code", _IS_CODE, failure)
    proof = prove_subject(Subject(code), Deadline(seconds))
    claim = f"{_IS_CODE}, of the size {code.shape}"
    return Proof("code", claim, proof.outcome, None, proof.places, str(proof), proof.failed)
