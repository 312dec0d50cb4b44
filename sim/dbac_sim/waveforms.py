"""Remakes the example waveforms: ``python -m dbac_sim.waveforms FOLDER``."""

import sys
from pathlib import Path
from typing import NamedTuple

from dbac_hdl import Raster, generator
from dbac_model import DbacError

from .simulate.crosscheck import cross_check
from .traces.diagram import timing_diagram
from .traces.vcd import Trace


class Example(NamedTuple):
    design: str
    transfers: int
    stall: bool = False
    raster: Raster | None = None
    width: int | None = None

    @property
    def title(self) -> str:
        title = self.design
        if self.raster:
            title += " in raster order"
        if self.stall:
            title += " with back-pressure"
        return title


EXAMPLES = {
    "ccr-1d": Example("ccr:4", 20),
    "csr-1d": Example("csr:7", 14, stall=True),
    "csr-2d": Example("4x4:3x3@csr", 16),
    "ccr-2d": Example("4x8:3x4@ccr", 16, stall=True),
    "raster": Example("16x32:3x3", 16, stall=True, raster=Raster((14, 28, 3, 8)), width=4),
}
_DRAWN = range(26)
_ZOOM = -26.0  # some 35 clocks in the window, which is the whole of each example


def remake(folder: Path) -> None:
    """Write a VCD, a GTKWave save file and an SVG timing diagram for each example."""
    for name, example in EXAMPLES.items():
        vcd = folder / f"{name}.vcd"
        hardware = generator(example.design, raster=example.raster, width=example.width)
        result = cross_check(
            example.design,
            cycles=example.transfers,
            stall=example.stall,
            vcd=vcd,
            hardware=hardware,
        )
        if not result.ok:
            raise DbacError(f"{example.design}: {result.first}")
        marks = ["user", "last"] if example.raster else ["last"]
        signals = ["rst", *hardware.probes, "valid", "ready", *marks]
        signals += ["data", "expected", "mismatch"]
        diagram = timing_diagram(vcd, signals, example.title, _DRAWN)
        vcd.with_suffix(".svg").write_bytes(diagram.encode())
        vcd.with_suffix(".gtkw").write_bytes(_save_file(vcd, ["clk", *signals]).encode())


def _save_file(vcd: Path, signals: list[str]) -> str:
    trace = Trace(vcd)
    lines = [
        # GTKWave looks for the dump where it lies relative to the save file, if both paths are
        # absolute. It takes a relative path from the current folder.
        f'[dumpfile] "/waveforms/{vcd.name}"',
        f'[savefile] "/waveforms/{vcd.stem}.gtkw"',
        "[timestart] 0",
        "[size] 1280 720",
        "[sst_expanded] 0",
        f"*{_ZOOM:f} -1",  # and no marker
    ]
    for leaf in signals:
        name = trace.outermost(leaf)
        width = trace.widths[name]
        # The flags: right-justified, and binary or decimal.
        lines.append("@28" if width == 1 or leaf in ("data", "expected") else "@24")
        lines.append(f"{name}[{width - 1}:0]" if width > 1 else name)
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    remake(Path(sys.argv[1]))
