"""Icarus Verilog, on the iCE40 cells that Yosys synthesises the core into."""

from pathlib import Path

from dbac_hdl import to_rtlil, tools
from dbac_hdl.streams.stream_core import StreamCore

from ..expected.schedule import Script
from .icarus import simulate
from .interface import Played

WHOLE = 1 << 16
SAMPLE = 1 << 12


def run(hardware: StreamCore, schedule: Script, vcd: Path | None) -> Played:
    tools.command("iverilog")  # refuses at once if there is none
    with tools.scratch() as folder:
        tools.yosys(
            folder,
            to_rtlil(hardware),
            f"synth_ice40 -top dbac_{hardware.role}",
            "splitnets",
            "opt_clean -purge",
            "write_verilog -noattr netlist.v",
            "write_file cells.v +/ice40/cells_sim.v",
        )
        sources = ["-g2012", "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "cells.v", "netlist.v"]
        yield from simulate(folder, sources, hardware, schedule, vcd)
