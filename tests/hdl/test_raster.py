"""Raster generators: any code, in reading order."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbac_hdl import Raster, generator
from dbac_hdl.streams import raster as raster_module
from dbac_model import DbacError, design
from dbac_model.interface import cell_formula, lookup_obstacle
from dbac_sim import cross_check
from faults import Tampered
from strategies import rasters, recipes

TORUS = "262144x262144:6x6"


@settings(max_examples=30)
@given(
    st.data(), recipes(30, lambda code: not lookup_obstacle(code)), st.integers(1, 9), st.booleans()
)
def test_any_region_cell_and_width(data, code, width, msb_first):
    raster = data.draw(rasters(code))
    hardware = generator(code, raster=raster, width=width, msb_first=msb_first)
    cycles = min(2 * hardware.beats.frames * hardware.beats.per_codeword + 3, 400)
    result = cross_check(code, hardware=hardware, cycles=cycles, stall=True, resets=[3])
    assert result.ok, result.first


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("text", "region"),
    [
        (TORUS, (262140, 131070, 12, 20)),
        ("4294967296x4294967296:8x8", (-5, -9, 12, 20)),
        ("68719476736x1:36x1", (2**35 - 20, 0, 60, 2)),
        ("1073741824x64:1x36", (-1, 30, 2, 100)),
        ("4x4:2x2", (3, 3, 11, 19)),
        ("1x1:1x1", (0, 0, 1, 1)),
    ],
)
@pytest.mark.parametrize(("cell", "width"), [(1, 1), (3, 8)])
def test_the_frame_is_the_tile(text, region, cell, width):
    code = design(text)
    raster = Raster(region, range(code.size - 1, code.size), cell)
    result = cross_check(code, raster=raster, width=width, output="frame.npy")
    expected = np.kron(code.tile(code.size - 1, *region), np.ones((cell, cell), np.uint8))
    assert (result.ok, result.sampled, result.located > 0) == (True, False, True)
    assert np.array_equal(np.load("frame.npy"), expected[None])


@pytest.mark.slow
def test_a_huge_frame_is_sampled_and_says_so():
    result = cross_check(TORUS, raster=Raster())
    assert (result.ok, result.sampled) == (True, True)
    assert "the rest of the frames" in result.unchecked


@pytest.mark.parametrize("signal", ["user", "last", "data"])
def test_a_wrong_mark_or_pixel_is_caught(signal):
    def stuck(port, _):
        return port.payload[signal].eq(0)

    hardware = Tampered("16x32:3x3", stuck, raster=Raster((5, 6, 4, 7)))
    first = cross_check("16x32:3x3", hardware=hardware).first
    assert (first.signal, first.row) == (signal, 5)


def test_a_mistake_that_the_witness_shares_is_caught_by_locating(monkeypatch):
    code = design("256x256:4x4")
    tile = type(code).tile
    monkeypatch.setattr(type(code), "tile", lambda *where: tile(*where) ^ 1)
    monkeypatch.setattr(raster_module, "cell_formula", lambda *where: cell_formula(*where) ^ 1)
    result = cross_check(code, raster=Raster((0, 0, 8, 8)))
    assert (result.ok, result.mismatches) == (False, 0)
    assert "belongs at" in result.misplaced


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("prbs7", {"raster": Raster()}, "not for a register"),
        ("4x4:2x2", {"raster": Raster((0, 0, 0, 4))}, "height must be at least 1"),
        ("4x4:2x2", {"raster": Raster((0, 0, 4))}, "must be 4 whole numbers"),
        ("4x4:2x2", {"raster": Raster(cell=0)}, "--cell must be from 1"),
        ("4x4:2x2", {"raster": Raster(codewords=range(2))}, "codeword must be from 0 to 0"),
        ("4x4:3x3", {"raster": Raster(codewords=range(0, 4, 2))}, "consecutive"),
        ("4x4:2x2", {"raster": (0, 0, 4, 4)}, "must be a Raster"),
        ("4x4:2x2", {"raster": Raster(), "width": 513}, "--width must be from 1 to 512"),
        ("4x4:2x2", {"raster": Raster(), "seek": True}, "no seek port"),
        ("4x4:3x3@csr+transpose+join", {"raster": Raster()}, "by a search"),
    ],
)
def test_refusals(text, settings, cause):
    with pytest.raises(DbacError, match=cause):
        generator(text, **settings)
