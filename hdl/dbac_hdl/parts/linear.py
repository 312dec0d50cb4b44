"""Linear maps over GF(2) as logic.

    image = the XOR of column b of the matrix, for each set bit b of the value

The latency is the caller's ``stages``. With 1, a register follows the sum. With 2, another follows
the partial sum of each ``GROUP`` of inputs, so that no path has over two levels of LUTs.
"""

import operator

from amaranth import Cat, Const, Module, Value

from dbac_model.interface import Matrix
from dbac_model.ints import tree

from .logic import delayed, registered, wire, xor_network

GROUP = 16  # inputs that two levels of LUTs add up


def stages_for(matrix: Matrix, most: int = 2) -> int:
    """The registers after which no path of this map has over two levels of LUTs, up to ``most``."""
    needed = 1 if len(_used_bits(matrix)) <= GROUP else 2
    return min(needed, most)


def _used_bits(matrix: Matrix) -> list[int]:
    return [bit for bit, column in enumerate(matrix.columns) if column]


def mapped(
    m: Module, matrix: Matrix, value: Value, width: int, name: str, stages: int = 0
) -> Value:
    """The image of a value, of ``width`` bits, ``stages`` clocks later."""
    used = _used_bits(matrix)
    parts: list[Value] = [Const(0, width)]
    for start in range(0, len(used), GROUP):
        group = used[start : start + GROUP]
        inputs = Cat(value[bit] for bit in group)
        columns = [matrix.columns[bit] for bit in group]
        part = xor_network(inputs, 0, columns, width)
        if stages >= 2:
            part = registered(m, part, f"{name}_part")
        parts.append(part)
    total = tree(operator.xor, parts)

    if stages == 0:
        return wire(m, total, name)
    total = registered(m, total, name)
    return delayed(m, total, max(stages - 2, 0), name)


def sparsely_mapped(m: Module, matrix: Matrix, value: Value, width: int, name: str) -> Value:
    """The image of a value, written as a short XOR for each of its bits. No row may be empty."""
    bits = []
    for row in range(width):
        taps = [value[bit] for bit, column in enumerate(matrix.columns) if (column >> row) & 1]
        bits.append(tree(operator.xor, taps))
    return wire(m, Cat(bits), name)


def equals(m: Module, value: Value, constant: int, name: str, stages: int) -> Value:
    """Whether a value was this constant 0, 1 or 2 clocks before."""
    same = ~(value ^ Const(constant, len(value)))
    if stages >= 2:
        groups = []
        for start in range(0, len(same), GROUP):
            end = min(start + GROUP, len(same))
            groups.append(same[start:end].all())
        same = registered(m, Cat(groups), f"{name}_part")
    if stages == 0:
        return same.all()
    return registered(m, same.all(), name)
