"""The files of analysers, raw bytes and NumPy: each sound one passes, and a fault is found."""

import gzip
import io
import subprocess
from pathlib import Path
from random import Random
from zipfile import ZipFile

import numpy as np
import pytest

import exports
from dbac_model import DbacError, design
from dbac_sim import check
from dbac_sim.captures.readers import binary, clockless, sigrok, table
from recordings import Core, columns, reset, saved

CODE = Core("16x8:5x4@ccr", 16)
BITS = design("prbs15").advanced(777).bits(600).tolist()


def flipped(bits, at):
    return [*bits[:at], 1 - bits[at], *bits[at + 1 :]]


def said(result):
    return "; ".join(result.assumed)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(table, "_ROWS", 50)
    monkeypatch.setattr(sigrok, "_SAMPLES", 37)
    monkeypatch.setattr(clockless, "_BLOCK", 21)
    monkeypatch.setattr(binary, "_BLOCK", 33)
    monkeypatch.setattr(binary, "_CELLS", 48)


@pytest.mark.parametrize("write", exports.WITH_SIGNALS)
def test_a_stream_with_its_handshake(write, small_blocks):
    clocks = reset() + CODE.offered(CODE.beats(0, 40), Random(1))
    result = check(CODE.recipe, write(*columns(clocks, 16)))
    assert (result.ok, result.cycles) == (True, 40)
    at = [i for i, clock in enumerate(clocks) if clock.moves and clocks[i - 1].moves][9]
    clocks[at] = clocks[at]._replace(data=clocks[at].data ^ 0x100)
    assert check(CODE.recipe, write(*columns(clocks, 16))).mismatches == 1


@pytest.mark.parametrize("write", exports.DATA_ONLY)
@pytest.mark.parametrize("core", [Core("prbs15", 8, True), Core("prbs31", 20), CODE], ids=str)
def test_words_alone(write, core, small_blocks):
    beats = core.beats(24, 70)
    options = {"width": core.width, "msb_first": core.msb_first}
    result = check(core.recipe, write(beats, core), **options)
    assert (result.ok, result.cycles) == (True, 70)
    beats[50] = (beats[50][0] ^ 2, 0)
    assert check(core.recipe, write(beats, core), **options).mismatches == 1


@pytest.mark.parametrize("write", exports.CLOCKLESS)
@pytest.mark.parametrize(("rate", "text"), [(16 / 3, "4.5 Mbit/s"), (24, "1 Mbit/s")])
def test_a_line_with_no_clock(write, rate, text, small_blocks):
    result = check("prbs15", write(BITS, rate))
    assert (result.ok, result.cycles) == (True, 600)
    assert text in said(result)
    assert check("prbs15", write(flipped(BITS, 300), rate)).mismatches == 1
    assert check("prbs15", write(BITS[:300] + BITS[301:], rate)).diagnosis == "dropped"


def test_a_fault_on_a_line_is_placed_at_its_sample():
    result = check("prbs15", exports.sigrok_session_line(flipped(BITS, 300), 10))
    assert result.first.when.startswith("sample 2997")


@pytest.mark.parametrize("write", exports.CLOCKLESS)
def test_an_idle_line_before_the_first_edge_is_left_out_and_named(write, small_blocks):
    result = check("prbs15", write([1 - BITS[0]] * 1000 + BITS, 5))
    assert (result.ok, result.cycles) == (True, 600)
    assert "the idle line before the first edge, some 1,00" in " ".join(result.unchecked)


def test_a_line_that_dies_fails():
    assert not check("prbs15", exports.saleae_line(BITS + [0] * 40, 8)).ok


def test_a_line_that_is_idle_for_too_many_bits_is_refused():
    text = Path(exports.saleae_line(BITS, 8)).read_text() + f"9000.0,{BITS[-1]}\n"
    with pytest.raises(DbacError, match="cut off its idle time"):
        check("prbs15", saved("t.csv", text))


def test_a_glitch_is_not_hidden():
    samples = list(exports.oversampled(BITS, 10, phase=0))
    samples[10 * "".join(map(str, BITS)).index("0000", 200) + 21] = "1"
    result = check("prbs15", saved("t.csv", "\n".join(["; Samplerate: 1 MHz", "logic", *samples])))
    assert result.ok
    assert "pulses too short to hold a bit, of which there are 1" in result.unchecked


def test_edges_with_no_steady_rate_are_refused():
    times = np.cumsum(np.random.default_rng(1).uniform(1, 9, 300))
    rows = (f"{time:.4f},{at % 2}" for at, time in enumerate(times))
    with pytest.raises(DbacError, match="no steady bit rate"):
        check("prbs15", saved("t.csv", "\n".join(["Time [s],Channel 0", *rows])))


