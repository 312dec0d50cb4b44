"""``Arrays``: a stack of binary arrays that is read block by block, wherever it lives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from math import prod
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .errors import DbacError
from .ints import Bits, binary, checked_int, checked_ints

if TYPE_CHECKING:
    from .registers.base import Register1D
    from .registers.fsr2d import Register2D

Block = tuple[range, range, range]  # codewords, rows and columns
Reader = Callable[[range, range, range], Bits]

_PERIOD = 1 << 24  # the most bits of a register that are given with no length
_KEPT_BYTES = 1 << 24
_PATCH_ROWS = 32


class Region(NamedTuple):
    """The same rectangle of some codewords. Its row and column lie within their sides."""

    codewords: int  # how many
    row: int
    column: int
    height: int
    width: int


class Tiled(Protocol):
    """What ``Arrays`` reads of a ``Code``."""

    @property
    def recipe(self) -> str: ...
    @property
    def size(self) -> int: ...
    @property
    def rows(self) -> int: ...
    @property
    def columns(self) -> int: ...
    @property
    def window(self) -> tuple[int, int]: ...
    def tiles(self, codewords: range, row: int, column: int, height: int, width: int) -> Bits: ...
    def packed_tiles(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> Bits: ...


def checked_region(
    tiled: Tiled, codewords: range, row: int, column: int, height: int, width: int
) -> Region:
    if not isinstance(codewords, range):
        raise DbacError(f"codewords must be a range, not {codewords!r}")
    count = 0
    if codewords:
        checked_int(codewords[0], "a codeword", 0, tiled.size - 1)
        checked_int(codewords[-1], "a codeword", 0, tiled.size - 1)
        # len() refuses a range of over 2^63.
        count = (codewords[-1] - codewords[0]) // codewords.step + 1
    row = checked_int(row, "the row", None) % tiled.rows
    column = checked_int(column, "the column", None) % tiled.columns
    height = checked_int(height, "the height")
    width = checked_int(width, "the width")
    return Region(count, row, column, height, width)


@dataclass(frozen=True)
class Arrays:
    """``read(codewords, rows, columns)`` gives the cells in three ranges that lie within ``shape``.

    ``recipe``, ``first`` and ``origin`` say where the cells come from: the design, the number of
    the first codeword, and the row and column of the top left cell. ``flat`` marks the output of
    a 1D register, which is one row of one array. ``packed`` is a faster ``read_packed``.
    ``step`` is the difference between the numbers of neighbouring codewords.
    """

    shape: tuple[int, int, int]
    read: Reader
    recipe: str = ""
    first: int = 0
    origin: tuple[int, int] = (0, 0)
    flat: bool = False
    window: tuple[int, int] = (1, 1)
    packed: Reader | None = None
    step: int = 1

    @classmethod
    def of(cls, cells: ArrayLike) -> "Arrays":
        """From a sequence, one array, or a stack of arrays in memory."""
        bits = binary(cells, "the arrays")
        if not 1 <= bits.ndim <= 3 or not bits.size:
            raise DbacError(f"arrays must have one to three axes and some cells, not {bits.shape}")
        stack = bits.reshape((1,) * (3 - bits.ndim) + bits.shape)

        def read(*block: range) -> Bits:
            return stack[tuple(slice(axis.start, axis.stop) for axis in block)]

        return cls((stack.shape[0], stack.shape[1], stack.shape[2]), read, flat=bits.ndim == 1)

    @classmethod
    def of_code(
        cls,
        code: Tiled,
        codewords: range | None = None,
        region: tuple[int, int, int, int] | None = None,
        *,
        wrap: bool = False,
    ) -> "Arrays":
        """Some codewords of a code, or the region (row, column, height, width) of each.

        ``wrap`` adds n - 1 rows and m - 1 columns, so that every window that starts there is whole.
        """
        chosen = range(code.size) if codewords is None else codewords
        area = (0, 0, code.rows, code.columns) if region is None else region
        numbers = checked_ints(area, "the region's row, column, height and width", 4, None)
        count, row, column, height, width = checked_region(code, chosen, *numbers)
        checked_int(count, "the number of codewords", 1)
        checked_int(height, "the height", 1)
        checked_int(width, "the width", 1)
        if wrap:
            height += code.window[0] - 1
            width += code.window[1] - 1

        def part(tiles: Callable[..., Bits], numbers: range, rows: range, columns: range) -> Bits:
            some = chosen[numbers.start : numbers.stop]
            return tiles(some, row + rows.start, column + columns.start, len(rows), len(columns))

        return cls(
            shape=(count, height, width),
            read=partial(part, code.tiles),
            recipe=code.recipe,
            first=chosen.start,
            origin=(row, column),
            window=code.window,
            packed=partial(part, code.packed_tiles),
            step=chosen.step if count > 1 else 1,
        )

    @classmethod
    def of_register(cls, register: "Register1D", count: int | None = None) -> "Arrays":
        """The first ``count`` bits of a 1D register; by default, until a state comes again."""
        if count is None:
            count = register.until_repeat(_PERIOD)
        if count is None:
            raise DbacError(
                f"{register.recipe} runs on past {_PERIOD} bits; give a length with --cycles"
            )
        count = checked_int(count, "the number of bits", 1)
        # Where the last read ended, and the register there. Threads share it, so it is one value.
        recent = 0, register

        def read(_: range, __: range, columns: range) -> Bits:
            nonlocal recent
            place, running = recent
            if columns.start < place:
                place, running = 0, register
            bits, running = running.run(columns.stop - place)
            recent = columns.stop, running
            return bits[None, None, len(bits) - len(columns) :]

        return cls((1, 1, count), read, register.recipe, flat=True)

    @classmethod
    def of_columns(cls, register: "Register2D", count: int) -> "Arrays":
        """The first ``count`` columns of a 2D register, as one array."""
        array = cls.of(register.array(register.start, count))
        return replace(array, recipe=register.recipe, window=(register.factor.n, register.span))

    @property
    def cells(self) -> int:
        """How many cells there are in all."""
        return self.shape[0] * self.shape[1] * self.shape[2]

    def number(self, index: int) -> int:
        """The number that one of the arrays has in its code."""
        return self.first + index * self.step

    def whole(self) -> Bits:
        """All cells, with three axes."""
        return self.read(*map(range, self.shape))

    def read_packed(self, *block: range) -> Bits:
        """``read`` with eight cells of a row in a byte, the first in the top bit."""
        if self.packed:
            return self.packed(*block)
        return np.packbits(self.read(*block), axis=2)

    def watched(self, progress: Callable[[int, int], object]) -> "Arrays":
        """The same arrays, reporting the cells read so far and the number of all cells."""
        done = 0

        def counted(read: Callable[..., Bits], *block: range) -> Bits:
            nonlocal done
            done += prod(map(len, block))
            progress(min(done, self.cells), self.cells)
            return read(*block)

        return replace(
            self, read=partial(counted, self.read), packed=partial(counted, self.read_packed)
        )

    def blocks(self, cells: int = 1 << 22) -> Iterator[Block]:
        """Ranges of about this many cells that cover the arrays in row-major order."""
        return self._cover(cells, min(self.shape[2], cells))

    def patches(self, cells: int) -> Iterator[Block]:
        """Like ``blocks``, but not so flat that the cells round each one outnumber it."""
        _, height, width = self.shape
        return self._cover(cells, min(width, cells // min(height, _PATCH_ROWS)))

    def _cover(self, cells: int, across: int) -> Iterator[Block]:
        _keep_freed_memory()
        count, height, width = self.shape
        down = min(height, cells // across)
        deep = max(cells // (height * width), 1)
        for q in range(0, count, deep):
            for r in range(0, height, down):
                for c in range(0, width, across):
                    yield (
                        range(q, min(q + deep, count)),
                        range(r, min(r + down, height)),
                        range(c, min(c + across, width)),
                    )

    def read_wrapped(self, codewords: range, rows: range, columns: range) -> Bits:
        """``read``, where the rows and columns may run on round the edges."""
        _, height, width = self.shape
        strips = []
        for down in _pieces(rows, height):
            strips.append([self.read(codewords, down, part) for part in _pieces(columns, width)])
        if len(strips) == len(strips[0]) == 1:
            return strips[0][0]  # with no copy
        return np.block(strips)


def _pieces(wanted: range, period: int) -> Iterator[range]:
    """A range that runs on round an edge, as ranges that do not.

    >>> list(_pieces(range(6, 11), 8))
    [range(6, 8), range(0, 3)]
    """
    place = wanted.start
    while place < wanted.stop:
        start = place % period
        length = min(period - start, wanted.stop - place)
        yield range(start, start + length)
        place += length


@cache
def _keep_freed_memory() -> None:
    """glibc hands freed blocks back to the kernel, so that each new one is faulted in again, until
    it has seen a larger one freed. This one is never touched, and so costs no memory.
    """
    np.empty(_KEPT_BYTES, np.uint8)
