"""What passes, what is too little to tell, and the advice that comes with a failure."""

from random import Random

import numpy as np
import pytest

from dbac_model import DbacError, design
from dbac_sim import check
from recordings import Clock, Column, Core, columns, reset, saved, vcd

D = Core("16x8:5x4@ccr", 16)


def recorded(core, *runs):
    clocks = [x if isinstance(x, Clock) else Clock(x[0], 1, 1, x[1]) for run in runs for x in run]
    return vcd(*columns(clocks, core.width))


@pytest.mark.parametrize("text", ["prbs7", "prbs31", "lfsr:64,63,61,60", "lfsr:168,166,153,151"])
def test_a_dead_line_obeys_the_feedback_but_never_passes(text):
    assert check(text, [0] * 600).diagnosis == "dead"
    assert check(text + "+xnor", [1] * 600).diagnosis == "dead"
    assert check(text, [0] * 600, rule_only=True).diagnosis == "dead"
    core = Core(text, 1)
    locked_up = recorded(core, core.beats(0, 400), reset(), [(0, 0)] * 900)
    assert check(text, locked_up, rule_only=True).diagnosis == "dead"


def test_a_right_start_that_a_dead_line_would_give_too_is_no_pass():
    core = Core("prbs31", 1)
    with pytest.raises(DbacError, match="dead line"):
        check("prbs31", recorded(core, reset(), core.beats(0, 31)))
    assert check("prbs31", recorded(core, reset(), core.beats(0, 32))).ok


@pytest.mark.parametrize("text", ["lfsr:17,15", "lfsr:32:0xC3000000", "ccr:40", "csr:64"])
def test_another_cycle_fails_at_every_order(text):
    register = design(text)
    states = (register.starting_at(Random(i).choices([0, 1], k=register.order)) for i in range(99))
    other = next(x for x in states if not register.reaches(x.bits(x.order)))
    bits = other.bits(400).tolist()
    result = check(text, bits)
    assert (result.diagnosis, f"--state {other.value:#x}" in result.explanation) == ("start", True)
    assert "which cycle it is on" in check(text, bits, rule_only=True).unchecked
    assert check(text, register.advanced(10**6).bits(400).tolist()).ok


def test_a_short_run_needs_a_reset_or_a_seek_to_place_it():
    with pytest.raises(DbacError, match="too short to place"):
        check(D.recipe, D.beats(4000, 1))
    assert check(D.recipe, recorded(D, [Clock(seek=1, target=500)], D.beats(4000, 2))).ok


@pytest.mark.parametrize("reached", [40, 8 * 501], ids=["ignored", "wrong"])
def test_a_seek_must_go_where_it_says(reached):
    path = recorded(D, D.beats(0, 40), [Clock(seek=1, target=500)], D.beats(reached, 40))
    said = f"a seek to codeword 500, column 0 leads to codeword {reached // 8}, column 0"
    assert check(D.recipe, path).explanation == said


def test_a_seek_may_load_a_state_of_another_cycle():
    core = Core("ccr:4", 1)
    other = core.beats(0, 30, design("ccr:4", state="0010"))
    assert check("ccr:4", recorded(core, core.beats(0, 30), [Clock(seek=1, target=4)], other)).ok
    assert not check("ccr:4", recorded(core, core.beats(0, 30), other)).ok


