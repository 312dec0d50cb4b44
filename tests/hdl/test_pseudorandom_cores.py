"""The linear 2D registers of pseudo-random array codes, and their checkers."""

import re

import numpy as np
import pytest
from amaranth.sim import Simulator
from hypothesis import given, settings
from hypothesis import strategies as st

from dbac_hdl import Locator, Lookup, Raster, RasterLocator, checker, generator, to_verilog
from dbac_model import DbacError, design
from dbac_sim import cross_check, cross_check_receiver
from strategies import rasters

TORUS = "256595x267813:6x6@pseudorandom:0x14bca882f1"
PAGES = "1095x2071:6x6@pseudorandom:0x1e9453b09d"
# Products of two, three and eight factors; the last has one codeword in a run.
PRODUCTS = ["3x7:2x6", "7x9:3x6@pseudorandom:0x72c23", "15x17:8x8@pseudorandom:0x175e9197cd9b7ba59"]
SMALL = ["3x5:2x2", "13x45:3x4", "9x1:6x1", "1x5:1x4", "3x1:2x1", *PRODUCTS[:2]]
TOOLS = {"cxxrtl": "c++", "icarus": "iverilog", "verilator": "verilator", "netlist": "iverilog"}
BACKENDS = [pytest.param(name, marks=pytest.mark.needs(tool)) for name, tool in TOOLS.items()]


@pytest.mark.parametrize(
    "text", ["7x9:3x2", "17x257:4x4", "255x257:4x4", "13x45:3x4", "3x7:2x6", "9x1:6x1"]
)
def test_whole_codes(text):
    result = cross_check(text, stall=text != "17x257:4x4")
    assert (result.ok, result.sampled) == (True, False)
    assert result.witnesses == ("closed form", "stepped register")
    assert result.windows.distinct == result.windows.possible == result.cycles * design(text).rows


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("text", "first"),
    [
        *(("13x45:3x4", first) for first in (1, 6)),
        *(("3x7:2x6", first) for first in (2, 100, 194)),
        *((PRODUCTS[1], first) for first in (64, 4159)),
        (PRODUCTS[2], 2**40 // 255),
        (PRODUCTS[2], 2**64 // 255 - 1),
        ("9x1:6x1", 5),
        ("109x133:6x6", 4_000_000),
    ],
)
def test_a_seek_and_the_codewords_after_it(text, first):
    code = design(text)
    hardware, cycles = generator(code, seek=True), min(3 * code.columns + 2, 140)
    wide = range(first, code.size)
    result = cross_check(code, hardware=hardware, codewords=wide, cycles=cycles, stall=True)
    assert result.ok, result.first


@pytest.mark.parametrize("text", ["13x45:3x4", "3x7:2x6", "9x1:6x1", "3x5:2x2"])
def test_seeks_at_any_time_and_to_any_number_go_round_the_code(text):
    code, rng = design(text), np.random.default_rng(0)
    hardware = generator(code, seek=True)
    out, most = hardware.stream, (1 << len(hardware.seek.payload)) - 1

    async def bench(ctx):
        ctx.set(out.ready, 1)
        for target in code.size - 1, most, int(rng.integers(code.size)):
            for value, clocks in (most // 2, int(rng.integers(20))), (target, hardware.latency):
                ctx.set(hardware.seek.payload, value)
                ctx.set(hardware.seek.valid, 1)
                await ctx.tick()
                ctx.set(hardware.seek.valid, 0)
                for _ in range(clocks):
                    await ctx.tick()
            for column in code.stream(target * code.columns, 2 * code.columns + 3):
                assert ctx.get(out.valid)
                assert ctx.get(out.payload.data) == int.from_bytes(column.tobytes(), "little")
                await ctx.tick()

    simulator = Simulator(hardware)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()


@settings(max_examples=15)
@given(st.data(), st.sampled_from([*SMALL, PAGES]), st.integers(1, 9), st.booleans())
def test_any_region_cell_and_width(data, text, width, msb_first):
    raster = data.draw(rasters(code := design(text)))
    hardware = generator(code, raster=raster, width=width, msb_first=msb_first)
    cycles = min(2 * hardware.beats.frames * hardware.beats.per_codeword + 3, 200)
    result = cross_check(code, hardware=hardware, cycles=cycles, stall=True, resets=[3])
    assert result.ok, result.first


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("sides", [(1, 1), (2, 1), (1, 3), (3, 2)])
@pytest.mark.parametrize(("text", "first"), [("3x7:2x6", 1), (PRODUCTS[1], 60), (PAGES, 30293)])
def test_the_shortest_lines_and_frames(text, first, sides):
    raster = Raster((5, 6, *sides), range(first, first + 10))
    assert cross_check(text, raster=raster, cycles=12 * sides[0] * sides[1]).ok


def test_the_frame_is_the_tile():
    region, code = (-7, -9, 12, 20), design(TORUS)
    result = cross_check(code, raster=Raster(region, cell=3), width=8, output="frame.npy")
    assert (result.ok, result.located > 0) == (True, True)
    assert np.array_equal(np.load("frame.npy")[0], np.kron(code.tile(0, *region), np.ones((3, 3))))


@pytest.mark.parametrize("step", ["right", "down"])
def test_a_wrong_tap_is_caught(step):
    hardware = generator(TORUS, raster=Raster((5, 6, 4, 50)))
    getattr(hardware.register, step).columns[-1] ^= 1 << 20
    assert cross_check(TORUS, hardware=hardware).mismatches


@pytest.mark.sweep("icarus")
@pytest.mark.parametrize("backend", BACKENDS)
def test_the_other_back_ends(backend):
    how = {"backend": backend, "stall": True, "resets": [5]}
    assert cross_check(TORUS, raster=Raster((-3, -4, 9, 13)), cycles=300, **how).ok


@pytest.mark.needs("iverilog")
def test_no_unknown_bit_outlasts_a_reset():
    assert cross_check("3x7:2x6", codewords=range(2, 7), backend="icarus", resets=[5]).ok
    assert cross_check_receiver(checker("7x9:3x2"), backend="icarus", stall=True).ok


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("7x9:3x2", {}),
        ("31x33:5x2", {"msb_first": True}),
        ("27x9709:6x3", {}),
        ("7x9:3x2", {"width": 3}),
        ("3x5:2x4", {}),
        (TORUS, {"raster": Raster((-3, -4, 9, 13)), "width": 4}),
    ],
)
def test_checkers_lock_count_and_lock_again(text, settings):
    result = cross_check_receiver(checker(text, **settings), stall=True)
    assert (result.ok, result.unchecked) == (True, ()), result.first


@pytest.mark.parametrize("level", [0, 127])
def test_a_dead_line_gives_no_lock(level):
    core = checker("7x9:3x2")

    async def bench(ctx):
        ctx.set(core.columns.valid, 1)
        ctx.set(core.columns.payload.data, level)
        for _ in range(2 * core.patience(from_reset=True)):
            await ctx.tick()
            assert not ctx.get(core.locked)

    simulator = Simulator(core)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()


def test_the_element_is_one_named_register():
    text = to_verilog(generator(TORUS, raster=Raster((0, 0, 8, 8))))
    assert re.findall(r"reg (\S+) \S*element\b", text) == ["[35:0]"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (Lookup, "no lookup: in a pseudo-random array"),
        (Locator, "no locator: .* logarithm"),
        (lambda text: RasterLocator(text, Raster((0, 0, 9, 9))), "no locator"),
        (generator, "a column of 256595 bits .* --raster has no such limit"),
        (checker, "a column of 256595 bits"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(DbacError, match=cause):
        make(TORUS)
