"""The flags that choose a core."""

import re
from pathlib import Path

import numpy as np
import pytest

from dbac_model import design

RASTER = "--raster", "--region", "250,252,9,11"


def test_a_frame_is_written_as_generate_gives_it(dbac):
    done = dbac("simulate", "256x256:4x4", *RASTER, "--cell", 2, "--width", 4, "-o", "frame.npy")
    cells = design("256x256:4x4").tile(0, 250, 252, 9, 11)
    assert (done.status, done.out.startswith("ok: the raster generator of")) == (0, True)
    assert np.array_equal(np.load("frame.npy"), cells.repeat(2, 0).repeat(2, 1)[None])


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(
    ("flags", "module", "ports"),
    [
        (RASTER, "generator", {"m_axis_tuser", "m_axis_tlast"}),
        (["--lookup"], "lookup", {"position_row", "cell_payload"}),
        (["--locator"], "locator", {"window_payload", "position_row"}),
        (["--locator", *RASTER], "locator", {"s_axis_tuser", "position_first"}),
        (["--checker", "--width", 32], "checker", {"s_axis_tdata", "locked"}),
        (["--checker", *RASTER], "checker", {"s_axis_tuser", "errors"}),
        (["--checker", "--status", *RASTER], "checker", {"beats", "lock_losses", "idle"}),
    ],
)
def test_each_core_exports_and_simulates(dbac, flags, module, ports):
    assert dbac("export", "256x256:4x4", *flags, "-o", "x.v", "--testbench").status == 0
    listed = re.search(rf"module dbac_{module}\s*\((.*?)\);", Path("x.v").read_text(), re.DOTALL)
    assert ports <= set(re.findall(r"\w+", listed[1]))
    assert f"dbac_{module} dut" in Path("x_tb.v").read_text()
    facts = dbac("simulate", "256x256:4x4", *flags, "--cycles", 50, "--stall", "--json").json
    assert (facts["ok"], facts["core"]) == (True, module)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["prbs7", "--raster"], "not for a register"),
        (["prbs7", "--lookup"], "not for a register"),
        (["4x4:3x3", "--lookup", "--locator"], "stands alone"),
        (["4x4:3x3", "--locator", "--width", 2], "add --raster"),
        (["4x4:3x3", "--cell", 2], "go with --raster"),
        (["4x4:3x3", "--raster", "--cell", 0], "--cell"),
        (["4x4:3x3", "--raster", "--seek"], "no seek port"),
        (["4x4:3x3", "--codewords", 3], "frames of --raster"),
        (["4x4:3x3@csr+lift-odd+join", "--raster"], "step 3 (join)"),
        (["262144x262144:6x6"], "--raster"),
        (["prbs7", "--status"], "goes with --checker"),
        (["prbs7", "--checker", "--state", "0x0"], "dead line"),
        (["262144x262144:6x6", "--checker", "--raster", "--region", "0,0,2,2"], "dead line"),
        (["prbs7", "--name", "clk"], "one of its ports"),
        (["prbs7", "--name", "aresetn", "--aresetn"], "one of its ports"),
        (["prbs7", "--checker", "--status", "--name", "idle"], "one of its ports"),
    ],
)
def test_refusals(dbac, words, said):
    assert dbac("export", *words, "-o", "x.v").refused(said)
    assert not Path("x.v").exists()
