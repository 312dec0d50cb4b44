"""The planner: from a bare size to a recipe, without building any array.

A size with odd sides is pseudo-random. Any other takes the first of these routes that serves it:

    a direct construction, joined by rule    16x64:5x4    16x8:5x4@ccr+join:3
    ``columns`` on its side, if n is 1       4x8:1x6      8x4:6x1@columns+transpose
    lifts, found by ``lift_search.py``       16x32:3x3    4x16:3x2@seed+transpose+lift+...
    a direct construction on its side
    lifts, chosen by ``lift_rule.py``, which serves every size

A released size stands for its recipe for good, so the routes and their order must never change.
"""

from collections.abc import Iterator

from ..codes.direct.ccr import Ccr
from ..codes.direct.columns import Columns
from ..codes.direct.csr import Csr
from ..codes.direct.factor_code import FactorCode
from ..codes.direct.linear import Linear
from ..codes.direct.shifts import Shifts
from ..codes.size import Size, least_exponent
from ..ints import checked_ints
from .lift_rule import plan_by_rule
from .lift_search import plan_by_lifts


def _direct(size: Size) -> str | None:
    """A direct construction, joined by rule. The paper's registers come first."""
    if not Columns.unmet(size):
        return f"{size}@columns"
    narrowest = size._replace(columns=1 << size.m.bit_length())
    joins = size.t - narrowest.t
    registers: list[type[FactorCode]] = [Ccr, Linear]
    # A CSR over more than two cycles joins by rule only while its digits last.
    if size.n - size.k == 1 or joins <= (size.n - 1) * size.m - size.k:
        registers = [Csr, *registers]
    for register in registers:
        if not register.unmet(narrowest):
            base = f"{narrowest}@{register.name}"
            return f"{base}+join:{joins}" if joins > 0 else base
    return None if Shifts.unmet(size) else f"{size}@shifts"


def find_plan(size: Size) -> str:
    """The recipe for a size that meets the necessary conditions. The rule serves any of them."""
    return _direct_or_searched(size) or plan_by_rule(size)


def _direct_or_searched(size: Size) -> str | None:
    if direct := _direct(size):
        return direct
    on_its_side = _direct(size.transposed())
    if on_its_side is None:
        return plan_by_lifts(size)
    turned = f"{on_its_side}+transpose"
    # A transposed register has no hardware form unless it is tiny, but transposed columns have.
    if size.n == 1:
        return turned
    return plan_by_lifts(size) or turned


def plan(size: Size | tuple[int, int, int, int]) -> str:
    """The recipe that a bare size (rows, columns, n, m) stands for.

    Every size that meets the necessary conditions has one, and so do most with odd sides.

    >>> plan((16, 64, 5, 4))
    '16x8:5x4@ccr+join:3'
    >>> plan((7, 9, 3, 2))
    '7x9:3x2@pseudorandom:0x5b'
    """
    size = Size(*checked_ints(size, "rows, columns, n and m", 4, None))
    size.check_limits()
    if _has_odd_sides(size):
        from .odd_sides import plan_pseudorandom  # other sizes do not wait for this family to load

        return plan_pseudorandom(size)
    if obstacle := size.obstacle():
        from .near import refusal

        raise refusal(size, f"no {size} code exists: {obstacle}")
    return find_plan(size)


def _has_odd_sides(size: Size) -> bool:
    return size.rows * size.columns > 1 and size.rows % 2 == size.columns % 2 == 1


def feasible_sizes(max_bits: int) -> Iterator[Size]:
    """Every size with nm <= max_bits that meets the necessary conditions."""
    for n in range(1, max_bits + 1):
        for m in range(1, max_bits // n + 1):
            for k in range(least_exponent(n), n * m + 1):
                for t in range(least_exponent(m), n * m - k + 1):
                    yield Size(1 << k, 1 << t, n, m)
