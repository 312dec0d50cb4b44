"""What to offer for a size that cannot be built: near sizes, and those that cover its area."""

from collections.abc import Iterable, Iterator
from heapq import nsmallest
from itertools import islice, product
from math import gcd, isqrt, log2

from .. import limits
from ..codes.pseudorandom.choice import why_none
from ..codes.pseudorandom.conditions import obstacle
from ..codes.pseudorandom.sizes import divisors, partners
from ..codes.size import WINDOW_STEP, Size, least_exponent
from ..errors import DbacError
from ..ints import mask, power_at_least

_SIDES = 24  # of each kind, that are paired up for one window
_HEIGHTS = 8 * _SIDES  # that are tried for a cover with one window
_SEARCHES = 12  # sizes for which a polynomial is sought, to make one kind of offer


def nearest_pseudorandom(size: Size) -> list[Size]:
    """The nearest with the same window, and the nearest of all."""
    candidates = set()
    for n, m in product(range(size.n - 1, size.n + 2), range(size.m - 1, size.m + 2)):
        if min(n, m) < 1 or n * m > limits.PSEUDORANDOM_BITS:
            continue
        for rows, columns in product(_closest(size.rows, n * m), _closest(size.columns, n * m)):
            if gcd(rows, columns) == 1:
                candidates.add(Size(rows, columns, n, m))
    nearest = sorted(candidates - {size}, key=lambda other: (_distance(size, other), other))
    same_window = [other for other in nearest if (other.n, other.m) == (size.n, size.m)]
    offers = dict.fromkeys([_first_built(same_window), _first_built(nearest)])
    return [offer for offer in offers if offer]


def _distance(size: Size, other: Size) -> float:
    """In doublings of a side."""
    doublings = _doublings(size.rows, other.rows) + _doublings(size.columns, other.columns)
    return doublings + WINDOW_STEP * (abs(size.n - other.n) + abs(size.m - other.m))


def _doublings(side: int, other: int) -> float:
    return abs(log2(side) - log2(other))


def covering_pseudorandom(size: Size) -> Size | None:
    """A small array of at least these rows and columns, with the first window that has one."""
    for n, m in _windows(size):
        if n * m > limits.PSEUDORANDOM_BITS:
            continue
        smallest_first = sorted(_covers(size, n, m), key=lambda cover: cover.rows * cover.columns)
        if found := _first_built(smallest_first):
            return found
    return None


def _covers(size: Size, n: int, m: int) -> Iterator[Size]:
    """Some sizes with odd sides and this window, that have at least the rows and columns of one."""
    bits = n * m
    fewest_rows = max(size.rows, n)
    fewest_columns = max(size.columns, m)
    most_rows = mask(bits) // fewest_columns
    heights = [rows for rows in divisors(bits) if fewest_rows <= rows <= most_rows]
    for rows in heights[:_HEIGHTS]:
        widths = [columns for columns in partners(rows, bits) if columns >= fewest_columns]
        for columns in widths[:_SIDES]:
            yield Size(rows, columns, n, m)


def covering_de_bruijn(size: Size) -> Size | None:
    """``covering_pseudorandom`` for sides that are powers of two."""
    for n, m in _windows(size):
        rows = max(power_at_least(size.rows), 1 << least_exponent(n))
        columns = max(power_at_least(size.columns), 1 << least_exponent(m))
        cover = Size(rows, columns, n, m)
        if limits.allows_window(n, m) and not cover.obstacle():
            return cover
    return None


def _windows(size: Size) -> list[tuple[int, int]]:
    """Windows with enough cells for an area, by the square that they fit in and then by cells."""
    bits = max((size.rows * size.columns - 1).bit_length(), 1)
    sides = range(1, isqrt(bits) + 4)
    windows = ((n, m) for n, m in product(sides, sides) if n * m >= bits)
    return sorted(windows, key=lambda window: (max(window), window[0] * window[1], window))


def _closest(side: int, bits: int) -> list[int]:
    """The divisors of 2^bits - 1 that are nearest to a side."""
    return nsmallest(_SIDES, divisors(bits), key=lambda other: _doublings(side, other))


def _first_built(sizes: Iterable[Size]) -> Size | None:
    """The first that has a polynomial. That takes a search, so only a few are tried."""
    hopeful = (size for size in sizes if not obstacle(size))
    for size in islice(hopeful, _SEARCHES):
        if not why_none(size):
            return size
    return None


def refusal(size: Size, cause: str) -> DbacError:
    """The error for a size that has no code. It offers the nearest that have one."""
    return DbacError(
        f"{cause}. For a screen or a paper, see 'dbac choose'. "
        f"Nearest possible: {size.offers()}{_other_offers(size)}"
    )


def _other_offers(size: Size) -> str:
    offers = ""
    if near := nearest_pseudorandom(size):
        offers += f"; pseudo-random: {', '.join(map(str, near))}"
    covers = covering_de_bruijn(size), covering_pseudorandom(size)
    if names := ", ".join(str(cover) for cover in covers if cover):
        offers += f". With the smallest window that covers {size.rows}x{size.columns}: {names}"
    return offers
