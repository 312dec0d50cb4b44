"""A small part of the sample that benchmarks/simulate_sizes.py runs."""

import random
import runpy

import pytest

from dbac_hdl.streams import raster
from dbac_model.recipes.planner import feasible_sizes
from judge import ROOT

simulated = runpy.run_path(str(ROOT / "benchmarks" / "simulate_sizes.py"))["simulated"]
SIZES = random.Random(1).sample(list(feasible_sizes(25)), 6)


@pytest.mark.slow
@pytest.mark.sweep("128x128")
@pytest.mark.parametrize("size", SIZES, ids=str)
def test_raster_and_locator_across_the_seams(size):
    assert simulated(size)[2] is None


@pytest.mark.slow
def test_the_script_catches_a_planted_fault(monkeypatch):
    cell = raster.cell_formula
    monkeypatch.setattr(raster, "cell_formula", lambda code, q, r, c: cell(code, q, r, c & 15))
    assert simulated("256x256:4x4")[2]
