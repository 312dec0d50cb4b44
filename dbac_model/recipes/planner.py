"""The planner: from a bare size to a recipe."""

from ..codes.size import Size
from ..errors import DbacError
from .table import CONSTRUCTIONS


def plan(size: Size) -> str:
    """The recipe that a bare size stands for."""
    size.check()
    for name, construction in CONSTRUCTIONS.items():
        if not construction.unmet(size):
            return f"{size}@{name}"
    raise DbacError(f"{size} meets the necessary conditions, but there is no plan for it")
