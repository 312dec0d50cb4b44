"""One run of Yosys, nextpnr and the packer, and the figures that they report."""

import json
import os
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from amaranth import Elaboratable
from amaranth.build import Platform

from dbac_model import DbacError

from .. import tools
from .platforms import clock_mhz, required_tools

# The cells of the iCE40, the ECP5 and Gowin's families.
_LUT = re.compile(r"SB_LUT4|LUT[1-6]|ALU")
_TWO_LUTS = re.compile(r"CCU2C")
_FLIP_FLOP = re.compile(r"SB_DFF.*|TRELLIS_FF|DFF.*")
_RAM = re.compile(r"SB_RAM.*|SB_SPRAM.*|P?DP16KD|PDPW16KD|(p?ROM|SP|S?DP)(X9)?B?")

# A line of nextpnr's log, such as "ICESTORM_LC:  1500/ 1280   117%".
_USE = re.compile(r"(\w+): +(\d+)/ *(\d+) +\d+%")


@dataclass(frozen=True)
class Figures:
    """Cells after synthesis, and the clock rate after routing. None if the toolchain has none."""

    luts: int | None = None
    flip_flops: int | None = None
    block_rams: int | None = None
    fmax_mhz: float | None = None


def has_open_flow(platform: Platform) -> bool:
    """Whether Yosys and nextpnr build for it, which ``run_flow`` needs."""
    return any(tool.startswith("nextpnr") for tool in required_tools(platform))


def lacks_dfu_suffix(platform: Platform) -> bool:
    """Whether the board's last step, which only labels the finished bitstream, is left out."""
    is_installed = os.environ.get("DFU_SUFFIX") or shutil.which("dfu-suffix")
    return "dfu-suffix" in required_tools(platform) and not is_installed


def run_flow(
    platform: Platform,
    top: Elaboratable,
    folder: Path,
    *,
    core_only: bool = False,
    mhz: float | None = None,
    seed: int = 1,
) -> Figures:
    """Build ``top`` in a folder, for the board's clock rate unless ``mhz`` is given.

    With ``core_only``, the cells of its submodule ``core`` are counted, and nothing is packed.
    """
    plan = platform.prepare(top, "top")
    plan.files["top.ys"] = _counting(plan.files["top.ys"], keep_core=core_only)
    plan.extract(folder)
    steps = json.loads((folder / "build_top.json").read_text())["commands"]
    for tool, *arguments in steps:
        if tool.startswith("nextpnr"):
            rate = mhz or clock_mhz(platform)
            _place(tool, [*arguments, "--freq", str(rate), "--seed", str(seed)], folder)
            if core_only:
                break
        elif tool != "dfu-suffix" or not lacks_dfu_suffix(platform):
            tools.run(tool, arguments, folder)
    return _figures(folder, "\\top.core" if core_only else "\\top")


def _counting(script: str, *, keep_core: bool) -> str:
    """Amaranth's Yosys script, made to count cells. Some boards do not pass on its overrides."""
    if keep_core:
        read = "read_rtlil top.il\n"
        script = script.replace(read, read + "setattr -mod -set keep_hierarchy 1 top.core\n")
    return script + "\ntee -q -o stat.json stat -json\n"


def _place(tool: str, arguments: list[str], folder: Path) -> None:
    if tool == "nextpnr-gowin":  # its successor, nextpnr-himbaechel, takes these another way
        for option in "family", "cst":
            at = arguments.index(f"--{option}")
            arguments[at : at + 2] = ["--vopt", f"{option}={arguments[at + 1]}"]
    try:
        tools.run(tool, [*arguments, "--report", "report.json", "--timing-allow-fail"], folder)
    except tools.ToolError:
        log = folder / "top.tim"
        if log.exists():
            _require_fit(log.read_text())
        raise


def _require_fit(log: str) -> None:
    for cell, used, available in _USE.findall(log):
        lacking = int(used) - int(available)
        if lacking > 0:
            raise DbacError(
                f"the design does not fit: it needs {used} {cell} and the FPGA has {available}, "
                f"{lacking} too few; take a larger board or fewer rows"
            ) from None


def _figures(folder: Path, module: str) -> Figures:
    if not (folder / "report.json").exists():
        return Figures()
    modules = json.loads((folder / "stat.json").read_text())["modules"]
    cells = modules[module]["num_cells_by_type"]
    clocks = json.loads((folder / "report.json").read_text())["fmax"].values()
    return Figures(
        luts=_count(cells, _LUT) + 2 * _count(cells, _TWO_LUTS),
        flip_flops=_count(cells, _FLIP_FLOP),
        block_rams=_count(cells, _RAM),
        fmax_mhz=min((round(clock["achieved"], 1) for clock in clocks), default=None),
    )


def _count(cells: Mapping[str, int], kind: re.Pattern[str]) -> int:
    return sum(number for cell, number in cells.items() if kind.fullmatch(cell))
