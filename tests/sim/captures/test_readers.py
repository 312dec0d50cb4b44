"""Each kind of file, as its writers and their users leave it."""

import doctest
import gzip
import io
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from random import Random

import pytest

from dbac_model import DbacError, design
from dbac_sim import check
from dbac_sim.captures import readers
from dbac_sim.captures.readers import sieve
from dbac_sim.captures.readers import vcd as vcd_reader
from dbac_sim.captures.readers.fields import Fields
from dbac_sim.captures.readers.waves import spell_time
from recordings import Clock, Core, columns, frames, fst, ghw, ila, reset, saved, vcd

D = Core("16x8:5x4@ccr", 16)
F, F_BITS = "lfsr:5,3", "0000100101100111110001101110101" * 3
WORDS = [word for word, _ in Core("prbs15", 8).beats(77, 40)]


def steady(beats):
    return [Clock(data, 1, 1, last) for data, last in beats]


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        F_BITS,
        "\r\n".join(F_BITS) + "\r\n",
        "\r".join(F_BITS),
        ", ".join(F_BITS),
        str([int(bit) for bit in F_BITS]),
        f"# board 1, run 0\n{F_BITS[:40]} // 11 more\n\n/* 1\n1 */ {F_BITS[40:]}\n",
        "\n".join(F_BITS) + "\ntb.v:10: $finish called at 1000 (1ns)\n",
        "output of the register\n" + "\n".join(F_BITS),
    ],
    ids=["a line", "CRLF", "CR", "commas", "a list", "comments", "a log", "a title"],
)
def test_bits_as_people_save_them(text, encoding):
    result = check(F, saved("bits", text.encode(encoding)))
    assert (result.ok, result.cycles, result.start) == (True, 93, "state 00001")


@pytest.mark.parametrize("form", ["{:02x}", "{:02X}h", "0x{:x},", "8'h{:x}", "{:08b}", "{}"])
def test_words_in_each_notation(form):
    result = check("prbs15", saved("words", "\n".join(map(form.format, WORDS))), width=8)
    assert (result.ok, result.cycles) == (True, 40)


def test_a_word_that_is_too_wide_or_no_number_is_named_with_its_line():
    lines = [f"{word:02x}" for word in WORDS]
    for word, cause in ("1ff", "does not fit in 8 bits"), ("g7", "no number"):
        with pytest.raises(DbacError, match=f"line 31: '{word}' .*{cause}"):
            check("prbs15", saved("w.hex", "\n".join([*lines[:30], word, *lines])), width=8)


@pytest.mark.parametrize(
    "raw",
    [
        b"\x89PNG\r\n\x1a\n" + Random(1).randbytes(4000),
        b"PK\3\4" + Random(2).randbytes(4000),
        b"Dear reader,\nthis is a letter, and no capture.\n" * 9,
        bytes(30_000) + frames(D.beats(0, 1), 16),
    ],
    ids=["picture", "archive", "prose", "zeros"],
)
def test_a_file_of_unknown_kind_is_refused(dbac, raw):
    assert dbac("check", D.recipe, saved("file", raw)).refused("no known kind")


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_a_pipe_is_checked_from_its_first_byte(name):
    def piped(raw):
        command = [sys.executable, "-m", "dbac_cli", "check", D.recipe, name]
        return subprocess.run(command, input=raw, capture_output=True, check=False)

    good = frames(D.beats(0, 30_000), 16)
    assert b"ok: 30,000 transfers" in piped(good).stdout
    assert piped(frames([(0x1234, 0)] * 1000, 16) + good).returncode == 1


@pytest.mark.needs("iverilog", "ghdl")
@pytest.mark.parametrize("write", [vcd, fst, ghw, ila])
def test_each_format_from_a_compressed_stream(write):
    raw = Path(write(*columns(steady(D.beats(9, 50)), 16))).read_bytes()
    result = check(D.recipe, io.BytesIO(gzip.compress(raw)))
    assert (result.ok, result.cycles) == (True, 50)


@pytest.mark.needs("iverilog", "ghdl")
@pytest.mark.parametrize("write", [fst, ghw])
def test_half_a_binary_waveform_is_refused_in_a_line(dbac, write):
    path = Path(write(*columns(steady(D.beats(9, 50)), 16)))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert dbac("check", D.recipe, path).refused(path.name, "damaged")


