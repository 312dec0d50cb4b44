"""Running sums of a code along both axes, at any place, without walking there.

A lift adds one indicator row to the sum of its parent's columns, and that row is an outer product:
ones down, the indicator across. Sums of an outer product are outer products of sums. So any chain
of lifts and transpositions is a short sum of outer products, plus the sums of its base.

Write B[i, j] for the base summed i times down and j times across. The sum of ones is C(x, 1), and
the sum of that is C(x, 2). With the indicators a and b, and A for the running sum of a:

    after a lift           B[1, 0](r, c) + a(c)
    after a second lift    B[2, 0](r, c) + C(r, 1) a(c) + b(c)
    or, if transposed      B[1, 1](c, r) + A(r) + b(c)
    before the second

Each lift adds one term, and the others are summed once more.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ...ints import WORD, IntArray, Ints, as_array, as_bits, as_int, is_symbolic, lookup, mask, pack
from .families import SequenceFamily, TabulatedFamily
from .scan import Scan, Summable

# A code within both limits is kept as a table, with a term for each row.
_TINY_CELLS = 1 << 12
_TINY_ROWS = 8


class Term(NamedTuple):
    """down(row) * across(column), both numbered by the codeword without its ``drop`` low bits."""

    down: SequenceFamily
    across: SequenceFamily
    drop: int = 0

    @property
    def is_shared(self) -> bool:
        """Whether it is small, and the same for every codeword."""
        return self.down.is_shared and self.across.is_shared


@dataclass(frozen=True)
class Integral:
    """A function of codeword, row and column on the whole quadrant: the XOR of its parts."""

    terms: tuple[Term, ...] = ()
    scan: Scan | None = None

    def transposed(self) -> "Integral":
        terms = tuple(Term(across, down, drop) for down, across, drop in self.terms)
        if self.scan is None:
            return Integral(terms)
        return Integral(terms, replace(self.scan, transposed=not self.scan.transposed))

    def plus(self, term: Term, children: int) -> "Integral":
        """With one more term, in a code that has 2^children codewords for each of this one."""
        terms = (*(old._replace(drop=old.drop + children) for old in self.terms), term)
        if self.scan is None:
            return Integral(terms)
        return Integral(terms, replace(self.scan, drop=self.scan.drop + children))

    def cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        total = self.scan.cells(codeword, row, column) if self.scan else 0
        for down, across, drop in self.terms:
            number = codeword >> drop
            total = total ^ (as_bits(down.bits(number, row)) & as_bits(across.bits(number, column)))
        return total

    def row_reader(self, length: int) -> Callable[[Ints, Ints, Ints], Ints]:
        """A function from a place to the ``length`` cells that start there, packed.

        ``locate`` calls it for every lift, so it reads a word for each term, and not a cell.
        """
        in_a_word = WORD // length
        shared = []
        single = []
        for term in self.terms:
            if in_a_word and term.is_shared:
                shared.append(term)
            else:
                single.append((term.down.bits, term.across.reader(length), term.drop))
        bundles = []
        while shared:
            bundles.append(_Bundle.of(shared[:in_a_word], length))
            del shared[:in_a_word]
        scan = self.scan

        def read(codeword: Ints, row: Ints, column: Ints) -> Ints:
            if is_symbolic(column):
                return pack(self.cells(codeword, row, column + i) for i in range(length))
            word = _scanned_row(scan, codeword, row, column, length) if scan else 0
            for bundle in bundles:
                word = word ^ bundle.read(row, column)
            for down, across, drop in single:
                number = codeword >> drop
                word = word ^ (down(number, row) * across(number, column))
            return word

        return read


@dataclass(frozen=True, slots=True)
class _Bundle:
    """Shared terms side by side in one word, so that two look-ups serve them all.

    Each term has a field of a row's length. In ``masks[row]`` the field is all ones if the term's
    ``down`` is 1 there, and in ``words[column]`` it has the term's ``across`` from there on. Shifts
    by each of ``folds`` add up all fields in the lowest, which ``field`` selects.
    """

    masks: IntArray
    words: IntArray
    folds: list[int]
    field: int

    @classmethod
    def of(cls, terms: list[Term], length: int) -> Self:
        rows = np.arange(max(term.down.period for term in terms))
        columns = np.arange(max(term.across.period for term in terms))
        masks: Ints = 0
        words: Ints = 0
        for i, term in enumerate(terms):
            masks |= (term.down.bits(0, rows) * mask(length)) << (i * length)
            words |= term.across.reader(length)(0, columns) << (i * length)
        folds = [length << level for level in range((len(terms) - 1).bit_length())]
        return cls(as_array(masks), as_array(words), folds, mask(length))

    def read(self, row: Ints, column: Ints) -> Ints:
        fields = lookup(self.masks, row & (len(self.masks) - 1))
        fields = fields & lookup(self.words, column & (len(self.words) - 1))
        for fold in self.folds:
            fields ^= fields >> fold
        return fields & self.field


def _scanned_row(scan: Scan, codeword: Ints, row: Ints, column: Ints, length: int) -> Ints:
    """``length`` cells of a scan from one place, or from each of a row of places, packed."""
    single = isinstance(column, int)
    dtype = np.dtype(object) if single else as_array(column).dtype
    q, r, c = (np.array(field, dtype).reshape(1, -1) for field in (codeword, row, column))
    steps = np.arange(length).astype(dtype)[:, None]
    cells = as_array(scan.cells(q, r, c + steps))  # (length, places)
    words = pack(cells.astype(dtype))
    return as_int(words) if single else words


def integral_of(code: Summable, down: int, across: int) -> Integral:
    """The sums of any code. A tiny one is the sum of its rows, each an outer product."""
    if code.rows > _TINY_ROWS or code.size * code.rows * code.columns > _TINY_CELLS:
        return Integral(scan=Scan(code, down, across))
    arrays = code.arrays()
    units = np.eye(code.rows, dtype=np.uint8)
    terms = []
    for row in range(code.rows):
        only_this_row = TabulatedFamily.listing(units[row : row + 1])
        its_cells = TabulatedFamily.listing(arrays[:, row])  # for each codeword
        terms.append(Term(only_this_row.summed(down), its_cells.summed(across)))
    return Integral(tuple(terms))