@pytest.mark.parametrize("text", ["16x8:5x4@ccr", "8x8:5x7@csr"])
@pytest.mark.parametrize("width", [3, 8])
def test_rule_only_takes_codewords_in_any_order(text, width):
    core, rng = Core(text, width), Random(3)
    each = 8 * -(-core.design.rows // width)
    beats = [x for _ in range(12) for x in core.seek(rng, each)[1]][2:]
    assert check(text, beats, width=width, rule_only=True).ok
    assert "--rule-only would pass" in check(text, beats, width=width).explanation
    beats[40] = (beats[40][0] ^ 1, beats[40][1])
    assert not check(text, beats, width=width, rule_only=True).ok


def test_rule_only_needs_a_register():
    with pytest.raises(DbacError, match="--rule-only takes"):
        check("8x16:3x3@shifts", [0], rule_only=True)


@pytest.mark.parametrize(
    ("truth", "start", "flags", "kind"),
    [
        (Core("prbs7+invert", 8), 0, "--width 8", "inverted"),
        (Core("prbs7", 8, msb_first=True), 0, "--width 8", "reversed"),
        (Core("prbs7+invert", 8, msb_first=True), 0, "--width 8", "inverted"),
        (Core("prbs7", 8), 5, "--width 8", "start"),
        (Core("prbs7", 8, msb_first=True), 0, "", "framing"),
        (Core("lfsr:7,4", 8), 3, "--width 8", "register"),
    ],
)
def test_the_advice_passes(dbac, truth, start, flags, kind):
    path = recorded(truth, reset(), truth.beats(start, 60))
    found = dbac("check", "prbs7", path, *flags.split(), "--json").json
    assert found["diagnosis"] == kind
    assert dbac("check", *found["advice"]).status == 0


def test_sentences():
    def said(beats):
        return check(D.recipe, recorded(D, beats)).explanation

    beats = D.beats(800, 200)
    assert said([(data | 4, last) for data, last in beats]) == "bit 2 is stuck at 1"
    assert said(beats[:20] + beats[21:]).startswith("a beat was dropped at time 205 ns")
    assert said(beats[:23] + beats[20:]).startswith("3 beats were repeated at time 235 ns")
    assert (
        said(beats[:90] + ([(0, 0)] * 90)) == "the data is dead from time 905 ns on: it stays at 0"
    )
    beats[99] = (beats[99][0] ^ 0x11, beats[99][1])
    assert said(beats) == "scattered errors: 2 of 3,200 bits, a rate of 6.3e-04"


@pytest.mark.slow
def test_a_stuck_bit_that_spoils_every_window():
    beats = [(data | 2, last) for data, last in Core("16x16:5x15@csr", 4).beats(4321, 2000)]
    assert check("16x16:5x15@csr", beats, width=4).explanation == "bit 1 is stuck at 1"


def test_random_data_fails_with_no_diagnosis():
    rng = Random(1)
    result = check(D.recipe, [rng.getrandbits(16) for _ in range(500)])
    assert (result.ok, result.diagnosis) == (False, None)


def test_each_wrong_bit_of_a_long_capture_is_counted():
    bits = design("prbs23").advanced(12345).bits(9_000_000)
    bits[[0, 4_194_304, 8_999_999]] ^= 1
    result = check("prbs23", saved("bits.txt", (bits + np.uint8(48)).tobytes()))
    assert (result.cycles, result.mismatches, result.first.when) == (9_000_000, 3, "bit 0")


@pytest.mark.slow
@pytest.mark.parametrize("text", ["prbs31+invert", "lfsr:8,6,5,4+xnor", "galois:16:0xB400"])
def test_check_accepts_what_identify_finds(dbac, text):
    core = Core(text, 8, msb_first=True)
    beats, flags = core.beats(999, 200), ["--width", 8, "--msb-first"]
    found = dbac("identify", recorded(core, reset(), beats), *flags, "--json").json
    assert (found["order"], found["errors"]) == (core.design.order, 0)
    assert dbac("check", found["design"], "--state", found["state"], "t.vcd", *flags).status == 0
    for at in 0, 70, 150:
        beats[at] = (beats[at][0] ^ 8, 0)
    noisy = dbac("identify", recorded(core, reset(), beats), *flags, "--json").json
    assert noisy == (found | {"errors": 3, "check_arguments": None})


def test_identify_reads_a_registers_cells_and_refuses_too_little(dbac):
    values = [design("prbs9").advanced(step).value for step in range(99)]
    assert "it is prbs9" in dbac("identify", vcd("clk", [Column("q", 9, values)])).out
    short = "".join(map(str, design("prbs31").advanced(9999).bits(60)))
    assert dbac("identify", saved("bits.txt", short)).refused("too short to be sure")
    assert dbac("identify", saved("bits.txt", "0" * 500)).refused("dead")


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(
    "text", ["lfsr:8,6,5,4+xnor", "lfsr:8,4,3,2", "galois:8:0xB8", "galois:x^8+x^4+x^3+x^2+1+xnor"]
)
@pytest.mark.parametrize("flip", [0, 0xFF])
def test_the_register_that_is_named_for_a_bus_of_cells_passes(dbac, text, flip):
    values = [design(text, state=5).advanced(step).value ^ flip for step in range(99)]
    path = vcd("clk", [Column("q", 8, values)])
    failed = dbac("check", "lfsr:8,7,6,1", path, "--json").json
    assert failed["diagnosis"] == "register"
    assert dbac("check", *failed["advice"]).status == 0
    assert dbac("check", *dbac("identify", path).out.split("\n")[0].split(), path).status == 0


@pytest.mark.slow
def test_faults_of_wiring_are_no_other_register():
    words = [word for word, _ in Core("prbs31", 32).beats(10**6, 1000)]

    def said(words):
        return check("prbs31", words, width=32).explanation

    assert said(word & 0xFFFF for word in words).startswith("bit 16 is stuck at 0, and bit 17")
    assert said(word for word in words for _ in "ab").startswith("the data stays for several")
    swapped = (int.from_bytes(word.to_bytes(4), "little") for word in words)
    assert said(swapped) == "the bytes of each word are in the other order"
    assert said(words[:1] + words[2:]).startswith("a beat was dropped at word 1")
    cells = [design("prbs31").advanced(10**6 + step).value for step in range(200)]
    result = check("prbs31", vcd("clk", [Column("q", 31, cells)]), width=31)
    assert result.explanation == "each word is one step; leave out --width"


@pytest.mark.parametrize(("resume", "kind"), [(21, "dropped"), (19, "repeated")])
def test_a_slip_under_rule_only(resume, kind):
    beats = D.beats(5600, 90)
    result = check(D.recipe, beats[:20] + beats[resume:], rule_only=True)
    assert (result.diagnosis, result.first.when) == (kind, "word 20")


def test_runs_that_any_data_would_fit_are_not_counted_as_checked():
    core = Core("prbs15", 8)
    rows = [f"{at},{at},0,{word:x}" for at, (word, _) in enumerate(core.beats(99, 30))]
    rows += [f"{at},0,0,{at:x}" for at in range(30, 40)]
    text = "\n".join(["Sample in Buffer,Sample in Window,TRIGGER,data[7:0]", *rows])
    result = check("prbs15", saved("t.csv", text), width=8)
    assert "10 transfers in runs too short to place" in result.unchecked


@pytest.mark.parametrize("dropped", [52, 200])
def test_a_slip_after_noise_is_given_its_own_time(dropped):
    beats = D.beats(800, 400)
    beats[42] = (beats[42][0] ^ 1, beats[42][1])
    del beats[dropped]
    result = check(D.recipe, beats)
    assert result.first.when == "word 42"
    assert result.explanation.startswith(f"a beat was dropped at word {dropped}, ")


def test_a_repeat_in_the_very_last_beat():
    beats = D.beats(5603, 48)
    assert check(D.recipe, [*beats, beats[-1]]).explanation.startswith("a beat was repeated")


def test_no_start_is_advised_that_would_not_pass():
    two = recorded(D, reset(), D.beats(8, 20), reset(), D.beats(0, 20))
    said = "after a reset it starts at codeword 1, column 0, not codeword 0, column 0"
    assert check(D.recipe, two).explanation == said
    narrow = Core(D.recipe, 4)
    result = check(D.recipe, recorded(narrow, reset(), narrow.beats(13, 99)[1:]), width=4)
    assert result.explanation.endswith("codeword 1, column 5, beat 1, not codeword 0, column 0")


def test_a_burst_under_rule_only_is_noise_and_the_ends_are_named():
    beats = Core(D.recipe, 4).beats(5600, 146)
    unchecked = check(D.recipe, beats, width=4, rule_only=True).unchecked
    assert "the part of a column at either end of a run" in unchecked
    beats[64:67] = [(15, 0)] * 3
    assert check(D.recipe, beats, width=4, rule_only=True).diagnosis == "noise"


def test_a_complement_that_is_a_shift_of_the_code():
    beats = [(word ^ 255, last) for word, last in Core("16x32:3x3", 8).beats(5, 200)]
    said = "the data is inverted; or else it is right, and last is misplaced"
    assert check("16x32:3x3", beats, width=8).explanation == said


def test_a_capture_with_no_seek_says_nothing_of_one():
    assert "seek leads" not in " ".join(check(D.recipe, recorded(D, D.beats(0, 40))).unchecked)
