"""``Gates``: a network of gates in which nothing is built twice, and constants fold away.

A wire is an integer: twice the number of its gate, plus 1 if it is inverted. So ``wire ^ 1`` is its
inverse, and the wires 0 and 1 are the constants. A gate comes after all that it reads.
"""

from collections.abc import Callable, Iterable, Sequence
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
    stands for a gate in each lane.
    """

    def __init__(self, lanes: int = 1) -> None:
        self.lanes = lanes
        self.gates, self.wide = [Gate("constant")], [False]
        self._wires: dict[Gate, Wire] = {self.gates[0]: 0}
        self._tables: dict[tuple[tuple[Wire, ...], int], Wire] = {}

    def _wire(self, gate: Gate) -> Wire:
        if (wire := self._wires.get(gate)) is None:
            if len(self.gates) > limits.GATES:
                raise OutOfReach(
                    f"this takes over 2^{log2(limits.GATES)} gates; take a smaller window"
                )
            wire = self._wires[gate] = 2 * len(self.gates)
            self.gates.append(gate)
            self.wide.append(gate.kind == "constant" or any(self.wide[x >> 1] for x in gate.reads))
        return wire

    def input(self) -> Wire:
        return self._wire(Gate("input", (), len(self.gates)))

    def constant(self, pattern: int) -> Wire:
        """Bit i of the pattern in lane i."""
        inverted = pattern & 1
        return self._wire(Gate("constant", (), pattern ^ (inverted * mask(self.lanes)))) ^ inverted

    def pattern(self, wire: Wire) -> int | None:
        """The lanes in which a wire is 1, if it is constant."""
        kind, _, number = self.gates[wire >> 1]
        return number ^ ((wire & 1) * mask(self.lanes)) if kind == "constant" else None

    def both(self, a: Wire, b: Wire) -> Wire:
        a, b = (a, b) if a < b else (b, a)
        if a == 0 or a == (b ^ 1):
            return 0
        if a in (1, b):
            return b
        one, other = self.gates[a >> 1], self.gates[b >> 1]
        if one.kind == other.kind == "constant":
            return self.constant((self.pattern(a) or 0) & (self.pattern(b) or 0))
        return self._wire(Gate("and", (a, b)))

    def either(self, a: Wire, b: Wire) -> Wire:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: Wire, b: Wire) -> Wire:
        inverted = (a ^ b) & 1
        a, b = (a & -2, b & -2) if a < b else (b & -2, a & -2)
        if a in (0, b):
            return a ^ b ^ inverted
        one, other = self.gates[a >> 1], self.gates[b >> 1]
        if one.kind == other.kind == "constant":
            return self.constant(one.number ^ other.number) ^ inverted
        if other.kind == "xor" and a in other.reads:
            return other.reads[0] ^ other.reads[1] ^ a ^ inverted
        return self._wire(Gate("xor", (a, b))) ^ inverted

    def mux(self, flag: Wire, one: Wire, zero: Wire) -> Wire:
        if flag & 1:
            flag, one, zero = flag ^ 1, zero, one
        if flag == 0 or one == zero:
            return zero
        if one == (zero ^ 1):
            return self.xor(flag, zero)
        fixed = [self.pattern(wire) is not None for wire in (flag, one, zero)]
        if min(one, zero) < 2 or (flag >> 1) in (one >> 1, zero >> 1) or all(fixed):
            one = one ^ flag ^ 1 if (one >> 1) == (flag >> 1) else one
            zero = zero ^ flag if (zero >> 1) == (flag >> 1) else zero
            if one == 1 or zero == 1:
                return self.mux(flag, one ^ 1, zero ^ 1) ^ 1
            return self.either(self.both(flag, one), self.both(flag ^ 1, zero))
        inverted = zero & 1
        return self._wire(Gate("mux", (flag, one ^ inverted, zero ^ inverted))) ^ inverted

    def turn(self, flag: Wire, value: Wire, lanes: int) -> Wire:
        """Where the flag is 1, each lane takes the value of the one so many lanes further on."""
        if flag == 0 or not self.wide[value >> 1]:
            return value
        return self._wire(Gate("turn", (flag, value & -2), lanes)) ^ (value & 1)

    def table(self, bits: int, address: tuple[Wire, ...]) -> Wire:
        """Bit ``address`` of a number. The address has its lowest bit first."""
        if bits in (0, mask(1 << len(address))):
            return bits & 1
        if (wire := self._tables.get((address, bits))) is None:
            half, flag = 1 << (len(address) - 1), address[-1]
            one = self.table(bits >> half, address[:-1]) if flag != 0 else 0
            zero = self.table(bits & mask(half), address[:-1]) if flag != 1 else 0
            wire = self._tables[address, bits] = self.mux(flag, one, zero)
        return wire

    def copy(self, gate: Gate, reads: Sequence[Wire]) -> Wire:
        """A gate of another network, reading these wires of this one."""
        if gate.kind == "turn":
            return self.turn(reads[0], reads[1], gate.number)
        makers: dict[Kind, Callable[..., Wire]] = {
            "and": self.both,
            "xor": self.xor,
            "mux": self.mux,
        }
        return self.constant(gate.number) if gate.kind == "constant" else makers[gate.kind](*reads)

    def cone(self, wires: Iterable[Wire]) -> list[int]:
        """The numbers of the gates that these wires depend on, in order."""
        needed = {wire >> 1 for wire in wires}
        pending = list(needed)
        while pending:
            for wire in self.gates[pending.pop()].reads:
                if (wire >> 1) not in needed:
                    needed.add(wire >> 1)
                    pending.append(wire >> 1)
        return sorted(needed)
