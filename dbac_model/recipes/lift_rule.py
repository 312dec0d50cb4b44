"""A plan of lifts for every possible size, with no search. docs/reference/conjecture.md proves it.

The rule goes from a size to its parent, whose window is one row or one column smaller, until it
comes to a base. 16x64:2x5 has the parents 4x64:2x4 and 2x8:1x4, and the last is ``columns`` turned.

Sizes are released with their recipes, so the order in which choices are tried must never change.
"""

from collections.abc import Callable
from itertools import pairwise

from ..codes.direct.seeds import SEEDS
from ..codes.size import Size


def plan_by_rule(size: Size) -> str:
    """A recipe of lifts, joins and transpositions for a size that meets the necessary conditions.

    >>> plan_by_rule(Size(16, 64, 2, 5))
    '8x2:4x1@columns+transpose+lift+join:3+transpose+lift+join:2+transpose'
    """
    sizes = descent(size)[::-1]
    base = sizes[0]
    # ``columns`` wants a window one column wide, and a seed is stored one way up.
    turned = base not in SEEDS and (base.m > 1 or base.rows == 1)
    if turned:
        base = base.transposed()
    steps = [f"{base}@seed" if base in SEEDS else f"{base}@columns"]
    for parent, child in pairwise(sizes):
        across = parent.n == child.n  # a lift across is a lift of the code on its side
        if across != turned:
            steps.append("transpose")
            turned = across
        steps.append("lift")
        joins = child.k - parent.k if across else child.t - parent.t
        if joins > 0:
            steps.append(f"join:{joins}")
    if turned:
        steps.append("transpose")
    return "+".join(steps)


def descent(size: Size) -> list[Size]:
    """The size, its parent, and so on to a base. All stand the same way up.

    A size that is not roomy is thin one way up or the other.
    """
    if min(size.n, size.m) == 1:
        return [size]
    if is_roomy(size):
        return _roomy_descent(size)
    if is_thin(size):
        return _thin_descent(size)
    return [each.transposed() for each in _thin_descent(size.transposed())]


def is_thin(size: Size) -> bool:
    """Whether it has the fewest rows for its window, and can come from a base that has too."""
    return size.k == size.n.bit_length() and (size.m >= 3 or min(size.n, size.t) >= 3)


def is_roomy(size: Size) -> bool:
    """Whether the array is at least twice the window, both ways."""
    return size.rows >= 2 * size.n and size.columns >= 2 * size.m


def _thin_descent(size: Size) -> list[Size]:
    """Lifts down only. All columns have the linear complexity n + 1 at each size."""
    sizes = [size]
    base_n = 3 if size.m == 2 else 1  # a seed, or else ``columns`` on its side
    while size.n > base_n:
        size = _widest_parent(size, (size.n - 1).bit_length(), size.t)
        sizes.append(size)
    return sizes


def _roomy_descent(size: Size) -> list[Size]:
    """Lifts both ways. No line's complexity passes half its length plus the window's side."""
    sizes = [size]
    while min(size.n, size.m) > 1:
        parent = _either_way(_roomy_parent, size)
        if parent is None:
            if seed := _either_way(_odd_seed, size):
                sizes.append(seed)
            break
        sizes.append(parent)
        size = parent
    return sizes


def _either_way(parent_of: Callable[[Size], Size | None], size: Size) -> Size | None:
    """The parent of a lift down or across. Shortening the longer side leads to a small base."""
    down = parent_of(size)
    turned = parent_of(size.transposed())
    across = turned.transposed() if turned else None
    if size.k >= size.t:
        return across or down
    return down or across


def _roomy_parent(size: Size) -> Size | None:
    """The parent of a lift down: steps (a) and (b) of Lemma 5."""
    if size.n > 2:
        parent = _widest_parent(size, size.k, size.t)
        return parent if is_roomy(parent) else None
    # The base's rows may be of any complexity, so at least one join follows the lift.
    # A base of two rows has odd columns, which the lift makes four long.
    parent = _widest_parent(size, 1 if size.k == 2 else size.k, size.t - 1)
    return parent if parent.columns > size.m else None


def _odd_seed(size: Size) -> Size | None:
    """A seed on its side, where its columns are odd, for the five sizes with no roomy parent."""
    parent = Size(size.rows // 2, 4, size.n - 1, size.m)
    return parent if parent.transposed() in SEEDS and size.t - parent.t < size.m else None


def _widest_parent(size: Size, k: int, most: int) -> Size:
    """With a window one row shorter, 2^k rows, and as many columns as fit, up to 2^most."""
    t = min(most, (size.n - 1) * size.m - k)
    return Size(1 << k, 1 << max(t, 0), size.n - 1, size.m)
