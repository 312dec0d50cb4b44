"""A perfect factor as logic: from a cycle's index and a shift to its bits.

    row i of the column = bit (i + shift) mod 2^k of the cycle

The ``Expander`` takes one clock for the cycle, and one for each bit of the shift, so its latency is
1 + k. In PF(3,2) cycle 0 is 0001 from row 0 down, which is the word 8, and cycle 1 is the word 7:

    clock         0  1  2  3  4  5
    cycle (in)    0  0  1  .  .  .
    shift (in)    0  1  3  .  .  .
    unshifted     .  8  8  7  .  .
    turn_0        .  .  8  4  B  .
    column        .  .  .  8  4  E
"""

import operator

from amaranth import Array, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from dbac_model import PerfectFactor
from dbac_model.interface import AffineFactor
from dbac_model.ints import Bits, log2, to_word, tree

from .logic import delayed, registered, wire, xor_network


def cycle_word(factor: PerfectFactor, index: Value) -> Value:
    """A whole cycle: an XOR network of its index, or a ROM if the factor is a user's list."""
    if isinstance(factor, AffineFactor):
        constant, *rows = factor.basis
        return xor_network(index, constant, rows, factor.length)
    rom = Array(Const(to_word(cycle), factor.length) for cycle in factor)
    return Value.cast(rom[index])


def cycle_head(factor: AffineFactor, index: Value, length: int) -> Value:
    """The first bits of a cycle, as an XOR network of its index."""
    constant, *rows = factor.head_basis(length)
    return xor_network(index, constant, rows[: len(index)], length)


def cycle_bit(m: Module, factor: AffineFactor, index: Value, place: Value) -> Value:
    """One bit of a cycle, in logic that grows with the number of splices and not with its length.

    The cycle is the factor's common one, plus a binomial for each set bit of the index. The common
    cycle is a short one that splices have doubled: each runs once round a copy of what there was
    before, from its ``cut`` on. Undoing them from the last halves the range of the place each time.
    """
    place = wire(m, place, "place", factor.k)
    terms: list[Value] = [Const(0, 1)]
    for number, degree in enumerate(factor.degrees):
        terms.append(index[number] & binomial_bit(place, degree))
    bit = tree(operator.xor, terms)

    splices = factor.common.splices
    for level in reversed(range(len(splices))):
        splice = splices[level]
        width = len(place) - 1
        # The copy takes up the half of all places that begins at the cut.
        inside = wire(m, (place - splice.cut)[width] == 0, f"inside_{level}")
        in_copy = place + (splice.entry - splice.cut) % (1 << width)
        place = wire(m, Mux(inside, in_copy, place), f"place_{level}", width)
        bit = wire(m, bit ^ (inside & _repeating_bit(splice.row, place)), f"bit_{level}")
    return bit ^ _repeating_bit(factor.common.base, place)


def binomial_bit(place: Value, degree: int) -> Value:
    """C(place, degree) mod 2. By Lucas's theorem it is 1 if the place has all the degree's bits."""
    return (place & degree) == degree


def _repeating_bit(row: Bits, place: Value) -> Value:
    """A bit of a short row that repeats for ever."""
    word = Const(to_word(row), len(row))
    return word.bit_select(place[: log2(len(row))], 1)


class Expander(wiring.Component):
    """Turns a cycle's index and shift into its column, one a clock.

    Args:
        factor: The cycles.

    Ports:
        cycle, shift (in): A cell of a 2D register.
        column (out): Its column with row i in bit i, ``latency`` clocks later.
    """

    cycle: Signal
    shift: Signal
    column: Signal

    def __init__(self, factor: PerfectFactor) -> None:
        self.factor = factor
        self.latency = 1 + factor.k
        super().__init__(
            {"cycle": In(factor.n - factor.k), "shift": In(factor.k), "column": Out(factor.length)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        column = registered(m, cycle_word(self.factor, self.cycle), "unshifted")
        for bit in range(self.factor.k):
            turns = delayed(m, self.shift[bit], bit + 1, f"shift_{bit}")
            turned = column.rotate_right(1 << bit)
            column = registered(m, Mux(turns, turned, column), f"turn_{bit}")
        m.d.comb += self.column.eq(column)
        return m
