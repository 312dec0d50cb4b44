import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_hdl import export
from dbac_model import DbacError, design
from dbac_model.interface import StreamFormat
from dbac_sim import check, cross_check
from dbac_sim.captures.binding.handshake import bind
from dbac_sim.captures.events import CutOff
from dbac_sim.captures.readers.sniff import opened
from dbac_sim.captures.reading import Reading
from dbac_sim.traces.vcd import Trace

CODE = design("16x8:5x4@ccr")
HEADER = """$timescale 1ns $end $scope module tb $end
$var wire 1 c clk $end $var wire 16 d m_axis_tdata [15:0] $end $var wire 1 r rst $end
$var wire 1 v m_axis_tvalid $end $var wire 1 y m_axis_tready $end
$upscope $end $enddefinitions $end
"""


def words(start, count, code=CODE):
    return [int.from_bytes(row.tobytes(), "little") for row in code.stream(start, count)]


def trace(values, header=HEADER, first="0r 1v 1y"):
    """Each value changes at the very time of a rising edge, and is listed before it."""
    values = [value if isinstance(value, str) else f"{value:b}" for value in [*values, 0]]
    body = "".join(f"#{10 * i} b{v} d 1c\n#{10 * i + 5} 0c\n" for i, v in enumerate(values[1:], 1))
    Path("t.vcd").write_text(f"{header}#0 0c {first} b{values[0]} d\n{body}")
    return "t.vcd"


def frames(start, count):
    beats = enumerate(words(start, count), start)
    payloads = ((word << 1) | (i % 8 == 7) for i, word in beats)
    return b"".join(bytes([(p & 127) | 128, (p >> 7) & 127, p >> 14]) for p in payloads)


@pytest.mark.needs("iverilog")
@pytest.mark.parametrize("text", ["4x4:3x3@csr", "16x8:5x4@ccr", "ccr:8"])
def test_an_icarus_trace_passes_and_fails_with_one_bit_changed(dbac, text):
    export(text, "g.v", testbench=True)
    subprocess.run("iverilog g.v g_tb.v && vvp -n a.out +vcd", shell=True, check=True)
    vcd = Path("dbac_generator_tb.vcd")
    assert dbac("check", text, vcd, "--json").json["cycles"] == 1024
    assert dbac("check", text, vcd).status == 0
    code, lines = Trace(vcd).codes["dbac_generator_tb.m_axis_tdata"], vcd.read_text().split("\n")
    at = [i for i, line in enumerate(lines) if line.endswith(" " + code)][30]
    lines[at] = f"b{int(lines[at].split()[0][1:], 2) ^ 1:b} {code}"
    vcd.write_text("\n".join(lines))
    done = dbac("check", text, vcd)
    assert done.status == 1
    assert "first difference: time" in done.out


@given(st.integers(0, 65535), st.integers(0, 39), st.integers(0, 15))
def test_a_capture_from_midway_with_a_fault_anywhere(start, at, bit):
    values = words(start, 40)
    assert check(CODE, trace(values)).start == f"codeword {start // 8}, column {start % 8}"
    values[at] ^= 1 << bit
    result = check(CODE, trace(values))
    assert (result.ok, result.cycles, result.mismatches) == (False, 40, 1)
    assert (result.first.codeword, result.first.column) == divmod((start + at) % 65536, 8)
    assert result.first.when == f"time {10 * at + 10} ns"


@pytest.mark.parametrize("text", ["debruijn:10", "debruijn:40", "fsr:5:x1+x2+x3+x2*x4"])
def test_a_1d_capture_from_midway(text):
    bits = design(text).bits(5000)[4700:].tolist()
    assert check(text, trace(bits)).ok
    bits[2] ^= 1
    result = check(text, trace(bits))
    assert (result.mismatches, result.first.column) == (1, 2)


@pytest.mark.needs("iverilog")
def test_a_trace_with_a_seek_in_it():
    cross_check(CODE, codewords=range(700, 704), resets=[20], backend="icarus", vcd="t.vcd")
    result = check(CODE, "t.vcd")
    assert (result.ok, result.cycles, result.start) == (True, 52, "codeword 700, column 0")


def test_narrow_beats_from_the_middle_of_a_column():
    values = [part for word in words(500, 30) for part in (word & 63, (word >> 6) & 63, word >> 12)]
    assert check(CODE, trace(values[1:]), width=6).ok


