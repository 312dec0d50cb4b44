"""``dbac info``."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import asdict
from typing import NamedTuple

import click

from dbac_model import Card, Code, DbacError, Register1D, Register2D, hardware_obstacle, spellings
from dbac_model.codes.answers import Details
from dbac_model.decoding import blind_spots
from dbac_model.ints import spell
from dbac_model.recipes.hardware import column_cores
from dbac_model.recipes.networks import locator_obstacle, lookup_obstacle, raster_obstacle
from dbac_model.registers.galois import fibonacci
from dbac_model.registers.notation import reciprocal_spelling

from .. import options
from ..output import activity, amount, report

_LISTED = 24  # lengths of cycles


@click.command("info")
@options.design_or_card_argument
@click.option(
    "-o", "--output", metavar="FILE", help="Draw a 2D register's state diagram: .svg or .dot."
)
@click.option(
    "--time-limit",
    type=float,
    default=20,
    metavar="SECONDS",
    help="For the solver, where a 2D register has too many states to count; by default 20.",
)
@options.json_option
def command(
    design: Code | Register1D | Register2D | Card,
    output: str | None,
    time_limit: float,
    as_json: bool,
) -> None:
    """Say what a design is and how it is built."""
    spots: tuple[blind_spots.BlindSpot, ...]
    if isinstance(design, Register2D):
        report(as_json, *_register_2d(design, output, time_limit))
        return
    if output is not None:
        raise DbacError("-o draws the state diagram of a 2D register, given as fsr2d:...")
    if isinstance(design, Code):
        facts, lines = _code(design)
        spots = blind_spots.of_columns(design, design.rows)
    elif isinstance(design, Card):
        facts, lines = _card(design)
        spots = ()
    else:
        facts, lines = _register(design)
        spots = blind_spots.of_register(design, 1)
    facts["blind_spots"] = [asdict(spot) for spot in spots]
    lines += [f"blind spot: where only the data is checked, {spot}" for spot in spots]
    report(as_json, facts, lines)


def _code(code: Code) -> Details:
    obstacles = _obstacles(code)
    no_columns = obstacles["column generator"]
    cores = [] if no_columns else column_cores(code)
    facts: dict[str, object] = {
        "rows": code.rows,
        "columns": code.columns,
        "window": list(code.window),
        "size": code.size,
        "recipe": code.recipe,
        "steps": [{**step._asdict(), "shape": str(step.shape)} for step in code.steps],
        "hardware": no_columns is None,
        "hardware_obstacle": no_columns,
        "cores": cores,
        "register": None,
        "exports": [role for role, why in obstacles.items() if not why],
        "obstacles": {role: why for role, why in obstacles.items() if why},
    }
    lines = [_summary(code), f"recipe: {code.recipe}"]
    for number, step in enumerate(code.steps, 1):
        lines.append(f"  {number}. {step.name} -> {step.shape}: {step.meaning}")
    lines += _role_lines(obstacles)
    if cores:
        lines.append(_hardware_line(code, cores))
    own = code.details()
    return Details(facts | own.facts, lines + own.lines)


def _summary(code: Code) -> str:
    n, m = code.window
    count = 1 << (n * m)
    windows = amount(count)
    if code.lacks_zero_window:
        is_power = "^" in windows
        windows = f"{windows} - 1 nonzero" if is_power else f"{count - 1:,} nonzero"
    codewords = "1 codeword" if code.size == 1 else f"{amount(code.size)} codewords"
    return (
        f"{code.shape}: {codewords} of {code.rows} x {code.columns} cells; "
        f"each of the {windows} {n}x{m} windows occurs once"
    )


def _obstacles(code: Code) -> dict[str, str | None]:
    """For each core, why the code has none."""
    no_columns = hardware_obstacle(code)
    no_raster = raster_obstacle(code)
    return {
        "column generator": no_columns,
        "raster generator": no_raster,
        "checker": no_raster if no_columns else None,  # each generator has one
        "lookup": lookup_obstacle(code),
        "locator": locator_obstacle(code),
    }


def _role_lines(obstacles: dict[str, str | None]) -> list[str]:
    """The cores that there are, and then a line for each reason why others are missing."""
    by_reason = defaultdict(list)
    for role, why in obstacles.items():
        by_reason[why].append(role)
    present = by_reason.pop(None, ["none"])
    lines = [f"cores: {', '.join(present)}"]
    for why, roles in by_reason.items():
        lines.append(f"  no {', '.join(roles)}: {why}")
    return lines


def _hardware_line(code: Code, cores: list[str]) -> str:
    parts = []
    for what, count in Counter(cores).items():
        parts.append(what if count == 1 else f"{what} ({count} times)")
    heading = "hardware: one column a clock"
    if not code.has_register:
        heading += ", with no 2D register"
    return f"{heading}: {'; '.join(parts)}"


def _card(card: Card) -> Details:
    pixel = card.pixel
    facts: dict[str, object] = {
        "recipe": card.recipe,
        "width": card.width,
        "height": card.height,
        "pixel": pixel.name,
        "order": pixel.order,
        "planes": pixel.bits,
        "frames": card.frames,
        "raw": pixel.raw_name,
        "exports": ["generator", "checker"],
    }
    lines = [
        f"{card.recipe}: a test card of {card.height} lines of {card.width} pixels",
        f"pixel: {pixel.layout}; in a raw file, ffmpeg's {pixel.raw_name}",
        f"frames: {card.frames:,}, which last {card.frames // 3600} minutes at 60 Hz",
        f"any 8x8 patch of one of the {pixel.bits} planes tells its frame, line, column and plane",
        "cores: generator, checker",
    ]
    return Details(facts, lines)


class _Cycles(NamedTuple):
    """What is known of a register's cycles. None stands for what is out of reach."""

    lengths: dict[int, int] | None  # how many there are of each length
    maximal: bool | None
    words: str


