"""Construction 3, whose columns are simply the cycles of a factor.

    column x = cycle number (codeword * 2^t + x rotated left by one bit)

The rotation puts the even cycles on the left and the odd ones on the right. The latency is 2: one
clock for the counter, and one for the cycle. For 8x4:5x1@columns, which has one codeword:

    clock         0  1  2  3  4  5
    start (in)    1  0  0  0  0  0
    place         .  0  1  2  3  .
    column        .  . A0 6C 5F 93
"""

from amaranth import Cat, Const, Module

from dbac_model.interface import AffineFactor, ColumnsCode
from dbac_model.ints import mask, pack

from ...parts.factor import binomial_bit, cycle_bit, cycle_word
from ...parts.logic import registered, xor_network
from ..core import Core

_LATENCY = 2


class Columns(Core):
    """A counter picks each cycle, and the factor's XOR network expands it. See ``Core``."""

    def __init__(self, code: ColumnsCode) -> None:
        super().__init__(code, _LATENCY)
        self.factor = code.factor

    def elaborate(self, platform: object) -> Module:
        m = Module()
        place = self.place(m)
        number = registered(m, self.codeword, "number")
        index = Cat(place.rotate_left(1), number)
        cycle = registered(m, cycle_word(self.factor, index), "cycle")
        m.d.comb += self.column.eq(cycle)
        return m


class ColumnsAcross(Core):
    """The transpose: each row is a cycle, and a column is one bit of each. See ``Core``.

    The cycles of a codeword differ only in the low t bits of their index, and each of those adds a
    binomial of the place. So a column is the first cycle's bit in every row, plus each binomial in
    the rows whose index has its bit.
    """

    def __init__(self, code: ColumnsCode) -> None:
        super().__init__(code, _LATENCY, transposed=True)
        assert isinstance(code.factor, AffineFactor)  # a listed one is turned in a buffer instead
        self.factor = code.factor
        self.t = code.shape.t

    def elaborate(self, platform: object) -> Module:
        m = Module()
        place = self.place(m)
        number = registered(m, self.codeword, "number")
        first_index = Cat(Const(0, self.t), number)
        first_bit = cycle_bit(m, self.factor, first_index, place)
        binomials = [binomial_bit(place, degree) for degree in self.factor.degrees[: self.t]]

        added_to = [self._rows_with(bit) for bit in range(self.t)]
        all_rows = mask(self.rows)
        column = xor_network(Cat(*binomials, first_bit), 0, [*added_to, all_rows], self.rows)
        m.d.comb += self.column.eq(registered(m, column, "cycles"))
        return m

    def _rows_with(self, index_bit: int) -> int:
        """The rows whose cycle has this bit in its index, which is the row rotated left."""
        row_bit = (index_bit - 1) % self.t
        return pack((row >> row_bit) & 1 for row in range(self.rows))


CORE = Columns
CORE_ACROSS = ColumnsAcross
