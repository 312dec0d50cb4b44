"""Polynomials over GF(2) as integers, with x^i in bit i. FLINT does the arithmetic.

It is imported at its first use, so that commands which need no algebra start without it.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flint import nmod_poly

X = 0b10


def degree(polynomial: int) -> int:
    return polynomial.bit_length() - 1


def exponents(polynomial: int) -> list[int]:
    """From the highest down: 0b11001 has 4, 3 and 0."""
    return [i for i in range(degree(polynomial), -1, -1) if (polynomial >> i) & 1]


def reversed_bits(word: int, length: int) -> int:
    return int(f"{word:0{length}b}"[::-1], 2)


def reciprocal(polynomial: int) -> int:
    """x^4+x^3+1 for x^4+x+1. Its register gives the same sequence backwards."""
    return reversed_bits(polynomial, polynomial.bit_length())


def spell_polynomial(polynomial: int) -> str:
    return "+".join({0: "1", 1: "x"}.get(i, f"x^{i}") for i in exponents(polynomial))


def multiply(a: int, b: int) -> int:
    return _integer(_flint(a) * _flint(b))


def divide(a: int, b: int) -> tuple[int, int]:
    """The quotient and the remainder."""
    quotient, remainder = divmod(_flint(a), _flint(b))
    return _integer(quotient), _integer(remainder)


def product(a: int, b: int, modulus: int) -> int:
    return _integer(_flint(a) * _flint(b) % _flint(modulus))


def times_x(element: int, modulus: int) -> int:
    """``product`` with x, for an element that is already reduced."""
    moved = element << 1
    return moved ^ modulus if moved.bit_length() == modulus.bit_length() else moved


def power(base: int, exponent: int, modulus: int) -> int:
    if modulus == 1:
        return 0
    ring = _flint(modulus)
    return _integer((_flint(base) % ring).pow_mod(exponent, ring))


def gcd(a: int, b: int) -> int:
    return _integer(_flint(a).gcd(_flint(b)))


def inverse(element: int, modulus: int) -> int:
    """For an element that has no factor in common with the modulus."""
    return _integer(_flint(element).xgcd(_flint(modulus))[1])


def factors(polynomial: int) -> list[tuple[int, int]]:
    """Each irreducible factor, and how often it divides."""
    return [(_integer(factor), times) for factor, times in _flint(polynomial).factor()[1]]


def without_x(polynomial: int) -> tuple[int, int]:
    """The polynomial with its factors x taken out, and how many there were."""
    times = degree(polynomial & -polynomial)
    return polynomial >> times, times


def _flint(polynomial: int) -> "nmod_poly":
    from flint import nmod_poly

    return nmod_poly(list(map(int, f"{polynomial:b}"[::-1])), 2)


def _integer(polynomial: "nmod_poly") -> int:
    return int("".join("01"[int(x)] for x in reversed(polynomial.coeffs())) or "0", 2)
