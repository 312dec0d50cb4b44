"""``dbac info``."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import click

from dbac_model import Code, DbacError, PseudorandomCode, Register1D, hardware_obstacle, spellings
from dbac_model.codes.direct.blueprint import Blueprint, blueprint
from dbac_model.decoding import blind_spots
from dbac_model.ints import spell
from dbac_model.linear.polynomials import spell_polynomial
from dbac_model.recipes.hardware import last_stage
from dbac_model.recipes.networks import locator_obstacle, lookup_obstacle, raster_obstacle
from dbac_model.registers.galois import fibonacci
from dbac_model.registers.notation import reciprocal_spelling

from .. import options
from ..output import activity, amount, report

_LISTED = 24  # lengths of cycles


@click.command("info")
@options.design_argument
@options.json_option
def command(design: Code | Register1D, as_json: bool) -> None:
    """Say what a design is and how it is built."""
    if isinstance(design, Code):
        facts, lines = _code(design)
        spots = blind_spots.of_columns(design, design.rows)
    else:
        facts, lines = _register(design)
        spots = blind_spots.of_register(design, 1)
    facts["blind_spots"] = [asdict(spot) for spot in spots]
    lines += [f"blind spot: where only the data is checked, {spot}" for spot in spots]
    report(as_json, facts, lines)


def _code(code: Code) -> tuple[dict[str, Any], list[str]]:
    n, m = code.window
    steps = [{**step._asdict(), "shape": str(step.shape)} for step in code.steps]
    facts: dict[str, Any] = {"rows": code.rows, "columns": code.columns}
    facts |= {"window": [n, m], "size": code.size}
    linear = isinstance(code, PseudorandomCode)
    windows = amount(1 << (n * m))
    if linear:
        windows = f"{windows} - 1 nonzero" if "^" in windows else f"{(1 << (n * m)) - 1:,} nonzero"
    lines = [
        f"{code.shape}: {amount(code.size)} codeword{'s' * (code.size > 1)} of {code.rows} x "
        f"{code.columns} cells; each of the {windows} {n}x{m} windows occurs once",
        f"recipe: {code.recipe}",
    ]
    for number, step in enumerate(code.steps, 1):
        lines.append(f"  {number}. {step.name} -> {step.shape}: {step.meaning}")
    obstacle, register = hardware_obstacle(code), blueprint(code)
    cores = [] if obstacle else _column_cores(code)
    obstacles = _obstacles(code)
    lines += _roles(obstacles)
    if not obstacle:
        lines.append(_cores(cores, linear or bool(register)))
    facts |= {"recipe": code.recipe, "steps": steps, "hardware": obstacle is None}
    facts |= {"hardware_obstacle": obstacle, "cores": cores, "register": None}
    facts |= {"exports": [role for role, why in obstacles.items() if not why]}
    facts |= {"obstacles": {role: why for role, why in obstacles.items() if why}}
    if register:
        lines += _blueprint(register, code)
        cells = {
            "feedback": register.feedback._asdict(),
            "start": [x._asdict() for x in register.start],
        }
        facts["register"] = register._asdict() | cells
    if isinstance(code, PseudorandomCode):
        more, text = _pseudorandom(code)
        return facts | more, lines + text
    return facts, lines


def _column_cores(code: Code) -> list[str]:
    if isinstance(code, PseudorandomCode):
        return ["a linear 2D register and an XOR network"]
    return [stage.what for stage in last_stage(code).chain()]


def _pseudorandom(code: PseudorandomCode) -> tuple[dict[str, Any], list[str]]:
    fold, top = code.fold, code.fold.bits - 1
    facts: dict[str, Any] = {"polynomial": hex(code.polynomial)}
    facts |= {"beta": hex(fold.beta), "gamma": hex(fold.gamma)}
    facts |= {"column_polynomial": hex(fold.column_polynomial)}
    facts |= {"row_polynomial": hex(fold.row_polynomial), "symmetries": list(code.symmetries)}
    symmetries = "none, so a large enough patch tells whether it is flipped"
    if code.symmetries:
        symmetries = f"{', '.join(code.symmetries)}; a patch so flipped fits another place as well"
    return facts, [
        f"register: a state modulo {code.polynomial:#x}, with x^i in bit i; bit {top} is its cell",
        f"  codeword 0 starts from {code.state(0):#x}",
        f"  a step down multiplies by beta = {fold.beta:#x}, and one right by gamma = "
        f"{fold.gamma:#x}",
        f"  each column obeys {spell_polynomial(fold.column_polynomial)}",
        f"  each row obeys {spell_polynomial(fold.row_polynomial)}",
        f"symmetries: {symmetries}",
    ]


def _obstacles(code: Code) -> dict[str, str | None]:
    """For each core, why the code has none."""
    columns, raster = hardware_obstacle(code), raster_obstacle(code)
    return {
        "column generator": columns,
        "raster generator": raster,
        "checker": columns and raster,
        "lookup": lookup_obstacle(code),
        "locator": locator_obstacle(code),
    }


def _roles(obstacles: dict[str, str | None]) -> Iterator[str]:
    by_reason = defaultdict(list)
    for role, why in obstacles.items():
        by_reason[why].append(role)
    yield f"cores: {', '.join(by_reason.pop(None, ['none']))}"
    yield from (f"  no {', '.join(roles)}: {why}" for why, roles in by_reason.items())


def _cores(cores: list[str], has_register: bool) -> str:
    counts = Counter(cores).items()
    parts = "; ".join(what + f" ({count} times)" * (count > 1) for what, count in counts)
    return f"hardware: one column a clock{', with no 2D register' * (not has_register)}: {parts}"


def _blueprint(register: Blueprint, code: Code) -> Iterator[str]:
    rows, cycles = 1 << register.shift_bits, 1 << register.cycle_bits
    yield (
        f"register: cells x1 to x{len(register.start)}, each a cycle modulo {amount(cycles)} "
        f"and a shift modulo {amount(rows)}; x1 is the output"
    )
    yield "  feedback: cycle {}; shift {}".format(*register.feedback)
    if register.phase:
        yield f"  but its lowest bit follows a cycle of the {register.phase}, from a counter"
    if register.cycles:
        yield "  cycles, from row 0 down:"
        yield from (f"    {index}: {cycle}" for index, cycle in enumerate(register.cycles))
    elif register.basis:
        yield "  cycle 0 from row 0 down, and what each bit of a cycle's index XORs into it:"
        names = ["0", *(f"bit {bit}" for bit in range(register.cycle_bits))]
        yield from (f"    {name:>6}: {x}" for name, x in zip(names, register.basis, strict=True))
    else:
        yield "  the cycles are too long to show; dbac factor prints them"
    yield "  start of codeword q" + " of step 1" * (len(code.steps) > 1) + ":"
    for number, cell in enumerate(register.start, 1):
        yield f"    x{number}: cycle {cell.cycle}; shift {cell.shift}"


def _register(register: Register1D) -> tuple[dict[str, Any], list[str]]:
    wired, kind = fibonacci(register), "nonsingular" if register.nonsingular else "singular"
    with activity("counting cycles"):
        cycles, maximal, listing = _cycles(register)
    others = {text: hex(value) for text, value in spellings(register).items()}
    facts: dict[str, Any] = {
        "recipe": register.recipe,
        "order": register.order,
        "feedback": str(wired.feedback),
        "state": spell(register.state),
        "nonsingular": register.nonsingular,
        "cycles": cycles,
        "maximal": maximal,
        "spellings": [{"design": text, "state": state} for text, state in others.items()],
        "reciprocal": reciprocal_spelling(register),
    }
    lines = [f"{register.recipe}: a {kind} register of order {register.order}"]
    if wired is register:
        lines.append(f"feedback: {wired.feedback}")
        lines.append(f"start: {facts['state']} (x1, the oldest cell and the output, first)")
    else:
        lines.append(f"start: {register.value:#x}")
    lines.append(f"cycles: {listing}" + "; it is maximal" * bool(maximal))
    if others:
        lines.append("the same output:")
        lines += [f"  {text} --state {state}" for text, state in others.items()]
        lines.append(f"the reciprocal, which runs backwards: {facts['reciprocal']}")
    return facts, lines


def _cycles(register: Register1D) -> tuple[dict[int, int] | None, bool | None, str]:
    """The cycles, whether it is maximal, and the cycles in words. Either may be out of reach."""
    try:
        cycles = register.cycle_lengths()
    except DbacError as error:
        with suppress(DbacError):
            return None, register.maximal, f"not counted; {error}"
        return None, None, f"not counted; {error}"
    parts = [f"{amount(count)} of length {amount(size)}" for size, count in cycles.items()]
    if len(parts) > _LISTED:
        parts[_LISTED // 2 : -_LISTED // 2] = [f"{len(parts) - _LISTED} more lengths in --json"]
    return cycles, max(cycles) >= (1 << register.order) - 1, ", ".join(parts)