def test_half_a_compressed_file_is_cut_off(dbac):
    raw = gzip.compress(Path(vcd(*columns(steady(D.beats(9, 500)), 16))).read_bytes())
    assert dbac("check", D.recipe, saved("t.gz", raw[: len(raw) // 2])).refused("cut off")


VHDL = """library ieee; use ieee.std_logic_1164.all; entity tb is end;
architecture a of tb is
  type words is array (0 to 1) of std_logic_vector(7 downto 0);
  type pair is record ratio: real; data: std_logic_vector(0 to 7); end record;
  signal clk: std_logic := '0'; signal idle: words; signal wait_for: time; signal up: pair;
  signal down, turned: std_logic_vector(23 downto 16);
begin
  each: for i in 0 to 1 generate signal down: std_logic_vector(0 to 7); begin end generate;
  process begin {} wait; end process;
end;"""


@pytest.mark.needs("ghdl")
@pytest.mark.parametrize("option", ["--wave=t.ghw", "--fst=t.fst", "--vcd=t.vcd"])
def test_vhdl_vectors_keep_their_indices_and_direction(option):
    step = 'down <= "{0}"; turned <= "{1}"; up.data <= "{1}"; clk <= \'0\'; wait for 5 ns;'
    step += " clk <= '1'; wait for 5 ns;\n"
    saved("t.vhd", VHDL.format("".join(step.format(f"{x:08b}", f"{x:08b}"[::-1]) for x in WORDS)))
    subprocess.run(["ghdl", "-c", "t.vhd", "-r", "tb", option], check=True, capture_output=True)

    def checked(data):
        return check("prbs15", option.split("=")[1], data=data, width=8)

    assert checked("turned").diagnosis == "reversed"
    assert checked("turned[16:23]").ok
    if "ghw" in option:  # GHDL leaves records out of the others
        assert checked("tb.down[23:16]").ok
        assert "bit 0 is the data's leftmost element" in checked("up.data").assumed


@pytest.mark.needs("iverilog")
@pytest.mark.parametrize("packing", ["-fst", "-fst-speed", "-fst-space"])
def test_an_fst_vector_keeps_its_indices_however_it_is_packed(packing):
    steps = "".join(f"bus = {word} << 4; #5 clk = 1; #5 clk = 0;\n" for word in WORDS)
    head = 'module tb; reg clk = 0; reg [19:4] bus; initial begin $dumpfile("t.fst"); $dumpvars;'
    saved("t.v", f"{head}{steps} end endmodule")
    subprocess.run(f"iverilog t.v && vvp -n a.out {packing}", shell=True, check=True)
    assert check("prbs15", "t.fst", data="bus[15:8]", width=8).ok


def test_leb128():
    fields = Fields(bytes.fromhex("e501 7f 807f 3f"))
    assert [fields.unsigned(), fields.signed(), fields.signed(), fields.signed()] == [
        229,
        -1,
        -128,
        63,
    ]


@pytest.mark.slow
@pytest.mark.parametrize("piece", [300, 1000])
def test_a_vcd_gives_the_same_in_pieces_of_any_size(piece, monkeypatch):
    rng = Random(piece)
    clocks = reset() + D.offered(D.beats(0, 2000), rng) + D.restarts(rng, 60)
    at = [i for i, x in enumerate(clocks) if x.moves and not clocks[i - 1].valid][-9]
    clocks[at] = clocks[at]._replace(data=clocks[at].data ^ 4)
    whole = check(D.recipe, vcd(*columns(clocks, 16)))
    assert (whole.mismatches, whole.first.when) == (1, spell_time((10 * at) + 5, unit="ns"))
    monkeypatch.setattr(vcd_reader, "_PIECE", piece)
    monkeypatch.delattr(vcd_reader.VcdWaves, "_by_words")  # the slow way is not needed
    monkeypatch.setattr("dbac_sim.captures.readers.byte_stream._HEAD", 512)
    assert check(D.recipe, "t.vcd") == whole


def test_fractions_of_a_time_step_and_time_that_runs_backwards():
    text = Path(vcd(*columns(steady(D.beats(9, 50)), 16))).read_text()
    result = check(D.recipe, saved("t.vcd", text.replace("5\n1!", "0.5\n1!")))
    assert (result.ok, result.cycles) == (True, 50)
    with pytest.raises(DbacError, match="back in time, from 195 to 20"):
        check(D.recipe, saved("t.vcd", text.replace("#200\n", "#20\n")))


@pytest.mark.parametrize(("resumed", "cycles"), [(600, 60), (605, 59)])
def test_a_paused_dump_is_placed_again(resumed, cycles):
    text = Path(vcd(*columns(steady(D.beats(9, 90)), 16))).read_text()
    before, after = text[: text.index("#300\n")], text[text.index("#600\n") + 5 :]
    paused = f"#300\n$dumpoff\nx!\nbx s0\nbx s1\n$end\n#{resumed}\n$dumpon\nb1 s1\nb0 s3\n$end\n"
    result = check(D.recipe, saved("t.vcd", before + paused + after))
    assert (result.ok, result.cycles) == (True, cycles)
    assert "what happened in 1 pause of the recording" in result.unchecked


@pytest.mark.parametrize(("rate", "step"), [("1 MHz", 1000), ("12 MHz", 1000 / 12)])
def test_sigrok_says_its_rate_and_ends_with_a_time_that_is_no_sample(rate, step):
    lines = [f"$comment Acquisition with 1/8 channels at {rate} $end", "$timescale 1 ns $end"]
    lines += ["$var wire 1 ! D0 $end", "$enddefinitions $end"]
    changes = (at for at, bit in enumerate(F_BITS) if not at or bit != F_BITS[at - 1])
    lines += [f"#{round(at * step)} {F_BITS[at]}!" for at in changes] + [f"#{round(93 * step)}\n"]
    result = check(F, saved("t.vcd", "\n".join(lines)), clock="none", data="D0")
    assert (result.ok, result.cycles) == (True, 93)


def test_an_analyser_that_lists_only_changes():
    changes = (at for at, bit in enumerate(F_BITS) if not at or bit != F_BITS[at - 1])
    rows = "".join(f"{at / 8e6:.9f},{F_BITS[at]}\n" for at in changes)
    result = check(F, saved("t.csv", "Time [s],Channel 0\n" + rows))
    assert (result.ok, result.cycles) == (True, 93)


def test_each_window_of_an_ila_is_placed_by_itself():
    head = (
        "Sample in Buffer,Sample in Window,TRIGGER,u/data[7:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED"
    )
    signed = [word - (256 * (word > 127)) for word in WORDS[20:] + WORDS[:20]]
    rows = "".join(f"{at},{at % 20},0,{word}\n" for at, word in enumerate(signed))
    assert check("prbs15", saved("t.csv", f"{head},SIGNED\n{rows}"), width=8).ok
    with pytest.raises(DbacError, match="line 43 has 2 values, not 4"):
        check("prbs15", saved("t.csv", f"{head},SIGNED\n{rows}40,0\n"), width=8)


@pytest.mark.slow
def test_a_scoreboard_takes_a_generator_and_simulators_values():
    class Unknown:
        def __int__(self):
            raise ValueError("x")

    endless = (int(design("prbs7").advanced(step).bits(1)[0]) for step in range(1 << 60))
    assert check("prbs7", endless, cycles=100).cycles == 100
    assert check("prbs15", [*WORDS[:30], Unknown()], width=8).first.actual == "x or z"
    assert check("prbs15", [*WORDS[:30], WORDS[30] + 256], width=8).first.when == "word 30"
    with pytest.raises(DbacError, match="whole number"):
        check("prbs15", ["a"], width=8)


@pytest.mark.parametrize(
    ("time", "factor", "unit", "text"),
    [(205_000_000, 1, "fs", "205 ns"), (1234, 10, "ps", "12340 ps"), ("0.000012", 1, "s", "12 us")],
)
def test_times_are_readable(time, factor, unit, text):
    assert spell_time(time, factor, unit) == f"time {text}"


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("data,Sample in Buffer\nBINARY,Radix - UNSIGNED", "{bit},{at}"),
        ("Time,data\ns,V", "{at},{bit}"),
        ("Плата номер два\n\nTime [s];data", "0,{at:03};{bit}"),
        ("```\nsample\tdata", "{at}\t{bit}"),
        ("Time,data", "#N/A,{bit}"),
        ("; Channels (1/8): D0\nTime,D0", "{at},{bit}"),
    ],
)
def test_tables_as_spreadsheets_save_them(head, row):
    rows = (row.format(at=at, bit=bit) for at, bit in enumerate(F_BITS))
    result = check(F, saved("t.csv", "\n".join([head, *rows])))
    assert (result.ok, result.cycles) == (True, 93)


@pytest.mark.parametrize(("between", "shrinks"), [("\n", True), ("\r\n", False), (" ", False)])
def test_the_sieve_keeps_every_time_and_every_change_of_its_signals(between, shrinks, monkeypatch):
    monkeypatch.setattr(sieve, "_BLOCK", 700)
    rng, codes = Random(1), [a + b for a in ["", *"#b1$"] for b in "!#b1$%&'()*+"]
    changes = [(rng.choice(["0", "x", "b101 ", "r0.5 "]), rng.choice(codes)) for _ in range(3000)]
    lines = [between.join(map("".join, changes[at : at + 10])) for at in range(0, 3000, 10)]
    text = "".join(f"#{time}\n{line}\n" for time, line in enumerate(lines)).encode()

    def wanted(raw):
        found = re.findall(rb"(#\d+)\n|([0x]|[br]\S+ )(\S+)\s+", raw)
        return [x for x in found if x[0] or x[2] in (b"!", b"b#")]

    sifted = b"".join(sieve.Sieve([b"!", b"b#"])(text))
    assert (wanted(sifted), 2 * len(sifted) < len(text)) == (wanted(text), shrinks)


@pytest.mark.parametrize("head", ["Time,0,1", "; Channels (3/3): t, 0, 1\nMETA samplerate: 1000"])
def test_channels_that_are_only_numbered(head):
    rows = (f"{(2 * at) + half},{half},{bit}" for at, bit in enumerate(F_BITS) for half in (0, 1))
    result = check(F, saved("t.csv", "\n".join([head, *rows])), clock="0", data="1")
    assert (result.ok, result.cycles) == (True, 93)


def test_frames_that_end_in_zeros_fail():
    raw = frames(D.beats(0, 200), 16) + bytes(3000)
    assert check(D.recipe, saved("t.bin", raw)).diagnosis == "framing"


def test_the_worked_cases():
    names = (f"{readers.__name__}.{module.name}" for module in iter_modules(readers.__path__))
    results = [doctest.testmod(import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
