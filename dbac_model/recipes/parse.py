"""The reader of design strings, from ``ccr:4`` to ``4x4:3x3@csr+lift-odd+transpose``.

A string that is no 1D register or card has one of these forms, and then any number of ``+step``:

    SIZE                            the planner's recipe for it
    SIZE@NAME, SIZE@NAME:CYCLES     a direct construction, over the standard factor or these cycles
    SIZE@pseudorandom:POLYNOMIAL    the polynomial may be left out, and may hold "+" itself
    FILE:NxM                        arrays from a file, and their window
    fsr2d:N,K:M:CYCLE,SHIFT         a 2D register; before any step, it stands for its code

Every command starts here, so the modules of each other form are imported where it is read.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from .. import limits
from ..codes.code import Code
from ..codes.direct.listed import Listed
from ..codes.direct.seeds import seed
from ..codes.pseudorandom import NAME as PSEUDORANDOM
from ..codes.size import Size
from ..codes.steps.join import join
from ..errors import DbacError, unknown
from ..factors.factor import PerfectFactor
from ..registers.fsr2d import PREFIX as FSR2D
from ..registers.fsr2d import Register2D
from .planner import plan
from .table import DIRECT, STEPS, WIDE, direct

if TYPE_CHECKING:
    from ..patterns import Pattern

FactorLike: TypeAlias = PerfectFactor | str | PathLike[str] | Iterable[ArrayLike]

_NUMBER = r"([0-9]{1,1300})"
_SIZES = (
    re.compile(rf"{_NUMBER}x{_NUMBER}:{_NUMBER}x{_NUMBER}(?=$|[@+])"),
    re.compile(rf"\({_NUMBER},{_NUMBER};{_NUMBER},{_NUMBER}\)(?=$|[@+])"),
)
# A path, the window's two sides, and the steps. A path keeps its case and spaces.
_FILE = re.compile(r"(.*\S)\s*:\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*(\+.*)?", re.DOTALL)


def design(
    text: str,
    *,
    factor: FactorLike | None = None,
    state: ArrayLike | None = None,
    any_array: bool = False,
) -> Any:
    """The ``Code``, 1D ``Register``, ``Register2D`` or ``Card`` that a design string names.

    Args:
        text: A register, a card, a size, a recipe, or a file and its window. See
            docs/reference/recipes.md.
        factor: Replaces the perfect factor of a direct construction: a ``PerfectFactor``, a list
            of cycles, or the path of a file with one cycle a line.
        state: A 1D register's start: its bits from the top, its value, or text such as 0x7f.
            A 2D register's: a (cycle, shift) for each cell, or text such as 0:1,1:3.
        any_array: A file whose arrays are no code gives a ``Pattern``, and is not refused.

    >>> design("4x32:3x3")
    <Code 4x4:3x3@csr+join:3>
    >>> design("ccr:3", state="100").bits(6).tolist()
    [1, 0, 0, 0, 1, 1]
    """
    if not isinstance(text, str):
        raise DbacError(f"a design must be a string, not {type(text).__name__}")
    if len(text) > limits.DESIGN_TEXT:
        raise DbacError(f"the design string is past the limit of {limits.DESIGN_TEXT} characters")
    plain = _plain(text)
    if plain.startswith(FSR2D):
        return _own_register(plain, None if factor is None else _factor(factor), state)
    if not any(spelling.match(plain) for spelling in _SIZES):
        from ..cards.card import parse_card
        from ..registers.notation import parse_register

        if card := parse_card(plain):
            if factor is not None or state is not None:
                raise DbacError("a card takes no --factor or --state")
            return card
        if made := parse_register(plain):
            if factor is not None:
                raise DbacError("a 1D register has no perfect factor; leave out --factor")
            return made if state is None else made.starting_at(state)
    if state is not None:
        raise DbacError("only a 1D register takes --state; choose arrays with --codewords")
    return _code(text, None if factor is None else _factor(factor), any_array)


def arrays_of(subject: Any) -> Any:
    """For work on arrays: the code of an ``fsr2d:`` register, and any other design as it is."""
    if not (isinstance(subject, Register2D) and subject.is_spelled):
        return subject
    from ..codes.direct.cycles import code_of_cycles

    if any(any(cell) for cell in subject.start):
        raise DbacError("the code of a 2D register has no --state; choose arrays with --codewords")
    return code_of_cycles(subject)


def _own_register(
    plain: str, factor: PerfectFactor | None, state: ArrayLike | None
) -> Register2D | Code:
    from .own_register import parse_register_2d

    register, steps = parse_register_2d(plain, factor)
    if state is not None:
        register = register.starting_at(state)
    if not steps:
        return register
    return _apply(arrays_of(register), steps[1:] if steps[0] == "code" else steps)


def _plain(text: str) -> str:
    """Lower case and no spaces, except that two numbers never run together."""
    spaced = " ".join(text.lower().replace("×", "x").split())
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", spaced)


def _factor(given: FactorLike) -> PerfectFactor:
    from ..factors.listed import ListedFactor
    from ..formats.read import read_factor

    if isinstance(given, PerfectFactor):
        return given
    return read_factor(given) if isinstance(given, str | PathLike) else ListedFactor(given)


def _code(text: str, factor: PerfectFactor | None, any_array: bool = False) -> Code | Pattern:
    plain = _plain(text)
    for spelling in _SIZES:
        if match := spelling.match(plain):
            size = Size(*map(int, match.groups()))
            return _from_size(size, plain[match.end() :], factor)
    if match := _FILE.fullmatch(text.strip()):
        if factor is not None:
            raise DbacError("arrays from a file have no perfect factor; leave out --factor")
        steps = _plain(match[4] or "").split("+")[1:]
        return _from_file(match[1], int(match[2]), int(match[3]), steps, any_array)
    raise DbacError(
        f"cannot read the design {text[:60]!r}; write a register (prbs7), a size (256x256:4x4), "
        "a recipe (4x4:3x3@csr+lift) or a file and its window (torus.txt:3x3)"
    )


def _from_size(size: Size, rest: str, factor: PerfectFactor | None) -> Code | Pattern:
    """``rest`` is what follows the size, such as "@csr+lift"."""
    base, *steps = rest.split("+")
    if not base:
        planned = plan(size)
        if factor is not None and "lift" in planned:
            raise DbacError(f"{size} is no direct construction, so it takes no --factor")
        return _code("+".join([planned, *steps]), factor)
    base = base.removeprefix("@")
    if base.partition(":")[0] != PSEUDORANDOM:
        return _apply(_direct(size, base, factor), steps)
    if factor is not None:
        raise DbacError(f"{size} is a pseudo-random array code, so it takes no --factor")
    code, steps = _pseudorandom(size, base, steps)
    return _apply(code, steps)


def _from_file(path: str, n: int, m: int, steps: list[str], any_array: bool) -> Code | Pattern:
    from ..formats.read import read_arrays
    from ..patterns import Pattern

    arrays = read_arrays(path)
    name = f"{path}:{n}x{m}"
    if any_array and not steps:
        if arrays.size.bit_length() == n * m + 1:  # a code has a cell for each window
            with suppress(DbacError):
                return Listed(arrays, (n, m), name)
        return Pattern(arrays, (n, m), name)
    return _apply(Listed(arrays, (n, m), name), steps)


def _direct(size: Size, base: str, factor: PerfectFactor | None) -> Code:
    name, _, cycles = base.partition(":")
    if name == "seed":
        if cycles or factor is not None:
            raise DbacError(f"{size} is a stored seed, so it takes no --factor")
        return seed(size)
    if name not in (*DIRECT, WIDE):
        raise unknown("construction", name, [*DIRECT, WIDE, "seed", PSEUDORANDOM])
    if cycles and factor is not None:
        raise DbacError("the recipe already lists its factor; leave out --factor")
    if cycles:
        factor = _factor(cycles.split("/"))
    return direct(name).build(size, factor)


def _pseudorandom(size: Size, base: str, steps: list[str]) -> tuple[Code, list[str]]:
    """The code, and the steps that are left once its polynomial has taken its terms."""
    from ..codes.pseudorandom.code import PseudorandomCode
    from ..registers.base import HEX_OR_OCTAL
    from ..registers.notation import leading_polynomial
    from .odd_sides import planned_polynomial

    _, colon, text = base.partition(":")
    if not colon:
        return PseudorandomCode(size, planned_polynomial(size)), steps
    if re.fullmatch(HEX_OR_OCTAL, text):
        return PseudorandomCode(size, int(text, 0)), steps
    polynomial, rest = leading_polynomial([text, *steps])
    if not polynomial:
        raise DbacError(
            f"cannot read the polynomial {text[:40]!r}; write it as in {PSEUDORANDOM}:x^4+x+1, "
            f"or with x^i in bit i, as in {PSEUDORANDOM}:0x13"
        )
    return PseudorandomCode(size, polynomial), rest


def _apply(code: Code, steps: list[str]) -> Code:
    if len(steps) > limits.RECIPE_STEPS:
        raise DbacError(f"the recipe has {len(steps)} steps; the limit is {limits.RECIPE_STEPS}")
    for step in steps:
        name, colon, times = step.partition(":")
        if name not in STEPS:
            raise unknown("step", name, list(STEPS))
        if not colon:
            code = STEPS[name](code)
        elif name == "join" and re.fullmatch("[0-9]{1,9}", times):
            code = join(code, int(times))
        else:
            raise DbacError(
                f"cannot read the step {step[:40]!r}; only join takes a count, as in join:3"
            )
    return code
