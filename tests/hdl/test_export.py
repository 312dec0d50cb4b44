import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from dbac_hdl import Locator, Lookup, checker, export, generator, to_rtlil, to_verilog, tools
from dbac_hdl.streams.code_generator import CodeGenerator
from dbac_model import csr_2d, design, perfect_factor
from faults import WrongTap

DESIGNS = ["4x4:3x3@csr", "16x8:5x4@ccr", "ccr:8"]


def run(*words):
    return subprocess.run(words, capture_output=True, text=True)


def run_bench():
    assert run("iverilog", "-g2005", "g.v", "g_tb.v").returncode == 0
    return run("vvp", "-n", "a.out")


def warnings(file="g.v"):
    return run("verilator", "--lint-only", "-Wall", "-Wno-DECLFILENAME", file).stderr


@pytest.mark.sweep(every=3)
@pytest.mark.needs("iverilog", "verilator")
@pytest.mark.parametrize(
    "words",
    [
        *(f"{text} {flags}" for text in DESIGNS for flags in ("", "--seek --name pattern")),
        "32x16:20x8@ccr --width 3 --msb-first",
        "8x8:5x7@csr --aresetn --timescale 1ns/1ps",
        "4x8:3x4@ccr+join:2+transpose",
        "4x4:3x3@csr+lift-odd+lift-half",
        "256x256:4x4",
        "galois:16:0xB400 --seek --width 5",
        "prbs7 --checker --width 12 --aresetn",
        "16x8:5x4@ccr --checker --width 5",
        "1024x1024:6x6 --lookup --axis --aresetn",
        "256x256:4x4 --locator",
        "256x256:4x4 --locator --axis",
        "16x32:3x3 --raster --cell 3 --width 4",
        "16x32:3x3 --raster --checker",
        "16x32:3x3 --raster --locator --cell 2 --width 3 --axis",
        "4x4:2x2 --raster --locator",
    ],
)
def test_verilog_lints_and_passes_its_bench(dbac, words):
    assert dbac("export", *words.split(), "-o", "g.v", "--testbench").status == 0
    text = Path("g.v").read_text()
    assert warnings() == ""
    assert "lint_off" not in text
    assert not re.search(r"\b_\d+_\b", text)
    assert "PASS" in run_bench().stdout


@pytest.mark.needs("verilator")
def test_the_lint_catches_a_dead_wire():
    Path("g.v").write_text(
        to_verilog(generator("ccr:8")).replace("endmodule", "wire x = rst; endmodule")
    )
    assert "UNUSED" in warnings()


def test_only_inputs_that_a_stream_must_have_are_left_unread():
    assert "unused" not in to_verilog(generator("16x8:5x4@ccr", seek=True))
    (line,) = re.findall("wire unused.*", to_verilog(checker("4x8:3x4@ccr")))
    assert line == "wire unused_inputs = |{s_axis_tlast, s_axis_tdata[7:4]};"


@pytest.mark.needs("iverilog")
def test_each_step_has_a_module_and_two_exports_never_clash():
    for name in "one", "other":
        export("4x8:3x4@ccr+lift+join:2", f"{name}.v", name=name)
    text = Path("one.v").read_text()
    modules = re.findall(r"^module (\w+)", text, re.M)
    assert modules == ["one", "one_step1_ccr", "one_step2_lift", "one_step3_join"]
    header = text[: text.index("\nmodule ")]
    assert all(f"//   {name} " in header for name in (*modules[1:], "clk", "m_axis_tlast"))
    assert all(re.search(rf"(reg|wire) (\S+ )?{x}_shift ", text) for x in ("x1", "x4", "feedback"))
    assert run("iverilog", "-g2005", "one.v", "other.v").returncode == 0


@pytest.mark.needs("iverilog")
def test_valid_is_low_from_the_moment_that_aresetn_falls():
    export("ccr:8", "g.v", aresetn=True, timescale="1ns/1ps")
    Path("g_tb.v").write_text(
        """module bench; reg aclk = 0, aresetn = 1; wire valid;
        dbac_generator core(.aclk(aclk), .aresetn(aresetn), .m_axis_tready(1'b0),
                            .m_axis_tvalid(valid));
        initial begin #1 aclk = 1; #1 $write(valid); aresetn = 0; #1 $write(valid); end endmodule"""
    )
    assert run_bench().stdout == "10"
    assert "\n`timescale 1ns/1ps\n" in Path("g.v").read_text()


