"""What ``dbac info`` says of a 2D register of your own."""

from ...ints import spell
from ...registers.fsr2d import Register2D, spell_state
from ...registers.survey import Survey
from ..answers import Details, amount
from .cycles import STEP, code_size

_LISTED_BITS = 256  # of a factor that is shown


def register_details(register: Register2D, found: Survey, lengths: str) -> Details:
    """``lengths`` are those of its cycles, in words."""
    factor = register.factor
    size = code_size(register, found.width) if found.width else None
    flaw = None
    if found.flaw:
        states = [spell_state(state) for state in found.flaw.states]
        flaw = {"kind": found.flaw.kind, "states": states, "words": found.flaw.words}
    facts: dict[str, object] = {
        "recipe": register.recipe,
        "rows": register.rows,
        "window": [factor.n, register.span],
        "states": 1 << register.state_bits,
        "state": spell_state(register.start),
        "nonsingular": found.nonsingular,
        "cycles": found.lengths,
        "code": str(size) if size else None,
        "flaw": flaw,
        "limit": found.limit,
    }
    kind = {True: "nonsingular ", False: "singular ", None: ""}[found.nonsingular]
    cells = "1 cell" if register.span == 1 else f"{register.span} cells"
    lines = [
        f"{register.recipe}: a {kind}2D register of {cells} over a PF({factor.n},{factor.k})",
        f"start: {facts['state']} (cycle:shift; x1, the oldest cell and the output, first)",
    ]
    if (1 << factor.n) <= _LISTED_BITS:
        lines.append(f"factor: {spell(list(factor))}")
    lines.append(f"states: {amount(1 << register.state_bits)}, with shifts relative to x1")
    lines.append(f"cycles: {lengths}")
    if size:
        lines.append(f"code: {size}; add +{STEP} to the design for hardware with every codeword")
    elif found.flaw:
        lines.append(f"no code: {found.flaw.words}")
    elif found.nonsingular:
        lines.append("code: not decided; a solver proved only that it is nonsingular")
    else:
        lines.append("code: not decided, nor whether it is nonsingular")
    return Details(facts, lines)
