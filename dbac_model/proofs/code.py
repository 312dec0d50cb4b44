"""``prove_code``: that every window occurs exactly once, without looking at each."""

from dataclasses import dataclass, replace
from typing import Literal

from ..codes.code import Code, Position
from ..errors import DbacError
from ..ints import spell
from ..keywords import also_takes
from ..logic.budget import CheckFailed, Deadline, OutOfReach
from ..recipes.parse import arrays_of, design
from .agreement import FailedAt
from .counting import Twins, seconds_to_count
from .methods import COUNTED_BITS, METHODS, Finding, methods_for
from .subject import Subject
from .twins import are_twins, twins_by_counting, twins_by_locating

Outcome = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class CodeProof:
    """The verdict on "no two places share a window", and the ``method`` that reached it.

    If that is proved, ``agreement`` says where the form that was proved gave the cells of ``tile``
    and ``generate``. If it is refuted, ``tile`` shows ``window`` at both ``places``. If it is
    undecided, ``reason`` says why: a limit was met, or else a check ``failed``.
    """

    outcome: Outcome
    method: str | None = None
    places: tuple[Position, ...] = ()
    window: str | None = None
    reason: str | None = None
    failed: bool = False
    agreement: str | None = None

    @property
    def ok(self) -> bool:
        """Whether it is proved."""
        return self.outcome == "proved"

    def __str__(self) -> str:
        if self.places:
            where = (f"codeword {q}, row {r}, column {c}" for q, r, c in self.places)
            return f"{self.window} is at {' and at '.join(where)}"
        if self.failed:
            return f"a check failed: {self.reason}"
        return METHODS[self.method] if self.method else str(self.reason)


@also_takes("design", for_parameter="code")
def prove_code(code: Code | str, *, seconds: float = 120) -> CodeProof:
    """Prove that no two places of a code share a window, or find two that do.

    There are as many places as windows, so then every window occurs exactly once. A pseudo-random
    code has one place fewer, and lacks the zero window.

    >>> proof = prove_code("262144x262144:6x6")
    >>> proof.outcome, proof.method
    ('proved', 'polynomial')
    """
    deadline = Deadline(seconds)
    made = arrays_of(design(code) if isinstance(code, str) else code)
    if not isinstance(made, Code):
        raise DbacError("only a code has windows to prove; for a register's cycles, see dbac info")
    return prove_subject(Subject(made), deadline)


def prove_subject(subject: Subject, deadline: Deadline) -> CodeProof:
    """``prove_code`` for a subject that other proofs read too."""
    try:
        agreement = subject.agreement(deadline)
        method, twins = _first_finding(subject, deadline)
    except OutOfReach as limit:
        return CodeProof("undecided", reason=str(limit))
    except CheckFailed as failure:
        return _after_failure(subject.code, failure, deadline)
    if twins is None:
        return CodeProof("proved", method, agreement=str(agreement))
    if not are_twins(subject.code, *twins):
        reason = f"{subject.name} give one window at {twins[0]} and {twins[1]}, but tile shows two"
        return CodeProof("undecided", reason=reason, failed=True)
    return _refutation(subject.code, method, twins)


def _first_finding(subject: Subject, deadline: Deadline) -> Finding:
    """A method that meets a limit gives way to the next. A failed check ends them all."""
    *earlier, last = methods_for(subject)
    bits = subject.code.shape.n * subject.code.shape.m
    for method in earlier:
        # Where a count is to follow, a method gets not much longer than that takes.
        work = seconds_to_count(bits) + 1 if bits <= COUNTED_BITS else deadline.left
        try:
            return method(deadline.share(work, 2 / 3))
        except OutOfReach:
            continue
    return last(deadline)


def _after_failure(code: Code, failure: CheckFailed, deadline: Deadline) -> CodeProof:
    """A refutation if one is at hand. Either way the verdict carries the failure."""
    suspect = failure.place if isinstance(failure, FailedAt) else None
    if twins := twins_by_locating(code, suspect):
        verdict = _refutation(code, "parts", twins)
    elif twins := twins_by_counting(code, deadline):
        verdict = _refutation(code, "count", twins)
    else:
        verdict = CodeProof("undecided")
    return replace(verdict, reason=str(failure), failed=True)


def _refutation(code: Code, method: str, twins: Twins) -> CodeProof:
    window = spell(code.tile(*twins[0], *code.window))
    return CodeProof("refuted", method, tuple(sorted(twins)), window)