@pytest.mark.parametrize(
    ("timescale", "phrase"),
    [
        ("1ns", "such as"),
        ("2ns/1ps", "such as"),
        ("1ns/1ps\n`include", "such as"),
        ("1ps/1ns", "coarser"),
    ],
)
def test_a_bad_timescale_is_refused(dbac, timescale, phrase):
    assert dbac("export", "ccr:4", "-o", "g.v", "--timescale", timescale).refused(phrase)
    assert not list(Path().iterdir())


def test_a_locator_with_axis_has_those_ports_alone():
    text = to_verilog(Locator("16x32:3x3"), axis=True)
    assert top_ports(text) == [
        *("input clk", "input rst", "input [15:0] s_axis_tdata", "input s_axis_tvalid"),
        *("output s_axis_tready", "output [15:0] m_axis_tdata", "output m_axis_tvalid"),
        "input m_axis_tready",
    ]
    assert "A place: the row in [3:0], the column in [8:4]." in text


def test_the_header_of_a_lookup_with_axis_tells_question_from_answer():
    text = to_verilog(Lookup("16x32:3x3"), axis=True)
    assert re.search(r"s_axis_tdata +A place: ", text)
    assert re.search(r"m_axis_tdata +The cell there", text)


def top_ports(text):
    return [
        x + y for x, y in re.findall(r"((?:in|out)put) wire( [^,\n]*)", text[: text.index("\n);")])
    ]


@pytest.mark.needs("iverilog")
def test_the_bench_catches_a_wrong_tap():
    code = design("4x8:3x4@ccr")
    export(CodeGenerator(code, WrongTap(code)), "g.v", testbench=True)
    done = run_bench()
    assert done.returncode != 0
    assert "FAIL" in done.stdout


@pytest.mark.slow
def test_ports_header_and_reproducibility():
    for seed in "12":
        words = [sys.executable, "-m", "dbac_cli", "export", "16x8:5x4@ccr", "-o", f"{seed}.v"]
        subprocess.run(words, env={**os.environ, "PYTHONHASHSEED": seed}, check=True)
    text = Path("1.v").read_text()
    assert text == Path("2.v").read_text()
    assert "16x8:5x4@ccr" in text.splitlines()[0]
    assert ".py" not in text
    assert re.findall(r"^module (\w+)", text, re.M)[0] == "dbac_generator"
    assert sorted(top_ports(text)) == [
        "input clk",
        "input m_axis_tready",
        "input rst",
        "output [15:0] m_axis_tdata",
        "output m_axis_tlast",
        "output m_axis_tvalid",
    ]


def test_rtlil_reads_back_into_yosys():
    tools.yosys(Path(), to_rtlil(generator("ccr:8"), name="mine"), "proc", "write_verilog out.v")
    assert "module mine(" in Path("out.v").read_text()


@pytest.mark.parametrize("name", ["a b", "wire", "x;endmodule", "1st", ""])
def test_a_name_that_is_no_identifier_is_refused(dbac, name):
    assert dbac("export", "ccr:4", "-o", "g.v", "--name", name).refused("cannot name a module")
    assert not list(Path().iterdir())


def test_without_the_extra_the_command_says_what_to_install(dbac, monkeypatch):
    monkeypatch.setattr(tools.metadata, "entry_points", lambda **_: [])
    assert dbac("prove", "ccr:4").refused("'fpga' extra")
    assert dbac("export", "ccr:4", "-o", "g.v").status == 0


def test_a_variable_chooses_a_native_tool(dbac, monkeypatch):
    Path("my yosys").write_text("#!/bin/sh\necho 'ERROR: the native one'\nexit 1\n")
    Path("my yosys").chmod(0o755)
    monkeypatch.setenv("YOSYS", "./my yosys")
    assert dbac("prove", "ccr:4").refused("the native one")


@pytest.mark.parametrize(
    "make",
    [
        lambda: Locator("4x4:3x3@csr"),
        lambda: checker("4x8:3x4@ccr"),
        lambda: checker("ccr:4"),
        lambda: generator("4x8:3x4@ccr+transpose+lift", seek=True, width=3),
        lambda: generator(csr_2d(perfect_factor(3, 2), 3)),
    ],
)
def test_a_component_can_be_exported_again(make):
    hardware = make()
    assert to_rtlil(hardware) == to_rtlil(hardware) == to_rtlil(make())
