"""One LUT of a network as an Amaranth expression.

A value has one bit, or, if its gate is wide, a bit for each lane.
"""

import operator
from collections.abc import Mapping
from functools import cache

from amaranth import Const, Mux, Value

from dbac_model.interface import Gates, Wire, gate_of, inverse, is_inverted
from dbac_model.ints import mask, tree

_SPELLED = 12  # gates. A LUT may hide far more, since they can share what they read.


def widened(value: Value, lanes: int) -> Value:
    """A value in every lane. Extending a sign builds faster than so many copies."""
    if len(value) == lanes:
        return value
    return (value.as_signed() | Const(0, lanes).as_signed()).as_unsigned()


def lut_logic(gates: Gates, wire: Wire, leaves: Mapping[int, Value]) -> Value:
    """A wire in terms of the values of some gates before it, given by their numbers."""

    @cache
    def size(number: int) -> int:
        """The gates of its expression, in which a shared one is written out each time."""
        reads = gates.gates[number].reads
        if number in leaves or not reads:
            return 0
        return 1 + sum(size(gate_of(read)) for read in reads)

    if size(gate_of(wire)) <= _SPELLED:
        return _gate_by_gate(gates, wire, leaves)
    return _as_polynomial(gates, wire, leaves)


def _lanes_of(gates: Gates, wire: Wire) -> int:
    return gates.lanes if gates.wide[gate_of(wire)] else 1


def _gate_by_gate(gates: Gates, wire: Wire, leaves: Mapping[int, Value]) -> Value:
    number = gate_of(wire)
    lanes = _lanes_of(gates, wire)
    pattern = gates.pattern(wire)
    if pattern is not None:
        return Const(pattern & mask(lanes), lanes)
    if is_inverted(wire):
        return ~_gate_by_gate(gates, inverse(wire), leaves)
    if number in leaves:
        return leaves[number]

    gate = gates.gates[number]
    operands = [_gate_by_gate(gates, read, leaves) for read in gate.reads]
    in_lanes = [widened(operand, lanes) for operand in operands]
    if gate.kind == "and":
        return in_lanes[0] & in_lanes[1]
    if gate.kind == "xor":
        return in_lanes[0] ^ in_lanes[1]

    flag = operands[0]
    if gate.kind == "turn":
        value = in_lanes[1]
        return Mux(flag, value.rotate_right(gate.number), value)
    flags, one, zero = in_lanes
    if len(flag) == 1:
        return Mux(flag, one, zero)
    return (flags & one) | (~flags & zero)


def _as_polynomial(gates: Gates, wire: Wire, leaves: Mapping[int, Value]) -> Value:
    """The XOR of products of the leaves, each in the lanes where the truth table asks for it.

    A product's coefficient is the XOR of the table's entries for the subsets of its leaves. So
    a OR b, with the table 0 1 1 1, has the coefficients 0 1 1 1 too: it is a ^ b ^ (a & b).
    """
    lanes = _lanes_of(gates, wire)
    values = list(leaves.values())
    table = [_evaluated(gates, wire, list(leaves), ones) for ones in range(1 << len(leaves))]

    terms = []
    for product in range(len(table)):
        in_lanes = 0
        for subset in range(product + 1):
            if (subset & product) == subset:
                in_lanes ^= table[subset] & mask(lanes)
        if in_lanes == 0:
            continue
        factors = [widened(value, lanes) for i, value in enumerate(values) if (product >> i) & 1]
        if in_lanes != mask(lanes) or not factors:
            factors.append(Const(in_lanes, lanes))
        terms.append(tree(operator.and_, factors))
    return tree(operator.xor, terms) if terms else Const(0, lanes)


def _evaluated(gates: Gates, wire: Wire, leaves: list[int], ones: int) -> int:
    """A wire's value, with lane j in bit j, if each leaf i is bit i of ``ones`` in all lanes."""

    @cache
    def value_of(wire: Wire) -> int:
        pattern = gates.pattern(wire)
        if pattern is not None:
            return pattern
        if is_inverted(wire):
            return ~value_of(inverse(wire))
        number = gate_of(wire)
        if number in leaves:
            is_one = (ones >> leaves.index(number)) & 1
            return mask(gates.lanes) if is_one else 0

        gate = gates.gates[number]
        operands = [value_of(read) for read in gate.reads]
        if gate.kind == "and":
            return operands[0] & operands[1]
        if gate.kind == "xor":
            return operands[0] ^ operands[1]
        flag, one, zero = operands
        return (flag & one) | (~flag & zero)

    return value_of(wire)
