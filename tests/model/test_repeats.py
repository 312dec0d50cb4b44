"""Repeats may outvote noise, but they are no evidence."""

import math

import numpy as np
import pytest

from dbac_model import Pattern, decode, decode_run, design, identify
from dbac_model.decoding.periods import periodic_bits
from dbac_model.decoding.repeats import folded_run

SMALL = design("16x32:3x3")


def noise(shape, seed):
    return np.random.default_rng(seed).integers(0, 2, shape)


def misread(cells, rate, seed=0):
    return cells ^ (np.random.default_rng(seed).random(cells.shape) < rate)


def grey(cells, spread):
    noisy = 2.0 * cells - 1 + np.random.default_rng(0).normal(0, spread, cells.shape)
    return 5000 + 100 * noisy


@pytest.mark.parametrize(("text", "period"), [("prbs7", 127), ("prbs7", 254), ("lfsr:5,3", 31)])
@pytest.mark.parametrize("rate", [0, 0.05])
def test_repeated_noise_gets_no_step(text, period, rate):
    for seed in range(3):
        run = misread(np.tile(noise(period, seed), 16), rate, seed=99)
        assert decode_run(design(text), run).outcome == "foreign"


def test_noise_that_folds_to_a_short_cycle_gets_no_step():
    register = design("lfsr:2,1")  # three in eight majorities are its cycle
    assert {decode_run(register, noise(63, seed)).outcome for seed in range(8)} == {"foreign"}


def test_a_nearly_dead_line_gets_no_step_in_a_sparse_stretch():
    for seed in range(6):
        run = misread(np.zeros(120, int), 0.15, seed)
        assert decode_run(design("prbs31"), run).outcome == "foreign"


@pytest.mark.parametrize(("text", "rate"), [("prbs7", 0.3), ("lfsr:4,3", 0.2), ("ccr:16", 0.1)])
def test_repeats_outvote_the_noise_of_a_run(text, rate):
    run = misread(design(text).advanced(5).bits(2000), rate)
    assert decode_run(design(text), run).offset == 5


def test_a_run_has_the_chance_of_one_lap():
    register = design("prbs7")
    lap = misread(register.advanced(9).bits(127), 0.1)
    once = decode_run(register, lap)
    often = decode_run(register, np.tile(lap, 16))
    assert (often.offset, often.errors) == (9, 16 * once.errors)
    assert often.chance == pytest.approx(once.chance, rel=1e-9, abs=0)


def test_the_way_into_a_cycle_is_not_folded():
    register = design("fsr:3:x3+1", state="000")  # 00, and then 01 for ever
    assert folded_run(register, register.bits(40)).tolist() == [0, 0, 0, 1]


@pytest.mark.parametrize("period", [12, 31, 127])
def test_repeated_noise_is_no_register(period):
    found = identify(np.tile(noise(period, 1), 16))
    assert (found.outcome, found.bits, found.steps) == ("unsure", 16 * period, period)


@pytest.mark.parametrize("text", ["lfsr:2,1", "lfsr:3,1", "lfsr:4,3", "ccr:4", "prbs7"])
def test_a_short_cycle_is_identified_through_noise(text):
    bits = design(text).bits(1000)
    found = identify(misread(bits, 0.02))
    assert found.outcome == "found"
    assert np.array_equal(found.register.bits(1000), bits)


def test_a_bit_that_is_wrong_in_every_lap_is_an_error_and_no_longer_register():
    bits = design("prbs7").bits(2032)
    bits[50::127] ^= 1
    found = identify(bits)
    assert (found.outcome, found.register.order, found.errors) == ("found", 7, 16)


@pytest.mark.parametrize("subject", [SMALL, Pattern(noise((15, 21), 9), (4, 4))])
@pytest.mark.parametrize(
    "options", [{}, {"likely": True}, {"likely": True, "any_orientation": True}]
)
@pytest.mark.parametrize("soft", [False, True])
def test_a_tiled_random_codeword_is_foreign(subject, options, soft):
    for seed in range(3):
        patch = np.tile(noise((subject.rows, subject.columns), seed), (5, 4))[3:, 1:]
        if "any_orientation" in options:
            patch = np.rot90(patch)
        if soft:
            patch = grey(patch, 0.3)
        assert decode(subject, patch, **options).match is None


def test_a_patch_has_the_chance_of_one_codeword():
    codeword = misread(SMALL.tile(0, 3, 4, 16, 32), 0.3)
    once = decode(SMALL, codeword)
    often = decode(SMALL, np.tile(codeword, (3, 2)))
    assert often.match[:4] == (6 * once.match.errors, 0, 3, 4)
    assert often.chance == pytest.approx(once.chance, rel=1e-9, abs=0)


@pytest.mark.parametrize("soft", [False, True])
def test_repeats_outvote_the_noise_of_a_patch(soft):
    tile = SMALL.tile(0, 3, 4, 90, 150)
    patch = grey(tile, 3) if soft else misread(tile, 0.42)
    match = decode(SMALL, np.rot90(patch, -1), any_orientation=True, likely=True).match
    assert match[1:] == (0, 3, 4, 90, False)


def test_a_block_with_a_period_of_its_own_is_plain():
    code = design("256x256:4x4")
    patch = np.tile(noise((64, 64), 4), (2, 2))
    assert decode(code, patch, max_chance=math.inf).chance < 1e-4
    assert decode(code, patch).reason == "plain"


@pytest.mark.parametrize(("down", "across", "slant"), [(5, 7, 0), (3, 11, 4), (1, 40, 13)])
def test_a_lattice_saves_all_but_one_block(down, across, slant):
    row, column = np.indices((40, 60))
    cells = noise((down, across), 1)[row % down, (column + slant * (row // down)) % across]
    repeats = cells.size - down * across
    assert repeats - 26 < periodic_bits(2.0 * cells - 1) < repeats


def test_noise_has_no_period():
    """It should save k bits about once in 2^k times, or less."""
    saved = [periodic_bits(2.0 * noise((24, 24), seed) - 1) for seed in range(64)]
    assert np.median(saved) == 0
    assert max(saved) < 6
