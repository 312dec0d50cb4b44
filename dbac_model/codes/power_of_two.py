"""``PowerOfTwoCode``: a code whose sides are powers of two, with all that lifts and joins need."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import Bits, IntArray, Ints, is_power_of_two, power_at_least
from ..sequences.complexity import Complexity
from ..values import cached_property
from .answers import Details
from .code import Code, Step, check_cells
from .size import Size
from .sums.integral import Integral, Term, integral_of
from .sums.painter import OuterProductPainter
from .sums.scan import added_up
from .window import Window

if TYPE_CHECKING:
    from ..logic.sliced import SlicedNetwork

_PAINTED_CELLS = 1 << 16  # a smaller tile is computed sooner than a painter's tables
# Fewer windows are located sooner than a network is built. Past 62 bits, a formula is far slower.
_SLICED_WINDOWS = 1 << 18
_SLICED_WIDE_WINDOWS = 1 << 12


class PowerOfTwoCode(Code):
    """Every de Bruijn array code is one, since its cells must divide the number of windows.

    The defaults here claim nothing. A construction overrides those for which it has a rule.
    """

    def __deepcopy__(self, memo: object) -> "PowerOfTwoCode":
        return self  # nothing in it changes, and its steps may nest deeper than a copy can follow

    @property
    def parents(self) -> tuple["PowerOfTwoCode", ...]:
        return ()

    @property
    def unjoined(self) -> "PowerOfTwoCode":
        """The code whose codewords, set side by side in order as *laps*, make this one's.

        After ``join:2``, codeword 1 is the laps 4, 5, 6 and 7. With no join by rule, it is itself.
        """
        return self

    @property
    def has_register(self) -> bool:
        return any(parent.has_register for parent in self.parents)

    def details(self) -> Details:
        return self._base_details(has_later_steps=len(self.steps) > 1)

    def _base_details(self, *, has_later_steps: bool) -> Details:
        """The ``details`` of the construction that the recipe starts from."""
        if not self.parents:
            return Details({}, [])
        return self.parents[0]._base_details(has_later_steps=has_later_steps)

    def stepped_stream(self, start: int, count: int) -> Bits | None:
        if self.unjoined is self:
            return None
        return self.unjoined.stepped_stream(start, count)  # laps in order are the same stream

    def tiles(self, codewords: range, row: int, column: int, height: int, width: int) -> Bits:
        count, row, column, height, width = self._region(codewords, row, column, height, width)
        if not self._paints(count, height, width):
            return super().tiles(codewords, row, column, height, width)
        check_cells(count, height, width, limits.TILE_CELLS)
        packed = self.packed_tiles(codewords, row, column, height, width)
        return np.unpackbits(packed, axis=2, count=width)

    def packed_tiles(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> Bits:
        count, row, column, height, width = self._region(codewords, row, column, height, width)
        if not self._paints(count, height, width):
            return super().packed_tiles(codewords, row, column, height, width)
        check_cells(count, height, width, 8 * limits.TILE_CELLS)
        tiles = [self._painter(number, column, width).paint(row, height) for number in codewords]
        if count == 1:
            return tiles[0][None]  # stacking would copy it
        return np.stack(tiles)

    def _paints(self, count: int, height: int, width: int) -> bool:
        """Whether such tiles come from ``_painter``, and not from ``_cells``."""
        return count > 0 and height * width >= _PAINTED_CELLS and self._has_painter

    @property
    def _has_painter(self) -> bool:
        return bool(self._outer_products)

    @cached_property
    def _painter(self) -> Callable[[int, int, int], OuterProductPainter]:
        """From a codeword, a first column and a width to the painter of those columns.

        Painters are kept, since a large tile is usually asked for strip by strip.
        """
        return lru_cache(2)(partial(OuterProductPainter, self._outer_products, dtype=self._dtype))

    def _locate_stack(self, stack: Bits) -> IntArray:
        least = _SLICED_WIDE_WINDOWS if self._dtype is object else _SLICED_WINDOWS
        if len(stack) >= least and self._sliced_locator:
            return self._sliced_locator.run(stack.reshape(len(stack), -1), self._dtype)
        return super()._locate_stack(stack)

    @cached_property
    def _sliced_locator(self) -> "SlicedNetwork | None":
        from .bulk import sliced_locator

        return sliced_locator(self) if self._locates_in_gates else None

    # What lifts and joins ask of their parent.

    @property
    def _column_complexity(self) -> Complexity:
        """What is known of all its columns, and so of their weights."""
        return Complexity.unknown(self.rows)

    @property
    def _row_complexity(self) -> Complexity:
        return Complexity.unknown(self.columns)

    @property
    def _joins_left(self) -> int:
        """How many more times ``_joined`` can double the width by rule."""
        return 0

    def _joined(self, times: int) -> "PowerOfTwoCode":
        """The code after so many joins by rule, at most ``_joins_left``."""
        raise NotImplementedError

    @property
    def _outer_products(self) -> tuple[Term, ...]:
        """The code as a short sum of outer products, if it is known to be one."""
        return ()

    def _integral(self, down: int, across: int) -> Integral:
        """The code summed ``down`` times along its columns and ``across`` times along its rows."""
        return integral_of(self, down, across)

    def _summed_down(self, depth: int, codeword: Ints, row: Ints, column: Ints) -> Ints:
        """``_integral(depth, 0)`` as a formula for gates."""

        def line(x: Ints) -> Ints:
            return self._cells(codeword, x & (self.rows - 1), column)

        return added_up(line, depth, row, self._added_rows(depth))

    def _added_rows(self, depth: int) -> int:
        """The rows that ``_summed_down`` adds up one by one."""
        if not depth:
            return 0
        if self._column_complexity.slack >= depth:  # the sums are back at 0 after one round
            return self.rows
        return power_at_least(self.rows + depth)


@dataclass(frozen=True, repr=False)
class _Adopted(PowerOfTwoCode):
    """A user's own subclass of ``Code``, whose sides turn out to be powers of two."""

    code: Code

    @property
    def shape(self) -> Size:
        return self.code.shape

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.code.steps

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        return self.code._cells(codeword, row, column)

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        return self.code._locate(window)

    @property
    def _column_complexity(self) -> Complexity:
        return getattr(self.code, "_column_complexity", Complexity.unknown(self.rows))

    @property
    def _row_complexity(self) -> Complexity:
        return getattr(self.code, "_row_complexity", Complexity.unknown(self.columns))


def with_power_of_two_sides(code: Code, step: str) -> PowerOfTwoCode:
    """The code as the parent of a step that needs such sides."""
    if isinstance(code, PowerOfTwoCode):
        return code
    if not isinstance(code, Code):
        raise DbacError(f"{step} takes a code, not {type(code).__name__}")
    if not (is_power_of_two(code.rows) and is_power_of_two(code.columns)):
        raise DbacError(f"{step} needs sides that are powers of two, not {code.shape}")
    return _Adopted(code)


def join_step(times: int, shape: Size) -> tuple[Step, ...]:
    """The step that a code reports for the joins it holds, if any."""
    if not times:
        return ()
    meaning = f"merge {1 << times} codewords into one, at companion states"
    return (Step(f"join:{times}", shape, meaning),)
