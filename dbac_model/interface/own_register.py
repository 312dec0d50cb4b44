"""What proofs and captures ask of a 2D register of your own. No other design has to load it."""

from ..codes.direct.cycles import code_of_cycles, unlisted
from ..registers.fsr2d import single_columns, spell_state
from ..registers.nonsingular import sharing_a_successor
from ..registers.predecessors import predecessors
from ..registers.survey import singular_flaw, survey

__all__ = [
    "code_of_cycles",
    "predecessors",
    "sharing_a_successor",
    "single_columns",
    "singular_flaw",
    "spell_state",
    "survey",
    "unlisted",
]
