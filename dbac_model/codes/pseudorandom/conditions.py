"""What a size needs for a pseudo-random array code, and what a polynomial needs to give one.

A code that is closed under shifts and XOR is the sequences of one polynomial h, folded. Each array
has the full period rs, so each factor of h has the exponent rs. Its degree is then d, the order of
2 modulo rs, and there are k = nm / d factors. Write a and b for the orders of 2 modulo r and s.

For ``3x5:2x4``, a = 2, b = 4 and d = 4, so h is the product of k = 2 factors.
"""

from functools import lru_cache
from math import gcd
from typing import NamedTuple

from ... import limits
from ...errors import DbacError
from ...ints import mask
from ...linear.matrices import Span
from ...linear.periods import irreducible_order, prime_factors
from ...linear.polynomials import degree, factors, spell_polynomial
from ..size import Size
from .fold import Fold


@lru_cache(1 << 14)
def order_of_two(modulus: int, bits: int) -> int:
    """The least d for which ``modulus`` divides 2^d - 1, given that it divides 2^bits - 1."""
    return next(d for d in range(1, bits + 1) if mask(d) % modulus == 0)


@lru_cache(1 << 14)
def totient(divisor: int, bits: int) -> int:
    """How many elements have this order, a divisor of 2^bits - 1."""
    count = divisor
    for prime in prime_factors(bits):
        if divisor % prime == 0:
            count -= count // prime
    return count


def side_obstacle(size: Size) -> str | None:
    """The plain condition on the sides that fails, in words, or None if all hold."""
    r, s, n, m = size
    if n * m > limits.PSEUDORANDOM_BITS:
        return f"its window has {n * m} cells, and the limit is {limits.PSEUDORANDOM_BITS}"
    for name, side, window in ("rows", r, n), ("columns", s, m):
        if side % 2 == 0:
            return f"its sides must be odd, unlike {side} {name}"
        one_line = side == window == 1 and r != s  # a 1D sequence is a code too
        if side <= window and not one_line:
            return f"the array needs more {name} than the window ({side} is not above {window})"
    if gcd(r, s) > 1:
        return f"its sides must be coprime, but {gcd(r, s)} divides both"
    if mask(n * m) % (r * s):
        return f"rows x columns must divide 2^{n * m} - 1"
    return None


class _Lines(NamedTuple):
    """The columns of a size, or its rows."""

    name: str
    mirror: str  # the one that reverses their order
    period: int  # r, for the columns
    other_period: int  # s
    degree: int  # a, that of the recurrence which a factor gives them
    in_window: int  # m


def obstacle(size: Size) -> str | None:
    """Why no polynomial can give this size, or None if it takes a search to tell."""
    if found := side_obstacle(size):
        return found
    r, s, n, m = size
    a, b, d = (order_of_two(period, n * m) for period in (r, s, r * s))
    k = n * m // d
    # Each factor's columns obey a recurrence of degree a, and its rows one of degree b. The product
    # of one such recurrence for each factor holds everywhere, so it must not fit in a window.
    if (n - 1) // a + (m - 1) // b >= k:
        return (
            f"columns of period {r} and rows of period {s} obey recurrences of degree {a} and {b}, "
            "which tie the cells of every window"
        )
    columns = _Lines("columns", "left-right", r, s, a, m)
    rows = _Lines("rows", "top-bottom", s, r, b, n)
    for condition in _too_few_recurrences, _tied_ends, _odd_across_mirror:
        if found := condition(columns, d, k) or condition(rows, d, k):
            return found
    return None


# Each of these speaks of the columns, and holds for the rows likewise.


def _too_few_recurrences(lines: _Lines, d: int, k: int) -> str | None:
    """Columns have totient(r) / a recurrences to choose from.

    A factor puts d / a terms on each root of its recurrence, and m columns can tell only m of them
    apart.
    """
    recurrences = totient(lines.period, d * k) // lines.degree
    factors_for_each = lines.in_window * lines.degree // d
    if recurrences * factors_for_each < k:
        return f"{lines.name} of period {lines.period} have too few recurrences to fill a window"
    return None


def _tied_ends(lines: _Lines, d: int, k: int) -> str | None:
    """Over the field of beta, gamma has a polynomial of degree d / a, whose last term is its norm.

    If that is 1, as the first term is, then the d conditions on d / a + 1 columns have two alike.
    """
    norm_is_one = (mask(d) // mask(lines.degree)) % lines.other_period == 0
    if k == 1 and lines.in_window == d // lines.degree + 1 and norm_is_one:
        return (
            "under every polynomial, the first and last of a window's "
            f"{lines.in_window} {lines.name} are tied"
        )
    return None


def _odd_across_mirror(lines: _Lines, d: int, k: int) -> str | None:
    """A mirror that is a power of squaring fixes the states of half the bits.

    But a window with an odd side has a middle line, so that more than half its bits are free under
    the mirror.
    """
    half = 1 << (d // 2)  # this power keeps beta and inverts gamma, if it is a mirror
    is_mirror = d % 2 == 0 and (half - 1) % lines.period == (half + 1) % lines.other_period == 0
    if is_mirror and lines.in_window % 2:
        return (
            f"such arrays are their own {lines.mirror} mirror image, which needs a window with an "
            f"even side across the mirror, not {lines.in_window}"
        )
    return None


def checked_fold(size: Size, polynomial: int) -> Fold:
    """The register of a caller's polynomial, if it gives a code."""
    if found := side_obstacle(size):
        raise DbacError(f"no polynomial gives a {size} code: {found}")
    bits = size.n * size.m
    period = size.rows * size.columns
    if degree(polynomial) != bits or not polynomial & 1:
        raise DbacError(
            f"{size} needs a polynomial that begins with x^{bits} and ends in 1, "
            f"not {spell_polynomial(polynomial)[:80] or 0}"
        )
    name = spell_polynomial(polynomial)
    for factor, times in sorted(factors(polynomial)):
        what = name if factor == polynomial else f"its factor {spell_polynomial(factor)}"
        if times > 1:
            raise DbacError(f"{name} gives no code, since {what} is repeated")
        order = irreducible_order(factor)
        if order != period:
            raise DbacError(
                f"the polynomial of {size} must have the period {period}, but {what} has {order}"
            )
    fold = Fold(size, polynomial)
    rank = len(Span(fold.window.columns))
    if rank < bits:
        raise DbacError(
            f"{name} gives no {size} code: only {rank} of a window's {bits} cells are independent; "
            "leave it out to have a polynomial chosen"
        )
    return fold
