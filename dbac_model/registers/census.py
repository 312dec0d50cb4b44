"""A search of the affine feedbacks of a 2D register for those whose cycles are a code.

    cycle = a0 + a1 c1 + ... + am cm
    shift = b0 + b1 c1 + ... + bm cm + g2 s2 + ... + gm sm

A feedback is nonsingular just when a1 and 1 - g2 - ... - gm are odd. A code's width is a power of
two, and so modulo 2 both recurrences must be (E + 1)^m. That fixes the parity of each a1 ... am and
g2 ... gm, and only the *candidates* that have it are tried. See docs/reference/registers.md.

>>> search_feedbacks(3, 2, 2).codes
{4: Found(many=32, simplest='fsr2d:3,2:2:1+c1,0')}
"""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import DbacError
from ..factors.affine import perfect_factor
from ..factors.factor import Column
from ..ints import IntArray, Ints, as_array, checked_int, int_range, int_type, mask
from .fsr2d import PREFIX, spell_sum
from .states import BATCH, Numbering


class Term(NamedTuple):
    """One weight of a feedback, of ``bits`` bits. ``name`` is a field such as "c2", or "" for the
    constant. In a candidate it has that ``parity``, unless that is None.
    """

    in_shift: bool
    name: str
    bits: int
    parity: int | None = None

    @property
    def free_bits(self) -> int:
        return self.bits if self.parity is None else self.bits - 1


class Found(NamedTuple):
    """How many feedbacks give codes of one width, and the design string of the simplest."""

    many: int
    simplest: str


@dataclass(frozen=True)
class Census:
    """``feedbacks`` and ``nonsingular`` are of the whole family.

    ``codes`` goes by the columns of a codeword, and is of the ``candidates`` that were ``tried``.
    """

    feedbacks: int
    nonsingular: int
    candidates: int
    tried: int
    codes: dict[int, Found]

    @property
    def complete(self) -> bool:
        """Whether every candidate was tried."""
        return self.tried == self.candidates


