"""A code's formulas, built as gates, against the same formulas on numbers."""

import random

import pytest
from hypothesis import given

from dbac_model import DbacError, design, listed_code
from dbac_model.ints import to_word
from dbac_model.recipes.networks import locator_steps, lookup_network, lookup_obstacle
from strategies import NAMED, places_near_seams, recipes

LARGE = ["262144x262144:6x6", "1024x1024:6x6", "16x16:8x8@ccr+join:56", "8x268435456:5x7"]
LARGE += ["2048x33554432:12x3", "4096x16777216:12x3", "1073741824x64:1x36", "17179869184x4:18x2"]
SUMMED = ["16x8:5x4@ccr+lift+lift", "64x8:7x4@ccr+join:9+transpose+lift+transpose+lift"]
SUMMED += [
    "16x16:5x8@ccr+lift-factor+transpose+lift",
    "4x8:3x4@ccr+join:2+transpose+lift+lift+lift+lift",
]
SUMMED += ["4x8:3x4@ccr:0001/0111+lift", "4x4:3x3@csr+lift-odd+lift-wide+transpose+lift"]


def agrees(code):
    places = places_near_seams(code, 60, random.Random(1))
    fields = dict(
        zip(("codeword", "row", "column"), map(list, zip(*places, strict=True)), strict=True)
    )
    windows = [code.tile(*place, *code.window) for place in places]
    assert lookup_network(code).evaluate(**fields)["cell"] == [window[0, 0] for window in windows]
    known = {"window": [to_word(window.T.ravel()) for window in windows]}
    for _, network in locator_steps(code):
        known |= network.evaluate(**{name: known[name] for name in network.inputs})
    assert {name: known[name] for name in fields} == fields


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("text", [*NAMED, *LARGE, *SUMMED])
def test_named_recipes(text):
    agrees(design(text))


@given(recipes(30, lambda code: not lookup_obstacle(code)))
def test_random_recipes(code):
    agrees(code)


def test_your_own_arrays():
    agrees(listed_code(design("4x8:3x4@ccr").arrays()[::-1] ^ 1, (3, 4)))


@pytest.mark.parametrize(
    ("make", "code", "cause"),
    [
        (lookup_network, "4x4:3x3@csr+transpose+join", "by a search"),
        (
            lookup_network,
            "16x4:7x2@ccr+join:8+transpose+lift+lift",
            "no rule for its sums",
        ),
        (locator_steps, listed_code(design("16x4:5x3").arrays(), (5, 3)), "table of over"),
    ],
)
def test_what_has_no_network_is_refused(make, code, cause):
    with pytest.raises(DbacError, match=cause):
        make(design(code) if isinstance(code, str) else code)
