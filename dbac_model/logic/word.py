"""``Word``: an integer of which each bit is a wire. Computing with it builds the network."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..ints import IntArray, Ints, Symbolic, as_int, is_power_of_two, log2, pack, tree
from .gates import Gates, Wire, gate_of, inverse


class Word(Symbolic):
    """It behaves as a Python int: ``wires`` from bit 0 up, and then ``sign`` for ever.

    So nothing overflows. Bits that a later mask drops are built, but no output depends on them.

    The constant wires are 0 and 1, so a constant's wires are its bits:

    >>> six = Word(Gates(), [0, 1, 1])
    >>> (six + 3).wires, (six - 8).wires, (six - 8).sign
    ([1, 0, 0, 1], [0], 1)
    """

    __array_ufunc__ = None  # a numpy integer on the left defers to the methods here

    def __init__(self, gates: Gates, wires: Iterable[Wire], sign: Wire = 0) -> None:
        self.gates = gates
        self.wires = list(wires)
        self.sign = sign
        while self.wires and self.wires[-1] == sign:
            self.wires.pop()

    @classmethod
    def input(cls, gates: Gates, width: int) -> "Word":
        return cls(gates, [gates.input() for _ in range(width)])

    @classmethod
    def of_lanes(cls, gates: Gates, values: Sequence[int]) -> "Word":
        """A constant that is ``values[i]`` in lane i."""
        wires = []
        for bit in range(max(values).bit_length()):
            lanes_with_bit = pack((value >> bit) & 1 for value in values)
            wires.append(gates.constant(lanes_with_bit))
        return cls(gates, wires)

    def word(self, value: Ints) -> "Word":
        """Any integer as a word of this one's network."""
        if isinstance(value, Word):
            return value
        number = as_int(value)
        bits = [(number >> i) & 1 for i in range(number.bit_length())]
        return Word(self.gates, bits, sign=int(number < 0))

    def low(self, width: int) -> list[Wire]:
        """The wires of the lowest bits."""
        return self.wires[:width] + [self.sign] * (width - len(self.wires))

    def __bool__(self) -> bool:
        raise TypeError("a formula that is built as a network cannot branch on its values")

    def _bitwise(self, gate: Callable[..., Wire], *others: Ints) -> "Word":
        words = [self, *map(self.word, others)]
        width = max(len(word.wires) for word in words)
        *wires, sign = map(gate, *(word.low(width + 1) for word in words))
        return Word(self.gates, wires, sign)

    def __and__(self, other: Ints) -> "Word":
        return self._bitwise(self.gates.both, other)

    def __or__(self, other: Ints) -> "Word":
        return self._bitwise(self.gates.either, other)

    def __xor__(self, other: Ints) -> "Word":
        return self._bitwise(self.gates.xor, other)

    def __invert__(self) -> "Word":
        return self ^ -1

    def __lshift__(self, places: Ints) -> "Word":
        if isinstance(places, Word):
            return self._shifted(Word.__lshift__, places)
        return Word(self.gates, [0] * as_int(places) + self.wires, self.sign)

    def __rshift__(self, places: Ints) -> "Word":
        if isinstance(places, Word):
            return self._shifted(Word.__rshift__, places)
        return Word(self.gates, self.wires[as_int(places) :], self.sign)

    def __rrshift__(self, value: int) -> "Word":
        return self.word(value) >> self

    def _shifted(self, shift: Callable[["Word", int], "Word"], places: "Word") -> "Word":
        """A barrel shifter: by 1, 2, 4 ... places, where that bit of ``places`` is set."""
        word = self
        for bit in range(len(places.wires)):
            word = (places >> bit).select(shift(word, 1 << bit), word)
        return word

    def _plus(self, other: "Word", carry: Wire) -> "Word":
        """Sklansky's adder: in each step, the upper half of a run of bits learns of the lower.

        Entry i is about the bits that lead to the carry into bit i, and entry 0 is ``carry``. The
        runs double. For eight entries, each of these takes in the one after the arrow:

            step 0:  1<-0  3<-2  5<-4  7<-6
            step 1:  2,3<-1      6,7<-5
            step 2:  4,5,6,7<-3
        """
        gates = self.gates
        width = max(len(self.wires), len(other.wires)) + 2  # for the top carry, and the sign
        a, b = self.low(width), other.low(width)
        differ = list(map(gates.xor, a, b))
        # Whether a run of bits gives a carry, and whether it passes one on.
        gives = [carry, *map(gates.both, a, b)][:width]
        passes = [0, *differ][:width]
        for step in range((width - 1).bit_length()):
            for i in range(width):
                if (i >> step) & 1:
                    below = ((i >> step) << step) - 1
                    gives[i] = gates.either(gives[i], gates.both(passes[i], gives[below]))
                    passes[i] = gates.both(passes[i], passes[below])
        *wires, sign = map(gates.xor, differ, gives)
        return Word(gates, wires, sign)

    def __add__(self, other: Ints) -> "Word":
        return self._plus(self.word(other), 0)

    def __sub__(self, other: Ints) -> "Word":
        if isinstance(other, Word):
            return self._plus(~other, 1)
        return self + (-as_int(other))

    def __rsub__(self, other: int) -> "Word":
        return ~self + (int(other) + 1)

    def __neg__(self) -> "Word":
        return 0 - self

    def __mul__(self, other: Ints) -> "Word":
        """Long multiplication, with a term for each bit of the factor that has fewer."""
        sparse, dense = sorted((self, self.word(other)), key=Word._weight)

        def term(wire: Wire, bit: int) -> Word:
            in_every_bit = Word(self.gates, [], wire)
            return in_every_bit & (dense << bit)

        terms = [term(wire, bit) for bit, wire in enumerate(sparse.wires) if wire != 0]
        total = tree(Word.__add__, terms or [self.word(0)])
        if sparse.sign != 0:  # in two's complement the sign counts as minus its place
            total -= term(sparse.sign, len(sparse.wires))
        return total

    def _weight(self) -> int:
        """The number of its wires that may be 1."""
        return sum(wire != 0 for wire in [*self.wires, self.sign])

    def __floordiv__(self, power: int) -> "Word":
        assert is_power_of_two(power)
        return self >> log2(power)

    def __mod__(self, ones: int) -> "Word":
        """Modulo 2^k - 1, a number is the sum of its digits of k bits: 27 = 0o33 is 6 modulo 7."""
        assert is_power_of_two(ones + 1)
        k, width = ones.bit_length(), len(self.wires)
        digits = [Word(self.gates, self.wires[i : i + k]) for i in range(0, width, k)]
        digits.append(Word(self.gates, [self.sign]) * (-(1 << width) % ones))

        def add_with_carry_round(a: Word, b: Word) -> Word:
            total = a + b
            return ((total & ones) + (total >> k)) & ones

        total = tree(add_with_carry_round, digits)
        return total.at_least(ones).select(0, total)

    __rand__, __ror__, __rxor__, __radd__, __rmul__ = __and__, __or__, __xor__, __add__, __mul__

    def at_least(self, limit: Ints) -> "Word":
        return Word(self.gates, [inverse((self - limit).sign)])

    def select(self, one: Ints, zero: Ints) -> "Word":
        (flag,) = self.low(1)
        return self.word(one)._bitwise(lambda a, b: self.gates.mux(flag, a, b), zero)

    def parity(self) -> "Word":
        return Word(self.gates, [tree(self.gates.xor, [0, *self.wires])])

    def lookup(self, table: IntArray) -> "Word":
        address = tuple(self.low((len(table) - 1).bit_length()))
        bits = np.arange(int(table.max()).bit_length()).astype(table.dtype)
        columns = ((table >> bits[:, None]) & 1).astype(np.uint8)  # (bit, entry)
        wires = []
        for column in np.packbits(columns, axis=1, bitorder="little"):
            wires.append(self.gates.table(int.from_bytes(column, "little"), address))
        return Word(self.gates, wires)

    def moved(self, sequence: Callable[[Ints], Ints], shift: Ints, period: int) -> Ints:
        gates, places = self.gates, self & (period - 1)
        in_order = Word.of_lanes(gates, range(gates.lanes)) & (period - 1)
        steps = self.word(shift).low(log2(period))
        lanes_hold_sequence = gates.lanes % period == 0 and places.wires == in_order.wires
        lanes_share_shift = not any(gates.wide[gate_of(wire)] for wire in steps)
        if not (lanes_hold_sequence and lanes_share_shift):
            return sequence((places + shift) & (period - 1))
        # One rotator then serves in place of an adder in each lane.
        (value,) = self.word(sequence(places)).low(1)
        for bit, flag in enumerate(steps):
            value = gates.turn(flag, value, 1 << bit)
        return Word(gates, [value])