@pytest.mark.parametrize("write", [exports.sigrok_csv_line, exports.sigrok_session_line])
def test_a_sample_for_each_bit_stays_so_though_the_start_is_sparse(write):
    result = check("prbs31", write(design("prbs31").bits(201).tolist(), 1))
    assert (result.ok, result.cycles) == (True, 200)


def test_a_list_of_changes_may_not_go_back_in_time(small_blocks):
    lines = Path(exports.saleae_line(BITS, 8)).read_text().splitlines()
    lines[90], lines[92] = lines[92], lines[90]
    with pytest.raises(DbacError, match="line 92 goes back in time"):
        check("prbs15", saved("t.csv", "\n".join(lines)))


@pytest.mark.needs("sigrok-cli")
@pytest.mark.parametrize("form", ["srzip", "vcd", "csv", "csv:time=true:dedup=true:trigger=true"])
def test_what_sigrok_itself_writes(form):
    saved("samples", bytes(int(x) for x in exports.oversampled(BITS, 16 / 3)))
    reading = ["-I", "binary:numchannels=1:samplerate=1000000", "-i", "samples"]
    subprocess.run(["sigrok-cli", *reading, "-o", "first.sr"], check=True)
    subprocess.run(["sigrok-cli", "-i", "first.sr", "-O", form, "-o", "out"], check=True)
    result = check("prbs15", "out", data="0", clock="none")
    assert (result.ok, result.cycles) == (True, 600)
    assert "187.5 kbit/s" in said(result)


def test_a_damaged_or_analogue_session_is_refused():
    raw = bytearray(Path(exports.sigrok_session_line(BITS, 8)).read_bytes())
    raw[raw.index(b"logic-1-3") + 20] ^= 0xFF
    with pytest.raises(DbacError, match="may be damaged"):
        check("prbs15", saved("t.sr", bytes(raw)))
    with ZipFile("t.sr", "w") as archive:
        archive.writestr("metadata", "[device 1]\ntotal analog=1\nanalog1=CH1\n")
    with pytest.raises(DbacError, match="no logic channels"):
        check("prbs15", "t.sr")


def test_saleaes_binary_export_is_not_taken_for_raw_bytes():
    with pytest.raises(DbacError, match="export the capture as CSV"):
        check("prbs15", saved("digital_0.bin", b"<SALEAE>" + bytes(range(200))))


def test_a_signaltap_bus_without_its_bits_has_the_radix_of_its_group():
    words = [word for word, _ in Core("prbs15", 9).beats(0, 40)]
    head = [
        "Groups:",
        f"data[8..0] =, {'b, ' * 9} octal",
        "",
        "Data:",
        "time unit: s, data[8..0], ",
    ]
    rows = (f"{at}, {word:o}, " for at, word in enumerate(words))
    assert check("prbs15", saved("t.csv", "\n".join([*head, *rows])), width=9).ok


def test_a_radix_that_was_guessed_is_said():
    rows = (f"{at},{word}" for at, (word, _) in enumerate(Core("prbs15", 8).beats(0, 40)))
    result = check("prbs15", saved("t.csv", "\n".join(["cycle,data", *rows])), width=8)
    assert result.ok
    assert "data is decimal" in result.assumed


@pytest.mark.parametrize(
    ("name", "options"),
    [("t.csv", {}), ("t.csv", {"data": "D0"}), ("t.csv", {"width": 8}), ("t.txt", {})],
)
def test_one_column_under_a_name_that_is_a_hex_word_too(name, options):
    result = check("prbs15", saved(name, "\n".join(["D0", *map(str, BITS)])), **options)
    assert (result.ok, result.cycles * options.get("width", 1)) == (True, 600)


@pytest.mark.parametrize(
    ("head", "form"),
    [("", "{1:+}, "), ("", "{1:.18e}\n"), ("chip\n", "{1}\n"), ("index,chip\n", "{0},{1}\n")],
)
def test_chips_say_which_sign_is_one(head, form):
    text = head + "".join(form.format(at, 2 * bit - 1) for at, bit in enumerate(BITS))
    result = check("prbs15", saved("t.csv", text))
    assert (result.ok, result.cycles) == (True, 600)
    assert "+1 is the bit 1, and -1 the bit 0" in result.assumed


