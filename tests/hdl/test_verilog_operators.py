"""Each operator of the Verilog writer on narrow words and constants, for all inputs.

Random logic seldom has operands of one bit, or a comparison that its constants decide, and the
writer has a short cut for each of those.
"""

import operator
import subprocess
from itertools import product
from pathlib import Path

import pytest
from amaranth import Cat, Const, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

from dbac_hdl import export, to_verilog

pytestmark = pytest.mark.slow

NAMES = ["add", "sub", "mul", "and_", "or_", "xor", "eq", "ne", "lt", "le", "gt", "ge"]
INPUT_BITS = 4


def results_of(x):
    operands = [x[0], x[1], x[2:], x[:2].as_signed(), Cat(x[3], Const(1, 1)), Const(1), Const(4)]
    pairs = product(NAMES, operands, operands)
    return Cat(getattr(operator, name)(a, b) for name, a, b in pairs)


class Operators(wiring.Component):
    x: In(INPUT_BITS)
    y: Out(len(results_of(Signal(INPUT_BITS))))

    def elaborate(self, platform):
        m = Module()
        m.d.comb += self.y.eq(results_of(self.x))
        return m


def by_amaranth(component):
    seen, simulator = [], Simulator(component)

    async def bench(context):
        for value in range(1 << INPUT_BITS):
            context.set(component.x, value)
            seen.append(context.get(component.y))

    simulator.add_testbench(bench)
    simulator.run()
    return seen


@pytest.mark.needs("iverilog", "verilator")
def test_every_pair_of_narrow_operands():
    export(Operators(), "Operators.v")
    Path("bench.v").write_text(
        f"""module bench; reg [{INPUT_BITS - 1}:0] x = 0; wire [{len(Operators().y) - 1}:0] y;
        Operators top (.x(x), .y(y));
        initial repeat ({1 << INPUT_BITS}) begin #1 $display("%h", y); x = x + 1; end endmodule"""
    )
    subprocess.run(["iverilog", "-g2005", "Operators.v", "bench.v"], check=True)
    printed = subprocess.check_output(["vvp", "-n", "a.out"]).split()
    assert [int(word, 16) for word in printed] == by_amaranth(Operators())
    lint = ["verilator", "--lint-only", "-Wall", "Operators.v"]
    assert subprocess.run(lint, capture_output=True, text=True).stderr == ""


class Squares(wiring.Component):
    x: In(4)
    y: Out(8)

    def elaborate(self, platform):
        m = Module()
        with m.Switch(self.x):
            for value in range(16):
                with m.Case(value):
                    m.d.comb += self.y.eq(value * value)
        return m


def test_a_switch_of_constants_is_written_as_a_table():
    text = to_verilog(Squares())
    assert "[15] = 8'he1;" in text
    assert "?" not in text
