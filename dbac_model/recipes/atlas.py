"""The atlas: the possible sizes, and which of them stream from hardware."""

from collections.abc import Callable
from typing import Literal

from .. import limits
from ..codes.pseudorandom.choice import why_none
from ..codes.pseudorandom.sizes import possible_sizes
from ..codes.size import Size
from ..ints import checked_int
from .hardware import fits_buffer
from .planner import feasible_sizes, find_plan

Status = Literal["hardware", "model", "missing"]


def status(size: Size) -> Status:
    """How far a size with sides that are powers of two is built, from its recipe alone."""
    recipe = find_plan(size)
    # Every plan streams, except that a register's output must be buffered to be transposed.
    buffered = recipe.endswith("+transpose") and "@columns" not in recipe and "@seed" not in recipe
    if size.rows > limits.HARDWARE_ROWS or (buffered and not fits_buffer(size.transposed())):
        return "model"
    return "hardware"


def atlas(
    max_bits: int, *, progress: Callable[[int, int], object] | None = None
) -> dict[Size, Status]:
    """Every size with nm <= max_bits that meets the necessary conditions, and how far it is built.

    "hardware": it has a generator of whole columns. "model": it has none, though it may have a
    raster core. Every size has a plan.
    """
    sizes = list(feasible_sizes(checked_int(max_bits, "--max-bits", 1, limits.ATLAS_BITS)))
    found = {}
    for size in sizes:
        found[size] = status(size)
        if progress:
            progress(len(found), len(sizes))
    return found


def pseudorandom_atlas(
    max_bits: int, *, progress: Callable[[int, int], object] | None = None
) -> dict[Size, Status]:
    """``atlas`` for the odd, coprime sides whose product divides 2^nm - 1.

    Each size that is built has a raster core. For a "missing" one, ``plan`` says why.

    >>> list(pseudorandom_atlas(4).values()).count("hardware")
    12
    """
    most = checked_int(max_bits, "--max-bits", 1, limits.PSEUDORANDOM_ATLAS_BITS)
    sizes: list[Size] = []
    for n in range(1, most + 1):
        for m in range(1, most // n + 1):
            sizes += possible_sizes(n, m)
    found: dict[Size, Status] = {}
    for size in sizes:
        turned = found.get(size.transposed())  # it has the same polynomial, or none
        missing = turned == "missing" if turned else why_none(size)
        if missing:
            found[size] = "missing"
        else:
            found[size] = "hardware" if size.rows <= limits.HARDWARE_ROWS else "model"
        if progress:
            progress(len(found), len(sizes))
    return found
