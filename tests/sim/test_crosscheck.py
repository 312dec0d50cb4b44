from pathlib import Path

import numpy as np
import pytest

from dbac_hdl import generator
from dbac_hdl.streams.code_generator import CodeGenerator
from dbac_model import DbacError, design
from dbac_model.interface import RegisterCode
from dbac_sim import cross_check
from dbac_sim.simulate import run
from faults import StuckCell, Tampered, WrongTap
from judge import is_code

WHOLE = ["ccr:4", "csr:7", "fsr:5:x1+x2+x3+x2*x4", "debruijn:6", "fsr:3:x2*x3", "pcr:1"]
WHOLE += ["4x4:3x3@csr", "4x8:3x4@ccr", "8x4:4x2@ccr", "8x4:7x2@ccr", "16x4:6x2@ccr"]
WHOLE += ["4x4:3x3@csr:0001/0111", "4x4:3x2@ccr:0111/0010"]


@pytest.mark.parametrize("stall", [False, True])
@pytest.mark.parametrize("text", WHOLE)
def test_whole_designs(text, stall):
    result = cross_check(text, stall=stall)
    assert (result.ok, result.sampled) == (True, False)
    assert "stepped register" in result.witnesses
    assert (result.windows is not None) == ("@" in text)
    assert result.clocks > result.cycles


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("stall", [False, True])
@pytest.mark.parametrize("text", ["8x8:5x7@csr", "32x32:20x31@csr", "32x16:20x8@ccr"])
def test_some_codewords_of_large_designs(text, stall):
    code = design(text)
    for first in 0, code.size // 3, code.size // 2 - 2:
        result = cross_check(code, codewords=range(first, first + 4), stall=stall)
        assert (result.ok, result.cycles, result.windows) == (True, 4 * code.columns, None)


def test_the_stream_starts_again_and_survives_resets():
    assert cross_check("4x4:3x3@csr", cycles=300, resets=[0, 1, 7], stall=True, vcd="a.vcd").ok


def test_the_output_file_is_what_generate_gives():
    cross_check("4x8:3x4@ccr", output="all.npy", stall=True)
    assert np.array_equal(np.load("all.npy"), design("4x8:3x4@ccr").arrays())
    cross_check("ccr:4", cycles=9, output="bits.npy")
    assert np.array_equal(np.load("bits.npy"), design("ccr:4").bits(9))
    cross_check("16x4:6x2@ccr", cycles=6, output="part.npy")
    assert np.array_equal(np.load("part.npy")[0], np.hstack(design("16x4:6x2@ccr").arrays())[:, :6])


@pytest.mark.slow
@pytest.mark.parametrize(("text", "core"), [("4x8:3x4@ccr", WrongTap), ("4x4:3x3@csr", StuckCell)])
def test_a_fault_in_the_register_is_caught(text, core):
    code = design(text)
    result = cross_check(
        code, hardware=CodeGenerator(code, core(code)), output="hw.npy", vcd="a.vcd"
    )
    first, emitted = result.first, np.load("hw.npy")
    assert not result.ok
    assert not result.windows.ok
    assert not is_code(emitted, *code.window)
    assert first.expected == "".join(map(str, code.codeword(first.codeword)[:, first.column]))
    assert first.actual == "".join(map(str, emitted[first.codeword, :, first.column]))
    assert first.actual != first.expected


def test_a_wrong_tap_in_one_dimension_is_caught():
    assert not cross_check("ccr:4", hardware=generator("fsr:4:x2+1")).ok


def test_a_column_dropped_under_stall_is_caught():
    def check(stall):
        hardware = Tampered("4x4:3x3@csr", lambda _, inner: inner.ready.eq(1))
        return cross_check("4x4:3x3@csr", hardware=hardware, stall=stall).ok

    assert check(stall=False)
    assert not check(stall=True)


@pytest.mark.parametrize(
    ("signal", "fault"),
    [
        ("last", lambda outer, _: outer.payload.last.eq(0)),
        ("valid", lambda outer, _: outer.valid.eq(0)),
    ],
)
def test_a_broken_handshake_is_caught(signal, fault):
    assert (
        cross_check("4x4:3x3@csr", hardware=Tampered("4x4:3x3@csr", fault)).first.signal == signal
    )


def test_a_fault_in_the_stepped_model_is_caught(monkeypatch):
    stepped = RegisterCode.stepped_stream
    monkeypatch.setattr(RegisterCode, "stepped_stream", lambda *words: stepped(*words) ^ 1)
    assert cross_check("4x4:3x3@csr").first.witness == "stepped register"


def test_a_damaged_vcd_is_caught(monkeypatch):
    read_back = run.read_back

    def cut_short(path, *others):
        text = path.read_text()
        path.write_text(text[: text.rindex("\n#", 0, len(text) * 3 // 4) + 1])
        return read_back(path, *others)

    monkeypatch.setattr(run, "read_back", cut_short)
    assert not cross_check("4x4:3x3@csr", vcd="a.vcd").ok


def test_a_bad_output_name_is_refused_before_the_run():
    with pytest.raises(DbacError, match="format"):
        cross_check("4x4:3x3@csr", output="hw.xyz", vcd="hw.vcd")
    assert not list(Path().iterdir())


@pytest.mark.parametrize("core", [[], ["--lookup"]])
def test_the_python_back_end_says_that_no_verilog_ran(dbac, core):
    assert "the exported Verilog, which was not run" in dbac("simulate", "4x4:2x2", *core).out


@pytest.mark.needs("iverilog")
def test_a_back_end_that_runs_the_verilog_does_not_say_so(dbac):
    done = dbac("simulate", "4x4:2x2", "--stall", "--backend", "icarus", "--json")
    assert done.json["unchecked"] == []
