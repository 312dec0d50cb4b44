"""A 2D register of the user's own: its cycles, and whether they are a code."""

from dbac_model import Details, Register2D, survey
from dbac_model.codes.direct.cycle_details import register_details
from dbac_model.formats.state_diagram import write_state_diagram

from ..status import activity
from .phrases import cycles_in_words


def describe_register_2d(register: Register2D, picture: str | None, seconds: float) -> Details:
    """``picture`` names a file for its state diagram, and ``seconds`` limits the solver."""
    if picture is not None:
        write_state_diagram(picture, register)
    with activity("counting cycles"):
        found = survey(register, seconds=seconds)
    lengths = cycles_in_words(found.lengths) if found.lengths else f"not counted; {found.limit}"
    facts, lines = register_details(register, found, lengths)
    if picture is not None:
        facts["files"] = [picture]
        lines.append(f"wrote {picture}")
    return Details(facts, lines)
