"""Each lemma of docs/reference/conjecture.md, and the rule that follows from them."""

import hashlib
import math
import random
import runpy
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dbac_model import Size, design, hardware_obstacle, join, lift, plan
from dbac_model.codes.steps.indicators import PolynomialRows
from dbac_model.recipes import lift_rule
from dbac_model.recipes.atlas import status
from dbac_model.recipes.lift_rule import descent, is_roomy, is_thin, plan_by_rule
from dbac_model.recipes.planner import feasible_sizes
from judge import ROOT, is_code

SCRIPT = runpy.run_path(str(ROOT / "benchmarks" / "verify_rule.py"))
SMALL = list(feasible_sizes(15))
FROM_SEEDS = {
    Size(8, 8, 2, 3): Size(4, 4, 2, 2),
    Size(8, 32, 2, 4): Size(4, 16, 2, 3),
    Size(8, 128, 2, 5): Size(4, 64, 2, 4),
    Size(16, 16, 3, 3): Size(4, 8, 3, 2),
    Size(16, 32, 3, 3): Size(4, 16, 3, 2),
}


def small(condition):
    return st.sampled_from([size for size in SMALL if condition(size)])


def any_size(max_bits):
    return st.integers().map(lambda seed: SCRIPT["random_size"](random.Random(seed), max_bits))


def complexities(arrays, axis):
    """Of all lines along an axis, by the definition: how many derivatives it takes to reach 0."""
    lines = np.moveaxis(arrays, axis, -1).reshape(-1, arrays.shape[axis])
    total = np.zeros(len(lines), int)
    # D^(2^b) is E^(2^b) + 1. Take the greatest power of D that leaves a line nonzero.
    for step in (2**b for b in reversed(range(lines.shape[1].bit_length()))):
        lower = lines ^ np.roll(lines, -step, 1)
        found = lower.any(1)
        lines, total = np.where(found[:, None], lower, lines), total + step * found
    return set((total + lines.any(1)).tolist())


def counted(size):
    arrays = design(plan_by_rule(size)).arrays()
    assert arrays.shape[1:] == size[:2]
    assert is_code(arrays, size.n, size.m)
    return arrays


def test_the_measure_of_complexity():
    lines = ["0000", "1111", "0101", "0011", "0111"]
    assert [complexities(np.array([list(map(int, x))]), 1) for x in lines] == [
        {c} for c in range(5)
    ]


@pytest.mark.parametrize("size", FROM_SEEDS.values(), ids=str)
def test_the_seeds(size):
    arrays = design(f"{size}@seed").arrays()
    assert is_code(arrays, size.n, size.m)
    assert (arrays.sum(2) % 2).all()
    assert (arrays.sum(1) % 2).all() == (size.m == 2)


