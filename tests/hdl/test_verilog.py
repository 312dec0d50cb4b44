"""The Verilog writer on random logic: Icarus must agree with Amaranth's simulator, and Verilator
must have nothing to say.
"""

import operator
import random
import re
import subprocess
from pathlib import Path

import pytest
from amaranth import Array, Cat, Const, Module, Mux, Signal
from amaranth.sim import Simulator

from dbac_hdl import Generator, Raster, RasterLocator, to_verilog
from dbac_model import design

pytestmark = pytest.mark.slow

CLOCKS, RESULTS = 40, 30
BINARY = ["add", "sub", "mul", "and_", "or_", "xor", "eq", "ne", "lt", "le", "gt", "ge"]


class Random(Generator):
    """Random expressions of a noisy register, some of them under random conditions."""

    def __init__(self, seed, last=lambda x: x[0]):
        self.seed, self.last = seed, last
        super().__init__(design("ccr:4"), 4 * RESULTS, 0, None)

    def elaborate(self, platform):
        m, rng, noise = Module(), random.Random(self.seed), Signal(32, init=0x9E3779B9)
        m.d.sync += noise.eq(Cat(noise[7:], noise[:7] ^ noise[3:10] ^ noise[20:27]))
        self.rng, self.leaves, results = rng, [noise], []
        for _ in range(RESULTS):
            result = Signal(4, name=rng.choice(["x", "wire", "clk", "a.b", "1st"]), init=5)
            domain = m.d[rng.choice(["comb", "sync"])]
            with m.If(self.expression(1).any()):
                domain += result.eq(self.expression(3) >> rng.randrange(3))
                with m.Switch(self.leaf(3)):
                    for pattern in rng.sample(["1-0", "001", "--1", "11-"], 2):
                        with m.Case(pattern):
                            domain += result[rng.randrange(4) :].eq(self.expression(2))
            with m.Elif(self.leaf(1)):
                domain += result[:3].eq(self.expression(3))
            results.append(result)
        m.d.comb += self.stream.payload.data.eq(Cat(results))
        m.d.comb += [
            self.stream.valid.eq(self.stream.ready),
            self.stream.payload.last.eq(self.last(noise)),
        ]
        return m

    def leaf(self, width):
        low = self.rng.randrange(32 - width)
        return self.leaves[0][low : low + width]

    def expression(self, depth):
        rng = self.rng
        if not depth:
            value = rng.choice([self.leaf(rng.randrange(1, 6))] * 3 + [Const(rng.randrange(9))])
            return value.as_signed() if rng.random() < 0.3 else value
        a, b = self.expression(depth - 1), self.expression(depth - 1)
        table = Array(Const(rng.randrange(16), 4) for _ in range(16))
        return rng.choice(
            [
                *[lambda: getattr(operator, rng.choice(BINARY))(a, b)] * 8,
                lambda: rng.choice([operator.neg, operator.invert, abs])(a),
                lambda: getattr(a, rng.choice(["any", "all", "xor"]))(),
                lambda: rng.choice([operator.lshift, operator.rshift])(a, self.leaf(2)),
                lambda: Mux(self.leaf(1), a, b),
                lambda: Cat(a, b)[rng.randrange(2) :],
                lambda: Cat(a[0], a[-1], b[::2]),
                lambda: Cat(a, self.leaf(12)).word_select(self.leaf(2), rng.randrange(1, 4)),
                lambda: table[self.leaf(4)] + 0,
            ]
        )()


def by_amaranth(component):
    seen, simulator = [], Simulator(component)

    async def bench(context):
        for _ in range(CLOCKS):
            seen.append(context.get(component.stream.payload.as_value()))
            await context.tick()

    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return seen


def by_icarus(verilog):
    Path("g.v").write_text(verilog)
    Path("bench.v").write_text(
        f"""module bench; reg clk = 0; wire last; wire [{4 * RESULTS - 1}:0] data;
        dbac_generator core(.clk(clk), .rst(1'b0), .m_axis_tdata(data), .m_axis_tlast(last),
                            .m_axis_tready(1'b1));
        initial repeat ({CLOCKS}) begin #1 $display("%h", {{last, data}}); clk = 1; #1 clk = 0; end
        endmodule"""
    )
    subprocess.run(["iverilog", "-g2005", "g.v", "bench.v"], check=True)
    return [int(word, 16) for word in subprocess.check_output(["vvp", "-n", "a.out"]).split()]


@pytest.mark.sweep
@pytest.mark.needs("iverilog", "verilator")
@pytest.mark.parametrize("seed", range(3))
def test_random_logic(seed):
    text = to_verilog(Random(seed))
    assert "\n  input wire clk,\n" in text  # and not in the style of Yosys
    assert by_icarus(text) == by_amaranth(Random(seed))
    words = ["verilator", "--lint-only", "-Wall", "-Wno-DECLFILENAME", "g.v"]
    assert subprocess.run(words, capture_output=True, text=True).stderr == ""


@pytest.mark.needs("iverilog")
def test_the_comparison_catches_a_wrong_operator():
    assert by_icarus(to_verilog(Random(0)).replace(" - ", " + ")) != by_amaranth(Random(0))


@pytest.mark.needs("iverilog")
def test_what_the_writer_does_not_know_goes_through_yosys():
    def dividing():
        return Random(1, lambda noise: (noise[:8] // (noise[8:11] | 1))[0])

    assert by_icarus(to_verilog(dividing())) == by_amaranth(dividing())


@pytest.mark.parametrize("columns", [100, 4097, 5001, 20_000])
def test_a_memory_is_zeroed_in_loops_that_quartus_takes(columns):
    text = to_verilog(RasterLocator("256x256:4x4", Raster((0, 0, 8, columns))))
    ((name, last),) = re.findall(r"reg (?:\[\d+:0] )?(\w+) \[0:(\d+)];\s+integer", text)
    loops = re.findall(rf"for \((\w+) = (\d+); \1 < (\d+); \1 = \1 \+ 1\)\s+{name}\[\1] =", text)
    turns = [range(int(start), int(stop)) for _, start, stop in loops]
    assert max(map(len, turns)) < 5000
    assert [address for loop in turns for address in loop] == list(range(int(last) + 1))
    assert int(last) + 1 > columns // 2
