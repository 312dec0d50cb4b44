"""Simulates top.v with bench.py on Icarus Verilog: run.py GENERATOR.v [--bug]"""

import argparse
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

parser = argparse.ArgumentParser()
parser.add_argument("generator", help="The file that dbac export wrote.")
parser.add_argument("--bug", action="store_true", help="Switch on the line buffer's off-by-one.")
arguments = parser.parse_args()

here = Path(__file__).parent
runner = get_runner("icarus")
runner.build(
    sources=[here / "top.v", here / "line_buffer.v", arguments.generator],
    hdl_toplevel="top",
    parameters={"BUG": int(arguments.bug)},
    build_dir="build/video",
    always=True,
    waves=True,
)
results = runner.test(test_module="bench", hdl_toplevel="top", seed=1, waves=True)
tests, failures = get_results(results)
sys.exit(1 if failures or not tests else 0)
