"""Verilator 5, on the exported Verilog."""

from pathlib import Path

from dbac_hdl import to_verilog, tools
from dbac_hdl.exporting.pins import Pins
from dbac_hdl.streams.stream_core import StreamCore

from ..expected.schedule import Script
from .cache import cached
from .interface import Played
from .verilog import bench, play_bench

WHOLE = 1 << 23
SAMPLE = 1 << 18

_TRACED_BITS = 256  # by default, Verilator leaves any wider signal out of a trace


def run(hardware: StreamCore, schedule: Script, vcd: Path | None) -> Played:
    version = tools.run("verilator", ["--version"], Path())
    sources = {"bench.v": bench(hardware), "design.v": to_verilog(hardware, probes=True)}
    options = ["--binary", "-j", "0", "--top-module", "bench", "-o", "model"]
    if vcd:
        pins = Pins(hardware)
        widest = max(8 * pins.data_bytes, 8 * pins.given_bytes, _TRACED_BITS)
        options += ["--trace", "--trace-max-width", str(widest)]

    def make(folder: Path) -> Path:
        for name, text in sources.items():
            (folder / name).write_text(text, encoding="utf-8")
        tools.run("verilator", [*options, *sources], folder)
        return folder / "obj_dir" / "model"

    model = cached([version, *options, *sources.values()], make)
    return play_bench([str(model)], hardware, schedule, vcd)
