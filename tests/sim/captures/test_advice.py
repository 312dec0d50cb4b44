"""A sound capture passes or gets advice that passes. Random data and faults get none."""

import io
from dataclasses import dataclass
from random import Random

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from dbac_model import DbacError, Register1D, design
from dbac_sim import check, identify_capture
from recordings import Column, Core, ila, saved, vcd

G = "galois:16:0xB400"
REGISTERS = ["prbs7", "prbs9", "prbs15", "prbs31", "lfsr:8,6,5,4+xnor", "lfsr:16,15,13,4", G]
REGISTERS += ["galois:x^8+x^4+x^3+x^2+1", "galois:12:0xE08+xnor", "galois:32:0x80200003"]
seeds = st.integers(0, 1 << 32)
UNSHRUNK = [Phase.generate]  # a smaller seed is no simpler capture


def states(register, count, steps=1):
    """The register's values, a step at a time and by its own wiring."""
    values = []
    for step in range(count * steps):
        if step % steps == 0:
            values.append(register.value)
        register = register.starting_at(register.step(register.state))
    return values


def mirrored(word, width):
    return int(f"{word:0{width}b}"[::-1], 2)


@dataclass
class Bus:
    register: Register1D
    width: int
    words: list
    flags: list  # with which check reads it


def some_bus(rng, count=120):
    recipe = rng.choice(REGISTERS)
    order = design(recipe).order
    register = design(recipe, state=rng.randrange(1, (1 << order) - 1))
    kind = rng.choice(["words", "cells", "some cells"])
    if kind == "words":
        core = Core(recipe, rng.choice([1, 4, 8, 12, 32]), rng.random() < 0.5)
        words = [word for word, _ in core.beats(0, count + 200 // core.width, register)]
        flags = ["--width", core.width, *(["--msb-first"] if core.msb_first else [])]
        return Bus(register, core.width, words, flags)
    steps = rng.choice([1, 1, 2, 4, 8])
    width = order if kind == "cells" else rng.choice([x for x in (4, 8) if x < order])
    low = rng.choice([0, order - width])
    words = [(value >> low) % (1 << width) for value in states(register, count, steps)]
    if rng.random() < 0.3:
        words = [mirrored(word, width) for word in words]
    return Bus(register, width, words, ["--steps", steps])


def as_text(bus, rng):
    if bus.width > 1 and rng.random() < 0.3:
        return saved("t.txt", "".join(f"{word:0{bus.width}b}\n" for word in bus.words))
    if bus.width > 1:
        return saved("t.hex", "".join(f"{x:0{-(-bus.width // 4)}x}\n" for x in bus.words))
    samples_a_bit = rng.choice([1, 4, rng.uniform(4, 12)])
    times = np.arange(int(len(bus.words) * samples_a_bit)) / samples_a_bit
    return saved("t.txt", "".join(str(bus.words[int(time)]) for time in times))


def as_signals(bus, rng):
    """With a reset of any name and polarity, and perhaps an enable or an output register."""
    held, latency = rng.choice([(bus.words[0], 0), (0, 1), (0, 2), (bus.words[0], 1)])
    enable = rng.choice([None, None, "en", "advance"])
    rows = [(held, 1, 1)] * 3  # data, reset, enable
    for word in [held] * latency + bus.words:
        while enable and rng.random() < 0.3:
            rows.append((word, 0, 0))
        rows.append((word, 0, 1))
    data, resets, enables = map(list, zip(*rows, strict=True))
    name, active = rng.choice([("rst", 1), ("rst_n", 0), ("rst", 0), ("init", 1), ("run", 0)])
    signals = [Column("q", bus.width, data), Column(name, 1, [x ^ active ^ 1 for x in resets])]
    if enable:
        signals.append(Column(enable, 1, enables))
    return rng.choice([vcd, vcd, ila])("clk", signals)


def named(bus):
    return [bus.register.recipe, "--state", hex(bus.register.value)]


def follow_the_advice(dbac, rng):
    bus = some_bus(rng)
    if rng.random() < 0.2:
        bus.words = [word ^ ((1 << bus.width) - 1) for word in bus.words]
    path = rng.choice([as_text, as_signals, as_signals])(bus, rng)
    result = dbac("check", *named(bus), path, "--json").json
    if not result["ok"]:
        assert result["advice"], (bus.register, bus.flags, result)
        assert dbac("check", *result["advice"]).status == 0
    found = dbac("identify", path, "--json").json
    assert found["order"] <= bus.register.order, (bus.register, bus.flags, found)
    assert dbac("check", *found["check_arguments"]).status == 0


def planted(words, width, kind, rng):
    at, lane = rng.randrange(40, len(words) - 40), rng.randrange(width)
    if kind == "random":
        return [rng.getrandbits(width) for _ in words]
    if kind in ("flip", "first", "last"):
        at = {"flip": at, "first": 0, "last": len(words) - 1}[kind]
        return [word ^ (1 << lane) if i == at else word for i, word in enumerate(words)]
    if kind == "dropped":
        return words[:at] + words[at + 1 :]
    if kind == "stuck":
        lane, level = rng.choice([0, lane, width - 1]), rng.getrandbits(1)
        return [(word & ~(1 << lane)) | (level << lane) for word in words]
    if kind == "periodic":
        return [word ^ (1 << lane) if i % 8 == 5 else word for i, word in enumerate(words)]
    other = (lane + 1) % width
    differ = [((word >> lane) ^ (word >> other)) & 1 for word in words]
    return [word ^ (x << lane) ^ (x << other) for word, x in zip(words, differ, strict=True)]


def expect_no_advice(dbac, rng):
    bus = some_bus(rng)
    kinds = ["random", "flip", "first", "last", "dropped", "periodic"]
    kind = rng.choice(kinds + (["stuck", "swapped"] if bus.width > 1 else []))
    bus.words = planted(bus.words, bus.width, kind, rng)
    signals = [Column("q", bus.width, bus.words)]
    signals.append(Column("busy", 1, [rng.getrandbits(1) for _ in bus.words]))
    digits = "".join(f"{word:0{-(-bus.width // 4)}x}\n" for word in bus.words)
    path = rng.choice([vcd("clk", signals), saved("t.hex", digits)])
    result = dbac("check", *named(bus), path, "--json").json
    assert (result["ok"], result["advice"]) == (False, None), (kind, bus.flags, result)
    if kind != "periodic":  # which is the output of a longer register
        assert not identified_arguments(path), (kind, bus.register, bus.flags)


def identified_arguments(path):
    try:
        return identify_capture(path).check_arguments
    except DbacError:
        return None


@pytest.mark.slow
@settings(max_examples=10, phases=UNSHRUNK)
@given(seed=seeds)
def test_any_reading_passes_or_gets_advice_that_passes(dbac, seed):
    follow_the_advice(dbac, Random(seed))


@pytest.mark.slow
@settings(max_examples=10, phases=UNSHRUNK)
@given(seed=seeds)
def test_random_data_and_faults_get_no_advice(dbac, seed):
    expect_no_advice(dbac, Random(seed))


@pytest.mark.long
@pytest.mark.parametrize("trial", [follow_the_advice, expect_no_advice])
def test_more_of_both(dbac, trial):
    for seed in range(60):
        trial(dbac, Random(seed))


VALUES = states(design(G, state=0xACE1), 80)
BYTES = [word for word, _ in Core("prbs7", 8, msb_first=True).beats(0, 40)]


def bench(words, width=16, name="q", **controls):
    others = [Column(control, 1, levels) for control, levels in controls.items()]
    return vcd("clk", [Column(name, width, words), *others])


def test_check_keeps_the_reading_that_it_was_given(dbac):
    path = bench(states(design(G), 80, 4))
    for flags in [], ["--width", 4], ["--steps", 2]:
        done = dbac("check", G, path, *flags)
        assert (done.status, "--steps 4 would pass" in done.out) == (1, True)
        assert f"this passes: dbac check {G} t.vcd --steps 4\n" in done.out


@pytest.mark.parametrize(("text", "steps"), [(G, 3), (G, 24), ("prbs15", 5), ("prbs7", 16)])
def test_steps_that_change_the_polynomial_of_each_cell(text, steps):
    register = design(text, state=5)
    path = bench(states(register, 60, steps), register.order)
    assert check(register, path).advice[-2:] == ["--steps", str(steps)]
    found = identify_capture(path)
    assert (found.register.order, found.flags) == (register.order, ("--steps", str(steps)))


@pytest.mark.parametrize(("steps", "cells"), [(2, 8), (8, 4)])
def test_some_cells_of_a_nonlinear_register(steps, cells):
    words = [value % (1 << cells) for value in states(design("debruijn:12"), 99, steps)]
    assert check("debruijn:12", bench(words[9:], cells)).advice[-2:] == ["--steps", str(steps)]


def test_an_output_register_is_skipped_but_a_wrong_first_word_is_not():
    late = bench([0] * 4 + BYTES, 8, rst=[1] * 3 + [0] * 41)
    assert check("prbs7", late, width=8, msb_first=True).advice[-2:] == ["--skip", "1"]
    skipped = check("prbs7", late, width=8, msb_first=True, skip=1)
    assert (skipped.ok, skipped.cycles) == (True, 40)
    assert "the 1 beat at the start and after each reset" in skipped.unchecked
    lost = bench([0] * 4 + BYTES[1:], 8, rst=[1] * 3 + [0] * 40)
    result = check("prbs7", lost, width=8, msb_first=True)
    assert (result.advice, result.explanation[:31]) == (None, "only the first word is wrong, a")


def test_zeros_before_the_seed_are_no_slip():
    words = [0, 0, *states(design("lfsr:3,1", state=6), 18)]
    result = check("lfsr:3,1", words)
    assert (result.mismatches, result.diagnosis, result.advice) == (2, "start", None)
    assert result.explanation.startswith("only the first 2 words are wrong")


def test_a_signal_that_is_low_during_the_faults_is_no_enable():
    words, good = [], []
    for number, value in enumerate(VALUES):
        words += [value, value ^ 0x100] if number % 9 == 4 else [value]
        good += [1, 0] if number % 9 == 4 else [1]
    assert check(G, bench(words, good=good)).advice is None
    assert check(G, "t.vcd", valid="good").ok


def test_the_input_of_a_faulty_part_is_not_advised_as_the_data():
    faulty = [*VALUES[:50], VALUES[50] ^ 1, *VALUES[51:]]
    assert check(G, vcd("clk", [Column("q", 16, faulty), Column("a", 16, VALUES)])).advice is None
    counter = Column("q", 16, list(range(80)))
    assert check(G, vcd("clk", [counter, Column("a", 16, VALUES)])).advice[-1] == "tb.a"


def test_part_of_a_bus_is_advised_only_beside_other_data():
    tagged = [(value << 8) | (number % 16) for number, value in enumerate(VALUES)]
    assert check(G, bench(tagged, 24)).advice[-1] == "tb.q[23:8]"
    assert check(G, bench([*VALUES[:-1], VALUES[-1] | 1 << 20], 24)).advice is None


def test_a_refusal_gives_the_command_too(dbac):
    path = vcd("ck", [Column("q", 16, VALUES)])
    assert dbac("check", G, path).refused("no clock", "this passes", "--clock tb.ck")
    path = bench(VALUES, name="result")
    assert dbac("check", G, path).refused("no data", "this passes", "--data tb.result")
    assert identify_capture(path).flags == ("--data", "tb.result")


@pytest.mark.slow
def test_advice_holds_for_all_of_a_long_capture():
    words = [word for word, _ in Core("prbs15", 8, msb_first=True).beats(0, 9000)]
    assert check("prbs15", words, width=8).advice == ["prbs15", "-", "--width", "8", "--msb-first"]
    words[-1] ^= 1
    result = check("prbs15", iter(words), width=8)
    assert (result.diagnosis, result.advice) == ("reversed", None)
    assert "1 of 72,000 bits" in result.explanation
    found = identify_capture(io.BytesIO(" ".join(map(hex, words)).encode()), width=8)
    assert (found.name, found.bits, found.errors) == ("prbs15", 72_000, 1)


@pytest.mark.slow
@pytest.mark.sweep
@pytest.mark.parametrize("lost", [30, 150, 200])
def test_a_lost_beat_is_named_under_a_reading_that_was_not_given(dbac, lost):
    words = [word for word, _ in Core("prbs15", 16, msb_first=True).beats(1000, 300)]
    del words[lost]
    path = saved("t.hex", "".join(f"{word:04x}\n" for word in words))
    slip = f"a beat was dropped at line {lost + 1}"
    result = check("prbs15", path)
    assert (result.ok, result.advice) == (False, None)
    assert f"as prbs15 --width 16 --msb-first, {slip}" in result.explanation
    said = "begins as lfsr:x^15+x^14+1 --state", f"--width 16 --msb-first, but {slip}"
    assert dbac("identify", path).refused(*said)


@pytest.mark.parametrize(("text", "width"), [(G, 1), ("prbs31", 4), ("16x8:5x4@ccr", 16)])
def test_two_wires_swapped(text, width):
    words = VALUES if text == G else [word for word, _ in Core(text, width).beats(999, 200)]
    swapped = [word ^ (0b110 * (((word >> 1) ^ (word >> 2)) & 1)) for word in words]
    result = check(text, swapped, width=None if text == G else width)
    assert (result.diagnosis, result.explanation) == ("lanes", "bits 1 and 2 have changed places")


def test_identify_counts_the_reading_and_every_bit():
    words = [word for word, _ in Core("prbs31", 32, msb_first=True).beats(10**6, 300)]
    found = identify_capture(words, width=32)
    assert (found.name, found.flags) == ("prbs31", ("--width", "32", "--msb-first"))
    found = identify_capture(bench([*VALUES[:50], VALUES[50] ^ 32, *VALUES[51:]]))
    assert (found.register.recipe, found.bits, found.errors) == (G, 1280, 1)
    found = identify_capture(states(design("lfsr:4,3,2", state=9), 40))
    assert (found.register.recipe, found.register.value) == ("lfsr:x^4+x^3+x^2+1", 9)


def test_a_cycle_that_is_short_for_its_cells():
    words = states(design("lfsr:8,4+xnor", state=0), 100)
    assert identify_capture(bench(words, 8)).register.recipe == "lfsr:x^8+x^4+1+xnor"


def test_a_line_with_no_clock(dbac):
    bits = design("prbs7").advanced(20).bits(360)
    path = saved("t.txt", (bits[(np.arange(2980) / 8.3).astype(int)] + np.uint8(48)).tobytes())
    assert "samples a bit" in dbac("check", "prbs7", path).out
    for flags, status in ([], 0), (["--samples-per-bit", 8.3], 0), (["--samples-per-bit", 4], 1):
        assert dbac("check", "prbs7", path, *flags).status == status
    found = identify_capture(path)
    assert (found.name, round(float(found.flags[1]), 1)) == ("prbs7", 8.3)
    rows = [
        f"{at / 9600:.7f},{bit}" for at, bit in enumerate(bits) if bit != bits[at - 1] or not at
    ]
    path = saved("t.csv", "\n".join(["Time [s],Channel 0", *rows]))
    assert check("prbs7", path, bit_rate=9600).ok
    assert not check("prbs7", path, bit_rate=19200).ok


def test_a_square_wave_is_read_at_the_rate_of_its_design():
    rows = [f"{at},{bit}" for at, bit in enumerate(design("ccr:11").bits(900))]
    assert check("ccr:11", saved("t.csv", "\n".join(["sample,D0", *rows]))).cycles == 900


def test_a_divided_clock():
    path = bench([value for value in VALUES for _ in range(5)])
    assert check(G, path).advice[-2:] == ["--samples-per-bit", "5"]


def test_bad_readings_are_refused(dbac):
    path = bench(VALUES)
    assert dbac("check", G, path, "--steps", 0).refused("--steps must be")
    assert dbac("check", G, path, "--skip", -1).refused("--skip must be")
    assert dbac("check", G, path, "--samples-per-bit", "nan").refused("must be a number")
    assert dbac("check", G, path, "--bit-rate", 5).refused("no clock")
    assert dbac("check", G, path, "--bit-rate", 5, "--samples-per-bit", 2).refused("leave one out")
    assert dbac("check", "4x4:2x2", path, "--steps", 2).refused("1D register")
