"""The polynomial that a bare size stands for. Released sizes keep theirs, so nothing here changes.

Only integers and the project's own hash go into it, and no library's order or randomness.
"""

from collections.abc import Iterator
from functools import lru_cache, reduce
from heapq import heapify, heapreplace
from itertools import islice
from math import gcd
from typing import NamedTuple

import numpy as np

from ...ints import mask
from ...linear.fields import least_primitive
from ...linear.information import InformationSets, draws, packed_words
from ...linear.matrices import Matrix, Span, Words, all_sums, bit_planes, multiplier, transposed
from ...linear.polynomials import X, multiply, power
from ..size import Size
from .conditions import obstacle, order_of_two, totient
from .fold import Fold, diagonal

_STRIDE = 0x9E3779B97F4A7C55  # a prime that divides no 2^d - 1 in range
_FACTORS = 256  # the most that are looked at
_TRIALS = 4096  # times that a factor is tried beside others
_CANDIDATES = 16  # polynomials whose patches are compared
_LISTED_BITS = 18  # up to here every patch is weighed
_ROUNDS = 4  # of the search for a light patch
_SETS = 128  # information sets in a round


class _Factor(NamedTuple):
    root: int
    windows: list[int]  # they span the windows of its arrays


class Search:
    """The polynomials that give a size, among the products of its first irreducible factors.

    Factor i is the minimal polynomial of x^(i * _STRIDE * (2^d - 1) / rs), modulo the least
    primitive polynomial of degree d. Repeats are skipped, and so are those of a shorter period.
    A product gives a code if the windows of its factors are independent.
    """

    def __init__(self, size: Size) -> None:
        bits = size.n * size.m
        self.size = size
        self.period = size.rows * size.columns
        self.degree = order_of_two(self.period, bits)
        self.modulus = least_primitive(self.degree)
        self.needed = bits // self.degree  # factors in a product
        self.all_factors = totient(self.period, bits) // self.degree
        self.factors = min(self.all_factors, _FACTORS)
        self.trials = 0
        self._fresh = self._factors()
        self._known: list[_Factor] = []

    @property
    def is_complete(self) -> bool:
        """After a search that found nothing: whether it left no polynomial out."""
        return self.factors == self.all_factors and self.trials < _TRIALS

    def __iter__(self) -> Iterator[int]:
        """For each factor in turn, the first product of it and later ones that gives a code."""
        for first in range(self.factors):
            if chosen := self._completed(Span(), [], range(first, first + 1)):
                roots = (multiplier(self._factor(i).root, self.modulus) for i in chosen)
                yield reduce(multiply, (root.minimal_polynomial() for root in roots))

    def _completed(self, span: Span, chosen: list[int], choices: range) -> list[int] | None:
        """The first full set of factors that goes on from those ``chosen`` with one of ``choices``.

        ``span`` has the windows of those chosen.
        """
        missing = self.needed - len(chosen)
        if not missing:
            return chosen
        for i in choices:
            if self.trials >= _TRIALS or i + missing > self.factors:
                break
            self.trials += 1
            wider = span.extended(self._factor(i).windows)
            if wider is None:
                continue
            if full := self._completed(wider, [*chosen, i], range(i + 1, self.factors)):
                return full
        return None

    def _factor(self, number: int) -> _Factor:
        while len(self._known) <= number:
            self._known.append(next(self._fresh))
        return self._known[number]

    def _factors(self) -> Iterator[_Factor]:
        period = self.period
        seen = set()
        for i in range(1, period):
            exponent = i * _STRIDE % period
            if gcd(exponent, period) > 1 or exponent in seen:
                continue
            # The squares of a root are the other roots of the same factor.
            seen |= {(exponent << times) % period for times in range(self.degree)}
            root = power(X, exponent * (mask(self.degree) // period), self.modulus)
            top_row = self._step(root, 0, 1).run(1, self.size.m)
            cells = self._step(root, 1, 0).run(top_row, self.size.n)  # an element for each cell
            yield _Factor(root, transposed(cells.ravel().tolist(), self.degree))

    def _step(self, root: int, down: int, right: int) -> Matrix:
        """The move by so many cells, where ``root`` is one diagonal step."""
        element = power(root, diagonal(self.size, down, right), self.modulus)
        return multiplier(element, self.modulus)


def patches(size: Size) -> list[tuple[int, int]]:
    """8x8 and 12x12. They grow with a window side over 8, and stop at the array's sides."""
    return [
        (min(max(size.n, 8) + more, size.rows), min(max(size.m, 8) + more, size.columns))
        for more in (0, 4)
    ]


def lightest(forms: Words, bits: int, round_number: int) -> int:
    """The fewest ones that one round of search finds in a patch.

    Two patches differ by a third, so this is also the least distance found between two places.
    """
    if len(forms) == bits:
        return 1
    if bits <= _LISTED_BITS:
        words = packed_words(bit_planes(forms, bits))
        weights = np.sum([np.bitwise_count(all_sums(x)) for x in words], axis=0)  # of each state
        return int(weights[1:].min())
    orders = np.argsort(draws(round_number * _SETS, _SETS, len(forms)), axis=1)
    sets = InformationSets(forms, bits, orders)
    return int(sets.weights(np.zeros_like(sets.rows[:, 0]))[:-1].min())


class _Standing(NamedTuple):
    """A candidate's place in the race. The least one leads."""

    symmetries: int
    nearness: int  # minus the sum of its distances so far
    number: int
    rounds: int  # of search that it has had


@lru_cache(1 << 10)
def chosen_polynomial(size: Size) -> int | None:
    """Of the first candidates, the one with the fewest symmetries and then the farthest patches.

    The two distances are added, and the earlier candidate wins a tie. A distance can only fall as
    its search goes on, so only the leader is searched further, until one has had all its rounds.
    """
    if size.rows > size.columns:  # a transposed code has the same polynomial
        return chosen_polynomial(size.transposed())
    if obstacle(size):
        return None
    search = Search(size)
    folds = [Fold(size, polynomial) for polynomial in islice(search, _CANDIDATES)]
    if len(folds) < 2:
        return folds[0].polynomial if folds else None

    bits = size.n * size.m
    all_rounds = 1 if bits <= _LISTED_BITS else _ROUNDS
    forms = []  # for each candidate and patch
    distances = []  # likewise; none exceeds the cells of its patch
    race = []
    for number, fold in enumerate(folds):
        forms.append([fold.forms(*patch).ravel() for patch in patches(size)])
        distances.append([len(cells) for cells in forms[number]])
        # With one factor, the symmetries depend on the size alone.
        symmetries = len(fold.symmetries) if search.needed > 1 else 0
        race.append(_Standing(symmetries, -sum(distances[number]), number, 0))
    heapify(race)
    while race[0].rounds < all_rounds:
        symmetries, _, number, rounds = race[0]
        found = (lightest(cells, bits, rounds) for cells in forms[number])
        distances[number] = list(map(min, distances[number], found))
        heapreplace(race, _Standing(symmetries, -sum(distances[number]), number, rounds + 1))
    return folds[race[0].number].polynomial


def why_none(size: Size) -> str | None:
    """Why a size has no polynomial, or None if it has one. This stops at the first it finds."""
    if found := obstacle(size):
        return found
    search = Search(size.transposed() if size.rows > size.columns else size)
    if any(search):
        return None
    which = "every polynomial" if search.is_complete else "each polynomial that was tried"
    return f"under {which}, some cells of a window are tied to the others"
