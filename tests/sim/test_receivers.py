"""Lookups, locators and checkers under their own trials."""

import subprocess
from pathlib import Path

import pytest
from amaranth import Signal
from hypothesis import given, settings
from hypothesis import strategies as st

from dbac_hdl import Locator, Lookup, Raster, RasterLocator, checker, export
from dbac_hdl.streams import lock
from dbac_hdl.streams.following_checkers import StartChecker
from dbac_model import (
    DbacError,
    Register2D,
    csr_2d,
    design,
    hardware_obstacle,
    limits,
    perfect_factor,
)
from dbac_model.interface import locator_obstacle
from dbac_sim import cross_check_receiver
from faults import tampered
from strategies import rasters, recipes

pytestmark = pytest.mark.slow

BY_RULE = recipes(24, lambda code: not locator_obstacle(code))
SMALL = Raster((14, 28, 5, 7))


def passes(core, **settings):
    result = cross_check_receiver(core, stall=True, **settings)
    assert result.ok, result.first
    return result


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("make", [Lookup, Locator])
@pytest.mark.parametrize("text", ["1x1:1x1", "4x4:2x2", "16x32:3x3", "4x64:3x3"])
def test_every_place_of_a_small_code(make, text):
    code, result = design(text), passes(make(text))
    assert (result.cycles, result.unchecked) == (code.size * code.rows * code.columns, ())


@pytest.mark.sweep("Lookup")
@pytest.mark.parametrize("make", [Lookup, Locator])
@pytest.mark.parametrize(
    "text", ["1024x1024:6x6", "262144x262144:6x6", "4294967296x4294967296:8x8"]
)
def test_places_round_the_seams_of_a_large_code(make, text):
    assert passes(make(text), cycles=200).unchecked == ("the rest of the code",)


@pytest.mark.long
@settings(max_examples=25)
@given(st.data(), BY_RULE, st.sampled_from([1, 1, 2, 3, 8]), st.booleans())
def test_a_raster_locator_of_any_region_cell_and_width(data, code, width, msb_first):
    raster = data.draw(rasters(code, code.window, 2))
    raster = raster._replace(cell=min(raster.cell, 3))
    core = RasterLocator(code, raster, width=width, msb_first=msb_first)
    windows = (raster.region[2] - code.window[0] + 1) * (raster.region[3] - code.window[1] + 1)
    assert passes(core, cycles=windows + 1).cycles > windows


@pytest.mark.long
@settings(max_examples=10)
@given(recipes(16, lambda code: not hardware_obstacle(code)), st.integers(0, 99), st.booleans())
def test_the_checker_of_any_recipe(code, seed, msb_first):
    assert passes(checker(code, msb_first=msb_first), seed=seed).unchecked == ()


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("text", "width"),
    [("4x4:3x3", 2), ("4x4:3x3", 3), ("8x4:5x1", 2), ("16x32:3x3", 7), ("prbs15", 8), ("ccr:5", 1)],
)
def test_the_checker_of_any_width_finds_the_first_beat_again(text, width):
    assert passes(checker(text, width=width), cycles=10**4).unchecked == ()


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("cell", "width"), [(1, 1), (2, 1), (3, 8), (1, 7)])
def test_the_checker_of_a_raster(cell, width):
    core = checker(
        "1024x1024:6x6", raster=Raster((1020, 510, 9, 7), range(77, 78), cell), width=width
    )
    assert passes(core).unchecked == ()


@pytest.mark.parametrize("width", [None, 3])
def test_a_code_with_no_locator_is_checked_from_its_start(monkeypatch, width):
    monkeypatch.setattr(limits, "TABLE_BITS", 8)
    core = checker("4x16:3x2@seed", width=width)
    assert (type(core), passes(core).unchecked) == (StartChecker, ())


def test_the_checker_of_a_free_running_register():
    mine = Register2D(
        perfect_factor(5, 3), 2, lambda x: (x[0].cycle ^ 1, x[1].shift + x[0].shift + 1)
    )
    for register in mine, csr_2d(perfect_factor(3, 2), 3):
        assert passes(checker(register)).unchecked == ()


