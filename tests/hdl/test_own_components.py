"""Cores inside a user's own component, and the export of that."""

import re
import subprocess
from pathlib import Path

import pytest
from amaranth import Cat, ClockDomain, Module, signed
from amaranth.lib import data, enum, stream, wiring
from amaranth.lib.crc.catalog import CRC16_CCITT_FALSE
from amaranth.lib.wiring import In, Out

from dbac_hdl import Raster, checker, column_stream, export, generator, to_rtlil, to_verilog
from dbac_model import DbacError


class Loop(wiring.Component):
    good: Out(1)

    def __init__(self, text, **settings):
        self.sender = generator(text, **settings)
        self.receiver = checker(text, **settings)
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        m.submodules.sender = self.sender
        m.submodules.receiver = self.receiver
        wiring.connect(m, self.sender.stream, self.receiver.stream)
        m.d.comb += self.good.eq(self.receiver.locked & (self.receiver.errors == 0))
        return m


class Members(wiring.Component):
    def elaborate(self, platform):
        return Module()


class Colour(enum.Enum, shape=2):
    RED = 0


def ports(text):
    top = text[text.index("\nmodule ") : text.index("\n);")]
    return [x + y for x, y in re.findall(r"((?:in|out)put) wire( [^,\n]*)", top)]


@pytest.mark.needs("iverilog")
@pytest.mark.parametrize(
    ("text", "settings"),
    [("prbs7", {"width": 8}), ("4x8:3x4@ccr", {}), ("16x32:3x3", {"raster": Raster()})],
)
def test_a_generator_connects_to_its_checker(text, settings):
    export(Loop(text, **settings), "loop.v")
    Path("bench.v").write_text(
        """module bench; reg clk = 0, rst = 1; wire good;
        Loop top (.clk(clk), .rst(rst), .good(good));
        always #1 clk = !clk;
        initial begin #4 rst = 0; #2 $write(good); #1000 $display(good); $finish; end endmodule"""
    )
    subprocess.run(["iverilog", "-g2005", "loop.v", "bench.v"], check=True)
    assert subprocess.check_output(["vvp", "-n", "a.out"], text=True).startswith("01\n")


def test_the_input_has_both_names():
    core = checker("prbs7")
    assert core.stream is core.columns


def test_members_of_any_shape_become_ports():
    members = {
        "stream": In(column_stream(3)),
        "link": Out(column_stream(3)),
        "point": In(data.StructLayout({"x": signed(4), "colour": Colour})),
        "lanes": Out(2).array(2),
        "words": Out(data.ArrayLayout(2, 3)),
        "fed": In(stream.Signature(4, always_valid=True)),
        "probes": Out(1),
        "words_valid": Out(4),
    }
    assert ports(to_verilog(Members(members), name="mine", aresetn=True)) == [
        *("input aclk", "input aresetn"),
        *("input [7:0] s_axis_tdata", "input s_axis_tlast"),
        *("input s_axis_tvalid", "output s_axis_tready"),
        *("output [2:0] link_data", "output link_last", "output link_valid", "input link_ready"),
        *("input [3:0] point_x", "input [1:0] point_colour"),
        *("output [1:0] lanes_0", "output [1:0] lanes_1", "output [5:0] words"),
        *("input [3:0] fed_payload", "output fed_ready"),
        *("output probes", "output [3:0] words_valid"),
    ]


@pytest.mark.needs("iverilog")
def test_a_component_around_amaranths_own_library():
    class Checksum(wiring.Component):
        crc: Out(16)

        def elaborate(self, platform):
            m = Module()
            m.submodules.sender = sender = generator("prbs7", width=8)
            m.submodules.crc = crc = CRC16_CCITT_FALSE(8).create()
            m.d.comb += [
                sender.stream.ready.eq(1),
                crc.data.eq(sender.stream.payload.data),
                crc.valid.eq(sender.stream.valid),
                self.crc.eq(crc.crc),
            ]
            return m

    export(Checksum(), "sum.v")
    Path("bench.v").write_text(
        """module bench; reg clk = 0; wire [15:0] crc;
        Checksum top (.clk(clk), .rst(1'b0), .crc(crc));
        initial begin repeat (22) #1 clk = !clk; $display(crc); end endmodule"""
    )
    subprocess.run(["iverilog", "-g2005", "sum.v", "bench.v"], check=True)
    sent = generator("prbs7", width=8).beats.first(10).tobytes()
    printed = subprocess.check_output(["vvp", "-n", "a.out"], text=True)
    assert int(printed) == CRC16_CCITT_FALSE(8).compute(sent)
    assert "module \\Checksum" in to_rtlil(Checksum())


def test_a_design_stands_for_its_generator():
    assert to_verilog("prbs7") == to_verilog(generator("prbs7"))


@pytest.mark.parametrize(
    ("subject", "settings", "cause"),
    [
        (lambda: Members({"clk": In(1)}), {}, "two ports would be named clk"),
        (lambda: Members({"a_valid": In(1), "a": In(stream.Signature(1))}), {}, "named a_valid"),
        (lambda: Members({"input": In(1)}), {}, "cannot name a port"),
        (lambda: Members({"Members": In(1)}), {}, "one of its ports"),
        (lambda: Members({"x": In(1)}), {"testbench": True}, "no model of Members"),
        (Module, {}, "not Module"),
    ],
)
def test_refusals(subject, settings, cause):
    with pytest.raises(DbacError, match=cause):
        export(subject(), "mine.v", **settings)
    assert not list(Path().iterdir())


class TwoClocks(wiring.Component):
    other_clock: In(1)
    toggles: Out(1)

    def elaborate(self, platform):
        m = Module()
        m.domains.other = other = ClockDomain(reset_less=True)
        m.d.comb += other.clk.eq(self.other_clock)
        m.d.other += self.toggles.eq(~self.toggles)
        return m


def test_a_second_clock_stays_a_second_clock():
    assert re.findall(r"posedge (\w+)", to_verilog(TwoClocks())) == ["other_clock"]


class Parity(wiring.Component):
    word: In(2)
    odd: Out(1)

    def elaborate(self, platform):
        m = Module()
        m.d.comb += self.odd.eq(Cat(self.word, 1).xor())
        return m


@pytest.mark.needs("iverilog")
def test_a_constant_one_inverts_a_parity():
    export(Parity(), "parity.v")
    Path("bench.v").write_text(
        """module bench; reg [1:0] word = 0; wire odd;
        Parity top (.word(word), .odd(odd));
        initial repeat (4) begin #1 $write(odd); word = word + 1; end endmodule"""
    )
    subprocess.run(["iverilog", "-g2005", "parity.v", "bench.v"], check=True)
    assert subprocess.check_output(["vvp", "-n", "a.out"], text=True) == "1001"
