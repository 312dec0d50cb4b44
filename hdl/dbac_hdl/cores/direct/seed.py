"""The arithmetic that turns a codeword's number into the first state of its register.

    a field of cell x = the sum over the digits i of responses[i, x] * that field of digit i

The responses are those of the code's recurrence, and each is 0, 1 or -1. Every sum ends in a
register, unless it is a constant or a copy of one digit. The number is held meanwhile, so sums of
different depths are all right in the end.
"""

import operator
from collections.abc import Sequence

from amaranth import Cat, Const, Module, Value

from dbac_model.ints import tree

from ...parts.logic import registered, wire

_CHAIN = 6  # bits of a carry chain that leave time for a long wire


def weighted_xor(m: Module, weights: Sequence[int], values: Sequence[Value], width: int) -> Value:
    """The XOR of the values that have an odd weight, within one clock."""
    terms = _with_weight(1, [weight & 1 for weight in weights], values)
    if not terms:
        return Const(0, width)
    if len(terms) == 1:
        return terms[0]
    return registered(m, tree(operator.xor, terms), "weighted", width)


def weighted_sum(
    m: Module, weights: Sequence[int], values: Sequence[Value], width: int, clocks: int
) -> Value:
    """The values of weight 1 less those of weight -1, within so many clocks."""
    added = _with_weight(1, weights, values)
    taken = _with_weight(-1, weights, values)
    if not taken and len(added) <= 1:
        return _total(added, width)
    return _fast_difference(m, _total(added, width), _total(taken, width), width, clocks)


def _with_weight(wanted: int, weights: Sequence[int], values: Sequence[Value]) -> list[Value]:
    pairs = zip(weights, values, strict=True)
    return [value for weight, value in pairs if weight == wanted and len(value)]


def _total(terms: list[Value], width: int) -> Value:
    return tree(operator.add, terms) if terms else Const(0, width)


def _fast_difference(m: Module, a: Value, b: Value, width: int, clocks: int) -> Value:
    """a - b in a register, as a + ~b + 1. A plain ``-`` puts a LUT before the carry chain.

    Given a clock to spare, inverting in it leaves the chain alone in the next. A long chain gets a
    copy of the other operand too, which can be placed right beside it.
    """
    stage = registered if clocks > 1 else wire
    inverted = stage(m, ~(b | Const(0, width)), "inverted", width)
    if width > _CHAIN:
        a = stage(m, a, "added", width)
    # A 1 below each operand makes the carry into bit 0.
    total = Cat(1, a) + Cat(1, inverted)
    return registered(m, total[1:], "weighted", width)
