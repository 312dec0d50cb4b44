"""Lifts, transposition and joins, on every kind of parent."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import (
    Code,
    DbacError,
    companion_order,
    companion_states,
    design,
    join,
    lift,
    listed_code,
    transpose,
    widened_family,
    write_arrays,
)
from dbac_model.codes.steps.matching import perfect_matching
from dbac_model.sequences import is_self_dual, least_shift, linear_complexity
from judge import assert_exhaustive, assert_round_trips, paper_example
from strategies import NAMED, recipes


@pytest.mark.parametrize(("recipe", "size"), NAMED.items())
def test_named_recipes(recipe, size):
    code = design(recipe)
    assert str(code.shape) == size
    assert_exhaustive(code)


@given(recipes(bits=14))
def test_random_small_recipes(code):
    assert_exhaustive(code)
    assert np.array_equal(design(code.recipe).arrays(), code.arrays())


@given(recipes(bits=14))
def test_what_a_code_claims_of_its_complexity_is_true(code):
    arrays = code.arrays()[:16]
    for lines, claim in (
        (arrays, code._row_complexity),
        (arrays.swapaxes(1, 2), code._column_complexity),
    ):
        found = {linear_complexity(line) for array in lines for line in array[:16]}
        assert claim.length == lines.shape[2]
        assert found == {claim.bound} if claim.exact else max(found) <= claim.bound


@given(recipes(bits=90))
def test_random_large_recipes(code):
    assert_round_trips(code, 4)


@pytest.mark.parametrize(
    "recipe",
    [
        "16x16:8x8@ccr+join:40",
        "16x16:8x8@ccr+join:56",
        "32x16:20x8@ccr+join:151",
        "4x64:3x32@ccr+join:88",
        "32x32:20x31@csr+join:300",
        "16x16:8x8@ccr+join:54+transpose+lift-factor+lift+join:3+transpose+lift-wide",
    ],
)
def test_joins_by_rule_list_nothing(recipe):
    assert_round_trips(design(recipe), 16)


@pytest.mark.parametrize(
    "recipe",
    [
        "4x8:3x4@ccr",
        "4x4:3x3@csr",
        "8x4:5x3@linear",
        "4x8:2x4@shifts",
        "4x8:2x6@shifts",
        "4x4:3x3@csr+lift",
        "4x4:2x3@shifts+lift",
    ],
)
def test_a_join_merges_whole_codewords_in_pairs(recipe):
    code = design(recipe)
    while code.size > 1 and code._joins_left:
        wider = join(code)
        n, m = code.window
        for array in wider.tiles(range(wider.size), 0, 0, n, wider.columns + m - 1):
            found = code.locate([array[:, c : c + m] for c in range(wider.columns)]).codeword
            assert len(set(found)) == 2
        code = wider


def test_steps_on_arrays_from_a_file():
    write_arrays("my +1 code.txt", paper_example())
    for steps in "", "+lift-odd+lift-wide", "+transpose+join:2", "+lift+transpose":
        assert_exhaustive(design("my +1 code.txt:3x3" + steps))


@pytest.mark.parametrize("times", [1, 2, 3, 4, 5])
def test_joining_the_papers_example_by_matching(times):
    assert_exhaustive(join(listed_code(paper_example(), (3, 3)), times))


@pytest.mark.parametrize("recipe", ["4x4:3x3@csr+lift-odd+join:4", "4x4:3x3@csr+transpose+join"])
def test_joining_by_matching_where_no_rule_is_left(recipe):
    assert_exhaustive(design(recipe))


@given(st.integers(1, 7), st.integers(0, 1000), st.floats(0.1, 0.5))
def test_matching_agrees_with_networkx(pairs, seed, density):
    graph = nx.gnp_random_graph(2 * pairs, density, seed)
    partners = perfect_matching([sorted(graph[v]) for v in graph])
    assert (partners is not None) == (len(nx.max_weight_matching(graph, True)) == pairs)
    assert not partners or nx.is_perfect_matching(graph, dict(enumerate(partners)))


@pytest.mark.parametrize("recipe", ["4x8:3x4@ccr", "8x4:5x2@ccr", "4x4:3x2@ccr", "4x4:3x3@csr"])
def test_theorem_neighbours_in_the_ordered_list_have_companions(recipe):
    code = design(recipe)
    order = list(companion_order(code))
    assert sorted(order) == list(range(code.size))
    for one, other in pairwise([*order, order[0]]):
        a, b = companion_states(code, one, other)
        strips = (code.tile(*place, code.rows, code.window[1] - 1) for place in (a, b))
        assert np.array_equal(*strips)


@given(st.integers(0, 2**11 - 2), st.sampled_from(["4x16:3x8@ccr", "4x8:3x7@csr"]))
def test_the_ordered_list_of_a_larger_code(place, recipe):
    code = design(recipe)
    order = companion_order(code)
    for _ in range(place // 16):
        next(order)
    assert companion_states(code, next(order), next(order))


def test_codewords_with_no_common_strip_have_no_companions():
    code = design("4x8:3x4@ccr")
    assert any(companion_states(code, 0, other) is None for other in range(1, code.size))


@given(st.sampled_from([(3, 2, 1), (3, 2, 2), (5, 3, 1), (4, 3, 1)]))
def test_lemma_codewords_spread_evenly_over_the_self_dual_sequences(parameters):
    n, k, t = parameters
    code = design(f"{2**k}x{2 ** (t + 1)}:{n}x{2**t}@ccr")
    images = [[code.factor.locate(column[:n]).cycle & 1 for column in a.T] for a in code.arrays()]
    assert all(map(is_self_dual, images))
    _, counts = np.unique([least_shift(image) for image in images], axis=0, return_counts=True)
    assert set(counts) == {2 ** ((n - k - 1) * 2**t + k * (2**t - 1))}


@pytest.mark.parametrize(
    ("recipe", "cause"),
    [
        ("4x4:3x3@csr+lift-wide", "column 0 of codeword 0 has odd weight; use lift-odd-wide"),
        ("8x4:5x2@ccr+lift-odd", "has even weight; use lift-factor"),
        ("4x4:3x3@csr+transpose+lift", "one parity.*column . of codeword"),
        ("4x4:3x3@csr+lift-odd+lift-debruijn", "exactly 2.m columns"),
        ("8x4:5x2@ccr+lift-half", "m >= 3"),
        ("4x4:3x3@csr+join:6", "at most 5 times"),
        ("8x8:5x7@csr+join:29", "no rule for another join"),
    ],
)
def test_unmet_preconditions_are_named(recipe, cause):
    with pytest.raises(DbacError, match=cause):
        design(recipe)


def test_arrays_that_are_no_code_cannot_start_a_recipe():
    with pytest.raises(DbacError, match=r"not a code.*missing"):
        listed_code(paper_example()[:16], (3, 3))


def test_a_refused_lift_names_two_columns_that_really_differ():
    for turn in range(8):
        turned = np.roll(design("8x4:5x3@linear+transpose").arrays()[::-1], turn, 2)
        with pytest.raises(DbacError) as refusal:
            lift(listed_code(turned, (3, 5)))
        weight = "odd" if turned[0, :, 0].sum() % 2 else "even"
        assert f"column 0 of codeword 0 has {weight} weight" in str(refusal.value)


def test_sums_along_odd_rows_that_have_no_rule():
    code = design("8x4:7x2@ccr")
    listed = listed_code(code.arrays().swapaxes(1, 2), (2, 7))
    assert np.array_equal(lift(transpose(listed)).arrays(), lift(code).arrays())


def test_a_join_says_how_many_codewords_it_merges():
    assert design("4x4:3x3@csr+join:3").steps[-1].meaning.startswith("merge 8 codewords")


def test_companion_states_at_any_height():
    code = design("16x4:6x2@ccr")
    for other in range(1, code.size):
        strips = (
            {
                np.roll(column, shift).tobytes()
                for column in code.codeword(q).T
                for shift in range(16)
            }
            for q in (0, other)
        )
        assert bool(companion_states(code, 0, other)) == bool(set.intersection(*strips))
    arrays = np.roll(code.arrays(), 5, 1)
    arrays[0] = code.codeword(0)
    assert companion_states(listed_code(arrays, (6, 2)), 0, 1)[1].row == 5


def test_a_family_keeps_to_its_range():
    with pytest.raises(DbacError, match="j must be from 0 to 3"):
        widened_family(k=2, s=4, n=3, t=2, j=4)


@pytest.mark.parametrize(
    "text", ["262144x262144:6x6", "4294967296x4294967296:8x8", "1024x1024:6x6"]
)
@pytest.mark.parametrize(("height", "width"), [(9, 140_003), (9001, 1003)])
def test_painted_rows_equal_the_formula_and_end_in_zeros(text, height, width):
    code = design(text)
    packed = code.packed_tiles(range(1), 4091, -5, height, width)
    by_formula = Code.tiles(code, range(1), 4091 + height - 9, -5, 9, width)
    assert np.array_equal(packed[:, -9:], np.packbits(by_formula, axis=2))
