"""``Code``: a de Bruijn array code as a description that answers ``tile`` and ``locate``."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import limits
from ..arrays import checked_region
from ..errors import DbacError
from ..ints import (
    Bits,
    IntArray,
    Ints,
    as_array,
    as_int,
    binary,
    checked_int,
    int_range,
    int_type,
    log2,
)
from ..values import Value, cached_property
from .answers import Details, OwnCores
from .packed import packed_columns, row_bytes
from .size import Size
from .window import Window

if TYPE_CHECKING:
    from .pseudorandom.code import PseudorandomCode

# How much is worked on at once, which bounds the memory that a formula takes.
_BLOCK_CELLS = 1 << 20
_STREAM_CELLS = 1 << 24
_BATCH_WINDOWS = 1 << 13


class Position(NamedTuple):
    """The top left cell of a window. For a stack of windows, each field is an array."""

    codeword: Any
    row: Any
    column: Any


class Step(NamedTuple):
    """One step of a recipe: its name, the size after it, and what it does."""

    name: str
    shape: Size
    meaning: str


class Code(Value, ABC):
    """A set of cyclic binary arrays in which every window occurs exactly once.

    A code stores no codeword: it computes the cells that are asked for. It is an immutable value,
    which can be compared, pickled and shared between threads. Codewords, rows and columns count
    from 0. Get one from ``design``. A subclass may have sides of any length; with odd sides, as in
    a ``PseudorandomCode``, the zero window is left out.

    A subclass must give ``shape``, ``steps``, ``_cells`` and ``_locate``. The members from
    ``lacks_zero_window`` on tell the decoder, the proofs, the hardware and ``dbac info`` what else
    it can do. Their defaults claim nothing, and a family overrides those that it has an answer to.

    >>> code = design("4x8:3x4@ccr")
    >>> code.size, code.rows, code.columns, code.window
    (128, 4, 8, (3, 4))
    """

    @property
    @abstractmethod
    def shape(self) -> Size:
        """The size of a codeword and of the window."""

    @property
    @abstractmethod
    def steps(self) -> tuple[Step, ...]:
        """How the code is built, from its direct construction on."""

    @property
    def recipe(self) -> str:
        """The design string that fixes this code bit for bit."""
        return "+".join(step.name for step in self.steps)

    @cached_property
    def rows(self) -> int:
        """The height of a codeword."""
        return self.shape.rows

    @cached_property
    def columns(self) -> int:
        """The width of a codeword."""
        return self.shape.columns

    @cached_property
    def window(self) -> tuple[int, int]:
        """The window's rows and columns, (n, m)."""
        return self.shape.n, self.shape.m

    @cached_property
    def size(self) -> int:
        """The number of codewords."""
        # Rounding down leaves out the zero window of a code with odd sides: 16 // (3 * 5) is 1.
        return (1 << (self.shape.n * self.shape.m)) // (self.rows * self.columns)

    def __repr__(self) -> str:
        try:
            return f"<Code {self.recipe}>"
        except DbacError:
            return f"<Code {self.shape}, with no recipe>"

    def tile(self, codeword: int, row: int, column: int, height: int, width: int) -> Bits:
        """A rectangle of one codeword, as zeros and ones. It wraps round both edges.

        Args:
            codeword: From 0 to ``size - 1``.
            row, column: The top left cell. Any integers; they are taken modulo the sides.
            height, width: The rectangle's sides, which may exceed the codeword's.

        >>> design("4x4:2x2").tile(0, 2, 3, 2, 3).tolist()
        [[1, 1, 0], [1, 0, 1]]
        """
        codeword = checked_int(codeword, "the codeword", 0, self.size - 1)
        tile: Bits = self.tiles(range(codeword, codeword + 1), row, column, height, width)[0]
        return tile

    def tiles(self, codewords: range, row: int, column: int, height: int, width: int) -> Bits:
        """The same rectangle of several codewords, with shape (codewords, height, width)."""
        count, row, column, height, width = self._region(codewords, row, column, height, width)
        check_cells(count, height, width, limits.TILE_CELLS)
        cells = np.empty((count, height, width), np.uint8)
        deep, down, across = _block_shape(height, width)
        for q in range(0, count, deep):
            for r in range(0, height, down):
                for c in range(0, width, across):
                    block = cells[q : q + deep, r : r + down, c : c + across]
                    self._fill(block, codewords[q:], row + r, column + c)
        return cells

    def _fill(self, block: Bits, codewords: range, row: int, column: int) -> None:
        """Fill a block of shape (codewords, rows, columns) by one call of the formula."""
        count, height, width = block.shape
        numbers = int_range(0, count, self._dtype) * codewords.step + codewords.start
        rows = int_range(row, height, self._dtype) % self.rows
        columns = int_range(column, width, self._dtype) % self.columns
        cells = self._cells(numbers[:, None, None], rows[None, :, None], columns[None, None, :])
        block[...] = as_array(cells)

    def packed_tiles(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> Bits:
        """``tiles`` with eight cells of a row in a byte, the first in the top bit."""
        return np.packbits(self.tiles(codewords, row, column, height, width), axis=2)

    def codeword(self, codeword: int) -> Bits:
        """One whole codeword."""
        return self.tile(codeword, 0, 0, self.rows, self.columns)

    def arrays(self, codewords: range | None = None) -> Bits:
        """Whole codewords, by default all, with shape (codewords, rows, columns)."""
        chosen = range(self.size) if codewords is None else codewords
        return self.tiles(chosen, 0, 0, self.rows, self.columns)

    def locate(self, window: ArrayLike) -> Position:
        """Where an n x m window occurs. A stack of shape (..., n, m) gives a position of arrays.

        Args:
            window: Zeros and ones, as an array or as rows such as "11/10".

        >>> design("4x4:2x2").locate("11/10")
        Position(codeword=0, row=2, column=3)
        """
        if isinstance(window, str):
            window = [binary(row, "the window") for row in window.split("/")]
        cells = binary(window, "the window")
        if cells.shape[-2:] != self.window:
            n, m = self.window
            raise DbacError(
                f"the window must have {n} rows and {m} columns, not shape {cells.shape}; "
                "decode() takes larger patches"
            )
        if cells.ndim == 2:
            return Position(*map(as_int, self._locate(Window.of(cells))))
        found = self._locate_stack(cells.reshape(-1, *self.window))
        return Position(*found.reshape(3, *cells.shape[:-2]))

    def _locate_stack(self, stack: Bits) -> IntArray:
        """The codewords, rows and columns of some windows, as three rows."""
        found = np.empty((3, len(stack)), self._dtype)
        for start in range(0, len(stack), _BATCH_WINDOWS):
            batch = slice(start, start + _BATCH_WINDOWS)
            places = self._locate(Window.of(stack[batch]))
            for field, values in zip(found, places, strict=True):
                field[batch] = values
        return found

    def stream(self, start: int, count: int) -> Bits:
        """Columns in the order of the hardware: codeword 0, 1, 2 ... and then round again.

        Returns ``count`` columns from number ``start``, each as bytes with row i in bit i.

        >>> design("4x4:2x2").stream(2, 3).tolist()
        [[14], [13], [4]]
        """
        start = checked_int(start, "start")
        count = checked_int(count, "count")
        check_cells(1, self.rows, count, 8 * limits.TILE_CELLS)
        columns = np.empty((count, row_bytes(self.rows)), np.uint8)
        done = 0
        while done < count:
            codeword, column = self._stream_place(start + done)
            wanted = min(count - done, max(_STREAM_CELLS // self.rows, 1))
            width = min(wanted, self.columns - column)
            # From the left edge, many short codewords are fetched in one call.
            many = 1 if column else min(wanted // width, self.size - codeword)
            cells = self.tiles(range(codeword, codeword + many), 0, column, self.rows, width)
            columns[done : done + many * width] = packed_columns(cells)
            done += many * width
        return columns

    def _stream_place(self, number: int) -> tuple[int, int]:
        """The codeword, and the column in it, of the stream's column with this number."""
        return divmod(number % (self.size * self.columns), self.columns)

    def _region(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> tuple[int, int, int, int, int]:
        return checked_region(self, codewords, row, column, height, width)

    def _repr_png_(self) -> bytes:
        from ..formats.show import preview_png

        return preview_png(self)

    @cached_property
    def _dtype(self) -> DTypeLike:
        """The type of an array that can hold any place, or any window."""
        return int_type(self.shape.n * self.shape.m + 1)

    # The two formulas of a construction. Coordinates are in range, and broadcast together.

    @abstractmethod
    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        """The cells at these places."""

    @abstractmethod
    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        """The codeword, row and column of each window."""

    # What else a code can do. Other code asks these, and never what class a code is of.

    @property
    def lacks_zero_window(self) -> bool:
        """Whether the window of zeros occurs nowhere, so that there is one place fewer."""
        return self.size * self.rows * self.columns < 1 << (self.shape.n * self.shape.m)

    @property
    def parents(self) -> tuple["Code", ...]:
        """The code that this one is a step from, if its cores are built on that one's."""
        return ()

    @property
    def stored_bits(self) -> int:
        """The size of the list of cells or cycles that the construction holds, if it holds one."""
        return 0

    @property
    def has_register(self) -> bool:
        """Whether the first step of its recipe is a 2D feedback shift register."""
        return False

    def details(self) -> Details:
        """What ``dbac info`` says of this family alone: JSON fields, and lines."""
        return Details({}, [])

    def stepped_stream(self, start: int, count: int) -> Bits | None:
        """``stream``, found by stepping a register. None if no register gives these columns."""
        return None

    @property
    def has_stepped_tile(self) -> bool:
        """Whether it has ``stepped_tile``."""
        return False

    def stepped_tile(self, codeword: int, row: int, column: int, height: int, width: int) -> Bits:
        """``tile``, found by stepping a register in raster order."""
        raise DbacError(f"no register steps through {self.shape} in raster order")

    @property
    def has_rule(self) -> bool:
        """Whether one feedback gives each column from the m before it, for ``by_rule``."""
        return False

    def by_rule(self, columns: Bits, first: int) -> Bits:
        """What the feedback makes of someone's columns, which have the shape (count, rows).

        ``first`` is the place of the first in its codeword. A column that has m of its own codeword
        before it becomes their feedback. So columns that obey the rule come back unchanged.
        """
        raise DbacError(f"no one feedback gives the columns of {self.shape}")

    def _fed_columns(self, count: int, first: int) -> IntArray:
        """For ``by_rule``: which of ``count`` columns have m of their codeword before them."""
        numbers = np.arange(count)
        in_codeword = (first + numbers) % self.columns
        return np.flatnonzero((in_codeword >= self.shape.m) & (numbers >= self.shape.m))

    @property
    def _own_cores(self) -> OwnCores | None:
        """The cores of its family. None leaves them to its steps' rows in ``recipes/table.py``."""
        return None

    def _own_transpose(self) -> "Code | None":
        """Its transpose, where that needs no further step around it."""
        return None

    @property
    def _has_painter(self) -> bool:
        """Whether large tiles come by a faster way than ``_cells``, which a proof must compare."""
        return False

    @property
    def _locates_in_gates(self) -> bool:
        """Whether ``_locate`` runs on wires, with no large table."""
        return False

    @property
    def _locate_cost(self) -> int:
        """The time that ``locate`` takes for a window, where a de Bruijn code takes 1."""
        return 1

    @property
    def _linear_form(self) -> "PseudorandomCode | None":
        """The same code as the states of a linear register, if each cell is linear in one."""
        return None


def _block_shape(height: int, width: int) -> tuple[int, int, int]:
    """The codewords, rows and columns of a block.

    Much of a formula's work is done once for each column, so a block has 64 rows if it can.
    """
    fewest_rows = max(min(height, 64), 1)
    across = max(min(width, _BLOCK_CELLS // fewest_rows), 1)
    down = max(min(height, _BLOCK_CELLS // across), 1)
    deep = max(_BLOCK_CELLS // (across * down), 1)
    return deep, down, across


def check_cells(count: int, height: int, width: int, most: int) -> None:
    """Refuse a result of over ``most`` cells, before memory is taken for it."""
    if count * height * width > most:
        raise DbacError(
            f"{count} x {height} x {width} cells are too many for one array "
            f"(the limit is 2^{log2(most)}); ask for a smaller tile"
        )