def _register(register: Register1D) -> Details:
    wired = fibonacci(register)
    with activity("counting cycles"):
        cycles = _cycles(register)
    others = {text: hex(value) for text, value in spellings(register).items()}
    reciprocal = reciprocal_spelling(register)
    facts: dict[str, object] = {
        "recipe": register.recipe,
        "order": register.order,
        "feedback": str(wired.feedback),
        "state": spell(register.state),
        "nonsingular": register.nonsingular,
        "cycles": cycles.lengths,
        "maximal": cycles.maximal,
        "spellings": [{"design": text, "state": state} for text, state in others.items()],
        "reciprocal": reciprocal,
    }
    kind = "nonsingular" if register.nonsingular else "singular"
    lines = [f"{register.recipe}: a {kind} register of order {register.order}"]
    if wired is register:
        lines.append(f"feedback: {wired.feedback}")
        lines.append(f"start: {facts['state']} (x1, the oldest cell and the output, first)")
    else:
        lines.append(f"start: {register.value:#x}")
    if cycles.maximal:
        lines.append(f"cycles: {cycles.words}; it is maximal")
    else:
        lines.append(f"cycles: {cycles.words}")
    if others:
        lines.append("the same output:")
        lines += [f"  {text} --state {state}" for text, state in others.items()]
        lines.append(f"the reciprocal, which runs backwards: {reciprocal}")
    return Details(facts, lines)


def _cycles(register: Register1D) -> _Cycles:
    try:
        lengths = register.cycle_lengths()
    except DbacError as error:
        maximal = None
        with suppress(DbacError):
            maximal = register.maximal
        return _Cycles(None, maximal, f"not counted; {error}")
    maximal = max(lengths) >= (1 << register.order) - 1
    return _Cycles(lengths, maximal, _in_words(lengths))


def _in_words(lengths: dict[int, int]) -> str:
    parts = [f"{amount(count)} of length {amount(size)}" for size, count in lengths.items()]
    if len(parts) > _LISTED:
        left_out = f"{len(parts) - _LISTED} more lengths in --json"
        parts = [*parts[: _LISTED // 2], left_out, *parts[-_LISTED // 2 :]]
    return ", ".join(parts)


def _register_2d(register: Register2D, picture: str | None, seconds: float) -> Details:
    from dbac_model import survey
    from dbac_model.codes.direct.cycle_details import register_details
    from dbac_model.formats.state_diagram import write_state_diagram

    if picture is not None:
        write_state_diagram(picture, register)
    with activity("counting cycles"):
        found = survey(register, seconds=seconds)
    lengths = _in_words(found.lengths) if found.lengths else f"not counted; {found.limit}"
    facts, lines = register_details(register, found, lengths)
    if picture is not None:
        facts["files"] = [picture]
        lines.append(f"wrote {picture}")
    return Details(facts, lines)
