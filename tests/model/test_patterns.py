"""Anyone's arrays: of any size, cyclic or flat, with windows missing or repeated."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import DbacError, Pattern, decode
from dbac_model.decoding import decode as decoder
from judge import windows

FIELD = np.random.default_rng(1).integers(0, 2, (700, 501), np.uint8)


@given(
    st.integers(0, 1 << 30),
    st.tuples(st.integers(1, 3), st.integers(5, 13), st.integers(7, 19)),
    st.sampled_from([0.1, 0.5]),
    st.booleans(),
    st.booleans(),
)
def test_verdicts_agree_with_trying_every_place(seed, shape, ones, wrap, by_windows):
    rng = np.random.default_rng(seed)
    arrays = (rng.random(shape) < ones).astype(np.uint8)
    tiles = windows(arrays, 5, 7)[
        :, : None if wrap else shape[1] - 4, : None if wrap else shape[2] - 6
    ]
    patch = tiles[tuple(map(rng.integers, tiles.shape[:3]))] ^ (rng.random((5, 7)) < 0.1)
    patch = np.where(rng.random((5, 7)) < 0.1, -1, patch.astype(int))
    errors = ((tiles != patch) & (patch >= 0)).sum((3, 4))
    with pytest.MonkeyPatch.context() as patched:
        if by_windows:
            patched.setattr(decoder, "_FEW_CELLS", 0)
            patched.setattr(decoder, "_FEW_COMPARISONS", 0)
        result = decode(Pattern(arrays, (2, 3)), patch, wrap=wrap, max_chance=math.inf)
    assert result.outcome == ("found" if (errors == errors.min()).sum() == 1 else "ambiguous")
    for match in result.ties or [result.match]:
        assert errors[match[1:4]] == match.errors == errors.min()
    if result.match and errors.size > 1:
        assert 0 < result.margin <= np.sort(errors, axis=None)[1] - errors.min()


def test_where_windows_repeat_the_rest_decides():
    field = FIELD.copy()
    field[300:310, 200:210] = field[20:30, 40:50]
    pattern = Pattern(field, (5, 5))
    ties = decode(pattern, field[20:30, 40:50]).ties
    assert [tie[2:4] for tie in ties] == [(20, 40), (300, 200)]
    assert decode(pattern, field[299:311, 199:211]).match[:4] == (0, 0, 299, 199)


@pytest.mark.parametrize("window", [(1, 1), (3, 3), (6, 6), (9, 10)])
def test_the_window_sets_only_the_speed(window):
    patch = FIELD[600:624, 100:124] ^ (np.random.default_rng(2).random((24, 24)) < 0.2)
    result = decode(Pattern(FIELD, window), patch)
    assert (result.outcome, result.match[1:4]) == ("found", (0, 600, 100))


def test_a_flat_array_has_no_place_across_its_edge():
    pattern, patch = Pattern(FIELD, (5, 5)), np.roll(FIELD, (6, 6), (0, 1))[:12, :12]
    assert decode(pattern, patch).match[:4] == (0, 0, 694, 495)
    assert decode(pattern, patch, wrap=False).outcome == "foreign"
    with pytest.raises(DbacError, match="leaves the flat array"):
        decode(pattern, patch, wrap=False, region=(690, 0, 20, 20))


def test_the_guarantee_needs_distinct_windows():
    row = np.array([[0, 0, 0, 1, 0, 1, 1, 1]])
    patch = np.tile(row, 2)[:, :9] ^ np.eye(1, 9, dtype=int)
    assert decode(Pattern(row, (1, 3)), patch).match[:4] == (1, 0, 0, 0)
    assert decode(Pattern(row, (1, 2)), patch).outcome == "foreign"


def test_it_keeps_its_own_cells_and_no_index_in_a_copy():
    field = FIELD.copy()
    pattern = Pattern(field, (5, 5))
    field[:] = 0
    assert decode(pattern, FIELD[5:17, 6:18]).match[2:4] == (5, 6)
    assert len(pickle.dumps(pattern)) < 2 * FIELD.size


@pytest.mark.parametrize(
    ("arrays", "window", "cause"),
    [([[0, 2]], (1, 1), "0"), ([[0, 1]], (2, 2), "does not fit"), ([[0, 1]], (0, 1), "window")],
)
def test_refusals(arrays, window, cause):
    with pytest.raises(DbacError, match=cause):
        Pattern(arrays, window)
