"""What the proofs ask of a 2D register of your own. No other design has to load it."""

from ..codes.direct.cycles import code_of_cycles, unlisted
from ..registers.nonsingular import sharing_a_successor
from ..registers.survey import singular_flaw, survey

__all__ = [
    "code_of_cycles",
    "sharing_a_successor",
    "singular_flaw",
    "survey",
    "unlisted",
]
