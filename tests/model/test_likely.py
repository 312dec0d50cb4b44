"""The cheap search, and cells that are grey."""

import random
from itertools import product

import numpy as np
import pytest

from dbac_model import DbacError, decode, design
from dbac_model.decoding import search
from dbac_model.decoding.patch import patch_weights
from dbac_model.decoding.windows import likeliest

CODE = design("1024x1024:6x6")


def samples(code, side, count, seed=1):
    """Places, their tiles, and a generator for the noise."""
    picker, rng = random.Random(seed), np.random.default_rng(seed)
    for _ in range(count):
        place = tuple(map(picker.randrange, (code.size, code.rows, code.columns)))
        yield place, code.tile(*place, side, side), rng


def placed(code, patch, **options):
    match = decode(code, patch, likely=True, **options).match
    return match and match[1:4]


@pytest.mark.parametrize("side", [18, 24])
@pytest.mark.parametrize("text", ["1024x1024:6x6", "262144x262144:6x6"])
def test_a_tenth_of_the_cells_misread(text, side):
    code = design(text)
    for place, tile, rng in samples(code, side, 12):
        assert placed(code, tile ^ (rng.random(tile.shape) < 0.1)) == place


def test_without_the_climb_the_search_ends_on_twins(monkeypatch):
    code = design("262144x262144:6x6")
    noisy = [(at, tile ^ (rng.random((18, 18)) < 0.1)) for at, tile, rng in samples(code, 18, 12)]
    monkeypatch.setattr(search, "_CLIMBS", 0)
    assert any(placed(code, patch) not in (place, None) for place, patch in noisy)


def test_likely_is_no_proof_and_the_proof_says_so():
    ((place, tile, rng),) = samples(CODE, 24, 1)
    patch = tile ^ (rng.random(tile.shape) < 0.14)
    assert decode(CODE, patch).outcome == "undecided"
    result = decode(CODE, patch, likely=True)
    assert (result.outcome, result.margin) == ("likely", 0)
    assert result.match == ((patch != tile).sum(), *place, 0, False)
    assert decode(CODE, tile, likely=True).outcome == "found"
    assert decode(CODE, rng.integers(0, 2, (24, 24)), likely=True).outcome == "foreign"


def test_turned_with_unknown_cells():
    for place, tile, rng in samples(CODE, 24, 2):
        patch = (tile ^ (rng.random(tile.shape) < 0.08)).astype(int)
        patch[rng.random(tile.shape) < 0.1] = patch[4:10, 3:12] = -1
        result = decode(CODE, np.rot90(patch[:, ::-1]), likely=True, any_orientation=True)
        assert result.match[1:] == (*place, 270, True)


def test_halfway_between_twins_is_ambiguous():
    one, other = CODE.tile(31337, 40, 50, 24, 24), CODE.tile(31336, 40, 50, 24, 24)
    patch = (one ^ (np.random.default_rng(1).random((24, 24)) < 0.1)).astype(int)
    patch[one != other] = -1
    result = decode(CODE, patch, likely=True)
    assert result.outcome == "ambiguous"
    assert {(31336, 40, 50), (31337, 40, 50)} <= {tie[1:4] for tie in result.ties}


def test_windows_that_cannot_be_looked_up_leave_it_undecided():
    assert decode(CODE, CODE.tile(1, 2, 3, 2, 200), likely=True).outcome == "undecided"


def test_three_errors_in_every_window_are_still_proved():
    errors = np.tile(np.isin(np.arange(36), [1, 16, 26]).reshape(6, 6), (4, 4))
    result = decode(CODE, CODE.tile(4321, 765, 432, 24, 24) ^ errors)
    assert (result.outcome, result.match[:4]) == ("found", (48, 4321, 765, 432))


@pytest.mark.parametrize(
    "camera", [lambda x: 1 / (1 + np.exp(-2 * x)), lambda x: (9000 + 500 * x).astype(np.uint16)]
)
def test_grey_cells_place_what_their_signs_do_not(camera):
    seen = [(at, 2.0 * x - 1 + rng.normal(0, 1.2, x.shape)) for at, x, rng in samples(CODE, 24, 6)]
    grey = sum(placed(CODE, camera(levels)) == place for place, levels in seen)
    assert sum(placed(CODE, levels > 0) == place for place, levels in seen) < grey == 6


