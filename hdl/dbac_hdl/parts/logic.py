"""Small pieces of logic that the components share.

A function that takes a module adds its statements there, and returns the result as a value. So a
pipeline can be written as its formula, with ``registered`` wherever a clock passes.
"""

import operator
from collections.abc import Sequence

from amaranth import Const, Module, Mux, Signal, Value

from dbac_model.ints import tree


def wire(m: Module, value: Value, name: str, width: int | None = None) -> Signal:
    """A named copy of a value, so that using it twice builds it once."""
    signal = Signal(len(value) if width is None else width, name=name)
    m.d.comb += signal.eq(value)
    return signal


def registered(m: Module, value: Value, name: str, width: int | None = None) -> Signal:
    """A value one clock later. Data needs no reset, since nothing reads it before it is valid."""
    signal = Signal(len(value) if width is None else width, name=name, reset_less=True)
    m.d.sync += signal.eq(value)
    return signal


def uninitialised(width: int, name: str, *, simulated: int) -> Signal:
    """A register with no reset and no power-up value, so that it suits any FPGA's flip-flops.

    Amaranth gives every register such a value, but an empty attribute overrides it in the netlist.
    Only Amaranth's own simulator then starts from ``simulated``.
    """
    return Signal(width, name=name, init=simulated, reset_less=True, attrs={"init": Const(0, 0)})


def delayed(m: Module, value: Value, clocks: int, name: str) -> Value:
    """A value some clocks later."""
    for clock in range(clocks):
        value = registered(m, value, f"{name}_{clock}")
    return value


def delayed_flag(m: Module, flag: Value, clocks: int, name: str) -> Value:
    """A control bit some clocks later; unlike data, it is cleared by reset."""
    if clocks == 0:
        return flag
    line = Signal(clocks, name=name)
    m.d.sync += line.eq((line << 1) | flag)
    return line[-1]


def unaliased(value: Value | int) -> Value:
    """The same value, but no mere alias: a probe that takes it keeps its name in the Verilog."""
    return Value.cast(value) | 0


def chosen(flag: Value, one: Value | int, zero: Value | int) -> Value:
    """``Mux`` in plain gates, for a choice that limits the clock rate.

    Synthesis makes a Mux or an ``m.If`` before a flip-flop into its enable or reset, whose wires on
    an iCE40 take as long as a further LUT. Gates stay in the LUT that feeds the flip-flop.
    """
    width = max(len(Value.cast(one)), len(Value.cast(zero)))
    flags = flag.replicate(width)
    return (flags & one) | (~flags & zero)


def set_once(m: Module, register: Signal, when: Value, value: Value | int) -> None:
    """``with m.If(when)`` the register takes the value, given that it is 0 until then.

    It is an XOR, which synthesis leaves in the LUT, for the reason that ``chosen`` gives.
    """
    m.d.sync += register.eq(register ^ chosen(when, value, 0))


def xor_network(select: Value, constant: int, rows: Sequence[int], width: int) -> Value:
    """``constant``, XOR ``rows[i]`` for each set bit i of ``select``."""
    terms: list[Value] = [Const(constant, width)]
    for bit, row in enumerate(rows):
        if row:
            terms.append(Mux(select[bit], Const(row, width), 0))
    return tree(operator.xor, terms)


def gate_sum(m: Module, a: Value, b: Value, carry: int = 0) -> Value:
    """a + b + carry at the width of a, in plain gates (Kogge and Stone's adder).

    Synthesis turns ``+`` into a carry chain and leaves it so, but it merges gates with others.

    Bit i of ``carries`` says that the ``reach`` bits below it send it a carry, and bit i of
    ``passing`` that they would pass one on. Each level doubles the reach.
    """
    width = len(a)
    differ = wire(m, a ^ b, "differ", width)
    carries = wire(m, (a & b).shift_left(1) | carry, "carries", width)
    passing = differ.shift_left(1)
    reach = 1
    while reach < width:
        carries = wire(m, carries | (passing & carries.shift_left(reach)), "carries", width)
        passing = wire(m, passing & passing.shift_left(reach), "passing", width)
        reach *= 2
    return wire(m, differ ^ carries, "sum")
