"""Measures each job beside its baseline, and prints the tables of docs/performance.md.

make bench
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# Two peers are no pip packages. docs/performance.md says how these figures were taken.
TORUS_PEER_SECONDS = 0.65
MICRODOTS_PER_SECOND = 9300

HUGE_BYTES = 1 << 33
LONG_RUN = 10**8
REQUESTED = ["16x32:3x3", "256x256:4x4", "4096x8192:5x5", "1024x1024:6x6"]
REQUESTED += ["262144x262144:6x6", "256x256:8x8"]
CORES = ["16x8:5x4@ccr", "16x16:8x8@ccr", "16x16:5x15@csr", "16x16:8x15@csr", "16x16:15x15@csr"]


def job(*words):
    """A job's value, and its peak memory in MB."""
    script = Path(__file__).with_name("jobs.py")
    return json.loads(subprocess.check_output([sys.executable, script, *map(str, words)]))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def result(name, ours, theirs, ratio, target, met, memory=None):
    peak = f"{memory:.0f} MB" if memory else ""
    row(
        name,
        ours,
        theirs,
        f"{ratio:.3g}" if ratio < 100 else f"{ratio:,.0f}",
        target,
        "yes" if met else "**no**",
        peak,
    )


def rate(name, ours, theirs, baseline, least, memory):
    def spell(value):
        return f"{value / 1e6:,.1f} M/s" if value > 5e5 else f"{value:,.0f}/s"

    met = ours >= least * theirs
    result(
        name, spell(ours), f"{baseline}: {spell(theirs)}", ours / theirs, f"≥ {least}", met, memory
    )


def software():
    took, memory = job("build")
    ratio, peer = TORUS_PEER_SECONDS / took, f"debruijn-torus: {TORUS_PEER_SECONDS} s"
    result(
        "Build `4096x8192:5x5`, packed", f"{took:.3f} s", peer, ratio, "≥ 20", ratio >= 20, memory
    )

    (took, memory), (base, _) = job("stream"), job("xor")
    speeds = f"{HUGE_BYTES / took / 1e9:.1f} GB/s", f"numpy XOR: {HUGE_BYTES / base / 1e9:.1f} GB/s"
    met = base / took >= 0.25 and memory < 512
    result("Stream `262144x262144:6x6`", *speeds, base / took, "≥ 0.25, < 512 MB", met, memory)

    (took, memory), (base, _) = job("verify"), job("scatter")
    times, met = (
        (f"{took:.2f} s", f"numpy scatter: {base:.2f} s"),
        took / base <= 1.5 and memory < 512,
    )
    result("Verify `4096x8192:5x5`", *times, took / base, "≤ 1.5, < 512 MB", met, memory)

    for mode, least in ("batch", 100), ("single", 1):
        ours, memory = job("locate", mode)
        name = f"`locate` on `1024x1024:6x6`, {mode}"
        rate(name, ours, MICRODOTS_PER_SECOND, "py-microdots", least, memory)

    base, nonlinear = job("galois_bits")[0], "fsr:32:x1+x3+x7*x32+x12*x20"
    for name, least, *words in (
        ("Linear register of order 32", 20, "bits", "fsr:32:x1+x2+x3+x23"),
        ("Nonlinear register, `fast` extra", 1, "bits", nonlinear),
        ("Nonlinear register, no extra", 1, "bits_without_numba", nonlinear),
    ):
        ours, memory = job(*words)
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
    name = "Cross-checked cycles of `16x8:5x4@ccr`, CXXRTL"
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
    base, _ = job("fmax", "plain")
    for text in CORES:
        ours, _ = job("fmax", text)
        rates = f"{ours:.0f} MHz", f"plain register: {base:.0f} MHz"
        result(f"Fmax of `{text}`, UP5K", *rates, ours / base, "≥ 0.8", ours / base >= 0.8)


def growth():
    head("Job", "Usual size", "16 times the size", "Time grows", "Memory grows")
    with TemporaryDirectory() as folder:
        traces = [Path(folder, f"{count}.vcd") for count in (10_000, 160_000)]
        for trace in traces:
            job("write_vcd", trace, trace.stem)
        for name, words, sizes in (
            ("Generate 2^32 cells", ["stream"], (16384, 262144)),
            ("Verify 2^25 windows, in a bit set", ["verify_rows"], (1024, 16384)),
            (
                "Simulate 6,250,000 cycles, CXXRTL",
                ["simulate", "cxxrtl"],
                (LONG_RUN // 16, LONG_RUN),
            ),
            ("Check a VCD of 10,000 cycles", ["read_vcd"], traces),
        ):
            small, large = (job(*words, size) for size in sizes)
            figures = (f"{took:.2f} s, {memory:.0f} MB" for took, memory in (small, large))
            row(name, *figures, *(f"{b / a:.1f} times" for a, b in zip(small, large, strict=True)))


def commands():
    head("Code", "A 1000x1000 region", "One `locate`")
    with TemporaryDirectory() as folder:
        for text in REQUESTED:
            side, output = int(text[-1]), Path(folder, "region.png")
            region = ["--codewords", 0, "--region", "123456,234567,1000,1000", "-o", output]
            patch = "/".join(("0110101" * 3)[i : i + side] for i in range(side))
            found = (
                job("command", "-m", "dbac_cli", *x)
                for x in (["generate", text, *region], ["locate", text, patch])
            )
            row(f"`{text}`", *(f"{took:.2f} s, {memory:.0f} MB" for took, memory in found))


if __name__ == "__main__":
    head("Job", "dbac", "Baseline", "Ratio", "Target", "Met", "Peak memory")
    software()
    hardware()
    growth()
    commands()
