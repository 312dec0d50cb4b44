"""Plans of lifts down and across, from a small base, found by reasoning backwards from the size.

A lift needs columns that are all even or all odd, and adds one to their linear complexity. So the
search carries what the later steps demand of the columns and of the rows: a bound on their
complexity or, below an odd lift, its exact value.

Take 16x32:3x3, lifted across last. On its side it is 32x16:3x3, whose parent has 2x3 windows. The
parent may have 32 rows, if its columns are even. Or it has 16, and then they must be odd. Its
windows allow it 64 cells, so with 16 rows it is 4 wide, and two joins follow the lift. That parent,
16x4:2x3, is a seed on its side, whose lines are indeed odd:

>>> plan_by_lifts(Size(16, 32, 3, 3))
'4x16:3x2@seed+transpose+lift+join:2+transpose'

Sizes are released with their recipes, so the order in which choices are tried must never change.
"""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from ..codes.direct.seeds import SEEDS
from ..codes.size import Size, least_exponent
from ..ints import is_power_of_two, log2
from ..sequences.complexity import Complexity

# Released plans depend on both bounds.
_VISITS = 1000  # goals in one search
_BASE_K = 16  # a base has at most 2^16 rows


class _Goal(NamedTuple):
    """Each ``Complexity`` is a demand here. Its length is the array's side."""

    columns: Complexity
    rows: Complexity
    n: int
    m: int

    @property
    def size(self) -> Size:
        return Size(self.columns.length, self.rows.length, self.n, self.m)

    def transposed(self) -> "_Goal":
        return _Goal(self.rows, self.columns, self.m, self.n)


class _Route(NamedTuple):
    """The steps that lead from a parent to a goal."""

    parent: _Goal
    steps: list[str]


def _meets(known: Complexity, demand: Complexity) -> bool:
    return known == demand if demand.exact else known.bound <= demand.bound


def _base(goal: _Goal) -> str | None:
    """The first step of a recipe, if one meets the goal as it stands."""
    size = goal.size
    if size in SEEDS:
        _, columns, rows = SEEDS[size]
        if _meets(columns, goal.columns) and _meets(rows, goal.rows):
            return f"{size}@seed"
    if size.m == 1 and 1 <= size.k <= _BASE_K:
        rows = Complexity(size.columns, size.columns // 2 + 1, size.columns > 1)  # self-dual
        if _meets(_standard_columns(size.n, size.k), goal.columns) and _meets(rows, goal.rows):
            return f"{size}@columns"
    return None


def _standard_columns(n: int, k: int) -> Complexity:
    """What is known, without building it, of the factor that ``columns`` uses."""
    summed = k < n and is_power_of_two(n)  # it is then the running sums of a PF(n - 1, k)
    span = n - 1 if summed else n
    least_k = span.bit_length()
    known = Complexity(1 << least_k, span + 1, True).joined(k - least_k)
    return known.summed() if summed else known


def _lifts(goal: _Goal) -> Iterator[_Route]:
    """Each parent that one lift down and some joins turn into the goal. Even columns come first."""
    columns = goal.columns
    yield from _lifts_of(goal, Complexity(columns.length, columns.bound - 1, columns.exact), False)
    half = columns.length // 2
    if half and _meets(Complexity(columns.length, half + 1, True), columns):
        yield from _lifts_of(goal, Complexity(half, half, True), True)


def _lifts_of(goal: _Goal, columns: Complexity, odd: bool) -> Iterator[_Route]:
    """Those from a parent with these columns, with the most joins first."""
    _, rows, n, m = goal
    # A join leaves the rows this complexity, whatever the parent's was.
    if _meets(Complexity(rows.length, rows.length // 2 + m, True), rows):
        k = log2(columns.length)
        t = log2(rows.length)
        children = m - 1 if odd else m  # each join uses up one bit of a child's number
        most = min(t - least_exponent(m), children)
        fewest = max(k + t - (n - 1) * m, 1)  # the parent needs a window for each of its cells
        for joins in range(most, fewest - 1, -1):
            narrower = Complexity.unknown(rows.length >> joins)
            yield _Route(_Goal(columns, narrower, n - 1, m), ["lift", f"join:{joins}"])
    # With no join, a bound on the rows passes to the parent, but an exact value cannot.
    if not rows.exact:
        yield _Route(_Goal(columns, rows, n - 1, m), ["lift"])


def _lifts_across(goal: _Goal) -> Iterator[_Route]:
    for parent, steps in _lifts(goal.transposed()):
        yield _Route(parent.transposed(), ["transpose", *steps, "transpose"])


def plan_by_lifts(size: Size) -> str | None:
    """A recipe of lifts for a size, or None."""
    goal = _Goal(Complexity.unknown(size.rows), Complexity.unknown(size.columns), size.n, size.m)
    # Lifting across last lets hardware sum short columns only. Where that leads nowhere, taking
    # the longer side first keeps the goal near a square, and so near a small base.
    steps = _Search(across_first=lambda goal: True).solve(goal)
    if steps is None:
        steps = _Search(across_first=lambda goal: goal.size.k >= goal.size.t).solve(goal)
    return "+".join(steps) if steps else None


class _Search:
    """Depth first. ``across_first`` tells the goals that try a lift across before one down."""

    def __init__(self, across_first: Callable[[_Goal], bool]) -> None:
        self.across_first = across_first
        self.visited: set[_Goal] = set()

    def solve(self, goal: _Goal) -> list[str] | None:
        """The steps of a recipe that meets the goal, or None."""
        if len(self.visited) > _VISITS or goal in self.visited or not _is_possible(goal):
            return None
        self.visited.add(goal)
        if base := _base(goal):
            return [base]
        if base := _base(goal.transposed()):
            return [base, "transpose"]
        if self.across_first(goal):
            routes = chain(_lifts_across(goal), _lifts(goal))
        else:
            routes = chain(_lifts(goal), _lifts_across(goal))
        for parent, steps in routes:
            if before := self.solve(parent):
                return _followed(before, steps)
            if len(self.visited) > _VISITS:
                break
        return None


def _is_possible(goal: _Goal) -> bool:
    """A line whose complexity is below the window's side cannot hold every tuple."""
    if min(goal.n, goal.m) < 1 or goal.columns.bound < goal.n or goal.rows.bound < goal.m:
        return False
    return not goal.size.obstacle()


def _followed(before: list[str], steps: list[str]) -> list[str]:
    """Two transpositions in a row cancel."""
    if before[-1] == steps[0] == "transpose":
        return before[:-1] + steps[1:]
    return before + steps
