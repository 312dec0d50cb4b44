"""The size of a code, and the paper's three necessary conditions on it."""

from itertools import product
from math import ceil
from typing import NamedTuple, Self

from .. import limits
from ..errors import DbacError
from ..ints import checked_ints, is_power_of_two, log2

WINDOW_STEP = 1.25  # a line more or less in the window counts as so many doublings of a side


class _Sides(NamedTuple):
    rows: int
    columns: int
    n: int
    m: int


class Size(_Sides):
    """Codewords of ``rows`` x ``columns`` cells, with windows of ``n`` rows and ``m`` columns."""

    __slots__ = ()

    def __new__(cls, rows: int, columns: int, n: int, m: int) -> Self:
        sides: tuple[int, ...] = rows, columns, n, m
        if not type(rows) is type(columns) is type(n) is type(m) is int:
            sides = checked_ints(sides, "the sides", low=None)
        return super().__new__(cls, *sides)

    def __str__(self) -> str:
        return f"{self.rows}x{self.columns}:{self.n}x{self.m}"

    @property
    def k(self) -> int:
        """log2 of the rows."""
        return log2(self.rows)

    @property
    def t(self) -> int:
        """log2 of the columns."""
        return log2(self.columns)

    def transposed(self) -> "Size":
        """The size with rows and columns exchanged."""
        return Size(self.columns, self.rows, self.m, self.n)

    def obstacle(self) -> str | None:
        """The necessary condition that fails, in words, or None if all hold."""
        for name, side, window in ("rows", self.rows, self.n), ("columns", self.columns, self.m):
            if side <= window and (side, window) != (1, 1):
                return f"the array needs more {name} than the window ({side} is not above {window})"
        bits = self.n * self.m
        for name, side in ("rows", self.rows), ("columns", self.columns):
            if not is_power_of_two(side):
                return f"rows x columns must divide 2^{bits}, but {side} {name} is no power of two"
        if self.k + self.t > bits:
            return f"its 2^{self.k + self.t} cells outnumber the 2^{bits} different windows"
        return None

    def neighbours(self) -> list["Size"]:
        """Sizes that meet the conditions, nearest first."""
        area_bits = log2(self.rows * self.columns)
        heights = _window_sides_near(self.n, ceil(area_bits / self.m))
        widths = _window_sides_near(self.m, ceil(area_bits / self.n))
        found = set()
        for n, m in product(heights, widths):
            if not limits.allows_window(n, m):
                continue
            for k in _exponents_near(self.rows, n, most=n * m - m.bit_length()):
                for t in _exponents_near(self.columns, m, most=n * m - k):
                    found.add(Size(1 << k, 1 << t, n, m))
        possible = [size for size in found if size != self and not size.obstacle()]
        return sorted(possible, key=lambda size: (self._distance(size), size))

    def offers(self) -> str:
        """The nearest sizes that meet the conditions, those with this window first."""
        nearest = self.neighbours()
        same_window = [size for size in nearest if (size.n, size.m) == (self.n, self.m)]
        return ", ".join(map(str, dict.fromkeys(same_window[:2] + nearest[:2])))

    def check_limits(self) -> None:
        """Refuse an empty size, and a window that is too large."""
        if min(self) < 1:
            raise DbacError(f"{self} has a side of 0; every side must be at least 1")
        limits.check_window(self.n, self.m)

    def check(self) -> None:
        """Refuse a size that no de Bruijn array code can have, and name the nearest that can."""
        self.check_limits()
        if obstacle := self.obstacle():
            raise DbacError(
                f"no {self} de Bruijn array code exists: {obstacle}. "
                f"Nearest possible: {self.offers()}"
            )

    def _distance(self, other: "Size") -> float:
        """In doublings of a side. The other's sides are powers of two."""
        doublings = _doublings(self.rows, other.rows) + _doublings(self.columns, other.columns)
        return doublings + WINDOW_STEP * (abs(self.n - other.n) + abs(self.m - other.m))


def least_exponent(window_side: int) -> int:
    """log2 of the shortest side that an array can have, along this side of its window."""
    return window_side.bit_length() if window_side > 1 else 0


def _doublings(side: int, power: int) -> float:
    """From any side to a power of two, on a scale that is straight between the powers.

    >>> _doublings(12, 8), _doublings(12, 32)
    (0.5, 1.5)
    """
    return abs(log2(side) - log2(power) + side / (1 << log2(side)) - 1)


def _window_sides_near(side: int, enough: int) -> set[int]:
    """Those next to a window's side, and the one that has ``enough`` cells for the array."""
    return {max(value, 1) for value in (side - 1, side, side + 1, enough)}


def _exponents_near(side: int, window: int, most: int) -> set[int]:
    """Of the powers of two next to an array's side, and of the least and the greatest allowed."""
    near = (log2(side) - 1, log2(side), log2(side) + 1, window.bit_length(), most)
    return {max(value, 0) for value in near}
