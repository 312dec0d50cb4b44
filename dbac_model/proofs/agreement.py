"""That the subject of a proof is what users get: the cells of ``tile`` and of ``generate``.

Those run on arrays and not on wires, so they are compared and not proved: at every place of a small
code, and else in blocks that hold a million places or more.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from ..arrays import Arrays, Block
from ..codes.code import Code, Position
from ..ints import Bits
from ..logic.budget import CheckFailed, Deadline

Form = Callable[[list[Block]], Bits]

_EVERYWHERE = 1 << 25  # places of a code that is compared whole
_SAMPLED = 1 << 20  # places of a larger one, at least
_SIDE = 256  # of a block. A painter takes over from the formula at this many rows and columns.
_BLOCKS = 20  # in a sample, at least
_AT_ONCE = 40  # blocks
_CARRIES = 8  # blocks that lie across a power of two
_LONG_ROW = 1 << 17  # cells from which painters go row by row, and use the rows above
_ROWS_ABOVE = 272  # more than a painter keeps
_TALL = 1 << 12  # rows from which a painter takes several short ones together
_PAINTER = "the painter of generate"


@dataclass(frozen=True)
class Agreement:
    """The subject, which ``form`` names, gave users' cells at ``compared`` of all ``places``."""

    form: str
    compared: int
    places: int

    def __str__(self) -> str:
        agree = f"tile and {_PAINTER} agree with {self.form}"
        if self.compared == self.places:
            return f"{agree} at every place"
        return (
            f"{agree} at a sample of {self.compared:,} places, "
            "with seams, far rows and carries among them"
        )


class FailedAt(CheckFailed):
    """A check that failed at one place of the code."""

    def __init__(self, what: str, place: Position) -> None:
        codeword, row, column = place
        super().__init__(f"{what} at codeword {codeword}, row {row}, column {column}")
        self.place = place


class _Axis(NamedTuple):
    """One side of a code, cut into runs of ``length`` from the end backwards.

    The runs are moved on by ``shift``, so that they lie across the seam and across powers of two.
    With a side of 16, a length of 4 and a shift of 3 they start at 15, 11, 7 and 3.
    """

    side: int
    length: int
    shift: int

    @property
    def runs(self) -> int:
        return self.side // self.length

    def run_at(self, place: int) -> range:
        """The run that holds a place. Any places that are left over count to the last run."""
        from_end = (self.shift - 1 - place) % self.side
        number = min(from_end // self.length, self.runs - 1)
        start = self.side + self.shift - (number + 1) * self.length
        return range(start, start + self.length)

    def cover(self) -> list[range]:
        """Runs that hold every place. The last may overlap the one before it."""
        starts = [*range(0, self.side - self.length, self.length), self.side - self.length]
        return [range(start + self.shift, start + self.shift + self.length) for start in starts]


def compare(code: Code, form: Form, name: str, deadline: Deadline) -> Agreement:
    """Raises ``FailedAt`` at the first cell that differs."""
    places = code.size * code.rows * code.columns
    axes = _axes(code)
    if places <= _EVERYWHERE:
        blocks = list(product(axes[0].cover(), axes[1].cover(), axes[2].cover()))
        compared = places
    else:
        blocks = _sample(axes)
        compared = len(blocks) * prod(axis.length for axis in axes)

    for start in range(0, len(blocks), _AT_ONCE):
        batch = blocks[start : start + _AT_ONCE]
        for block, wanted in zip(batch, form(batch), strict=True):
            deadline.check()
            _check(code, block, wanted, _tiled(code, block), f"tile differs from {name}")
            _check(code, block, wanted, _painted(code, block), f"{_PAINTER} differs from {name}")
    for block, above in _painters_blocks(code):
        deadline.check()
        painted = _painted(code, block, above)
        _check(code, block, form([block])[0], painted, f"{_PAINTER} differs from {name}")
    return Agreement(name, compared, places)


def _axes(code: Code) -> tuple[_Axis, _Axis, _Axis]:
    """Blocks are square if the code has room, and else longer or of several codewords."""
    cells = _SIDE * _SIDE
    width = min(code.columns, cells // min(code.rows, _SIDE))
    height = min(code.rows, cells // width)
    depth = min(code.size, cells // (height * width))
    # An odd shift keeps a block from starting on a whole byte. Codewords do not wrap round.
    return (
        _Axis(code.size, depth, 0),
        _Axis(code.rows, height, (height // 2) | 1),
        _Axis(code.columns, width, (width // 2) | 1),
    )


def _sample(axes: tuple[_Axis, _Axis, _Axis]) -> list[Block]:
    """Blocks that do not overlap: at the seams, across carries, and anywhere."""
    deep, down, across = axes
    blocks: dict[Block, None] = {}  # a set that keeps its order

    def add(codeword: int, row: int, column: int) -> None:
        blocks[deep.run_at(codeword), down.run_at(row), across.run_at(column)] = None

    add(0, 0, 0)
    add(deep.side - 1, 0, 0)
    for eighths in range(_CARRIES, 0, -1):
        # For 2^17 rows these are 2^16, 2^14, ... 2^2.
        add(*(1 << (max(axis.side.bit_length() - 2, 0) * eighths // _CARRIES) for axis in axes))

    cells = prod(axis.length for axis in axes)
    wanted = min(max(_BLOCKS, -(-_SAMPLED // cells)), prod(axis.runs for axis in axes))
    rng = random.Random(0)
    while len(blocks) < wanted:
        add(*(rng.randrange(axis.side) for axis in axes))
    return list(blocks)


def _painters_blocks(code: Code) -> list[tuple[Block, int]]:
    """Regions that painters treat in other ways, each with a number of rows to paint above it."""
    last = range(code.size - 1, code.size)
    far_row = code.rows * 7 // 8
    column = code.columns // 3

    def block(height: int, width: int) -> Block:
        return last, range(far_row, far_row + height), range(column, column + width)

    found = [(block(_SIDE + 1, _SIDE + 1), 0)]  # it wraps round a small codeword
    if code._has_painter:
        found.append((block(_SIDE // 4, _SIDE // 4), _TALL))
    if code.columns >= _LONG_ROW and code._has_painter:
        found.append((block(2, _LONG_ROW), _ROWS_ABOVE))
    return found


def _tiled(code: Code, block: Block) -> Bits:
    """``tiles``, in halves that are too small to be handed to a painter."""
    codewords, rows, columns = block

    def tiles(rows: range, columns: range) -> Bits:
        return code.tiles(codewords, rows.start, columns.start, len(rows), len(columns))

    if len(rows) >= len(columns):
        half = len(rows) // 2
        return np.concatenate([tiles(rows[:half], columns), tiles(rows[half:], columns)], axis=1)
    half = len(columns) // 2
    return np.concatenate([tiles(rows, columns[:half]), tiles(rows, columns[half:])], axis=2)


def _painted(code: Code, block: Block, above: int = 0) -> Bits:
    """The block as ``generate`` reads it, at the foot of a region with so many more rows."""
    codewords, rows, columns = block
    region = (rows.start - above, columns.start, above + len(rows), len(columns))
    arrays = Arrays.of_code(code, codewords, region)
    packed = arrays.read_packed(*map(range, arrays.shape))
    return np.unpackbits(packed[:, above:], axis=2, count=len(columns))


def _check(code: Code, block: Block, wanted: Bits, found: Bits, what: str) -> None:
    differ = wanted != found
    if not differ.any():
        return
    q, r, c = np.argwhere(differ)[0].tolist()
    codewords, rows, columns = block
    raise FailedAt(what, Position(codewords[q], rows[r] % code.rows, columns[c] % code.columns))
