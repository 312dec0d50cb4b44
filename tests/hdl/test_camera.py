"""A raster generator wired to a raster locator gives back every window's own place."""

import numpy as np
import pytest
from amaranth import Module
from amaranth.lib import wiring

from dbac_hdl import Raster, RasterLocator, generator, to_verilog
from dbac_model import design
from dbac_sim.backends import cxxrtl
from dbac_sim.expected.schedule import Stimulus
from marks import long


class Camera(wiring.Component):
    """The link between the two is open while ``link_valid`` is high."""

    role = "camera"

    def __init__(self, code, raster):
        self.source, self.locator = generator(code, raster=raster), RasterLocator(code, raster)
        position = self.locator.signature.members["position"]
        super().__init__({"link_valid": wiring.In(1), "position": position})

    def elaborate(self, platform):
        m, sent, received = Module(), self.source.stream, self.locator.columns
        m.submodules += [self.source, self.locator]
        wiring.connect(m, self.locator.position, wiring.flipped(self.position))
        m.d.comb += [
            received.payload.eq(sent.payload),
            received.valid.eq(sent.valid & self.link_valid),
            sent.ready.eq(received.ready & self.link_valid),
        ]
        return m


@pytest.mark.long
@pytest.mark.needs("c++")
@pytest.mark.parametrize(
    ("text", "region"),
    [("256x256:4x4", (0, 0, 259, 259)), long("262144x262144:6x6", (261900, 130900, 480, 640))],
)
def test_every_window_under_stalls(text, region):
    code, (top, left, height, width) = design(text), region
    (n, m), clocks = code.window, 3 * height * width
    link, ready = (np.random.default_rng(1).random((2, clocks)) < 0.75).astype(np.uint8)
    idle = np.zeros(clocks, np.uint8)
    script = Stimulus(idle, link, ready, idle, idle, {"": idle}, idle).split(1 << 14)
    played = cxxrtl.run(Camera(code, Raster(region)), script, None)
    data = np.concatenate([seen.data[(seen.valid & x.ready) == 1] for x, seen in played])
    words = data.astype(np.int64) @ (1 << (8 * np.arange(data.shape[1])))

    rows, columns = np.indices((height - n + 1, width - m + 1))
    marks = ((rows == 0) & (columns == 0)) + 2 * (columns == width - m)
    places = ((top + rows) % code.rows) + ((left + columns) % code.columns) * code.rows
    expected = (places + marks * code.rows * code.columns).ravel()
    assert len(words) > len(expected)  # into the next frame
    assert np.array_equal(words, np.resize(expected, len(words)))


def test_the_line_buffer_asks_for_block_ram():
    text = to_verilog(RasterLocator("256x256:4x4", Raster()))
    assert '(* ram_style = "block" *)\n  reg [2:0] ' in text
