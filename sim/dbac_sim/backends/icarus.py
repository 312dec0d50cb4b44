"""Icarus Verilog, on the exported Verilog."""

from pathlib import Path

from dbac_hdl import to_verilog, tools
from dbac_hdl.streams.stream_core import StreamCore

from ..expected.schedule import Script
from .interface import Played
from .verilog import bench, play_bench

WHOLE = 1 << 18
SAMPLE = 1 << 14


def run(hardware: StreamCore, schedule: Script, vcd: Path | None) -> Played:
    tools.command("iverilog")  # refuses at once if there is none
    with tools.scratch() as folder:
        (folder / "design.v").write_text(to_verilog(hardware, probes=True), encoding="utf-8")
        yield from simulate(folder, ["-g2005", "design.v"], hardware, schedule, vcd)


def simulate(
    folder: Path, sources: list[str], hardware: StreamCore, schedule: Script, vcd: Path | None
) -> Played:
    """Compile the bench around a core whose files are in the folder, and play it."""
    (folder / "bench.v").write_text(bench(hardware), encoding="utf-8")
    tools.run("iverilog", ["-s", "bench", "-o", "bench.vvp", *sources, "bench.v"], folder)
    words = [*tools.command("vvp"), "-n", str(folder / "bench.vvp")]
    return play_bench(words, hardware, schedule, vcd)