FAULTS = {
    "lookup": (lambda: Lookup("16x32:3x3"), lambda core: core.position.ready.eq(1)),
    "locator": (lambda: Locator("16x32:3x3"), lambda core: core.window.ready.eq(0)),
    "raster": (lambda: RasterLocator("16x32:3x3", SMALL), lambda core: core.columns.ready.eq(1)),
    "checker": (lambda: checker("16x32:3x3"), lambda core: core.bit_errors.eq(core.errors)),
    "always locked": (lambda: checker("4x4:3x3"), lambda core: core.locked.eq(1)),
    "never locked": (lambda: checker("4x4:3x3", raster=SMALL), lambda core: core.locked.eq(0)),
}


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("name", FAULTS)
def test_a_faulty_port_is_caught(name):
    make, fault = FAULTS[name]
    assert not cross_check_receiver(tampered(make(), fault), stall=True).ok


def test_a_wrong_place_is_named():
    core = Locator("4x4:3x3@csr")
    core.design = design("4x4:3x3@linear")
    first = cross_check_receiver(core).first
    assert first.expected.startswith("(codeword ")
    assert first.expected != first.actual


def lose_the_lock_after(spoiled, monkeypatch):
    run = lock._run

    def faulty(m, length, pulse, broken, name):
        return run(m, spoiled if name.startswith("spoiled") else length, pulse, broken, name)

    monkeypatch.setattr(lock, "_run", faulty)


def test_a_lock_that_is_never_given_up_is_caught(monkeypatch):
    lose_the_lock_after(1000, monkeypatch)
    assert not cross_check_receiver(checker("4x4:3x3")).ok


def test_a_lock_that_noise_drops_is_caught(monkeypatch):
    lose_the_lock_after(2, monkeypatch)
    assert not cross_check_receiver(checker("prbs31", width=64)).ok


@pytest.mark.sweep(every=4)
@pytest.mark.parametrize(
    ("subject", "settings"),
    [
        ("prbs7", {}),
        ("prbs31", {"width": 64, "msb_first": True}),
        ("16x32:3x3", {"width": 7}),
        ("16x32:3x3", {"raster": SMALL, "width": 3}),
        ("7x9:3x2", {}),
        ("3x5:2x4", {}),
        (csr_2d(perfect_factor(3, 2), 3), {}),
    ],
)
def test_the_status_of_each_kind_of_checker(subject, settings):
    assert passes(checker(subject, status=True, **settings)).unchecked == ()


@pytest.mark.parametrize(
    "port", ["beats", "lock_losses", "idle", "first_error_beat", "first_error_bits"]
)
def test_a_faulty_status_port_is_caught(port):
    core = checker("prbs7", width=8, status=True)
    wrong = Signal.like(getattr(core.status, port))
    elaborate = core.elaborate

    def faulty(platform):
        right = getattr(core.status, port)
        setattr(core.status, port, wrong)
        m = elaborate(platform)
        setattr(core.status, port, right)
        m.d.comb += right.eq(wrong >> 1)
        return m

    core.elaborate = faulty
    assert not cross_check_receiver(core).ok


CORES = {
    "lookup": lambda: Lookup("16x32:3x3"),
    "locator": lambda: Locator("16x32:3x3"),
    "raster locator": lambda: RasterLocator("16x32:3x3", SMALL, width=2),
    "checker": lambda: checker("16x32:3x3"),
    "checker with status": lambda: checker("prbs31", width=12, status=True),
    "raster checker": lambda: checker("16x32:3x3", raster=SMALL, width=3),
}


@pytest.mark.sweep(every=3)
@pytest.mark.needs("iverilog", "verilator")
@pytest.mark.parametrize("name", CORES)
def test_the_exported_bench_passes_and_catches_another_code(name):
    def bench():
        subprocess.run(["iverilog", "-g2005", "-o", "x.vvp", "x.v", "x_tb.v"], check=True)
        return subprocess.run(["vvp", "-n", "x.vvp"], capture_output=True, text=True)

    export(CORES[name](), "x.v", testbench=True)
    lint = subprocess.run(["verilator", "--lint-only", "x.v"], capture_output=True, text=True)
    assert (lint.returncode, lint.stderr) == (0, "")
    assert "PASS" in bench().stdout
    Path("x.v").write_text(Path("x.v").read_text().replace(" ^ ", " | "))
    failed = bench()
    assert (failed.returncode != 0, "FAIL" in failed.stdout) == (True, True)


def test_refusals():
    with pytest.raises(DbacError, match="holds no 3x3 window"):
        RasterLocator("16x32:3x3", Raster((0, 0, 2, 9)))
    with pytest.raises(DbacError, match="line buffer"):
        RasterLocator("262144x262144:6x6", Raster())
    with pytest.raises(DbacError, match="one codeword"):
        checker("4x4:3x3", raster=Raster(codewords=range(2)))
    with pytest.raises(DbacError, match="expected a lookup"):
        cross_check_receiver("4x4:3x3")
