"""The sides that a window allows: odd, coprime, and with a product that divides 2^nm - 1."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import gcd

from ...ints import mask
from ...linear.periods import prime_factors
from ..size import Size
from .conditions import side_obstacle


@cache
def divisors(bits: int) -> list[int]:
    """Of 2^bits - 1, in rising order."""
    found = [1]
    for prime in prime_factors(bits):
        powers = [prime**i for i in range(bits) if mask(bits) % prime**i == 0]
        found = [divisor * power for divisor, power in product(found, powers)]
    return sorted(found)


def partners(side: int, bits: int) -> list[int]:
    """The other sides that go with one, in rising order."""
    return [other for other in divisors(bits) if gcd(side, other) == 1]


def possible_sizes(n: int, m: int) -> Iterator[Size]:
    """Every size with this window whose sides meet the conditions."""
    for rows in divisors(n * m):
        for columns in partners(rows, n * m):
            size = Size(rows, columns, n, m)
            if not side_obstacle(size):
                yield size
