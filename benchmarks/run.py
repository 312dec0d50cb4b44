"""Measures each job beside its baseline, and prints the tables of docs/reference/performance.md.

make bench
python benchmarks/run.py [TABLE ...]

The tables are commands, streaming, rates, proofs, captures and growth.
"""

import compileall
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import dbac, head, job, medians, memory, python, rate, ratio, row, seconds

TORI = "4096x8192:5x5", "262144x262144:6x6", "4294967296x4294967296:8x8"
ODD_6X6, ODD_8X8 = "256595x267813:6x6", "3570783445x5166021507:8x8"
PAGES, CCR = "1024x1024:6x6", "16x8:5x4@ccr"
LONG_RUN = 10**8  # clock cycles


def window(side):
    return "/".join(("0110101" * 3)[i : i + side] for i in range(side))


def commands():
    head("Command", "Time", "Importing numpy", "Ratio", "Peak memory")

    def measure(name, *words):
        ours, numpy = medians(dbac(*words), python("-c", "import numpy"))
        row(name, seconds(ours), seconds(numpy), ratio(ours, numpy), memory(ours))

    for text in "4x4:3x3", "lfsr:168,166,153,151":
        measure(f"`dbac info {text}`", "info", text)
    for text, side in (TORI[1], 6), (ODD_8X8, 8):
        measure(f"`dbac locate {text}`, one window", "locate", text, window(side))
    lfsr = "lfsr:64,63,61,60"
    measure(f"`dbac locate {lfsr}`, 64 bits", "locate", lfsr, ("0110101" * 10)[:64])
    with TemporaryDirectory() as folder:
        region = "--region", "123456,234567,1000,1000", "-o", Path(folder, "region.png")
        for text in TORI[1], ODD_8X8:
            measure(f"`dbac generate {text}`, a 1000x1000 PNG", "generate", text, *region)


def streamed(text, height, width):
    region = f"0,0,{height},{width}"
    return dbac("generate", text, "--region", region, "--format", "bin", "-o", os.devnull)


def streaming():
    head("Design", "Height and width", "Time", "numpy's XOR", "Ratio", "Peak memory")
    for text, width in (
        (TORI[1], 1 << 18),
        (ODD_6X6, 1 << 18),
        (ODD_8X8, 1 << 18),
        (ODD_8X8, 1 << 32),
        (ODD_8X8, 1920),
        (ODD_8X8, 64),
    ):
        height = (1 << 36) // width
        ours, xor = medians(streamed(text, height, width), job("xor"))
        figures = seconds(ours), seconds(xor), ratio(ours, xor), memory(ours)
        row(f"`{text}`", f"{height},{width}", *figures)


def rates():
    head("Job", "Rate", "Baseline", "Ratio", "Peak memory")

    def measure(name, ours, peer, theirs):
        if theirs is None:
            (found,) = medians(ours)
            row(name, rate(found), peer and f"{peer} is not installed", "", memory(found))
        else:
            found, base = medians(ours, theirs)
            row(name, rate(found), f"{peer}: {rate(base)}", ratio(found, base), memory(found))

    def if_installed(module, name):
        return job(name) if find_spec(module) else None

    microdots = "py-microdots", if_installed("microdots", "microdots")
    for text, count in (ODD_6X6, 500_000), (PAGES, 10**7), (PAGES, 500_000):
        name = f"`Code.locate` on `{text}`, a stack of {count:,}"
        measure(name, job("locate_stack", text, count), *microdots)
    measure("The same, a second time", job("locate_stack", PAGES, 500_000, "again"), *microdots)
    measure(f"`Code.locate` on `{PAGES}`, one by one", job("locate_each", PAGES), *microdots)
    measure("`locate` on `lfsr:17,14`, a stack", job("locate_states", "lfsr:17,14"), "", None)
    torus = "debruijn-torus", if_installed("torus", "torus_peer")
    measure(f"Cells of `{TORI[0]}`, by `packed_tiles`", job("build"), *torus)
    scatter = "numpy's scatter", job("scatter")
    measure("Its windows, by `count_windows`", job("count"), *scatter)

    galois = "galois", job("galois_bits")
    nonlinear = "fsr:32:x1+x3+x7*x32+x12*x20"
    measure("Bits of a linear register", job("bits", "fsr:32:x1+x2+x3+x23"), *galois)
    measure("Bits of a nonlinear one, with numba", job("bits", nonlinear, "compiled"), *galois)
    measure("The same without numba", job("bits_without_numba", nonlinear), *galois)
    measure("States in `cycle_lengths`, nonlinear order 24", job("cycles"), "", None)

    name = f"Cycles of `{CCR}`, by `cross_check`"
    python_rate = job("simulate", "python", 20_000)
    measure(f"{name} in Python", python_rate, "", None)
    bare = "a bare C++ loop", job("bare_loop", LONG_RUN // 4)
    measure(f"{name} on CXXRTL", job("simulate", "cxxrtl", LONG_RUN // 4), *bare)


def proofs():
    head("Command", "Time", "Peak memory")
    screen = "--raster --region 0,0,1080,1920"
    for words in (
        *(f"verify --design {text}" for text in TORI),
        *(f"prove {text}" for text in ("4x4:3x3@csr", CCR, "8x8:5x7@csr")),
        *(f"prove {text} --lookup" for text in TORI[1:]),
        f"prove {TORI[1]} --locator",
        *(f"prove {text} {screen}" for text in (TORI[1], ODD_6X6)),
    ):
        (found,) = medians(dbac(*words.split()))
        row(f"`dbac {words}`", seconds(found), memory(found))


def captures():
    head("`dbac check` on", "Time", "Peak memory", "pywellen alone")
    with TemporaryDirectory() as folder:
        trace = Path(folder, "trace.vcd")
        wellen = python(Path(__file__).with_name("wellen_read.py"), trace)
        for clocks in 100_000, 1_000_000:
            job("write_vcd", folder, clocks)()
            ours, theirs = medians(dbac("check", CCR, trace), wellen)
            name = f"A VCD of {trace.stat().st_size / 1e6:.0f} MB"
            row(name, seconds(ours), memory(ours), f"{seconds(theirs)}, {memory(theirs)}")
        for name, flags in ("bits.txt", []), ("words.hex", ["--width", "32"]):
            path = Path(folder, name)
            dbac("generate", "prbs31", "--cycles", 320_000_000, "-o", path, *flags)()
            (ours,) = medians(dbac("check", "prbs31", path, *flags))
            row(f"320 M bits of `prbs31` in `{name}`", seconds(ours), memory(ours), "")


def growth():
    head("Job", "Peak memory", "At 16 times the size")
    for name, way, size in (
        ("`dbac generate`, 2^32 cells", lambda rows: streamed(TORI[1], rows, 1 << 18), 1 << 14),
        ("Count 2^25 windows, in a bit set", lambda rows: job("verify_rows", rows), 1024),
        ("Simulate 6,250,000 cycles, CXXRTL", lambda n: job("simulate", "cxxrtl", n), 6_250_000),
    ):
        row(name, memory(way(size)()), memory(way(16 * size)()))


def compile_bytecode():
    """pip does that when it installs, and a clone might lack it."""
    for package in "dbac_model", "dbac_hdl", "dbac_sim", "dbac_cli":
        compileall.compile_dir(Path(find_spec(package).origin).parent, quiet=1)


if __name__ == "__main__":
    tables = {x.__name__: x for x in (commands, streaming, rates, proofs, captures, growth)}
    compile_bytecode()
    for name in sys.argv[1:] or tables:
        tables[name]()
