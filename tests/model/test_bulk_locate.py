"""A large stack of windows is located by gates, and must agree with the formula and with tile."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import design
from dbac_model.codes import bulk, power_of_two
from dbac_model.logic import sliced
from strategies import recipes


@pytest.fixture(autouse=True)
def small_stacks_count_as_large(monkeypatch):
    monkeypatch.setattr(power_of_two, "_SLICED_WINDOWS", 1)
    monkeypatch.setattr(power_of_two, "_SLICED_WIDE_WINDOWS", 1)
    monkeypatch.setattr(sliced, "_BATCH", 192)


def assert_found_in_place(code, count):
    windows = np.random.default_rng(count).integers(0, 2, (count, *code.window), np.uint8)
    places = np.array(code.locate(windows)).T.tolist()
    for number in {0, count // 3, count // 2, count - 1}:
        assert np.array_equal(code.tile(*places[number], *code.window), windows[number])
    by_formula = super(power_of_two.PowerOfTwoCode, code)._locate_stack(windows)
    assert places == by_formula.T.tolist()


@given(recipes(30), st.integers(1, 500))
def test_any_recipe(code, count):
    assert_found_in_place(code, count)


@pytest.mark.parametrize(
    "text", ["2x1:1x1", "1024x1024:6x6", "256x256:8x8", "32x16:20x8@ccr", "4x16:3x3@wide"]
)
def test_gates_serve_narrow_and_wide_places(text):
    code = design(text)
    assert_found_in_place(code, 401)
    assert code._sliced_locator
    assert pickle.loads(pickle.dumps(code)) == code


def test_a_view_with_any_strides_and_axes():
    code = design("16x32:3x3")
    found = code.locate(sliding_window_view(code.tile(0, 0, 0, 18, 34), (3, 3)))
    assert np.array_equal([found.row, found.column], np.indices((16, 32)))


def test_a_network_that_is_too_large_leaves_it_to_the_formula(monkeypatch):
    monkeypatch.setattr(bulk, "_MOST_GATES", 64)
    code = design("256x256:4x4")
    assert_found_in_place(code, 100)
    assert code._sliced_locator is None
