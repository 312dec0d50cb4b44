"""Whether a planned size has a raster core and a locator, without building all of its plan."""

from functools import lru_cache

from ..codes.size import Size
from .networks import locator_obstacle, raster_obstacle
from .parse import design
from .planner import find_plan


def cores_by_rule(size: Size) -> tuple[str, ...]:
    """Those of "raster" and "locator" that a size's plan has. A raster comes with a lookup."""
    recipe = find_plan(size)
    base, *steps = recipe.split("+")
    names = {step.partition(":")[0] for step in steps}
    # A plan joins by rule only, and a plain lift adds binomials, which need no table. So its base
    # decides, unless a lift has to sum a register's columns.
    harmless = {"join", "transpose"}
    if base.endswith(("@columns", "@seed")):
        harmless.add("lift")
    return _cores(base if names <= harmless else recipe)


@lru_cache(1 << 12)
def _cores(recipe: str) -> tuple[str, ...]:
    code = design(recipe)
    cores = []
    if not raster_obstacle(code):
        cores.append("raster")
    if not locator_obstacle(code):
        cores.append("locator")
    return tuple(cores)
