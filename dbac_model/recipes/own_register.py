"""The reader of ``fsr2d:N,K:M:CYCLE,SHIFT``, which ``@FACTOR`` and steps may follow."""

import re

from .. import limits
from ..errors import DbacError
from ..factors.affine import perfect_factor
from ..factors.factor import PerfectFactor, check_exists
from ..factors.listed import ListedFactor
from ..ints import checked_int
from ..registers.formula_parser import parse_formula
from ..registers.fsr2d import PREFIX, Register2D

_FORM = re.compile(rf"{PREFIX}([0-9]{{1,9}}),([0-9]{{1,9}}):([0-9]{{1,9}}):(.*)")
_FIRST_STEP = re.compile(r"\+(?=[a-z]{3})")  # no name in a feedback has three letters


def parse_register_2d(plain: str, factor: PerfectFactor | None) -> tuple[Register2D, list[str]]:
    """The register, and the steps that follow it."""
    match = _FORM.fullmatch(plain)
    if not match:
        raise DbacError(
            f"cannot read the 2D register {plain[:60]!r}; write {PREFIX}N,K:M:CYCLE,SHIFT for M "
            f"cells over a PF(N,K), as in {PREFIX}3,2:3:1-c1-c2-c3,-s2-s3"
        )
    n, k = check_exists(int(match[1]), int(match[2]))
    span = checked_int(int(match[3]), "the number of cells", 1, limits.WINDOW_SIDE)
    limits.check_window(n, span)
    head, *tail = _FIRST_STEP.split(match[4], maxsplit=1)
    feedback, at, named = head.partition("@")
    if at and factor is not None:
        raise DbacError("the design already names its factor; leave out --factor")
    if at:
        factor = perfect_factor(n, k).paired() if named == "paired" else _listed(named)
    elif factor is None:
        factor = perfect_factor(n, k)
    if (factor.n, factor.k) != (n, k):
        raise DbacError(
            f"this register needs a PF({n},{k}), with {1 << (n - k)} cycles of {1 << k} bits, "
            f"but the factor has {factor.size} of {factor.length}"
        )
    steps = tail[0].split("+") if tail else []
    return Register2D(factor, span, parse_formula(feedback, factor, span)), steps


def _listed(text: str) -> PerfectFactor:
    if not re.fullmatch("[01/]+", text):
        raise DbacError(f"after @ comes 'paired', or cycles such as 0001/0111; not {text[:40]!r}")
    return ListedFactor(text.split("/"))
