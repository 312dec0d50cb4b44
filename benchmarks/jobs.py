"""The measurements. Each runs in a process of its own, so that its peak memory is its own.

A job of dbac's times its first call, which is the one that a user gets, unless it says otherwise.

python benchmarks/jobs.py NAME [ARGUMENT]
"""

import io
import json
import resource
import subprocess
import sys
import time
from contextlib import chdir, redirect_stdout
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from dbac_model import Arrays, count_windows, design

TORUS, CCR = "4096x8192:5x5", "16x8:5x4@ccr"


def seconds(work, repeats=1):
    """The time of the first run, or the median of several."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def build():
    return (1 << 25) / seconds(lambda: design(TORUS).packed_tiles(range(1), 0, 0, 4096, 8192))


def torus_peer():
    """debruijn-torus grows the same size from a torus with 3x2 windows, and saves no picture."""
    from torus import Torus

    def grow():
        torus = Torus(design("4x16:3x2").codeword(0).tolist(), 3, 2, "storage.txt")
        for lifts in 2, 2, 1:
            torus.transpose()
            for _ in range(lifts):
                torus.make()
        rows, columns, *_ = torus.get_size()
        assert rows * columns == 1 << 25

    with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()):
        return (1 << 25) / seconds(grow)


def xor():
    """As many bytes as the huge torus, in blocks of 64 MiB."""
    a, b, out = np.ones((3, 1 << 23), np.uint64)
    return seconds(lambda: [np.bitwise_xor(a, b, out=out) is None for _ in range(128)], 3)


def verify_rows(rows):
    """A strip of a code whose windows need the bit set."""
    arrays = Arrays.of_code(design("32768x32768:5x6"), region=(0, 0, int(rows), 32768))
    return seconds(lambda: count_windows(arrays, (5, 6), at_most_once=True, wrap=False), 1)


def count():
    arrays = design(TORUS).arrays()
    return arrays.size / seconds(lambda: count_windows(arrays, (5, 5)))


def scatter():
    indices = np.random.default_rng(1).integers(0, 1 << 25, 1 << 25)
    return len(indices) / seconds(lambda: np.zeros(1 << 25, bool).__setitem__(indices, True), 3)


def random_windows(count):
    return np.random.default_rng(1).integers(0, 2, (int(count), 6, 6), np.uint8)


def locate_stack(text, count, again=""):
    code, windows = design(text), random_windows(count)
    if again:
        code.locate(windows)
    return len(windows) / seconds(lambda: code.locate(windows))


def locate_each(text):
    code, windows = design(text), random_windows(5000)
    return len(windows) / seconds(lambda: [code.locate(window) for window in windows])


def microdots():
    """py-microdots decodes 6x6 windows of its own pattern, one by one."""
    from microdots import anoto_6x6_a4_fixed as codec

    dots = codec.encode_bitmatrix(shape=(60, 60), section=(10, 2))
    windows = [dots[r : r + 6, c : c + 6] for r in range(55) for c in range(55)]
    return len(windows) / seconds(lambda: [codec.decode_position(window) for window in windows])


def bits(text, compiled=""):
    """With ``compiled``, after a first call in which numba compiles its loop."""
    register = design(text)
    if compiled:
        register.bits(1 << 20)
    return 10**8 / seconds(lambda: register.bits(10**8))


def locate_states(text):
    register = design(text)
    runs = np.random.default_rng(1).integers(0, 2, (1_000_000, register.order), np.uint8)
    return len(runs) / seconds(lambda: register.locate(runs))


def bits_without_numba(text):
    sys.modules["numba"] = None
    return 10**6 / seconds(lambda: design(text).bits(10**6))


def galois_bits():
    import galois

    register = galois.FLFSR(galois.Poly.Degrees([32, 22, 2, 1, 0]).reverse())
    return 10**7 / seconds(lambda: register.step(10**7), 3)


def cycles():
    return (1 << 24) / seconds(design("fsr:24:x1+x3+x7*x24+x12*x20").cycle_lengths)


def simulate(backend, count):
    """After a short run that compiles the model."""
    from dbac_sim import cross_check

    def work(transfers):
        if not cross_check(CCR, cycles=transfers, backend=backend).ok:
            raise SystemExit("the cross-check failed")

    work(10)
    return int(count) / seconds(lambda: work(int(count)))


def bare_loop(count):
    """The compiled model alone, reading its inputs from a file and throwing its outputs away."""
    from dbac_hdl import generator
    from dbac_sim.backends import cxxrtl, process

    model = cxxrtl.compiled(generator(CCR), tracing=False)
    with TemporaryDirectory() as folder:
        (inputs := Path(folder, "inputs")).write_bytes(bytes([process.READY]) * int(count))
        with inputs.open("rb") as file:
            run = [model]
            took = seconds(lambda: subprocess.run(run, stdin=file, stdout=subprocess.DEVNULL))
    return int(count) / took


BENCH = """module tb;
  reg clk = 0, rst = 1, m_axis_tready = 1;
  wire m_axis_tvalid, m_axis_tlast;
  wire [15:0] m_axis_tdata;
  dbac_generator core (.*);
  always #5 clk = !clk;
  initial begin
    $dumpfile("trace.vcd"); $dumpvars;
    #20 rst = 0; #(10 * CLOCKS) $finish;
  end
endmodule"""


def write_vcd(folder, count):
    """Icarus dumps every net of the generator."""
    from dbac_hdl import export

    export(CCR, Path(folder, "core.v"))
    Path(folder, "tb.v").write_text(BENCH.replace("CLOCKS", count))
    run = "iverilog -g2012 core.v tb.v && vvp -n a.out"
    subprocess.run(run, shell=True, cwd=folder, check=True, capture_output=True)


if __name__ == "__main__":
    value = globals()[sys.argv[1]](*sys.argv[2:])
    print(json.dumps([value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))
