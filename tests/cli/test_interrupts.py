"""Ctrl-C and internal errors. A real signal is sent once the command is known to be in place."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from dbac_hdl import tools
from dbac_model.logic.cadical import Cadical

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

COMMAND = "import sys; from dbac_cli.main import main; sys.exit(main())"

# Says "inside" from a turn of the solver that has work to do, and so is in C when the signal comes.
IN_THE_SOLVER = """
import os, pysolvers
solve, turns = pysolvers.cadical195_solve_lim, []
def announced(*arguments):
    if turns[-1:] == [0]:
        os.write(1, b"inside\\n")
    turns.append(solve(*arguments))
    return turns[-1]
pysolvers.cadical195_solve_lim = announced
"""

# Waits for the signal in the middle of an import, and then does with it what ``handling`` says.
IN_AN_IMPORT = """
import os, sys, time
def wait():
    os.write(1, b"inside\\n")
    time.sleep(600)
class Finaliser:
    __del__ = lambda self: wait()
class Finder:
    def find_spec(self, name, *_):
        if name == "numpy":
            {handling}
sys.meta_path.insert(0, Finder())
"""


@pytest.fixture
def start(tmp_path):
    """Starts a script, with a temporary folder of its own. Nothing of it outlives the test."""
    started = []
    (tmp_path / "temporary").mkdir()

    def run(script, *words):
        process = subprocess.Popen(
            [sys.executable, "-c", script, *words],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, "TMPDIR": str(tmp_path / "temporary")},
            process_group=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        return process

    yield run
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def interrupted_inside(process):
    assert process.stdout.readline() == "inside\n"
    process.send_signal(signal.SIGINT)
    _, err = process.communicate()
    return process.returncode, err


@pytest.mark.slow
def test_in_the_search_for_a_factor(start):
    process = start(IN_THE_SOLVER + COMMAND, "factor", "11", "4", "--weight", "odd", "-o", "f.txt")
    assert interrupted_inside(process) == (130, "dbac: interrupted\n")
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_a_library_caller_gets_keyboard_interrupt_and_the_solver_is_still_sound(start):
    script = """
from dbac_model.logic.budget import Deadline
from dbac_model.logic.gates import Gates
from dbac_model.logic.solver import Solver
from dbac_model.logic.word import Word
gates = Gates()
a, b, c = (Word.input(gates, 12) for _ in range(3))
differ = ((a * b * c) ^ (a * (b * c))).at_least(1).wires
solver = Solver(gates, Deadline(600))
try:
    solver.possible(differ)
except KeyboardInterrupt:
    raise SystemExit(42 if solver.possible([a.wires[0] ^ 1, (a * b).wires[0]]) is False else 3)
"""
    assert interrupted_inside(start(IN_THE_SOLVER + script)) == (42, "")


def test_the_solver_leaves_the_signal_to_python(monkeypatch):
    """With a true third argument, python-sat would jump out of the solver on a signal."""
    calls = []
    monkeypatch.setattr("pysolvers.cadical195_solve_lim", lambda *given: calls.append(given) or 0)
    assert Cadical().solve(conflicts=1) is None
    assert not calls[0][2]


@pytest.mark.parametrize(
    "handling",
    [
        "wait()",
        "try: wait()\n            except KeyboardInterrupt: raise ImportError('broken') from None",
        "try: wait()\n            except KeyboardInterrupt: raise OSError('broken') from None",
        "Finaliser(); time.sleep(600)",
    ],
    ids=["passed on", "made an ImportError", "made an OSError", "dropped"],
)
def test_in_an_import(start, handling):
    process = start(IN_AN_IMPORT.format(handling=handling) + COMMAND, "info", "prbs7")
    assert interrupted_inside(process) == (130, "dbac: interrupted\n")


def slow_tool(folder):
    """A tool that makes a temporary file, starts a helper, and then never ends.

    Returns its path, and a pipe that says "inside" and stays open for as long as either lives.
    """
    os.mkfifo(folder / "alive")
    script = f"exec 9>'{folder}/alive'; mktemp >/dev/null; sleep 600 & echo inside >&9; wait"
    (folder / "tool").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "tool").chmod(0o755)
    return str(folder / "tool"), folder / "alive"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variable", "words"),
    [
        ("YOSYS", "build ccr:4 --board icestick -o out"),
        ("YOSYS", "build ccr:4 --board arty_a7 -o out"),  # here Amaranth starts it
        pytest.param(
            "VVP",
            "simulate ccr:4 --backend icarus --vcd a.vcd",
            marks=pytest.mark.needs("iverilog"),
        ),
    ],
)
def test_in_a_tool_no_process_and_no_file_is_left(start, tmp_path, monkeypatch, variable, words):
    tool, alive = slow_tool(tmp_path)
    monkeypatch.setenv(variable, tool)
    process = start(COMMAND, *words.split())
    with alive.open() as pipe:
        assert pipe.readline() == "inside\n"
        process.send_signal(signal.SIGINT)
        _, err = process.communicate()
        assert (process.returncode, err) == (130, "dbac: interrupted\n")
        assert pipe.read() == ""
    assert not list(Path().iterdir())
    if "arty" not in words:
        assert not list((tmp_path / "temporary").iterdir())


def test_a_tool_that_runs_out_of_time_leaves_no_process(tmp_path, monkeypatch):
    tool, alive = slow_tool(tmp_path)
    monkeypatch.setenv("YOSYS", tool)
    reader = os.open(alive, os.O_RDONLY | os.O_NONBLOCK)

    def out_of_time(process, timeout):
        select.select([reader], [], [])
        raise subprocess.TimeoutExpired(tool, timeout)

    monkeypatch.setattr(subprocess.Popen, "communicate", out_of_time)
    with pytest.raises(subprocess.TimeoutExpired):
        tools.run("yosys", [], Path(), seconds=1)
    os.set_blocking(reader, True)
    with open(reader) as pipe:
        assert pipe.read() == "inside\n"


def test_while_a_file_is_written_the_old_one_stays(start):
    Path("a.bin").write_text("old")
    process = start(COMMAND, "generate", "prbs31", "--cycles", str(1 << 31), "-o", "a.bin")
    while not any(path.stat().st_size for path in Path().glob(".dbac-*")):
        assert process.poll() is None
        time.sleep(0.001)
    process.send_signal(signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == ("dbac: interrupted\n", 130)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.bin", "old")]


@pytest.mark.parametrize("error", [ZeroDivisionError, SystemExit(1), BaseException])
def test_an_internal_error_is_no_verdict(dbac, monkeypatch, error):
    def broken(n, k):
        raise error

    monkeypatch.setattr("dbac_cli.commands.factor.perfect_factor", broken)
    done = dbac("factor", 3, 2)
    assert (done.status, done.out) == (70, "")
    for phrase in "Traceback", "in broken", "Please report", "\n  dbac factor 3 2\n", "Python 3.":
        assert phrase in done.err


def test_a_broken_installation_is_no_verdict(start):
    process = start("import sys; sys.modules['numpy'] = None; " + COMMAND, "info", "prbs7")
    _, err = process.communicate()
    assert (process.returncode, "numpy" in err, "internal error" in err) == (70, True, True)
