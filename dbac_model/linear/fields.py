"""Fields GF(2^d) for d up to 64, and the logarithms of many of their elements at once.

In GF(16), modulo x^4+x+1, the generator is x. So x^3+x+1 is x^7, and x+1 is x^4:

>>> Field(0b10011).logarithms(np.array([0b1011, 0b11], np.uint64)).tolist()
[7, 4]
"""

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
_HALVED_BITS = 40  # the largest field of even degree that ``_Halved`` serves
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
        self.modulus = modulus
        self.bits = degree(modulus)
        self.order = mask(self.bits)  # of the group of nonzero elements

    @cached_property
    def generator(self) -> int:
        """The least element whose powers are all the nonzero ones."""
        cofactors = [self.order // prime for prime in prime_factors(self.bits)]

        def generates(element: int) -> bool:
            return all(power(element, cofactor, self.modulus) != 1 for cofactor in cofactors)

        return next(filter(generates, count(1)))

    @property
    def effort(self) -> int:
        """About the microseconds that one logarithm of a large batch takes."""
        if self._is_halved:
            return 0
        giant_steps = sum(part // _baby_steps(part) for part in self._parts)
        return self.bits**2 // 256 + giant_steps // 8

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
        found = np.zeros(len(elements), np.uint64)
        known = 1  # what has been found is right modulo this
        for part, search in zip(self._parts, self._searches, strict=True):
            residues = search(self._powers(elements, self.order // part))
            # The largest part comes first, so no product here needs more than 64 bits.
            digits = (residues + part - found % part) * pow(known, -1, part) % part
            found = found + digits * known
            known *= part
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
            for i, part in enumerate(parts):
                if part * factor <= _TABLE:
                    parts[i] *= factor
                    break
            else:
                parts.append(factor)
        return sorted(parts, reverse=True)

    @cached_property
    def _searches(self) -> list["_Search"]:
        """For each part, one in the subgroup of that order."""
        searches = []
        for part in self._parts:
            base = power(self.generator, self.order // part, self.modulus)
            searches.append(_Search(base, part, self.modulus))
        return searches

    @cached_property
    def _squaring(self) -> Matrix:
        """Squaring is linear, since 2ab is 0."""
        return Matrix(power(1 << bit, 2, self.modulus) for bit in range(self.bits))

    def _powers(self, elements: Words, exponent: int) -> Words:
        """Each element to one positive power, by squaring and multiplying."""
        if len(elements) <= _FEW:
            return np.array([power(x, exponent, self.modulus) for x in elements.tolist()], "u8")
        multiples = self._multiples(elements)
        result = elements
        for digit in f"{exponent:b}"[1:]:
            result = self._squaring(result)
            if digit == "1":
                product = np.zeros_like(result)
                for bit, multiple in enumerate(multiples):
                    product ^= multiple * ((result >> np.uint64(bit)) & np.uint64(1))
                result = product
        return result

    def _multiples(self, elements: Words) -> list[Words]:
        """The elements times 1, x, x^2 ..., one for each bit."""
        top = np.uint64(self.bits - 1)
        modulus = np.uint64(self.modulus & mask(64))  # x^64 falls off a word by itself
        multiples = [elements]
        for _ in range(self.bits - 1):
            last = multiples[-1]
            multiples.append((last << np.uint64(1)) ^ ((last >> top) * modulus))
        return multiples


def _baby_steps(order: int) -> int:
    return max(min(order, _TABLE), isqrt(order))


class _Search:
    """Logarithms to a base of known order, by baby steps and giant steps.

    A sorted table holds the first ``steps`` powers. A giant step divides by the next power, and
    an element takes those until it is in the table.
    """

    def __init__(self, base: int, order: int, modulus: int) -> None:
        self.order = order
        self.steps = _baby_steps(order)
        babies = multiplier(base, modulus).run(1, self.steps)
        self.places = np.argsort(babies).astype(np.uint64)
        self.values = babies[self.places]
        stride = power(base, self.steps, modulus)
        self.giant = multiplier(inverse(stride, modulus), modulus)

    def __call__(self, elements: Words) -> Words:
        found = np.zeros(len(elements), np.uint64)
        left = np.arange(len(elements))  # the indices of those not found yet
        most = -(-self.order // self.steps)
        done = 0
        while len(left) and done < most:
            rounds = min(max(_GIANT_STEPS // len(left), 1), most - done)
            giants = self.giant.run(elements, rounds)  # (rounds, left)
            hits, babies = self._in_table(giants.ravel())
            giant, which = np.divmod(hits, len(left))
            found[left[which]] = (giant + done).astype("u8") * self.steps + babies
            elements = np.delete(self.giant(giants[-1]), which)
            left = np.delete(left, which)
            done += rounds
        return found % self.order

    def _in_table(self, elements: Words) -> tuple[IntArray, Words]:
        """The indices of the elements that the table holds, and their logarithms."""
        # A sorted row is found much faster in a table that the cache does not hold.
        indices = np.argsort(elements)
        ascending = elements[indices]
        at = np.searchsorted(self.values, ascending).clip(max=self.steps - 1)
        hits = np.flatnonzero(self.values[at] == ascending)
        return indices[hits], self.places[at[hits]]


class _Halved:
    """Logarithms by three look-ups, in tables of the square root of the field's size.

    Each element is a + b * g, with a and b in the subfield of half the degree. It is b times
    a / b + g, so one table of the subfield's logarithms and one of the ratios a / b are enough.

    In GF(16) the subfield is 0 and the ``small`` = 3 powers of g^5. There are ``large`` = 5 ratios,
    and g^0 to g^4 have one each. So the ratio tells a logarithm modulo 5, and b tells the rest.
    """

    def __init__(self, field: Field) -> None:
        self.order = field.order
        self.half = field.bits // 2
        self.small = (1 << self.half) - 1
        self.large = (1 << self.half) + 1
        by_generator = multiplier(field.generator, field.modulus)
        in_subfield = by_generator.power(self.large)

        # From an element to a in the low half of a word, and b in the high half.
        basis = in_subfield.run(1, self.half)
        self.coordinates = Matrix([*basis.tolist(), *by_generator(basis).tolist()]).inverse

        # From a or b to its logarithm to the base g^large.
        self.subfield = np.zeros(self.small + 1, np.int32)
        self.subfield[self.coordinates(in_subfield.run(1, self.small))] = np.arange(self.small)

        # From a ratio to the logarithm of a / b + g.
        ratios, scales = self._split(by_generator.run(1, self.large))
        self.by_ratio = np.zeros(self.large, np.int64)
        self.by_ratio[ratios] = np.arange(self.large) - scales

    def _split(self, elements: Words) -> tuple[IntArray, IntArray]:
        """A number for each ratio a / b, and the logarithm of b, or of a if b is 0.

        The ratios 0 and infinity have no logarithm. They are -1 and -2, the last places of a table.
        """
        both = self.coordinates(elements).view(np.int64)
        a = both & self.small
        b = both >> self.half
        log_a = self.subfield.take(a)
        log_b = self.subfield.take(b)
        ratios = np.where(a == 0, -1, np.where(b == 0, -2, (log_a - log_b) % self.small))
        scales = np.where(b == 0, log_a, log_b).astype(np.int64) * self.large
        return ratios, scales

    def __call__(self, elements: Words) -> Words:
        ratios, scales = self._split(elements)
        found: IntArray = (self.by_ratio.take(ratios) + scales) % self.order
        return found.view(np.uint64)
