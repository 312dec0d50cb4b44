"""Times fresh processes, and prints Markdown tables.

This module imports nothing large, since a child's peak memory starts from that of its parent.
"""

import json
import os
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

_SECONDS = 8  # of repeats for one row
_LEAST_RUNS, _MOST_RUNS = 3, 31


class Run(NamedTuple):
    """``value`` is in seconds, unless a job gives a rate."""

    value: float
    megabytes: float


def process(*words):
    """The whole life of a process."""
    start = time.perf_counter()
    child = subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"exit {child.returncode}: {child.args}")
    return Run(seconds, usage.ru_maxrss / 1024)


def dbac(*words):
    """A way to run the command."""
    return lambda: process(Path(sysconfig.get_path("scripts"), "dbac"), *words)


def python(*words):
    return lambda: process(sys.executable, *words)


def job(*words):
    """A way to run a function of jobs.py, which does its own timing."""
    call = [sys.executable, Path(__file__).with_name("jobs.py"), *map(str, words)]
    return lambda: Run(*json.loads(subprocess.check_output(call)))


def medians(*ways):
    """A median run of each. They take turns, so that a machine that drifts slows them alike."""
    rounds = []
    end = time.monotonic() + _SECONDS
    while len(rounds) < _LEAST_RUNS or (len(rounds) < _MOST_RUNS and time.monotonic() < end):
        rounds.append([way() for way in ways])
    found = []
    for runs in zip(*rounds, strict=True):
        found.append(Run(median(run.value for run in runs), max(run.megabytes for run in runs)))
    return found


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def seconds(run):
    digits = 3 if run.value < 0.1 else 2 if run.value < 2 else 1
    return f"{run.value:.{digits}f} s"


def rate(run):
    if run.value > 5e5:
        return f"{run.value / 1e6:,.1f} M/s"
    return f"{round(run.value, -2):,.0f}/s"


def memory(run):
    return f"{run.megabytes:.0f} MB"


def ratio(ours, theirs):
    times = ours.value / theirs.value
    return f"{times:.2f}" if times < 10 else f"{times:,.0f}"
