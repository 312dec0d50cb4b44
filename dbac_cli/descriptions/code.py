"""A code: its recipe, and which cores it has."""

from collections import Counter, defaultdict

from dbac_model import Code, Details, hardware_obstacle
from dbac_model.decoding.blind_spots import of_columns
from dbac_model.recipes.hardware import column_cores
from dbac_model.recipes.networks import locator_obstacle, lookup_obstacle, raster_obstacle

from ..output import amount
from .phrases import with_blind_spots


def describe_code(code: Code) -> Details:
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
    details = Details(facts | own.facts, lines + own.lines)
    return with_blind_spots(details, of_columns(code, code.rows))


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