def test_another_cycle_of_a_1d_register_does_not_pass():
    assert not check("ccr:4", trace(design("ccr:4", state="0010").bits(30).tolist())).ok


def test_after_a_reset_the_stream_must_start_at_the_beginning():
    reset = "1r 1v 1y\n#1 1c\n#2 0c 0r"
    assert check(CODE, trace(words(0, 20), first=reset)).ok
    assert not check(CODE, trace(words(800, 20), first=reset)).ok


@pytest.mark.parametrize("value", ["x", "1z0", "U"])
def test_unknown_data_is_a_difference(value):
    assert check(CODE, trace([*words(0, 9), value])).first.actual == "x or z"


def test_a_trace_with_no_transfers_never_passes(dbac):
    done = dbac("check", CODE.recipe, trace(words(0, 9), first="0r 1v 0y"))
    assert (done.status, "no transfers" in done.out) == (1, True)
    Path("empty").touch()
    assert not check(CODE, "empty").ok


def test_missing_and_ambiguous_signals_list_the_candidates(dbac):
    renamed = trace(words(0, 9), HEADER.replace("m_axis_tdata", "bus"))
    assert dbac("check", CODE.recipe, renamed).refused("no data signal", "--data", "tb.bus")
    assert dbac("check", CODE.recipe, renamed, "--data", "bus").status == 0
    two = "$scope module other $end $var wire 16 e m_axis_tdata $end $upscope $end " + HEADER
    done = dbac("check", CODE.recipe, trace(words(0, 9), two))
    assert done.refused("ambiguous", "other.m_axis_tdata", "tb.m_axis_tdata")


def test_a_logic_analyser_with_single_channels_and_no_clock():
    code = design("4x4:3x3@csr")
    header = "".join(f"$var wire 1 {c} D[{i}] $end\n" for i, c in enumerate("abcd"))
    values = words(0, 50, code)
    changes = (
        f"#{4 * t} " + " ".join(f"{(value >> i) & 1}{c}" for i, c in enumerate("abcd")) + "\n"
        for t, value in enumerate(values)
        if t in (0, 49) or value != values[t - 1]
    )
    Path("t.vcd").write_text(header + "$enddefinitions $end\n" + "".join(changes))
    for data in "D", "D[0],D[1],D[2],D[3]":
        result = check(code, "t.vcd", clock="none", data=data)
        assert (result.ok, result.cycles) == (True, 50)


def test_writers_that_bend_the_format():
    Path("t.vcd").write_bytes(
        b"$timescale 4000ps $end\r\n$scope top $end\r\n$var string 1 s name $end\r\n"
        b"$var wire 1 $ clk $end\r\n$var wire 2 # out [1:0] $end\r\n$unscope $end\r\n"
        b"$dumpvars\r\nb0 $\r\nsIDLE s\r\nb10 #\r\n$end\r\n#1.5\r\nb1 $\r\n$comment 0$ $end\r\n"
    )
    with opened("t.vcd", StreamFormat.of("prbs7", 2), sized=True) as waves:
        (beat,) = bind(waves, Reading()).events
    assert (beat.bits.tolist(), beat.when(0)) == ([[0, 1]], "time 6 ns")


@given(st.integers(30, 900))
def test_a_cut_off_file_is_reported_as_such(length):
    text = Path(trace(words(0, 40))).read_text()[:length].rstrip().removesuffix("$end")
    Path("t.vcd").write_text(text)
    with pytest.raises(CutOff, match="cut off"):
        check(CODE, "t.vcd")


def test_a_serial_capture_that_starts_and_ends_inside_a_frame():
    Path("uart.bin").write_bytes(frames(12345, 50)[1:-1])
    result = check(CODE, "uart.bin")
    assert (result.ok, result.cycles, result.start) == (True, 48, "codeword 1543, column 2")


def test_a_lost_byte_is_a_difference():
    raw = frames(0, 50)
    Path("uart.bin").write_bytes(raw[:61] + raw[62:])
    result = check(CODE, "uart.bin")
    assert (result.mismatches, result.first.when) == (1, "byte 60")


def test_a_file_that_is_no_vcd():
    Path("t.vcd").write_text("hello\n")
    with pytest.raises(DbacError, match="no VCD"):
        check(CODE, "t.vcd")
