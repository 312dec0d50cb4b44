import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import DbacError, decode, design
from dbac_model.decoding import decode as decoder
from dbac_model.decoding.lookups import Locator
from judge import windows

CODE = design("1024x1024:6x6")
places = st.tuples(st.integers(0, 65535), st.integers(0, 1023), st.integers(0, 1023))


def flipped(patch, cells):
    patch = patch.astype(int)
    for cell in cells:
        patch.flat[cell] ^= 1
    return patch


@given(places, st.sets(st.integers(0, 323), max_size=4))
def test_an_18x18_patch_with_any_4_flips(place, cells):
    result = decode(CODE, flipped(CODE.tile(*place, 18, 18), cells))
    assert result.match == (len(cells), *place, 0, False)
    assert result.margin >= 9 - 2 * len(cells)


@pytest.mark.parametrize("text", ["262144x262144:6x6", "256x256:8x8", "32x16:20x8@ccr"])
def test_the_guarantee_on_other_codes(text):
    code, rng = design(text), random.Random(1)
    n, m = code.window
    place = (code.size - 1, code.rows - 2, code.columns - 3)
    patch = flipped(code.tile(*place, 3 * n, 3 * m), rng.sample(range(9 * n * m), 4))
    assert decode(code, patch).match[:4] == (4, *place)


def test_far_more_noise_than_the_guarantee():
    patch = flipped(CODE.tile(9, 500, 600, 30, 30), random.Random(1).sample(range(900), 45))
    assert decode(CODE, patch).match[:4] == (45, 9, 500, 600)


@given(places, st.sets(st.integers(0, 255), max_size=24))
def test_unknown_cells(place, cells):
    patch = CODE.tile(*place, 16, 16).astype(float)
    patch.flat[list(cells)] = np.nan
    assert decode(CODE, patch).match[:4] == (0, *place)


def test_a_clean_window_off_the_grid_is_enough():
    patch = np.full((15, 15), -1)
    patch[3:9, 4:10] = CODE.tile(1, 103, 204, 6, 6)
    assert decode(CODE, patch).match[:4] == (0, 1, 100, 200)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_orientations(rotation, mirrored):
    tile = flipped(CODE.tile(4321, 765, 432, 14, 19), [17])
    patch = np.rot90(np.fliplr(tile) if mirrored else tile, -rotation // 90)
    assert decode(CODE, patch, any_orientation=True).match == (
        1,
        4321,
        765,
        432,
        rotation,
        mirrored,
    )


def test_it_never_guesses():
    window = CODE.tile(5, 6, 7, 6, 6).astype(int)
    assert len(decode(CODE, window, any_orientation=True).ties) == 8
    window[2, 2] = -1
    result = decode(CODE, window)
    assert (result.outcome, result.match, len(result.ties)) == ("ambiguous", None, 2)
    assert decode(CODE, np.full((12, 12), -1)).match is None
    assert decode(CODE, np.random.default_rng(1).integers(0, 2, (24, 24))).outcome == "undecided"


def test_the_printed_region_settles_the_orientation():
    patch = np.rot90(CODE.tile(5, 1020, 7, 6, 6))
    scope = {"codewords": range(5, 6), "region": (1000, 0, 100, 100)}
    assert decode(CODE, patch, any_orientation=True, **scope).match == (0, 5, 1020, 7, 270, False)
    clean = CODE.tile(5, 600, 600, 18, 18)
    assert decode(CODE, clean, codewords=range(5, 9), region=(600, 600, 400, 400)).match.errors == 0
    assert decode(CODE, clean, codewords=range(5, 9), region=(601, 600, 400, 400)).match is None


@given(
    st.integers(0, 511),
    st.sets(st.integers(0, 47), max_size=9),
    st.sets(st.integers(0, 47), max_size=5),
    st.booleans(),
)
def test_verdicts_agree_with_trying_every_place(number, flips, hidden, by_votes):
    code = design("16x32:3x3")
    patch = flipped(code.tile(0, *divmod(number, 32), 6, 8), flips)
    patch.flat[list(hidden)] = -1
    errors = ((windows(code.arrays(), 6, 8) != patch) & (patch >= 0)).sum((3, 4))
    best, second = np.sort(errors, axis=None)[:2]
    with pytest.MonkeyPatch.context() as patched:
        if by_votes:
            patched.setattr(decoder, "_FEW_CELLS", 0)
            patched.setattr(decoder, "_FEW_COMPARISONS", 0)
            patched.setattr(Locator, "comparable_cells", 0)
        result = decode(code, patch, max_chance=math.inf)
    assert result.outcome == ("found" if best < second else "ambiguous")
    if result.match:
        assert errors[result.match[1:4]] == result.match.errors == best
        assert 0 < result.margin <= second - best
        assert by_votes or result.margin == second - best


@pytest.mark.parametrize(
    ("patch", "options", "cause"),
    [
        ("01/0", {}, "equally long"),
        ("01x", {}, "not 'x'"),
        ([[0, 3]], {}, "only 0, 1"),
        ([], {}, "one rectangle"),
        (np.zeros((9, 9)), {"region": (0, 0, 8, 8)}, "larger than the region"),
    ],
)
def test_refusals(patch, options, cause):
    with pytest.raises(DbacError, match=cause):
        decode(CODE, patch, **options)
