"""Exported checkers on a noisy link. Only the Verilog bench knows what was planted."""

import subprocess
from pathlib import Path

import pytest

from dbac_hdl import Raster, checker, export, generator
from dbac_model import DbacError, csr_2d, design, perfect_factor
from marks import long

BENCH = Path(__file__).with_name("bad_link.v")
FAULTS = ["drop", "zeros", "ones", "inverted", "random", "late", "line"]
LARGE_CELLS = Raster((3, 5, 4, 8), cell=16)

pytestmark = pytest.mark.needs("iverilog")


class Link:
    def __init__(self, subject, **settings):
        self.core = core = checker(subject, status=True, **settings)
        export(generator(subject, **settings), "sender.v", name="sender")
        export(core, "receiver.v", name="receiver")
        self.compile()

    def compile(self):
        words = [f"-Pbad_link.WIDTH={self.core.width}", f"-Pbad_link.LATENCY={self.core.latency}"]
        if "s_axis_tuser" in Path("receiver.v").read_text():
            words.append("-DRASTER")
        files = BENCH, "sender.v", "receiver.v"
        subprocess.run(["iverilog", "-g2005", "-o", "link.vvp", *words, *files], check=True)

    def run(self, *flags, fault=None, **numbers):
        """The numbers that the bench prints, by the first word of their line."""
        if fault:
            numbers["fault"] = FAULTS.index(fault)
        words = [*flags, *(f"+{name}={value}" for name, value in numbers.items())]
        printed = subprocess.check_output(["vvp", "-n", "link.vvp", *words], text=True)
        lines = (line.split() for line in printed.splitlines() if "$finish" not in line)
        return {name: [int(value) for value in values] for name, *values in lines}


def assert_exact(seen, bits, one_in):
    assert seen["rose"][0] >= 0
    assert (seen["kept"], seen["idle"]) == ([1, 0, 0], [1])
    assert seen["counted"] == seen["planted"]
    assert 0.5 < seen["counted"][2] / (bits / one_in) < 1.5


@pytest.mark.parametrize("one_in", [100, 333, 1000])
@pytest.mark.parametrize("width", [1, 8, 64, long(256)])
def test_prbs31_counts_exactly(width, one_in):
    beats = max(30 * one_in // width, 500)
    seen = Link("prbs31", width=width).run(one_in=one_in, beats=beats)
    assert_exact(seen, beats * width, one_in)


# Each with the beats within which a dropped beat must end the lock.
KINDS = {
    "prbs31": ("prbs31", {}, 920),
    "prbs31 in bytes": ("prbs31", {"width": 8}, 125),
    "prbs31 in words": ("prbs31", {"width": 64, "msb_first": True}, 36),
    "prbs7": ("prbs7+invert", {"width": 12}, 64),
    "nonlinear": ("debruijn:9", {"width": 2}, 170),
    "sparse": ("ccr:40", {"width": 8}, 420),
    "2D register": (csr_2d(perfect_factor(3, 2), 3), {}, 100),
    "code": ("16x8:5x4@ccr", {}, 130),
    "code in parts": ("16x32:3x3", {"width": 7}, 400),
    "code with no locator": ("17x257:4x4@pseudorandom", {}, 240),
    "one pseudo-random array": ("31x33:5x2", {}, 100),
    "raster": ("16x32:3x3", {"raster": Raster((3, 5, 9, 20))}, 30),
    "large cells": ("16x32:3x3", {"raster": LARGE_CELLS, "width": 4}, 42),
}


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("kind", KINDS)
def test_at_one_in_a_hundred_it_counts_exactly_and_a_slip_drops_the_lock(kind):
    subject, settings, bound = KINDS[kind]
    link = Link(subject, **settings)
    beats = max(4000 // link.core.width, 300)
    seen = link.run(one_in=100, beats=beats, fault="drop")
    assert_exact(seen, beats * link.core.width, 100)
    assert 0 < seen["fell"][0] <= bound
    assert seen["losses"] == [1]
    assert seen["back"][0] > 0


@pytest.mark.sweep
@pytest.mark.parametrize(
    "kind", ["prbs31 in words", "prbs7", "one pseudo-random array", "raster", "large cells"]
)
def test_a_worthless_stream_neither_keeps_nor_earns_the_lock(kind):
    subject, settings, _ = KINDS[kind]
    link = Link(subject, **settings)
    for fault in "zeros", "ones", "inverted", "random":
        assert link.run(fault=fault, one_in=100, patience=2000)["fell"][0] > 0, fault
        assert link.run("+broken", fault=fault, one_in=100, patience=1000)["rose"] == [-1], fault


def test_a_dead_line_is_told_from_the_sparsest_stretch_of_a_prbs():
    register = design("prbs31")
    sparse = register.starting_at((0,) * 30 + (1,)).advanced(2**31 - 1 - 400)
    assert sparse.bits(720)[400:].mean() < 0.12
    seen = Link(sparse, width=8).run(beats=5, fault="zeros")
    assert 0 < seen["fell"][0] <= 125


@pytest.mark.parametrize(("fault", "bound"), [("late", 1500), ("line", 2100)])  # 152 edges; a frame
def test_large_cells_do_not_hide_late_pixels_or_a_lost_line(fault, bound):
    link = Link("16x32:3x3", raster=LARGE_CELLS, width=4)
    assert 0 < link.run(fault=fault, one_in=100)["fell"][0] <= bound


def test_a_start_that_is_far_off_is_not_lost_to_noise():
    link = Link("17x61681:4x10@pseudorandom")
    assert link.core.period > 2**30
    assert all(link.run(one_in=100, seed=seed, patience=3000)["rose"][0] > 0 for seed in range(8))


def test_a_frame_whose_beats_are_all_alike():
    link = Link("16x32:3x3", raster=Raster((3, 5, 1, 8)), width=8)
    assert link.core.still
    assert_exact(link.run(one_in=100, beats=500), 4000, 100)
    for fault in "zeros", "ones":
        assert link.run("+broken", fault=fault, patience=500)["rose"] == [-1]


def test_the_bench_catches_a_checker_that_undercounts():
    link = Link("prbs31", width=64)
    text = Path("receiver.v").read_text()
    Path("receiver.v").write_text(text.replace(" + ", " | "))
    link.compile()
    seen = link.run(one_in=100, beats=300)
    assert seen["counted"][2] < seen["planted"][2]


@pytest.mark.parametrize(
    ("subject", "settings"),
    [
        (design("prbs7").starting_at((0,) * 7), {}),
        (design("prbs7+invert").starting_at((0,) * 7), {"width": 8}),
        (design("lfsr:8,6,5,4+xnor").starting_at((1,) * 8), {}),
        (design("galois:16:0xB400").starting_at((0,) * 16), {}),
        ("fsr:5:x1*x2", {}),
        ("pcr:1", {}),
        ("262144x262144:6x6", {"raster": Raster((0, 0, 2, 2), cell=8)}),
        ("16x32:3x3", {"raster": Raster((3, 5, 1, 1)), "width": 3}),
    ],
)
def test_a_constant_stream_has_no_checker(subject, settings):
    with pytest.raises(DbacError, match="dead line"):
        checker(subject, **settings)
