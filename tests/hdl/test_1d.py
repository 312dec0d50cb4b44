"""The generators of linear registers in each notation."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_hdl import generator, measure
from dbac_model import design
from dbac_sim import cross_check, prove
from dbac_sim.traces.vcd import Trace
from marks import long

LEFT, RIGHT = "galois:x^16+x^5+x^4+x^3+1", "galois:16:0xB400"
TOOLS = {"cxxrtl": "c++", "icarus": "iverilog", "verilator": "verilator", "netlist": "iverilog"}
BACKENDS = ["python", *(pytest.param(x, marks=pytest.mark.needs(y)) for x, y in TOOLS.items())]


@pytest.mark.sweep("python", "icarus")
@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    "words",
    [
        "prbs31+invert --width 64 --msb-first",
        long("lfsr:8,6,5,4+xnor --state 0x00"),
        long(f"{LEFT} --state 0xffff --width 8"),
        f"{RIGHT}+xnor+invert --state 0xACE1",
    ],
)
def test_on_every_back_end(dbac, words, backend):
    done = dbac(
        "simulate", *words.split(), "--cycles", 500, "--stall", "--backend", backend, "--json"
    )
    assert (done.status, done.json["witnesses"]) == (0, ["stepped register", "jump ahead"])


@given(
    st.sampled_from(["lfsr:5,3", "prbs7", "galois:5:0x14", "galois:x^7+x^3+x^2+1", "galois:x+1"]),
    st.sampled_from(["", "+xnor", "+invert", "+xnor+invert"]),
    st.integers(1, 20),
    st.booleans(),
)
def test_any_width_and_bit_order(text, ending, width, msb_first):
    options = {"width": width, "msb_first": msb_first, "stall": True, "resets": [3]}
    assert cross_check(text + ending, cycles=40, output="hw.npy", **options).ok
    assert np.array_equal(np.load("hw.npy"), design(text + ending).bits(40 * width))


def shown(name):
    trace = Trace(Path("run.vcd"))
    samples = trace.samples(trace.outermost("clk"), [*map(trace.outermost, ("valid", name))])
    return [int(value, 2) for _, (valid, value) in samples if valid == "1"]


def test_the_waveform_shows_the_galois_registers_own_cells():
    assert cross_check(design(RIGHT, state=0xACE1), cycles=4, vcd="run.vcd").ok
    assert shown("state") == [0xACE1, 0xE270, 0x7138, 0x389C]
    assert cross_check(design(LEFT, state=0xFFFF), cycles=3, vcd="run.vcd").ok
    assert shown("state") == [0xFFFF, 0xFFC7, 0xFFB7]


@pytest.mark.parametrize(
    ("text", "width", "words"),
    [
        ("lfsr:5,3", 8, [0b00001001, 0b01100111]),
        ("4x4:2x2", 4, [0b0010, 0b0001]),
        ("4x4:2x2", 3, [0b001, 0b000, 0b000, 0b100]),
    ],
)
def test_msb_first_puts_the_first_bit_on_top(text, width, words):
    assert cross_check(text, width=width, msb_first=True, cycles=len(words), vcd="run.vcd").ok
    assert shown("data") == words
    assert not cross_check(text, msb_first=True, hardware=generator(text, width=width)).ok


def test_msb_first_after_a_seek():
    result = cross_check("16x8:5x4@ccr", codewords=range(700, 703), width=5, msb_first=True)
    assert (result.ok, result.located) == (True, 3 * 16 * 8)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("text", [f"{LEFT}+invert", f"{RIGHT}+xnor", "prbs31+invert"])
def test_proved(text):
    proofs = prove(text)
    assert proofs.ok
    assert [proof.name for proof in proofs.proofs] == [
        *("feedback", "nonsingular", "holds", "framed", "output", "reset")
    ]


@pytest.mark.slow
def test_a_wrong_galois_tap_is_caught_and_refuted():
    def hardware():
        made = generator(RIGHT)
        made.taps ^= 0x100
        return made

    assert not cross_check(RIGHT, hardware=hardware(), cycles=100).ok
    assert prove(RIGHT, hardware=hardware).proofs[0].outcome == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "state", "board"),
    [
        ("prbs31", 0x7FFFFFFF, "icebreaker"),
        long("prbs31+invert", 0x12345678, "icebreaker"),
        long("prbs31", 0x7FFFFFFF, "ulx3s-12f"),
    ],
)
def test_a_wide_generator_takes_a_lut_for_each_bit_whatever_its_start(text, state, board):
    assert measure(generator(design(text, state=state), width=64), board).luts <= 64 + 3