@pytest.mark.parametrize("ending", ["bin", "npy"])
@pytest.mark.parametrize(
    ("recipe", "part", "cycles"),
    [
        ("prbs15", ["--cycles", "1003"], 1003),
        ("16x8:5x4@ccr", ["--codewords", "3:9"], 48),
        ("4x4:3x3@csr", [], 128),
        ("15x17:4x2", [], 17),
    ],
)
def test_the_files_that_generate_writes(dbac, ending, recipe, part, cycles, small_blocks):
    dbac("generate", recipe, *part, "-o", f"t.{ending}")
    result = check(recipe, f"t.{ending}")
    assert result.ok
    assert result.cycles == cycles or "last byte" in " ".join(result.unchecked)
    assert cycles - 7 <= result.cycles <= cycles


def test_a_wrong_cell_of_an_array_is_placed():
    cells = np.stack([CODE.design.codeword(number) for number in range(4)])
    cells[2, 14, 5] ^= 1
    np.save("t.npy", cells)
    result = check(CODE.recipe, "t.npy", width=6, msb_first=True)
    assert result.mismatches == 1
    assert result.first.when.startswith("array 2, column 5")


def test_one_array_with_two_axes_is_a_codeword():
    np.save("t.npy", CODE.design.codeword(3))
    result = check(CODE.recipe, "t.npy")
    assert (result.ok, result.cycles) == (True, CODE.design.columns)


@pytest.mark.parametrize("kind", [bool, np.int64, ">u2", np.float32])
def test_bits_of_any_numpy_type_from_a_compressed_pipe(kind):
    np.save("t.npy", np.array(BITS, kind))
    result = check("prbs15", io.BytesIO(gzip.compress(Path("t.npy").read_bytes())))
    assert (result.ok, result.cycles) == (True, 600)


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [
        (np.array([{}, {}]), "Python objects"),
        (np.linspace(0, 1, 50), "floats other than"),
        (np.array([*BITS, 7]), "number 600 is 7"),
        (np.array(["a"]), "no bits or words"),
    ],
)
def test_numbers_that_are_no_capture_are_refused(numbers, cause, small_blocks):
    np.save("t.npy", numbers)
    with pytest.raises(DbacError, match=cause):
        check("prbs15", "t.npy")


def test_raw_bytes_say_how_they_were_read():
    packed = np.packbits(BITS).tobytes()
    assert "each byte is one bit" in check("prbs15", saved("t.bin", bytes(BITS))).assumed
    result = check("prbs15", io.BytesIO(packed), width=8, msb_first=True)
    assert (result.ok, result.assumed) == (True, ("each byte is a word",))
    with pytest.raises(DbacError, match=r"name it \.bin or give --width"):
        check("prbs15", io.BytesIO(packed))
    with pytest.raises(DbacError, match="1 of a word's 2 bytes"):
        check("prbs15", io.BytesIO(packed), width=16)


@pytest.mark.parametrize("time", ["", "#DIV/0!", "NaN", "about 3"])
def test_a_list_of_changes_needs_every_time(time):
    lines = Path(exports.saleae_line(BITS, 8)).read_text().splitlines()
    lines[1] = f"{time},{BITS[0]}"
    with pytest.raises(DbacError, match="line 2 has a time that is no number"):
        check("prbs15", saved("t.csv", "\n".join(lines)))


@pytest.mark.parametrize("write", [exports.sigrok_csv, exports.litescope, exports.saleae])
@pytest.mark.parametrize(
    ("old", "new"), [(",", "\t"), (",", ";"), ("\n", "\n\n"), ("logic", "LOGIC")]
)
def test_an_export_that_was_saved_again(write, old, new):
    clocks = reset() + CODE.offered(CODE.beats(0, 20), Random(1))
    text = Path(write(*columns(clocks, 16))).read_text()
    result = check(CODE.recipe, saved("t.csv", "Bench two\n" + text.replace(old, new)))
    assert (result.ok, result.cycles) == (True, 20)


@pytest.mark.parametrize(("recipe", "count"), [("prbs9", 128), ("prbs31", 48), ("ccr:8", 1024)])
def test_short_or_periodic_raw_bits_are_not_taken_for_uart_frames(recipe, count):
    assert check(recipe, saved("t.bin", np.packbits(design(recipe).bits(count)).tobytes())).ok


def test_litescopes_vcd_counts_from_its_first_sample_to_its_last():
    lines = ["$scope module top $end", "$var wire 8 ! data $end", "$var wire 1 $ scope_clk $end"]
    lines += ["$enddefinitions  $end", "$dumpvars", "bxxxxxxxx !", "bx $", "$end"]
    for at, (word, _) in enumerate(Core("prbs15", 8).beats(77, 40)):
        lines += [f"#{2 * at}", f"b{word:08b} !", "b1 $", f"#{2 * at + 1}", "b0 $"]
    result = check("prbs15", saved("t.vcd", "\n".join(lines) + "\n"), width=8)
    assert (result.ok, result.cycles) == (True, 40)
