"""A code that really is a list: arrays from a user's file, or a small stored base."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import limits
from ...arrays import Arrays
from ...errors import DbacError
from ...ints import Bits, Ints, binary, log2, lookup
from ...sequences.complexity import Complexity
from ...values import cached_property
from ..code import Code, Step
from ..power_of_two import PowerOfTwoCode
from ..size import Size
from ..window import Window

_CELLS_IN_GATES = 1 << 8  # in a larger list, a look-up is quicker than its gates
_MEASURED_LINES = 1 << 12  # of more rows or columns, the complexity is left unknown


class Listed(PowerOfTwoCode):
    """The given arrays, checked to be a code. ``name`` is how a recipe refers to them."""

    def __init__(self, arrays: ArrayLike, window: tuple[int, int], name: str = "arrays") -> None:
        from ...verify.count import count_windows  # every design loads this class, and few use it

        source = Arrays.of(binary(arrays, "the arrays"))
        count, rows, columns = source.shape
        if count * rows * columns > limits.LISTED_CELLS:
            raise DbacError(f"a listed code may have at most 2^{log2(limits.LISTED_CELLS)} cells")
        verdict = count_windows(source, window)
        if not verdict.ok:
            raise DbacError(
                f"{name} is not a code: {verdict}. "
                "Such arrays can be printed and searched as they are, but no more"
            )
        self._shape = Size(rows, columns, *window)
        self._name = name
        self._arrays: Bits = source.whole().copy()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Listed)
            and self.shape == other.shape
            and np.array_equal(self._arrays, other._arrays)
        )

    def __hash__(self) -> int:
        return hash(self.shape)

    @property
    def shape(self) -> Size:
        return self._shape

    @property
    def steps(self) -> tuple[Step, ...]:
        return (Step(self._name, self.shape, "listed arrays"),)

    @property
    def stored_bits(self) -> int:
        return self._arrays.size

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        place = (((codeword << self.shape.k) | row) << self.shape.t) | column
        return lookup(self._arrays.ravel(), place)

    @cached_property
    def _places(self) -> NDArray[np.uint32]:
        """For each window, with cell (i, j) in bit j * n + i, the number of its top left cell."""
        from ...verify.windows import window_words

        n, m = self.window
        wrapped = np.pad(self._arrays, ((0, 0), (0, n - 1), (0, m - 1)), "wrap")
        words = window_words(wrapped.swapaxes(1, 2), (m, n)).swapaxes(1, 2).ravel()
        places = np.empty(len(words), np.uint32)
        places[words] = np.arange(len(words), dtype=np.uint32)
        return places

    @property
    def _locates_in_gates(self) -> bool:
        return self.stored_bits <= _CELLS_IN_GATES

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        word: Ints = 0
        for j in range(window.m):
            word = word | (window.column(j) << (j * window.n))
        place = lookup(self._places, word)
        rest = place // self.columns
        return rest // self.rows, rest & (self.rows - 1), place & (self.columns - 1)

    @cached_property
    def _column_complexity(self) -> Complexity:
        return _measured(self._arrays.transpose(0, 2, 1))

    @cached_property
    def _row_complexity(self) -> Complexity:
        return _measured(self._arrays)


def listed_code(arrays: ArrayLike, window: tuple[int, int]) -> Code:
    """Your own arrays as a ``Code``, to locate windows in or to lift and join. They are checked."""
    return Listed(arrays, window)


def _measured(lines: Bits) -> Complexity:
    """Of all lines in an array of shape (codewords, lines, length)."""
    lines = lines.reshape(-1, lines.shape[2])
    if len(lines) > _MEASURED_LINES:
        return Complexity.unknown(lines.shape[1])
    return Complexity.of(lines)
