import hashlib
import random
import runpy

import pytest

from dbac_model import Size, atlas, design, hardware_obstacle, plan
from dbac_model.codes.direct.seeds import SEEDS
from dbac_model.recipes import planner
from dbac_model.recipes.planned_cores import cores_by_rule
from judge import ROOT, assert_round_trips

SCRIPT = runpy.run_path(str(ROOT / "benchmarks" / "verify_sizes.py"))


@pytest.fixture(scope="module")
def sizes():
    return atlas(36)


@pytest.mark.slow
def test_every_size_has_a_plan(sizes):
    counts = [sum(s.n * s.m <= bits for s in sizes) for bits in (16, 20, 25, 36)]
    assert counts == [1603, 3379, 7251, 26705]
    assert sum(status == "hardware" for status in sizes.values()) == 18796


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_a_seeded_sample_of_sizes(sizes, part):
    small = [size for size in sizes if size.n * size.m <= 20]
    rng = random.Random(part)
    for size in rng.sample(small, 60) + rng.sample(list(sizes), 60):
        assert SCRIPT["verify"](size) == (size, None)
        assert (hardware_obstacle(design(str(size))) is None) == (sizes[size] == "hardware")


@pytest.mark.long
@pytest.mark.slow
def test_every_size_has_a_raster_core_and_a_locator(sizes):
    assert {cores_by_rule(size) for size in sizes} == {("raster", "locator")}


def test_the_script_catches_a_planted_fault(monkeypatch):
    for text in "16x32:3x3", "4096x8192:5x5":
        code = design(text)
        cells = type(code)._cells
        with monkeypatch.context() as patch:
            patch.setattr(
                type(code), "_cells", lambda self, q, r, c, cells=cells: cells(self, q, r, c | 1)
            )
            assert SCRIPT["fault"](code)


@pytest.mark.parametrize(
    "text",
    [
        *("16x32:3x3", "256x256:4x4", "4096x8192:5x5", "1024x1024:6x6", "262144x262144:6x6"),
        *("256x256:8x8", "4096x4096:8x8", f"{2**50}x{2**50}:10x10", "1x1:1x1"),
    ],
)
def test_requested_sizes(text):
    code = design(text)
    assert str(code.shape) == text
    assert design(code.recipe).recipe == code.recipe == plan(code.shape)
    assert_round_trips(code)


def test_the_papers_registers_come_first():
    assert plan((4, 32, 3, 3)) == "4x4:3x3@csr+join:3"
    assert plan((16, 64, 5, 4)) == "16x8:5x4@ccr+join:3"


@pytest.mark.parametrize("size", SEEDS)
def test_seeds_are_codes_with_the_stated_complexity(size):
    code = design(f"{size}@seed")
    assert SCRIPT["fault"](code) is None
    assert (code._column_complexity, code._row_complexity) == SEEDS[size][1:]


def test_the_rule_serves_a_size_that_the_search_gives_up(monkeypatch):
    monkeypatch.setattr(planner, "plan_by_lifts", lambda size: None)
    code = design("16x32:3x3")
    assert code.shape == Size(16, 32, 3, 3)
    assert SCRIPT["fault"](code) is None


@pytest.mark.slow
def test_the_map_from_sizes_to_recipes_is_pinned(sizes):
    """A released size keeps its recipe for good. Never change this digest."""
    larger = [Size(2**k, 2**t, n, n) for n in (7, 8, 10, 16) for k in range(5, 24) for t in (k, 24)]
    text = "".join(f"{size} {plan(size)}\n" for size in [*sizes, *larger])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "d5151ceba4fbba6d"
