"""``PseudorandomCode``: the folded sequences of a polynomial, in closed form.

Every place has a *state*, a polynomial modulo h whose top bit is the cell there. Each move is a
multiplication, and so a matrix on the state's bits:

    state(q, r, c) = first_state(q) * beta^r * gamma^c

``fold.py`` has beta and gamma with a worked case, and ``numbering.py`` the first states. The cells
of a window are linear in its state, so ``locate`` is one inverse matrix and then a logarithm.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice

import numpy as np

from ... import limits
from ...errors import DbacError
from ...ints import Bits, IntArray, Ints, as_array, checked_int, checked_ints, int_range
from ...linear.matrices import Words
from ...linear.polynomials import spell_polynomial
from ...values import cached_property
from ..answers import Details, OwnCores
from ..code import Code, Step, check_cells
from ..packed import row_bytes
from ..size import Size
from ..window import Window
from . import NAME
from .conditions import checked_fold
from .fold import Fold
from .long_rows import LongRowPainter, fastest_painter
from .numbering import Numbering
from .painter import StripPainter, band_rows
from .register import WindowRegister

_CODEWORDS = 1 << 16  # painted at once
_LOOKUP_MICROSECONDS = 8  # the unit of ``_locate_cost``

_NO_FORMULA = "in a pseudo-random array a cell takes a power, and a place takes a logarithm"
_CORES = OwnCores(
    column_logic="a linear 2D register and an XOR network",
    no_columns=None,
    no_raster=None,
    no_lookup=_NO_FORMULA,
    no_locator=_NO_FORMULA,
)


@dataclass(frozen=True, repr=False)
class PseudorandomCode(Code):
    """Every window but zero occurs once, and the XOR of two shifted codewords is a third.

    ``polynomial`` has x^i in bit i. ``fold`` has the linear steps, ``numbering`` the order of the
    codewords, and ``register`` the taps. ``locate`` refuses the zero window; in a stack, it gives
    that window -1 in each field.

    >>> classic = design("3x5:2x2@pseudorandom:x^4+x+1")
    >>> classic.codeword(0).tolist()
    [[0, 1, 1, 1, 1], [0, 0, 1, 1, 0], [0, 1, 0, 0, 1]]
    >>> classic.locate("01/11")
    Position(codeword=0, row=2, column=3)
    """

    sides: Size
    polynomial: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "sides", Size(*checked_ints(self.sides, "the sides", 4, 1)))
        object.__setattr__(self, "polynomial", checked_int(self.polynomial, "the polynomial"))
        _ = self.fold  # refuses a polynomial that gives no code

    @property
    def shape(self) -> Size:
        return self.sides

    @property
    def steps(self) -> tuple[Step, ...]:
        meaning = f"the sequences of {spell_polynomial(self.polynomial)}, folded along the diagonal"
        return (Step(recipe_of(self.sides, self.polynomial), self.sides, meaning),)

    @cached_property
    def fold(self) -> Fold:
        return checked_fold(self.sides, self.polynomial)

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering(self.fold)

    @cached_property
    def register(self) -> WindowRegister:
        return WindowRegister(self.sides, self.polynomial)

    @property
    def symmetries(self) -> tuple[str, ...]:
        """The flips under which a patch is again a patch of the code, and so cannot be told."""
        return self.fold.symmetries

    def state(self, codeword: int, row: int = 0, column: int = 0) -> int:
        """The state of a place, whose top bit is its cell."""
        codeword = checked_int(codeword, "the codeword", 0, self.size - 1)
        _, row, column, _, _ = self._region(range(0), row, column, 0, 0)
        return self._state(codeword, row, column)

    def _state(self, codeword: int, row: int, column: int) -> int:
        first = self.numbering.first_states(codeword)
        return self.fold.right.jump(self.fold.down.jump(first, row), column)

    def tiles(self, codewords: range, row: int, column: int, height: int, width: int) -> Bits:
        count, row, column, height, width = self._region(codewords, row, column, height, width)
        check_cells(count, height, width, limits.TILE_CELLS)
        packed = self.packed_tiles(codewords, row, column, height, width)
        return np.unpackbits(packed, axis=2, count=width)

    def packed_tiles(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> Bits:
        count, row, column, height, width = self._region(codewords, row, column, height, width)
        check_cells(count, height, width, 8 * limits.TILE_CELLS)
        if not count * height * width:
            return np.zeros((count, height, row_bytes(width)), np.uint8)
        painter = self._painter(width, band_rows(count, height, width))
        parts = []
        for start in range(0, count, _CODEWORDS):
            corners = self._corners(codewords[start : start + _CODEWORDS], row, column)
            parts.append(painter.paint(corners, height))
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def _corners(self, codewords: range, row: int, column: int) -> Words:
        """The state of one place in each of these codewords."""
        if len(codewords) == 1:  # one Python int is quicker than an array of one
            return _words(self._state(codewords[0], row, column))
        numbers = int_range(0, len(codewords), self._dtype) * codewords.step + codewords.start
        firsts = self.numbering.first_states(_words(numbers))
        return self.fold.right.jump(self.fold.down.jump(firsts, row), column)

    @property
    def _has_painter(self) -> bool:
        return True

    @cached_property
    def _painter(self) -> Callable[[int, int], StripPainter | LongRowPainter]:
        """Painters are kept, since a large tile is usually asked for strip by strip."""
        return lru_cache(4)(partial(fastest_painter, self.fold))

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        # The row moves the state and the column moves the form, so a cell costs one AND.
        fold = self.fold
        states = fold.down.jump(self.numbering.first_states(_words(codeword)), _words(row))
        forms = fold.right.transposed.jump(_words(fold.form), _words(column))
        cells: Bits = np.bitwise_count(states & forms) & 1
        if any(as_array(field).ndim for field in (codeword, row, column)):
            return cells
        return int(cells.item())

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        # No step wraps such a code, so a window is always in the order of ``Window.of``.
        single = isinstance(window.bits, int)
        if single and not window.bits:
            raise DbacError(f"the zero window is absent from {self.sides}, which has all others")
        found = self.places(self.fold.window.inverse(_words(window.bits)))
        codeword, row, column = found[:, 0].tolist() if single else found
        return codeword, row, column

    def places(self, states: Words) -> IntArray:
        """The codewords, rows and columns of a row of states, as three rows; -1 for the state 0."""
        found = self.numbering.places(states).astype(self._dtype)
        found[:, states == 0] = -1
        return found

    @property
    def _locate_cost(self) -> int:
        return 1 + self.numbering.fields[0].effort // _LOOKUP_MICROSECONDS

    @property
    def _linear_form(self) -> "PseudorandomCode":
        return self

    @property
    def _own_cores(self) -> OwnCores:
        return _CORES

    def _own_transpose(self) -> "PseudorandomCode":
        return self.transposed()

    def transposed(self) -> "PseudorandomCode":
        """Folding treats rows and columns alike, so the polynomial and the numbering stay."""
        return PseudorandomCode(self.sides.transposed(), self.polynomial)

    @property
    def has_register(self) -> bool:
        return True

    def details(self) -> Details:
        fold = self.fold
        facts: dict[str, object] = {
            "polynomial": hex(self.polynomial),
            "beta": hex(fold.beta),
            "gamma": hex(fold.gamma),
            "column_polynomial": hex(fold.column_polynomial),
            "row_polynomial": hex(fold.row_polynomial),
            "symmetries": list(self.symmetries),
        }
        if self.symmetries:
            flips = f"{', '.join(self.symmetries)}; a patch so flipped fits another place as well"
        else:
            flips = "none, so a large enough patch tells whether it is flipped"
        lines = [
            f"register: a state modulo {self.polynomial:#x}, with x^i in bit i; "
            f"bit {fold.bits - 1} is its cell",
            f"  codeword 0 starts from {self.state(0):#x}",
            f"  a step down multiplies by beta = {fold.beta:#x}, "
            f"and one right by gamma = {fold.gamma:#x}",
            f"  each column obeys {spell_polynomial(fold.column_polynomial)}",
            f"  each row obeys {spell_polynomial(fold.row_polynomial)}",
            f"symmetries: {flips}",
        ]
        return Details(facts, lines)

    def stepped_stream(self, start: int, count: int) -> Bits:
        """``stream``, found by stepping the register."""
        start = checked_int(start, "start")
        count = checked_int(count, "count")
        check_cells(1, self.rows, count, 8 * limits.TILE_CELLS)
        columns = np.empty((count, row_bytes(self.rows)), np.uint8)
        done = 0
        while done < count:
            codeword, column = self._stream_place(start + done)
            seed = self.register.seed(self.numbering.first_states(codeword), 0, column)
            width = min(count - done, self.columns - column)
            for cells in islice(self.register.columns(seed), width):
                columns[done] = np.packbits(cells, bitorder="little")
                done += 1
        return columns

    @property
    def has_rule(self) -> bool:
        return True

    def by_rule(self, columns: Bits, first: int) -> Bits:
        """What the register makes of someone's columns, which have the shape (count, rows).

        Where m columns of its codeword stand before a column, it is their feedback.
        """
        fed = self._fed_columns(len(columns), first)
        lefts = fed - self.sides.m  # the first column of the window that feeds each
        ruled = columns.copy()
        ruled[fed] = 0
        for i, j in self.register.column_taps:
            ruled[fed] ^= np.roll(columns[lefts + j], -i, axis=1)
        return ruled

    @property
    def has_stepped_tile(self) -> bool:
        return True

    def stepped_tile(self, codeword: int, row: int, column: int, height: int, width: int) -> Bits:
        """``tile``, found by stepping the register in raster order."""
        _, row, column, height, width = self._region(range(0), row, column, height, width)
        check_cells(1, height, width, limits.TILE_CELLS)
        seed = self.register.seed(self.state(codeword), row, column)
        return self.register.raster(seed, height, width)


def recipe_of(size: Size, polynomial: int) -> str:
    return f"{size}@{NAME}:{polynomial:#x}"


def _words(values: Ints) -> Words:
    return np.array(values, np.uint64, ndmin=1)