def test_grey_cells_break_a_tie_only_if_likely():
    one, other = CODE.tile(31337, 40, 50, 24, 24), CODE.tile(31336, 40, 50, 24, 24)
    patch = np.where(one == other, one, 0.35 + 0.3 * one)
    assert decode(CODE, patch).match is None
    assert placed(CODE, patch) == (31337, 40, 50)


def test_weights():
    assert patch_weights([[0, 0.05, 0.4, 0.5, 0.7, -1]]).tolist() == [[-1, -1, -0.25, 0, 0.5, 0]]
    levels = np.tile([100, 200, 150, 100, 200], (20, 1))
    levels[0, 1] = 65535  # a glare
    assert (patch_weights(levels) == [-1, 1, 0, -1, 1]).all()
    assert not patch_weights(np.full((3, 3), 200)).any()


@pytest.mark.parametrize("cell", [-0.5, 2, np.inf])
def test_numbers_that_are_no_cells(cell):
    with pytest.raises(DbacError, match="probabilities between them, or grey levels"):
        decode(CODE, [[0, 1], [1, cell]])


def test_an_unknown_cell_that_was_stored_in_a_byte():
    with pytest.raises(DbacError, match="bits and 255; write -1"):
        decode(CODE, np.array([[0, 1], [1, -1]]).astype(np.uint8))


@pytest.mark.parametrize("most", [1, 7, 100, 5000])
def test_the_likeliest_words_against_all_words(most):
    rng = np.random.default_rng(most)
    sure, words, bits = rng.random((5, 8)), rng.integers(0, 256, 5), 1 << np.arange(8)

    def probability(owner, word):
        right = 1 / (1 + np.exp(-3 * sure[owner]))
        return np.where((word ^ words[owner]) & bits, 1 - right, right).prod()

    best = sorted(product(range(5), range(256)), key=lambda each: -probability(*each))[:most]
    assert sorted(zip(*likeliest(words, sure, bits, most), strict=True)) == sorted(best)


LINEAR = "256595x267813:6x6"


def test_a_pseudorandom_code_with_a_fifth_of_the_cells_misread():
    code = design(LINEAR)
    for place, tile, rng in samples(code, 24, 8):
        assert placed(code, tile ^ (rng.random(tile.shape) < 0.2)) == place
    patch = (tile ^ (rng.random(tile.shape) < 0.2)).astype(int)
    patch[::3] = -1  # no window is whole
    result = decode(code, np.rot90(patch[:, ::-1], 2), likely=True, any_orientation=True)
    assert (result.outcome, result.match[1:]) == ("likely", (*place, 180, True))
    region = (place[1] - 50, place[2] - 50, 5000, 5000)
    assert placed(code, patch, region=region) == place
    assert placed(code, patch, region=(place[1] + 1, *region[1:])) is None


def test_a_pseudorandom_code_proves_few_errors_and_refuses_noise():
    code = design(LINEAR)
    ((place, tile, rng),) = samples(code, 18, 1)
    result = decode(code, tile ^ (rng.random(tile.shape) < 0.04))
    assert (result.outcome, result.match[1:4]) == ("found", place)
    for patch in rng.integers(0, 2, (12, 12)), np.zeros((6, 6)), np.eye(18):
        assert decode(code, patch, likely=True).outcome == "foreign"
    assert decode(code, np.full((9, 9), -1), likely=True).outcome == "undecided"


@pytest.mark.slow
def test_a_code_that_is_its_own_mirror_image_tells_no_orientation():
    code = design("4095x4097:4x6")
    for place, tile, rng in samples(code, 14, 2):
        patch = tile ^ (rng.random(tile.shape) < 0.15)
        assert placed(code, patch) == place
        assert decode(code, patch, likely=True, any_orientation=True).outcome == "ambiguous"


def test_too_few_cells_for_the_search_within_a_region():
    code = design(LINEAR)
    patch = code.tile(0, 7, 7, 3, 7)
    assert decode(code, patch, likely=True, region=(0, 0, 9000, 9000)).match is None
