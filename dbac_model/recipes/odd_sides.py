"""The plan of a size with odd sides, which is pseudo-random."""

from ..codes.pseudorandom.choice import chosen_polynomial, why_none
from ..codes.pseudorandom.code import recipe_of
from ..codes.size import Size
from .near import refusal


def plan_pseudorandom(size: Size) -> str:
    return recipe_of(size, planned_polynomial(size))


def planned_polynomial(size: Size) -> int:
    """The polynomial that ``@pseudorandom`` stands for."""
    size.check_limits()
    if polynomial := chosen_polynomial(size):
        return polynomial
    raise refusal(size, f"there is no pseudo-random {size} code: {why_none(size)}")
