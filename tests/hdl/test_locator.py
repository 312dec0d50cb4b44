import subprocess

import numpy as np
import pytest
from amaranth.sim import Simulator

from dbac_hdl import Locator
from dbac_model import DbacError, design
from dbac_model.ints import to_word

CODES = ["4x4:3x3@csr", "4x8:3x4@ccr", "8x4:4x2@ccr", "16x4:6x2@ccr", "64x4:8x2@ccr", "4x2:3x1@ccr"]
CODES += ["8x8:5x7@csr", "32x16:20x8@ccr", "16x16:7x15@csr", "4x4:3x3@csr:0001/0111"]


def located(locator, windows, rng=None):
    """The positions that come out, and the clocks that they take."""
    found, clocks = [], 0

    async def bench(context):
        nonlocal clocks
        source, sink, sent = locator.window, locator.position, 0
        while len(found) < len(windows):
            context.set(source.valid, sent < len(windows) and (not rng or rng.random() < 0.7))
            context.set(source.payload, to_word(windows[sent % len(windows)].T.ravel()))
            context.set(sink.ready, not rng or rng.random() < 0.7)
            moved = (source.valid & source.ready, sink.valid & sink.ready, sink.payload)
            _, _, took, gave, place = await context.tick().sample(*moved)
            found.extend([(place.codeword, place.row, place.column)] * gave)
            sent, clocks = sent + took, clocks + 1

    simulator = Simulator(locator)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return found, clocks


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("text", CODES)
def test_one_window_a_clock_as_the_model_locates_it(text):
    code, locator = design(text), Locator(text)
    windows = np.random.default_rng(1).integers(0, 2, (100, *code.window), np.uint8)
    found, clocks = located(locator, windows)
    assert found == [code.locate(window) for window in windows]
    assert clocks == 100 + locator.latency


def test_every_window_under_stalls():
    code = design("4x4:3x3@csr")
    windows = ((np.arange(512)[:, None] >> np.arange(9)) & 1).reshape(-1, 3, 3).astype(np.uint8)
    found, _ = located(Locator(code), windows, np.random.default_rng(1))
    assert found == [code.locate(window) for window in windows]


@pytest.mark.needs("verilator")
@pytest.mark.parametrize("part", ["locator", "checker"])
def test_export(dbac, part):
    assert dbac("export", "16x8:5x4@ccr", f"--{part}", "-o", "x.v").status == 0
    subprocess.run(["verilator", "--lint-only", "--top-module", f"dbac_{part}", "x.v"], check=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("4x4:3x3@csr+transpose+join", "by a search"), ("ccr:4", "not for a register")],
)
def test_other_designs_are_refused(text, cause):
    with pytest.raises(DbacError, match=cause):
        Locator(text)
