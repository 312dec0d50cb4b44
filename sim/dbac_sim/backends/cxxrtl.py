"""CXXRTL: the core compiled to C++, with the clock loop in C++ too."""

from importlib.resources import files
from pathlib import Path

from dbac_hdl import tools
from dbac_hdl.exporting.pins import Pins
from dbac_hdl.streams.stream_core import StreamCore
from dbac_model.ints import Bits

from ..expected.schedule import Samples, Script
from .bench import Bench
from .cache import cached
from .interface import Played
from .process import Records, play

WHOLE = 1 << 26
SAMPLE = 1 << 20

_RUNTIME = "+/include/backends/cxxrtl/runtime"
_HEADERS = ("cxxrtl/cxxrtl.h", "cxxrtl/cxxrtl_vcd.h", "cxxrtl/capi/cxxrtl_capi.h")


def run(hardware: StreamCore, schedule: Script, vcd: Path | None) -> Played:
    words = [str(compiled(hardware, tracing=vcd is not None))]
    if vcd:
        words.append("vcd")
    pins = Pins(hardware)
    return play(words, schedule, Records(pins.given_bytes, 1 + pins.data_bytes, _parse), vcd)


def _parse(rows: Bits) -> Samples:
    """A row's first byte has valid in bit 0 and the flags above it. The data follows."""
    return Samples(valid=rows[:, 0] % 2, last=rows[:, 0] // 2, data=rows[:, 1:].copy())


def compiled(hardware: StreamCore, *, tracing: bool) -> Path:
    """The program of ``driver.cc`` around the core. For a trace it keeps every signal's name."""
    bench = Bench(hardware)
    ports = [bench.domain.clk, bench.domain.rst, bench.strobe, bench.ready, bench.expected]
    ports += [bench.judged, bench.valid, bench.data, bench.mismatch, *bench.flags]
    if len(bench.given):
        ports.append(bench.given)
    netlist = tools.netlist(bench, ports, "bench")
    driver = files(__package__).joinpath("driver.cc").read_text(encoding="utf-8")

    # Yosys copies out its own headers, wherever it keeps them.
    script = [f"write_file {name} {_RUNTIME}/{name}" for name in _HEADERS]
    if tracing:
        script.append("write_cxxrtl -g4 model.cc")
    else:
        script += ["proc -norom", "flatten", "opt -purge", "write_cxxrtl -g0 model.cc"]
    options = [
        "-std=c++14",
        "-O1" if tracing else "-O2",
        "-DCXXRTL_NDEBUG",
        "-I.",
        f"-DBYTES={bench.pins.data_bytes}",
        f"-DGIVEN={bench.pins.given_bytes}",
        f"-DSTROBE=p_{bench.strobe.name}",
    ]

    def make(folder: Path) -> Path:
        (folder / "cxxrtl" / "capi").mkdir(parents=True)
        (folder / "driver.cc").write_text(driver, encoding="utf-8")
        tools.yosys(folder, netlist, *script)
        tools.run("c++", [*options, "driver.cc", "-o", "model"], folder)
        return folder / "model"

    return cached(["cxxrtl", netlist, driver, str(tracing), *tools.command("c++")], make)
