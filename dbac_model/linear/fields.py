"""Fields GF(2^d) for d up to 64, and the logarithms of many of their elements at once."""

from functools import cache
from itertools import count
from math import isqrt, prod

import numpy as np

from ..errors import Undecided
from ..ints import IntArray, log2, mask
from ..values import cached_property
from .matrices import Matrix, Words, multiplier
from .periods import is_primitive, prime_factors
from .polynomials import degree, inverse, power

_TABLE = 1 << 17  # the largest part of the group's order that one search covers with no giant step
_HALVED_BITS = 40
_LARGEST_PRIME = 1 << 44
_FEW = 128  # elements that FLINT raises to a power one by one
_GIANT_STEPS = 1 << 18  # held at once


@cache
def least_primitive(bits: int) -> int:
    """The primitive polynomial of this degree that is least as a number."""
    return next(filter(is_primitive, count((1 << bits) + 1, 2)))


class Field:
    """The polynomials modulo an irreducible one."""

    def __init__(self, modulus: int) -> None:
        self.modulus, self.bits = modulus, degree(modulus)
        self.order = mask(self.bits)

    @cached_property
    def generator(self) -> int:
        """The least element whose powers are all the nonzero ones."""
        cofactors = [self.order // prime for prime in prime_factors(self.bits)]
        return next(g for g in count(1) if all(power(g, c, self.modulus) != 1 for c in cofactors))

    @property
    def effort(self) -> int:
        """About the microseconds that one logarithm of a large batch takes."""
        if self._is_halved:
            return 0
        return self.bits**2 // 256 + sum(part // _baby_steps(part) for part in self._parts) // 8

    def logarithms(self, elements: Words) -> Words:
        """For each of a row of nonzero elements, the power of ``generator`` that it is.

        Pohlig and Hellman's method finds it modulo each part of the order, and joins the residues.
        """
        if self._is_halved:
            return self._halved(elements)
        if self._parts[0] > _LARGEST_PRIME:
            raise Undecided(
                f"a place is a logarithm in GF(2^{self.bits}), whose order has a prime factor of "
                f"{self._parts[0].bit_length()} bits; the limit is {log2(_LARGEST_PRIME)}"
            )
        found, known = np.zeros(len(elements), np.uint64), 1
        for part, search in zip(self._parts, self._searches, strict=True):
            residues = search(self._powers(elements, self.order // part))
            # The largest part comes first, so no product here needs more than 64 bits.
            digits = (residues + part - found % part) * pow(known, -1, part) % part
            found, known = found + digits * known, known * part
        return found

    @property
    def _is_halved(self) -> bool:
        return self.bits % 2 == 0 and self.bits <= _HALVED_BITS

    @cached_property
    def _halved(self) -> "_Halved":
        return _Halved(self)

    @cached_property
    def _parts(self) -> list[int]:
        """Coprime factors of the order, largest first. Small prime powers share a part."""
        parts: list[int] = []
        for prime in sorted(prime_factors(self.bits), reverse=True):
            factor = prod(prime for i in range(1, self.bits) if self.order % prime**i == 0)
            room = next((i for i, part in enumerate(parts) if part * factor <= _TABLE), None)
            if room is None:
                parts.append(factor)
            else:
                parts[room] *= factor
        return sorted(parts, reverse=True)

    @cached_property
    def _searches(self) -> list["_Search"]:
        bases = (power(self.generator, self.order // part, self.modulus) for part in self._parts)
        return [_Search(x, part, self.modulus) for x, part in zip(bases, self._parts, strict=True)]

    @cached_property
    def _squaring(self) -> Matrix:
        return Matrix(power(1 << bit, 2, self.modulus) for bit in range(self.bits))

    def _powers(self, elements: Words, exponent: int) -> Words:
        if len(elements) <= _FEW:
            return np.array([power(x, exponent, self.modulus) for x in elements.tolist()], "u8")
        multiples, top = [elements], np.uint64(self.bits - 1)
        for _ in range(self.bits - 1):
            overflow = (multiples[-1] >> top) * np.uint64(self.modulus & mask(64))
            multiples.append((multiples[-1] << np.uint64(1)) ^ overflow)
        result = elements
        for digit in f"{exponent:b}"[1:]:
            result = self._squaring(result)
            if digit == "1":
                factor, result = result, np.zeros_like(result)
                for bit, multiple in enumerate(multiples):
                    result ^= multiple * ((factor >> np.uint64(bit)) & np.uint64(1))
        return result


def _baby_steps(order: int) -> int:
    return max(min(order, _TABLE), isqrt(order))


class _Search:
    """Logarithms to a base of known order, by baby steps and giant steps."""

    def __init__(self, base: int, order: int, modulus: int) -> None:
        self.order, self.steps = order, _baby_steps(order)
        babies = multiplier(base, modulus).run(1, self.steps)
        self.places = np.argsort(babies).astype(np.uint64)
        self.values = babies[self.places]
        self.giant = multiplier(inverse(power(base, self.steps, modulus), modulus), modulus)

    def __call__(self, elements: Words) -> Words:
        found, left = np.zeros(len(elements), np.uint64), np.arange(len(elements))
        done, most = 0, -(-self.order // self.steps)
        while len(left) and done < most:
            rounds = min(max(_GIANT_STEPS // len(left), 1), most - done)
            giants = self.giant.run(elements, rounds).ravel()
            # A sorted row is found much faster in a table that the cache does not hold.
            turns = np.argsort(giants)
            at = np.searchsorted(self.values, giants[turns]).clip(max=self.steps - 1)
            hits = np.flatnonzero(self.values[at] == giants[turns])
            giant, which = np.divmod(turns[hits], len(left))
            found[left[which]] = (giant + done).astype("u8") * self.steps + self.places[at[hits]]
            elements = np.delete(self.giant(giants[-len(left) :]), which)
            left, done = np.delete(left, which), done + rounds
        return found % self.order


class _Halved:
    """Logarithms by three look-ups, in tables of the square root of the field's size.

    Each element is a + b * g, with a and b in the subfield of half the degree. It is b times
    a / b + g, so one table of the subfield's logarithms and one of the ratios a / b are enough.
    """

    def __init__(self, field: Field) -> None:
        self.order, self.half = field.order, field.bits // 2
        self.small, self.large = mask(self.half), mask(self.half) + 2  # their product is the order
        by_generator = multiplier(field.generator, field.modulus)
        in_subfield = by_generator.power(self.large)
        basis = in_subfield.run(1, self.half)
        self.coordinates = Matrix([*basis.tolist(), *by_generator(basis).tolist()]).inverse
        self.subfield = np.zeros(self.small + 1, np.int32)
        self.subfield[self.coordinates(in_subfield.run(1, self.small))] = np.arange(self.small)
        ratios, scales = self._split(by_generator.run(1, self.large))
        self.by_ratio = np.zeros(self.large, np.int64)
        self.by_ratio[ratios] = np.arange(self.large) - scales

    def _split(self, elements: Words) -> tuple[IntArray, IntArray]:
        """A number for each ratio a / b, and the logarithm of b, or of a if b is 0."""
        both = self.coordinates(elements).view(np.int64)
        a, b = both & self.small, both >> self.half
        log_a, log_b = self.subfield.take(a), self.subfield.take(b)
        ratios = np.where(a == 0, -1, np.where(b == 0, -2, (log_a - log_b) % self.small))
        return ratios, np.where(b == 0, log_a, log_b).astype(np.int64) * self.large

    def __call__(self, elements: Words) -> Words:
        ratios, scales = self._split(elements)
        found: IntArray = (self.by_ratio.take(ratios) + scales) % self.order
        return found.view(np.uint64)
