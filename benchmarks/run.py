"""Measures each job beside its baseline, and prints the tables of docs/reference/performance.md.

make bench
python benchmarks/run.py [TABLE ...]

The tables are baselines, registers, pseudorandom, proofs, captures, growth and commands.
"""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from dbac_model import Arrays, design, write_arrays

# These peers are no pip packages. docs/reference/performance.md says how these figures were taken.
TORUS_PEER_SECONDS = 0.65
MICRODOTS_PER_SECOND = 9300

HUGE_BYTES = 1 << 33
LONG_RUN = 10**8
REQUESTED = ["16x32:3x3", "256x256:4x4", "4096x8192:5x5", "1024x1024:6x6"]
REQUESTED += ["262144x262144:6x6", "256x256:8x8"]


def job(*words, runs=1):
    """A job's value, and its peak memory in MB. Each of several runs is a fresh process."""
    call = [sys.executable, Path(__file__).with_name("jobs.py"), *map(str, words)]
    return sorted(json.loads(subprocess.check_output(call)) for _ in range(runs))[runs // 2]


def dbac(*words):
    return job("command", "-m", "dbac_cli", *words)


def streamed(text, rows=262144):
    """Packed cells, 262,144 to a row, written to nowhere."""
    region = "--codewords", 0, "--region", f"0,0,{rows},262144"
    return dbac("generate", text, *region, "--format", "bin", "-o", os.devnull)


def verified():
    """The command that counts a torus, and the same on a tiny one, which is all start-up."""
    with TemporaryDirectory() as folder:
        found = []
        for text in "4096x8192:5x5", "4x4:2x2":
            write_arrays(path := Path(folder, "torus.npy"), Arrays.of_code(design(text)))
            found.append(dbac("verify", path, "--window", text[-3:]))
    return found


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def result(name, ours, theirs, ratio, target, met, memory=None):
    peak = [f"{memory:.0f} MB"] if memory else []
    row(
        name,
        ours,
        theirs,
        f"{ratio:.3g}" if ratio < 100 else f"{ratio:,.0f}",
        target,
        "yes" if met else "**no**",
        *peak,
    )


def rate(name, ours, theirs, baseline, least, memory):
    def spell(value):
        return f"{value / 1e6:,.1f} M/s" if value > 5e5 else f"{value:,.0f}/s"

    met = ours >= least * theirs
    result(
        name, spell(ours), f"{baseline}: {spell(theirs)}", ours / theirs, f"≥ {least}", met, memory
    )


def software():
    took, memory = job("build", runs=5)
    ratio, peer = TORUS_PEER_SECONDS / took, f"debruijn-torus: {TORUS_PEER_SECONDS} s"
    result(
        "`packed_tiles` of all `4096x8192:5x5`",
        f"{took:.3f} s",
        peer,
        ratio,
        "≥ 20",
        ratio >= 20,
        memory,
    )

    (took, memory), (base, _) = streamed("262144x262144:6x6"), job("xor")
    times, met = (f"{took:.2f} s", f"numpy XOR: {base:.2f} s"), took <= 1.5 * base
    result("`dbac generate 262144x262144:6x6`", *times, took / base, "≤ 1.5", met, memory)

    ((whole, memory), (start, _)), (base, _) = verified(), job("scatter")
    took = whole - start
    times = f"{whole:.2f} s, less {start:.2f} s to start", f"numpy scatter: {base:.2f} s"
    result("`dbac verify` of `4096x8192:5x5`", *times, took / base, "< 1", took < base, memory)

    for mode, least in ("batch", 100), ("single", 1):
        ours, memory = job("locate", mode, runs=5)
        name = f"`Code.locate` on `1024x1024:6x6`, {mode}"
        rate(name, ours, MICRODOTS_PER_SECOND, "py-microdots", least, memory)

    base, nonlinear = job("galois_bits")[0], "fsr:32:x1+x3+x7*x32+x12*x20"
    for name, least, *words in (
        ("Linear register of order 32", 20, "bits", "fsr:32:x1+x2+x3+x23"),
        ("Nonlinear register, `fast` extra, once compiled", 1, "bits", nonlinear, "compiled"),
        ("Nonlinear register, no extra", 1, "bits_without_numba", nonlinear),
    ):
        ours, memory = job(*words, runs=3)
        rate(name, ours, base, "galois", least, memory)

    took, memory = job("cycles")
    met = "yes" if took < 10 else "**no**"
    row(
        "Cycle structure, nonlinear order 24",
        f"{took:.1f} s",
        "",
        "",
        "< 10 s",
        met,
        f"{memory:.0f} MB",
    )

    took, memory = job("command", "-m", "dbac_cli", "info", "4x4:3x3")
    base, _ = job("command", "-c", "import numpy")
    times = f"{took:.2f} s", f"importing numpy: {base:.2f} s"
    result("`dbac info 4x4:3x3`", *times, took / base, "≤ 2", took <= 2 * base, memory)


def hardware():
    (took, memory), (base, _) = (
        job("simulate", "cxxrtl", LONG_RUN),
        job("simulate", "python", 50_000),
    )
    name = "Cross-checked cycles of `16x8:5x4@ccr`, CXXRTL, once compiled"
    rate(name, LONG_RUN / took, 50_000 / base, "Python back end", 300, memory)
    bare, _ = job("bare_loop", LONG_RUN)
    row(
        "The same",
        "",
        f"bare C++ loop: {LONG_RUN / bare / 1e6:.1f} M/s",
        f"{bare / took:.2f}",
        "",
        "",
        "",
    )


def proofs():
    head("Command", "Time", "Peak memory")
    tori = "4096x8192:5x5", "262144x262144:6x6", "4294967296x4294967296:8x8"
    for words in (
        *(f"verify --design {text}" for text in tori),
        *(f"prove {text}" for text in ("4x4:3x3@csr", "16x8:5x4@ccr", "8x8:5x7@csr")),
        *(f"prove {text} --lookup" for text in tori),
        f"prove {tori[1]} --locator",
        *(f"prove {x} --raster --region 0,0,1080,1920" for x in (tori[1], "256595x267813:6x6")),
    ):
        took, memory = dbac(*words.split())
        row(f"`dbac {words}`", f"{took:.1f} s", f"{memory:.0f} MB")


def baselines():
    head("Job", "dbac", "Baseline", "Ratio", "Target", "Met", "Peak memory")
    software()
    hardware()


def registers():
    head("Job", "Figure", "Target", "Met")

    def judged(name, figure, target, met):
        row(name, figure, target, "yes" if met else "**no**")

    for text in "lfsr:64,63,61,60", "lfsr:64,41,7", "lfsr:168,166,153,151":
        took, _ = dbac("info", text)
        judged(f"`info {text}`", f"{took:.2f} s", "< 1 s", took < 1)
    for order, text in (31, "prbs31"), (32, "lfsr:32,22,2,1"), (64, "lfsr:64,63,61,60"):
        took, _ = dbac("locate", text, ("0110101" * 10)[:order])
        judged(f"`locate {text}`", f"{took:.2f} s", "< 1 s", took < 1)
    each, _ = job("locate_states", "lfsr:17,14", runs=3)
    judged("`locate` on `lfsr:17,14`, batch", f"{each / 1e6:.1f} M/s", "≥ 1 M/s", each >= 1e6)


def pseudorandom():
    head("Job", "dbac", "Baseline", "Ratio", "Target", "Met", "Peak memory")
    torus, largest = "256595x267813:6x6", "3570783445x5166021507:8x8"
    (took, memory), (base, _) = streamed(torus), job("xor")
    times, met = (f"{took:.2f} s", f"numpy XOR: {base:.2f} s"), took <= 4 * base
    result(f"`dbac generate {torus}`, 8 GiB", *times, took / base, "≤ 4", met, memory)
    ours, memory = job("locate", "batch", torus, runs=3)
    rate(
        f"`Code.locate` on `{torus}`, batch", ours, MICRODOTS_PER_SECOND, "py-microdots", 20, memory
    )

    def judged(name, figure, target, met, memory):
        row(name, figure, "", "", target, "yes" if met else "**no**", f"{memory:.0f} MB")

    (right, usual, worst), memory = job("noisy_patches", torus, 24, 0.2, 1000)
    name = "Search for a 24x24 patch of it, with 20% misread"
    figure = f"{right:,} of 1,000 right; {usual * 1e3:.0f} ms, at most {worst * 1e3:.0f}"
    judged(name, figure, "≥ 95%, < 100 ms", right >= 950 and worst < 0.1, memory)
    with TemporaryDirectory() as folder:
        region = "--region", "3000000000,5000000000,1000,1000", "-o", Path(folder, "region.png")
        patch = "/".join(("0110101" * 3)[i : i + 8] for i in range(8))
        for what, words in ("a 1000x1000 region", region), ("a window", [patch]):
            command = "generate" if words is region else "locate"
            took, memory = dbac(command, largest, *words)
            judged(f"`{command} {largest}`, {what}", f"{took:.2f} s", "< 1 s", took < 1, memory)


def captures():
    head("`dbac check` on", "Time", "Peak memory", "Against")
    with TemporaryDirectory() as folder:
        trace = Path(folder, "trace.vcd")
        for count in 100_000, 1_000_000:
            job("write_vcd", folder, count)
            took, memory = dbac("check", "16x8:5x4@ccr", trace)
            base, theirs = job("command", Path(__file__).with_name("wellen_read.py"), trace)
            name = f"A VCD of {trace.stat().st_size / 1e6:.0f} MB"
            peer = f"pywellen: {base:.2f} s, {theirs:.0f} MB; ratio {took / base:.2f}"
            row(name, f"{took:.2f} s", f"{memory:.0f} MB", peer)
        for name, flags in ("bits.txt", []), ("words.hex", ["--width", "32"]):
            path, count = Path(folder, name), 320_000_000
            write = ["-m", "dbac_cli", "generate", "prbs31", "--cycles", str(count), "-o", path]
            subprocess.run([sys.executable, *write, *flags], check=True, capture_output=True)
            took, memory = dbac("check", "prbs31", path, *flags)
            what = f"{count / 1e6:.0f} M bits of `prbs31` in `{name}`"
            row(what, f"{took:.2f} s", f"{memory:.0f} MB", f"{count / took / 1e6:.0f} M bits/s")


def growth():
    head("Job", "Usual size", "16 times the size", "Time grows", "Memory grows")
    for name, measured, size in (
        ("`dbac generate`, 2^32 cells", partial(streamed, "262144x262144:6x6"), 16384),
        ("Count 2^25 windows, in a bit set", partial(job, "verify_rows"), 1024),
        ("Simulate 6,250,000 cycles, CXXRTL", partial(job, "simulate", "cxxrtl"), LONG_RUN // 16),
    ):
        small, large = measured(size), measured(16 * size)
        figures = (f"{took:.2f} s, {memory:.0f} MB" for took, memory in (small, large))
        row(name, *figures, *(f"{b / a:.1f} times" for a, b in zip(small, large, strict=True)))


def commands():
    head("Code", "A 1000x1000 region", "One `locate`")
    with TemporaryDirectory() as folder:
        for text in REQUESTED:
            side, output = int(text[-1]), Path(folder, "region.png")
            region = ["--codewords", 0, "--region", "123456,234567,1000,1000", "-o", output]
            patch = "/".join(("0110101" * 3)[i : i + side] for i in range(side))
            found = dbac("generate", text, *region), dbac("locate", text, patch)
            row(f"`{text}`", *(f"{took:.2f} s, {memory:.0f} MB" for took, memory in found))


if __name__ == "__main__":
    tables = {
        x.__name__: x
        for x in (baselines, registers, pseudorandom, proofs, captures, growth, commands)
    }
    for name in sys.argv[1:] or tables:
        tables[name]()