@given(small(lambda size: size.n == 1))
def test_lemma_1_bases(size):
    arrays = counted(size)
    if size.k and size.m >= 2:
        assert complexities(arrays, 1) == {size.rows // 2 + 1}


@given(st.integers(2, 8), st.integers(0, 2), st.booleans(), st.data())
def test_lemma_2_indicator_rows(m, wider, odd, data):
    width, joins = 2 ** (m.bit_length() + wider), data.draw(st.integers(0, m - odd))
    length, numbers = width << joins, np.arange(2 ** (m - odd - joins))
    family = PolynomialRows(m, width, odd, joins).family
    rows = np.broadcast_to(family.bits(numbers[:, None], np.arange(length)), (len(numbers), length))
    terms = [[math.comb(x - i + m - 1, m - 1) % 2 for x in range(width)] for i in range(m)]
    bits = ((np.arange(2 ** (m - odd))[:, None] << odd) >> np.arange(m)) & 1
    assert np.array_equal(rows, (bits @ terms).reshape(-1, length) % 2)  # the page's formula
    if joins:
        assert complexities(rows, 1) == {length // 2 + m}
    else:
        assert max(complexities(rows, 1)) <= m
    rows = np.concatenate([rows, 1 - rows] if odd else [rows]).astype(int)
    tuples = sum(np.roll(rows, -i, 1) << i for i in range(m)).reshape(-1, width)
    assert (np.sort(tuples, 0) == np.arange(2**m)[:, None]).all()


@given(small(lambda size: size.m >= 2 and (size.n + 1) * size.m <= 16), st.data())
def test_lemma_3_lift(size, data):
    """The parents are the planner's, so most owe nothing to the rule."""
    parent = design(str(size))
    columns, rows = (complexities(parent.arrays(), axis) for axis in (1, 2))
    odd = columns == {size.rows}
    assume(odd or size.rows not in columns)
    joins = data.draw(st.integers(0, size.m - odd))
    arrays = join(lift(parent), joins).arrays()
    assert arrays.shape[1:] == (size.rows << odd, size.columns << joins)
    assert is_code(arrays, size.n + 1, size.m)
    assert complexities(arrays, 1) - {0} == {c + 1 for c in columns}
    if joins:
        assert complexities(arrays, 2) == {(size.columns << (joins - 1)) + size.m}
    else:
        assert max(complexities(arrays, 2)) <= max(size.m, *rows)


@given(small(lambda size: min(size.n, size.m) >= 2 and is_thin(size) and not is_roomy(size)))
def test_lemma_4_on_arrays(size):
    assert complexities(counted(size), 1) == {size.n + 1}


@settings(max_examples=300)
@given(any_size(4096))
def test_lemma_4_on_sizes(size):
    size = size._replace(rows=2 ** size.n.bit_length())
    assume(is_thin(size))
    *_, base = sizes = lift_rule._thin_descent(size)
    for child, parent in pairwise(sizes):
        odd = parent.rows == parent.n + 1
        assert (parent.obstacle(), is_thin(parent)) == (None, True)
        assert (child.rows, child.n, child.m) == (parent.rows << odd, parent.n + 1, parent.m)
        assert 0 <= child.t - parent.t <= child.m - odd
    assert (base.rows, base.n) == (2, 1) or str(base) in ("4x8:3x2", "4x16:3x2")


@given(small(lambda size: min(size.n, size.m) >= 2 and is_roomy(size)))
def test_lemma_5_on_arrays(size):
    arrays = counted(size)
    assert max(complexities(arrays, 1)) <= size.rows // 2 + size.n
    assert max(complexities(arrays, 2)) <= size.columns // 2 + size.m


def has_a_step_down(size):
    """Steps (a) and (b), from the page."""
    k, t, n, m = size.k, size.t, size.n, size.m
    if n >= 3:
        return 2 ** min(t, (n - 1) * m - k) >= 2 * m
    return 2 ** min(t - 1, m - (1 if k == 2 else k)) > m


def has_a_step(size):
    return has_a_step_down(size) or has_a_step_down(size.transposed())


def test_lemma_5_leaves_five_sizes():
    roomy = (size for size in feasible_sizes(40) if 2 <= size.n <= size.m and is_roomy(size))
    left = {size for size in roomy if not has_a_step(size)}
    assert left == {Size(4, 4, 2, 2), Size(32, 16, 3, 3), *FROM_SEEDS}
    for size, seed in FROM_SEEDS.items():
        assert descent(size)[1] in (seed, seed.transposed())
        arrays = counted(size)
        assert max(complexities(arrays, 1)) <= size.rows // 2 + size.n
        assert max(complexities(arrays, 2)) <= size.columns // 2 + size.m


@settings(max_examples=300)
@given(any_size(4096))
def test_lemma_5_on_sizes(size):
    assume(is_roomy(size) and size.n * size.m > 10)
    assert has_a_step(size)
    *roomy, base = descent(size)
    assert all(is_roomy(each) and not each.obstacle() for each in roomy)
    assert not base.obstacle()
    assert min(base.n, base.m) == 1 or {base, base.transposed()} & set(FROM_SEEDS.values())


@settings(max_examples=300)
@given(any_size(4096) | any_size(24))
def test_lemma_6_no_other_sizes(size):
    assert is_roomy(size) or is_thin(size) or is_thin(size.transposed())


def test_the_real_steps_allow_every_small_plan():
    assert not any(map(SCRIPT["step_fault"], feasible_sizes(25)))


@given(any_size(400))
def test_the_real_steps_allow_larger_plans(size):
    assert SCRIPT["step_fault"](size) is None


@pytest.mark.parametrize(
    ("recipe", "fault"),
    [
        ("8x2:4x1@columns+transpose+lift+join:4", "no rule for 4 joins"),
        ("4x4:3x3@csr+transpose+lift", "is not known"),
        ("8x2:4x1@columns+transpose+lift+join:2", "builds 4x32:2x4"),
    ],
)
def test_the_script_catches_planted_faults(recipe, fault):
    assert fault in SCRIPT["step_fault"](Size(4, 64, 2, 4), recipe)


def beyond_the_search():
    """The sizes of up to 64 window cells that only the rule serves."""
    sizes = [
        Size(2**k, 2**t, 2, m)
        for m in range(20, 33)
        for k in range(3, m - 16)
        for t in range(m + 17, 2 * m - k + 1)
    ]
    sizes.append(Size(16, 2**59, 3, 21))
    return sizes + [size.transposed() for size in sizes]


def digest(sizes, planner):
    text = "".join(f"{size} {planner(size)}\n" for size in sizes)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def test_the_search_keeps_the_sizes_next_to_the_rules():
    """The digest is that of release 48f910f. Never change it."""
    sizes = [Size(2**k, 2 ** (m + 16), 2, m) for m, k in ((20, 3), (26, 3), (32, 16))]
    sizes.append(Size(16, 2**58, 3, 21))
    assert digest(sizes + [size.transposed() for size in sizes], plan) == "ede4c1ce8fcd592c"


def test_the_rules_plans_are_pinned():
    """A released size keeps its recipe for good. Never change these digests."""
    rng = random.Random(0)
    larger = [SCRIPT["random_size"](rng) for _ in range(300)]
    assert len(beyond_the_search()) == 912
    assert digest(beyond_the_search(), plan_by_rule) == "9d0807a1a49bab1d"
    assert digest(SMALL + larger, plan_by_rule) == "a30f986953cd1bd1"


@pytest.mark.parametrize("size", random.Random(0).sample(beyond_the_search(), 4), ids=str)
def test_a_seeded_sample_beyond_the_search(size):
    assert plan(size) == plan_by_rule(size)
    assert SCRIPT["planned_fault"](size) is None
    assert (status(size) == "hardware") == (hardware_obstacle(design(str(size))) is None)
