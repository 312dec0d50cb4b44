"""A kind of design added from outside: a class, a component and a row, with public names alone."""

import subprocess
from pathlib import Path

import pytest
from amaranth import Cat, Module, Signal

from dbac_hdl import Family, Generator, Raster, add_family, checker, export, generator
from dbac_model import Code, DbacError, OwnCores, Size, Step, decode, prove_code
from dbac_sim import check, cross_check, cross_check_receiver, prove


class Ring(Code):
    """The one row 0011, in which each pair of cells occurs once."""

    shape = Size(1, 4, 1, 2)
    steps = (Step("ring", shape, "the row 0011"),)
    _own_cores = OwnCores(
        "a Johnson counter", no_columns=None, no_raster=None, no_lookup=None, no_locator=None
    )

    def _cells(self, codeword, row, column):
        return column >> 1

    def _locate(self, window):
        left, right = window.column(0), window.column(1)
        return left & 0, left & 0, (left << 1) | (left ^ right)


class RingGenerator(Generator):
    """A Johnson counter of two cells. ``stuck`` plants a fault."""

    def __init__(self, design, stuck=False):
        super().__init__(design, width=1, latency=1, seek_bits=None)
        self.stuck = stuck

    def elaborate(self, platform):
        m = Module()
        out = self.stream
        cells = Signal(2)
        m.d.sync += out.valid.eq(1)
        with m.If(out.valid & out.ready):
            m.d.sync += cells.eq(Cat(cells[1], ~cells[0]))
        m.d.comb += out.payload.data.eq(1 if self.stuck else cells[0])
        m.d.comb += out.payload.last.eq(cells == 0b01)
        return m


class RingFamily(Family):
    def generator(self, design, beats, seek):
        if seek:
            raise DbacError("a ring has one codeword, and nothing to seek")
        return RingGenerator(design)


add_family(Ring, RingFamily())


def test_it_is_simulated_and_its_trace_is_checked():
    result = cross_check(Ring(), cycles=40, stall=True, vcd="ring.vcd")
    assert (result.ok, result.cycles) == (True, 40)
    checked = check(Ring(), "ring.vcd")
    assert (checked.ok, checked.cycles) == (True, 40)


def test_a_fault_in_its_core_fails_both():
    faulty = RingGenerator(Ring(), stuck=True)
    assert not cross_check(Ring(), cycles=40, vcd="ring.vcd", hardware=faulty).ok
    assert not check(Ring(), "ring.vcd").ok


@pytest.mark.needs("iverilog")
def test_it_is_exported_with_a_bench_that_passes():
    files = export(Ring(), "ring.v", testbench=True)
    assert "ring" in Path("ring.v").read_text().splitlines()[0]
    subprocess.run(["iverilog", "-o", "bench", *files], check=True)
    assert "PASS" in subprocess.run(["vvp", "bench"], capture_output=True, text=True).stdout


@pytest.mark.slow
def test_it_gets_a_checker_and_a_raster_with_no_more_code():
    assert cross_check_receiver(checker(Ring()), stall=True).ok
    assert cross_check(Ring(), raster=Raster((0, 0, 2, 6), cell=2)).ok


@pytest.mark.slow
def test_it_is_proved_and_decoded():
    assert prove_code(Ring()).ok
    assert prove(Ring()).complete
    assert decode(Ring(), [[1, 0]]).match.column == 3


def test_its_own_refusal_reaches_the_caller():
    with pytest.raises(DbacError, match="nothing to seek"):
        generator(Ring(), seek=True)
