"""Edge cases, on a screen small enough for Amaranth's own simulator."""

import numpy as np
import pytest
from amaranth import Module
from amaranth.lib import wiring
from amaranth.sim import Simulator

import monitor
from dbac_hdl import Raster
from dbac_hdl.boards.video.modes import MODES, Axis, Mode
from dbac_hdl.boards.video.scanout import Scanout
from dbac_hdl.boards.video.screen import Screen
from dbac_model import design

TINY = Mode(1.0, Axis(2, 3, 12, 1), Axis(1, 2, 7, 1), sync_level=0)
MODELINE = 1.0, (12, 13, 15, 18), (7, 8, 9, 11), 0
FRAME = 18 * 11
CODE = design("16x8:5x4@ccr")


def watch(top, scanout, frames, feed=None):
    samples = []

    async def bench(ctx):
        ports = scanout.hsync, scanout.vsync, scanout.colour, scanout.visible
        for _ in range(frames * FRAME + 10):
            samples.append((await ctx.tick().sample(*ports))[2:])

    simulator = Simulator(top)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    if feed:
        simulator.add_testbench(feed, background=True)
    simulator.run()
    hsync, vsync, white, visible = np.array(samples).T
    return monitor.frames(MODELINE, hsync, vsync, white, visible)[..., 0]


def enlarged(cells, cell):
    pixels = np.pad(cells.repeat(cell, 1).repeat(cell, 2), ((0, 0), (0, 7), (0, 12)))
    return pixels[:, :7, :12]


@pytest.mark.parametrize(
    ("cell", "height", "width"),
    [(1, 7, 12), (1, 1, 1), (2, 4, 6), (2, 3, 1), (3, 1, 4), (5, 2, 3), (11, 1, 2), (100, 1, 1)],
)
def test_cells_of_any_size(cell, height, width):
    screen = Screen.showing(CODE, TINY, Raster((3, 6, height, width), range(4094, 4097), cell))
    m = Module()
    m.submodules.source = source = screen.source()
    m.submodules.scanout = scanout = Scanout(TINY, height, width, cell)
    wiring.connect(m, source.stream, scanout.cells)
    wanted = enlarged(CODE.tiles(range(4094, 4097), 3, 6, height, width), cell)
    assert wanted.any()
    assert np.array_equal(watch(m, scanout, 4), wanted[[0, 1, 2, 0]])


@pytest.mark.parametrize("slip", ["lost", "extra", "late", "midway"])
def test_a_stream_that_slips_comes_right(slip):
    cells = np.random.default_rng(2).integers(2, size=(5, 4, 6))
    beats = [{"data": int(x), "user": i % 24 == 0} for i, x in enumerate(cells.ravel())]
    beats = {
        "lost": beats[:9] + beats[12:],
        "extra": beats[:9] + beats[5:],
        "late": beats[:9] + [None] * 40 + beats[9:],
        "midway": beats[1:24] * 3 + beats[24:],  # more than the blanking can drop
    }[slip]
    scanout = Scanout(TINY, 4, 6, 2)

    async def feed(ctx):
        for beat in beats:
            ctx.set(scanout.cells.valid, beat is not None)
            ctx.set(scanout.cells.payload, beat or {})
            while not (await ctx.tick().sample(scanout.cells.ready))[2] and beat:
                pass

    seen = watch(scanout, scanout, 4, feed)
    assert not np.array_equal(seen[0], enlarged(cells, 2)[0])
    assert np.array_equal(seen[1:], enlarged(cells, 2)[1:4])


@pytest.mark.parametrize(
    ("cell", "size"), [(1, (480, 640)), (4, (120, 160)), (7, (69, 92)), (4096, (1, 1))]
)
def test_the_default_region_fills_the_screen(cell, size):
    assert Screen.showing(CODE, MODES["640x480"], Raster(cell=cell)).region == (0, 0, *size)
