"""The indicator rows of the lifts: a bit a clock for a lift down, all at once for a lift across.

A lift makes several children of each codeword, which differ in their first row, the indicator.
Each class of ``dbac_model.codes.steps.indicators`` has its circuit here:

    polynomial rows   a linear register, loaded with the row's head
    shifted rows      a counter that starts at the shift, and a factor's logic
    shortened rows    a counter that first rests and then skips one place, and a factor's logic
"""

from functools import singledispatch

import numpy as np
from amaranth import Cat, Const, Module, Mux, Signal, Value

from dbac_model.interface import Indicators, ShiftedRows, ShortenedRows
from dbac_model.ints import as_array, as_int, log2, to_word

from ...parts.factor import cycle_bit, cycle_word
from ...parts.logic import wire, xor_network


@singledispatch
def indicator_bits(rows: Indicators, m: Module, load: Value, child: Value) -> Value:
    """The child's row, a bit a clock from the clock after ``load``.

    This case is for polynomial rows, which (E + 1)^m kills. By Lucas's theorem that has the term
    E^i just when the bits of i are among those of m, so those cells are the taps.
    """
    cells = Signal(rows.span, name="indicator", reset_less=True)
    taps = [i for i in range(rows.span) if (i & rows.span) == i]
    feedback = Cat(cells[i] for i in taps).xor()
    with m.If(load):
        m.d.sync += cells.eq(_row_head(rows, child, rows.span))
    with m.Else():
        m.d.sync += cells.eq(Cat(cells[1:], feedback))
    return cells[0]


@indicator_bits.register
def _shifted_bits(rows: ShiftedRows, m: Module, load: Value, child: Value) -> Value:
    number = Signal(len(child), name="indicator", reset_less=True)
    place = number[: rows.factor.k]  # the child's shift, counted on
    with m.If(load):
        m.d.sync += number.eq(child)
    with m.Else():
        m.d.sync += place.eq(place + 1)
    return cycle_bit(m, rows.factor, _cycle_index(rows, number), place)


@indicator_bits.register
def _shortened_bits(rows: ShortenedRows, m: Module, load: Value, child: Value) -> Value:
    factor = rows.factor
    index = Const(as_int(rows.zeros.cycle), factor.n - factor.k)
    zeros = as_int(rows.zeros.shift)  # where the cycle's run of zeros begins

    place = Signal(factor.k, name="indicator", reset_less=True)
    lead = Signal(log2(rows.width) + 1, reset_less=True)  # counts the columns of the first copy
    flipped = Signal(len(child), reset_less=True)
    # The place rests on the run of zeros for one copy of the parent, and skips it from then on.
    with m.If(load):
        m.d.sync += [place.eq(zeros), lead.eq(1), flipped.eq(child)]
    with m.Elif(lead[-1]):
        skips = place == (zeros - 1) % factor.length
        m.d.sync += place.eq(place + Mux(skips, 2, 1))
    with m.Else():
        m.d.sync += lead.eq(lead + 1)
    return cycle_bit(m, factor, index, place) ^ flipped.any()


@singledispatch
def indicator_word(rows: Indicators, m: Module, child: Value) -> Value:
    """The child's whole row, with no register on the way."""
    return _row_head(rows, child, rows.width << rows.widening)


@indicator_word.register
def _shifted_word(rows: ShiftedRows, m: Module, child: Value) -> Value:
    word = wire(m, cycle_word(rows.factor, _cycle_index(rows, child)), "cycle")
    for bit in range(rows.factor.k):
        turned = word.rotate_right(1 << bit)
        word = wire(m, Mux(child[bit], turned, word), f"cycle_{bit}")
    return word


def _row_head(rows: Indicators, child: Value, length: int) -> Value:
    """The first bits of a row that is affine in the child's number.

    That is the row of child 0, and for each set bit of the number, what that bit alone changes.
    """
    places = np.arange(length).astype(object)

    def head(number: int) -> int:
        bits = as_array(rows.family.bits(np.array([number], object), places))
        return to_word(np.broadcast_to(bits, length).astype(np.uint8))

    constant = head(0)
    changes = [head(1 << bit) ^ constant for bit in range(len(child))]
    return xor_network(child, constant, changes, length)


def _cycle_index(rows: ShiftedRows, child: Value) -> Value:
    """A child's number is a shift and then a cycle. Over odd columns only even cycles count."""
    above_shift = child[rows.factor.k :]
    return Cat(0, above_shift) if rows.odd else above_shift
