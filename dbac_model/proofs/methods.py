"""The methods that prove "no two places share a window", and the order to try them in.

A method returns a ``Finding``. It raises ``OutOfReach`` at a limit, and ``CheckFailed`` if one of
its own steps does not hold.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .. import limits
from ..codes.code import Code, Position
from ..codes.direct.register_code import RegisterCode
from ..codes.pseudorandom.code import PseudorandomCode
from ..logic.budget import Deadline, OutOfReach
from ..logic.network import Network
from ..logic.polynomial import Polynomial, polynomials
from ..recipes.networks import base_of
from .counting import Twins, check_tuples, seconds_to_count, twins_in
from .differences import shared_window
from .linear import check_algebra
from .round_trip import check_factor, check_steps
from .subject import Subject

COUNTED_BITS = 32  # cells of a window
_MONOMIALS = 1 << 12  # of a polynomial that is worth posing
_EXPANDED = 1 << 18  # monomials on the way to it

METHODS = {
    "polynomial": "by a SAT solver, from its polynomial",
    "parts": "by the round trip through its locator, in parts",
    "parts and count": "by the round trip through its locator, and a count of its factor's tuples",
    "algebra": "by linear algebra on its register's matrices; nor is any window all zeros",
    "count": "by counting its windows",
}


class Finding(NamedTuple):
    """A key of ``METHODS``, and two places with one window unless the claim is proved."""

    method: str
    twins: Twins | None = None


Method = Callable[[Deadline], Finding]


def methods_for(subject: Subject) -> list[Method]:
    """Those that apply, the likeliest to succeed first."""
    if subject.linear:
        return [partial(_by_algebra, subject.linear)]
    code = subject.code
    methods: list[Method] = [partial(_by_parts, subject)]
    cell = polynomial_of(subject.network) if subject.has_network else None
    if cell is not None:
        by_polynomial = partial(_by_polynomial, code, cell)
        if isinstance(base_of(code), RegisterCode):  # the sums of its shifts make that one hard
            methods.append(by_polynomial)
        else:
            methods.insert(0, by_polynomial)
    if code.shape.n * code.shape.m <= COUNTED_BITS:
        methods.append(partial(_by_counting, subject))
    return methods


def polynomial_of(network: Network) -> Polynomial | None:
    """The cell in the bits of column, row and codeword, if that is a short polynomial."""
    inputs = network.inputs
    variables = [*inputs["column"], *inputs["row"], *inputs["codeword"]]
    found = polynomials(network.gates, network.outputs["cell"], variables, _EXPANDED)
    if found is None or len(found[0]) > _MONOMIALS:
        return None
    return found[0]


def _by_polynomial(code: Code, cell: Polynomial, deadline: Deadline) -> Finding:
    def place(number: int) -> Position:
        rest, column = divmod(number, code.columns)
        codeword, row = divmod(rest, code.rows)
        return Position(codeword, row, column)

    numbers = shared_window(cell, code.shape, deadline)
    if numbers is None:
        return Finding("polynomial")
    return Finding("polynomial", (place(numbers[0]), place(numbers[1])))


def _by_algebra(code: PseudorandomCode, _: Deadline) -> Finding:
    check_algebra(code)
    return Finding("algebra")


def _by_parts(subject: Subject, deadline: Deadline) -> Finding:
    factor = check_steps(subject, deadline)
    if factor is None:
        return Finding("parts")
    if (1 << factor.rule.n) > limits.LISTED_CELLS:
        check_factor(factor, deadline)
        return Finding("parts")
    # Solvers are slow on spliced cycles, and a factor has far fewer tuples than a code has windows.
    try:
        check_factor(factor, deadline.share(0.25 + seconds_to_count(factor.rule.n) / 8))
    except OutOfReach:
        check_tuples(factor, deadline)
        return Finding("parts and count")
    return Finding("parts")


def _by_counting(subject: Subject, deadline: Deadline) -> Finding:
    return Finding("count", twins_in(subject, deadline))
