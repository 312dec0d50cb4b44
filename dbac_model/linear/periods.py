"""The lengths of a linear or affine register's cycles, from the factors of its polynomial."""

from collections import Counter
from functools import cache
from math import lcm

from .. import limits
from ..errors import Undecided
from ..ints import power_at_least
from .polynomials import X, degree, factors, power, without_x


@cache
def prime_factors(n: int) -> frozenset[int]:
    """The primes that divide 2^n - 1.

    FLINT cannot be interrupted, so the effort is set by sizes and not by a clock.
    """
    from flint import fmpz, fmpz_poly

    primes = set()
    # 2^n - 1 is the product of the cyclotomic polynomials at 2, which are far smaller.
    divisors = [d for d in range(2, n + 1) if n % d == 0]
    for divisor in divisors:
        piece = fmpz_poly.cyclotomic(divisor)(2)
        small_bits = 40 if piece.bit_length() <= 1024 else 24  # of the factors that are split off
        for part, _ in piece.factor_smooth(small_bits, proved=0):
            if part.is_probable_prime():
                primes.add(int(part))
            elif part.bit_length() <= limits.SIEVED_BITS:
                primes |= {int(prime) for prime, _ in fmpz(part).factor()}
            else:
                raise Undecided(
                    f"2^{n} - 1 cannot be factored in time: a part of {part.bit_length()} bits "
                    f"is left, and the limit is {limits.SIEVED_BITS}"
                )
    return frozenset(primes)


def irreducible_order(polynomial: int) -> int:
    """The least N with x^N = 1 modulo an irreducible polynomial. It divides 2^degree - 1."""
    order = (1 << degree(polynomial)) - 1
    for prime in prime_factors(degree(polynomial)):
        while order % prime == 0 and power(X, order // prime, polynomial) == 1:
            order //= prime
    return order


def order_of_x(modulus: int) -> tuple[int, set[int]]:
    """The least N with x^N = 1 modulo a polynomial that ends in 1, and the primes that divide N."""
    order = 1
    primes = {2}
    for factor, times in factors(modulus):
        # Squaring x^N + 1 squares its factors, so each doubling of N serves twice the repeats.
        order = lcm(order, irreducible_order(factor) * power_at_least(times))
        primes |= prime_factors(degree(factor))
    return order, {prime for prime in primes if order % prime == 0}


def is_primitive(polynomial: int) -> bool:
    """Whether its register runs through all states but one."""
    if not polynomial & 1 or factors(polynomial) != [(polynomial, 1)]:
        return False
    return irreducible_order(polynomial) == (1 << degree(polynomial)) - 1


def cycle_lengths(polynomial: int, constant: int) -> dict[int, int]:
    """How many cycles of each length the register with this characteristic polynomial has.

    A state splits into one part for each irreducible factor, and its period is the least common
    multiple of theirs. x^4+x^3+x^2+1 is (x+1)(x^3+x+1): the first factor has 2 states of period 1,
    the second 1 of period 1 and 7 of period 7. So 2 states have period 1, and 14 period 7.

    >>> cycle_lengths(0b11101, constant=0)
    {1: 2, 7: 2}
    """
    cyclic, _ = without_x(polynomial)  # a factor x only adds tails
    states = Counter({1: 1})  # how many have each period
    for factor, times in factors(cyclic):
        states = _combined(states, _periods(factor, times, constant))
        if len(states) > limits.CYCLE_LENGTHS:
            raise Undecided(f"its cycles have over {limits.CYCLE_LENGTHS} different lengths")
    return {period: count // period for period, count in sorted(states.items())}


def _combined(one: Counter[int], other: Counter[int]) -> Counter[int]:
    """The periods of all pairs of states from two registers."""
    pairs: Counter[int] = Counter()
    for period, count in one.items():
        for other_period, other_count in other.items():
            pairs[lcm(period, other_period)] += count * other_count
    return pairs


def _periods(factor: int, times: int, constant: int) -> Counter[int]:
    """The periods of the states of the register factor^times."""
    if constant and factor == X + 1:
        # A constant acts as one more factor x + 1, which every state then needs.
        return Counter({power_at_least(times + 1): 1 << times})
    order = irreducible_order(factor)
    periods = Counter({1: 1})  # the zero state
    for needed in range(1, times + 1):
        # The states that obey factor^needed, less those that obey a lower power.
        obeying = 1 << (degree(factor) * needed)
        periods[order * power_at_least(needed)] += obeying - (obeying >> degree(factor))
    return periods