def search_feedbacks(
    n: int,
    k: int,
    span: int,
    *,
    seconds: float = 60,
    samples: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> Census:
    """Try the affine feedbacks of ``span`` cells over a PF(n, k), in an order that ``seed`` picks.

    It stops after so many ``seconds`` or ``samples``, if the candidates have not run out by then.
    Which factor it is makes no difference. ``progress`` gets the number tried, and the total.
    """
    if not seconds > 0:
        raise DbacError(f"the time limit must be a positive number of seconds, not {seconds}")
    family = AffineFamily(n, k, span)
    total = family.candidates
    if samples is not None:
        total = min(total, checked_int(samples, "the number of samples", 1))
    seed = checked_int(seed, "the seed", None)
    end = time.monotonic() + seconds
    batch = max(BATCH // family.numbering.count, 1)
    tally = _Tally(family)
    tried = 0
    while tried < total and (tried == 0 or time.monotonic() < end):
        weights = family.shuffled(tried, min(batch, total - tried), seed)
        tally.add(weights, family.widths(weights))
        tried += len(weights)
        if progress:
            progress(tried, total)
    return Census(family.feedbacks, family.nonsingular, family.candidates, tried, tally.found())


class AffineFamily:
    """A feedback is a row of weights, one for each of ``terms``."""

    def __init__(self, n: int, k: int, span: int) -> None:
        self.factor = factor = perfect_factor(n, k)
        self.span = span = checked_int(span, "the number of cells", 1, limits.WINDOW_SIDE)
        bits = factor.n * span - factor.k
        if max(bits, factor.k) > limits.SEARCHED_BITS:
            raise DbacError(
                f"a search takes up to 2^{limits.SEARCHED_BITS} states, and as many rows; "
                f"these registers have 2^{bits} states and 2^{factor.k} rows"
            )
        self.numbering = Numbering(factor, span)
        cycle_bits = factor.n - factor.k
        parities = [int((i & span) == i) for i in range(span)]  # of C(m, i), by Lucas's theorem
        cycles = [f"c{i + 1}" for i in range(span)] if cycle_bits else []
        self.terms = [Term(False, "", cycle_bits)]
        self.terms += [Term(False, name, cycle_bits, parities[i]) for i, name in enumerate(cycles)]
        self.terms.append(Term(True, "", factor.k))
        self.terms += [Term(True, f"s{i + 1}", factor.k, parities[i]) for i in range(1, span)]
        self.terms += [Term(True, name, factor.k) for name in cycles]

    @property
    def feedbacks(self) -> int:
        return 1 << sum(term.bits for term in self.terms)

    @property
    def nonsingular(self) -> int:
        """Each of the two conditions halves the family, where the state has such fields."""
        return self.feedbacks >> (int(self.factor.size > 1) + int(self.span > 1))

    @property
    def candidates(self) -> int:
        return 1 << sum(term.free_bits for term in self.terms)

    def shuffled(self, start: int, count: int, seed: int) -> IntArray:
        """Some candidates, from an order in which each comes once. The shape is (count, terms)."""
        bits = self.candidates.bit_length() - 1
        numbers = int_range(start, count, int_type(2 * bits + 1))
        rng = random.Random(seed)
        for _ in range(3):  # odd multiples, sums and XOR shifts can all be undone
            numbers = (numbers * (rng.getrandbits(bits) | 1) + rng.getrandbits(bits)) & mask(bits)
            numbers ^= numbers >> (bits // 2 + 1)
        weights = np.empty((count, len(self.terms)), np.int64)
        for i, term in enumerate(self.terms):
            free = numbers & mask(term.free_bits)
            weights[:, i] = free if term.parity is None else 2 * free + term.parity
            numbers = numbers >> term.free_bits
        return weights

    def widths(self, weights: IntArray) -> IntArray:
        """The columns of each feedback's code, or 0 if it gives none.

        The step is squared again and again. In a code no state comes back until all do, unmoved.
        """
        count = self.numbering.count
        jump, moved = self._steps(weights)  # (feedbacks, states)
        states = np.arange(count)
        widths = np.zeros(len(weights), np.int64)
        undecided = np.arange(len(weights))
        width = 1
        while len(undecided) and width <= count:
            back = jump == states
            ended = back.any(axis=1)
            if ended.any():
                unmoved = ((moved[ended] & mask(self.factor.k)) == 0).all(axis=1)
                widths[undecided[ended]] = width * (back[ended].all(axis=1) & unmoved)
                undecided = undecided[~ended]
                jump = jump[~ended]
                moved = moved[~ended]
            places = jump + count * np.arange(len(undecided))[:, None]
            moved = moved + moved.take(places)
            jump = jump.take(places)
            width *= 2
        return widths

    def _steps(self, weights: IntArray) -> tuple[IntArray, IntArray]:
        """Each state's successor, and the shift of the next column to be sent."""
        cells = self.numbering.cells(np.arange(self.numbering.count, dtype=np.int32))
        values: dict[str, Ints] = {"": 1}
        for i, cell in enumerate(cells, 1):
            values[f"c{i}"], values[f"s{i}"] = cell
        shape = len(weights), self.numbering.count
        cycle = np.zeros(shape, np.int32)  # only their low bits count, so they may overflow
        shift = np.zeros(shape, np.int32)
        for term, weight in zip(self.terms, weights.astype(np.int32).T, strict=True):
            total = shift if term.in_shift else cycle
            total += as_array(values[term.name] * weight[:, None])
        following = (*cells[1:], Column(cycle & (self.factor.size - 1), shift))
        moved = np.broadcast_to(as_array(following[0].shift), shape)
        return as_array(self.numbering.number(following)), moved

    def signed(self, weights: IntArray) -> IntArray:
        """Each weight as near to 0 as its modulus allows."""
        moduli = np.array([1 << term.bits for term in self.terms])
        return np.where(2 * weights > moduli, weights - moduli, weights)

    def recipe(self, weights: IntArray) -> str:
        """The design string of one feedback."""
        sums: dict[bool, list[tuple[int, str]]] = {False: [], True: []}
        for term, weight in zip(self.terms, self.signed(weights).tolist(), strict=True):
            sums[term.in_shift].append((weight, term.name))
        feedback = f"{spell_sum(sums[False])},{spell_sum(sums[True])}"
        return f"{PREFIX}{self.factor.n},{self.factor.k}:{self.span}:{feedback}"


class _Tally:
    """The simplest feedback has the fewest terms, then the smallest weights, then fewest signs."""

    def __init__(self, family: AffineFamily) -> None:
        self.family = family
        self.counts: dict[int, int] = {}
        self.simplest: dict[int, IntArray] = {}

    def add(self, weights: IntArray, widths: IntArray) -> None:
        for width in np.unique(widths[widths > 0]).tolist():
            rows = weights[widths == width]
            self.counts[width] = self.counts.get(width, 0) + len(rows)
            if width in self.simplest:
                rows = np.vstack([rows, self.simplest[width]])
            signed = self.family.signed(rows)
            costs = [(signed < 0).sum(axis=1), abs(signed).sum(axis=1), (signed != 0).sum(axis=1)]
            self.simplest[width] = rows[np.lexsort([*rows.T[::-1], *costs])[0]]  # last key first

    def found(self) -> dict[int, Found]:
        found = {}
        for width in sorted(self.counts):
            found[width] = Found(self.counts[width], self.family.recipe(self.simplest[width]))
        return found
