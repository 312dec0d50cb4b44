"""``Subject``: the one form of a code that every proof about it reads.

``code`` says that this form has no window twice, and ``output`` that the hardware sends it. What
users get comes from ``tile`` and the painters, so the form is compared with those first.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Block
from ..codes.code import Code
from ..ints import Bits, int_range, int_type
from ..logic.budget import Deadline, OutOfReach
from ..logic.bulk import BulkBit
from ..logic.gates import Gates
from ..logic.network import Network
from .agreement import Agreement, compare
from .closed_form import Cells, closed_form
from .linear import linear_cells


class Subject:
    """For most codes the form is a network of gates, and for a pseudo-random code its matrices.

    A code that has neither can only be counted, and its form is ``tile`` itself.
    """

    def __init__(self, code: Code) -> None:
        self.code = code
        self.linear = code._linear_form
        self._agreement: Agreement | None = None

    @cached_property
    def _network_or_limit(self) -> Network | OutOfReach:
        try:
            return closed_form(self.code)
        except OutOfReach as limit:
            return limit

    @property
    def has_network(self) -> bool:
        return isinstance(self._network_or_limit, Network)

    @property
    def network(self) -> Network:
        """The closed form. If there is none, this raises the limit that stands in the way."""
        if isinstance(self._network_or_limit, OutOfReach):
            raise self._network_or_limit
        return self._network_or_limit

    @property
    def name(self) -> str:
        """The form, in words."""
        if self.linear:
            return "its matrices"
        return "its gates" if self.has_network else "its formula"

    def on_wires(self, gates: Gates) -> Cells:
        return Cells(self.code, self.network, gates)

    def cells(self, blocks: list[Block]) -> Bits:
        """The cells of blocks of one shape, with the axes (block, codeword, row, column)."""
        code = self.code
        if not (self.linear or self.has_network):
            tiles = [code.tiles(q, r.start, c.start, len(r), len(c)) for q, r, c in blocks]
            return np.stack(tiles)
        codewords, rows, columns = zip(*blocks, strict=True)
        codeword = _numbers(codewords, code.size)[:, :, None, None]
        row = _numbers(rows, code.rows)[:, None, :, None]
        column = _numbers(columns, code.columns)[:, None, None, :]
        if self.linear:
            return linear_cells(self.linear, codeword, row, column)
        return self._in_bulk(codeword=codeword, row=row, column=column)

    @cached_property
    def _in_bulk(self) -> BulkBit:
        return BulkBit(self.network, "cell")

    def agreement(self, deadline: Deadline) -> Agreement:
        """Compare the form with ``tile`` and the painter, once. A difference raises."""
        if self._agreement is None:
            self._agreement = compare(self.code, self.cells, self.name, deadline)
        return self._agreement


def _numbers(ranges: tuple[range, ...], side: int) -> NDArray[np.integer]:
    """Equally long ranges as the rows of an array, modulo a side of the code."""
    dtype = int_type(side.bit_length() + 1)
    return np.stack([int_range(each.start, len(each), dtype) % side for each in ranges])
