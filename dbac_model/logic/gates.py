"""``Gates``: a network of gates in which nothing is built twice, and constants fold away.

A wire is an integer: twice the number of its gate, plus 1 if it is inverted. So ``wire ^ 1`` is its
inverse, and the wires 0 and 1 are the constants. A gate comes after all that it reads.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from .. import limits
from ..ints import log2, mask
from .budget import OutOfReach

Wire = int
Kind = Literal["constant", "input", "and", "xor", "mux", "turn"]


def gate_of(wire: Wire) -> int:
    """The number of the gate that drives a wire."""
    return wire >> 1


def wire_of(gate: int) -> Wire:
    """The output of the gate with this number."""
    return 2 * gate


def is_inverted(wire: Wire) -> bool:
    """Whether a wire carries the inverse of its gate's output."""
    return bool(wire & 1)


def inverse(wire: Wire) -> Wire:
    """The wire that is 1 where this one is 0. It takes no gate."""
    return wire ^ 1


class Gate(NamedTuple):
    """``number`` is a constant's pattern, an input's own number, or the lanes that a turn moves.

    A mux reads a flag, its value for 1, and its value for 0. A turn reads a flag and a value.
    """

    kind: Kind
    reads: tuple[Wire, ...] = ()
    number: int = 0


class Gates:
    """The same formula may run in several ``lanes`` side by side, such as the pixels of a beat.

    Only a constant can differ from lane to lane. Whatever reads such a constant is ``wide``, and
    stands for a gate in each lane. A network is out of reach past ``most`` gates, or the limit.

    >>> gates = Gates()
    >>> a, b = gates.input(), gates.input()
    >>> gates.both(a, b) == gates.both(b, a), gates.xor(gates.xor(a, b), a) == b
    (True, True)
    """

    def __init__(self, lanes: int = 1, most: int | None = None) -> None:
        self.lanes = lanes
        self.most = most or limits.GATES
        self.gates = [Gate("constant")]
        self.wide = [False]
        self._wires: dict[Gate, Wire] = {self.gates[0]: 0}
        self._tables: dict[tuple[tuple[Wire, ...], int], Wire] = {}

    def _wire(self, gate: Gate) -> Wire:
        """The output of such a gate, which is added if it is new."""
        wire = self._wires.get(gate)
        if wire is not None:
            return wire
        if len(self.gates) > self.most:
            raise OutOfReach(f"this takes over 2^{log2(self.most)} gates; take a smaller window")
        wire = self._wires[gate] = wire_of(len(self.gates))
        self.gates.append(gate)
        reads_wide = self.lanes > 1 and any(self.wide[gate_of(read)] for read in gate.reads)
        self.wide.append(gate.kind == "constant" or reads_wide)
        return wire

    def input(self) -> Wire:
        return self._wire(Gate("input", (), len(self.gates)))

    def constant(self, pattern: int) -> Wire:
        """Bit i of the pattern in lane i. The gate holds the polarity that is 0 in lane 0."""
        if pattern & 1:
            return inverse(self.constant(pattern ^ mask(self.lanes)))
        return self._wire(Gate("constant", (), pattern))

    def pattern(self, wire: Wire) -> int | None:
        """The lanes in which a wire is 1, if it is constant."""
        gate = self.gates[gate_of(wire)]
        if gate.kind != "constant":
            return None
        return gate.number ^ mask(self.lanes) if is_inverted(wire) else gate.number

    # A proof calls the next three many millions of times, so they take wires apart in place.

    def both(self, a: Wire, b: Wire) -> Wire:
        """a AND b."""
        if a > b:
            a, b = b, a
        if a == 0 or a == b ^ 1:
            return 0
        if a in (1, b):
            return b
        if self.gates[a >> 1].kind == self.gates[b >> 1].kind == "constant":
            return self.constant((self.pattern(a) or 0) & (self.pattern(b) or 0))
        return self._wire(Gate("and", (a, b)))

    def xor(self, a: Wire, b: Wire) -> Wire:
        """a XOR b. Inversions move to the output, so the gate reads plain wires."""
        inverted = (a ^ b) & 1
        if a > b:
            a, b = b, a
        a, b = a & ~1, b & ~1
        if a in (0, b):  # 0 ^ b is b, and b ^ b is 0
            return a ^ b ^ inverted
        one, other = self.gates[a >> 1], self.gates[b >> 1]
        if one.kind == other.kind == "constant":
            return self.constant(one.number ^ other.number) ^ inverted
        if other.kind == "xor" and a in other.reads:  # a ^ (a ^ c) is c
            return other.reads[0] ^ other.reads[1] ^ a ^ inverted
        return self._wire(Gate("xor", (a, b))) ^ inverted

    def mux(self, flag: Wire, one: Wire, zero: Wire) -> Wire:
        """``one`` where the flag is 1, else ``zero``. The gate reads a plain flag and ``zero``."""
        if flag & 1:
            flag, one, zero = flag ^ 1, zero, one
        if flag == 0 or one == zero:
            return zero
        if one == zero ^ 1:
            return self.xor(flag, zero)
        # A side that reads the flag itself knows its value.
        if one >> 1 == flag >> 1:
            one ^= flag ^ 1
        if zero >> 1 == flag >> 1:
            zero ^= flag
        if one == 1 or zero == 1:
            return self.mux(flag, one ^ 1, zero ^ 1) ^ 1
        if one == 0 or zero == 0 or self._are_constant(flag, one, zero):
            return self.either(self.both(flag, one), self.both(flag ^ 1, zero))
        inverted = zero & 1
        return self._wire(Gate("mux", (flag, one ^ inverted, zero ^ inverted))) ^ inverted

    def _are_constant(self, *wires: Wire) -> bool:
        return self.lanes > 1 and all(self.pattern(wire) is not None for wire in wires)

    def either(self, a: Wire, b: Wire) -> Wire:
        """a OR b."""
        return inverse(self.both(inverse(a), inverse(b)))

    def turn(self, flag: Wire, value: Wire, lanes: int) -> Wire:
        """Where the flag is 1, each lane takes the value of the one so many lanes further on."""
        if flag == 0 or not self.wide[gate_of(value)]:
            return value
        if is_inverted(value):
            return inverse(self.turn(flag, inverse(value), lanes))
        return self._wire(Gate("turn", (flag, value), lanes))

    def table(self, bits: int, address: tuple[Wire, ...]) -> Wire:
        """Bit ``address`` of a number, as a tree of muxes. The address has its lowest bit first."""
        if bits in (0, mask(1 << len(address))):
            return bits & 1
        if (address, bits) not in self._tables:
            top, rest = address[-1], address[:-1]
            half = 1 << len(rest)
            one = self.table(bits >> half, rest) if top != 0 else 0
            zero = self.table(bits & mask(half), rest) if top != 1 else 0
            self._tables[address, bits] = self.mux(top, one, zero)
        return self._tables[address, bits]

    def copy(self, gate: Gate, reads: Sequence[Wire]) -> Wire:
        """A gate of another network, reading these wires of this one."""
        match gate.kind:
            case "and":
                return self.both(*reads)
            case "xor":
                return self.xor(*reads)
            case "mux":
                return self.mux(*reads)
            case "turn":
                return self.turn(reads[0], reads[1], gate.number)
            case "constant":
                return self.constant(gate.number)
            case "input":
                return self.input()

    def cone(self, wires: Iterable[Wire]) -> list[int]:
        """The numbers of the gates that these wires depend on, in order."""
        needed = {gate_of(wire) for wire in wires}
        pending = list(needed)
        while pending:
            for wire in self.gates[pending.pop()].reads:
                number = wire >> 1
                if number not in needed:
                    needed.add(number)
                    pending.append(number)
        return sorted(needed)

    def logic(self, wires: Iterable[Wire]) -> list[tuple[int, Gate]]:
        """The gates of that cone with their numbers, without the inputs and constants."""
        cone = [(number, self.gates[number]) for number in self.cone(wires)]
        return [(number, gate) for number, gate in cone if gate.reads]


def carried(wire: Wire, image: Mapping[int, Wire] | Sequence[Wire]) -> Wire:
    """A wire in a copy of its network. ``image`` has the copy's wire for each gate's number."""
    return image[wire >> 1] ^ (wire & 1)
