"""What a failed tool is said to have failed of."""

import subprocess
import sys

import pytest

from dbac_hdl import tools


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce the limit")
@pytest.mark.parametrize("board", ["icestick", "arty_a7"])  # we start Yosys; Amaranth does
def test_too_little_address_space_for_yosys(board, monkeypatch):
    monkeypatch.delenv("YOSYS", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    limited = ["sh", "-c", 'ulimit -v 4000000 && exec "$@"', "sh", sys.executable, "-m", "dbac_cli"]
    words = ["build", "ccr:4", "--board", board, "-o", "out"]
    done = subprocess.run([*limited, *words], capture_output=True, text=True)
    message = done.stderr.splitlines()[-1]
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "ran out of address space" in message
    assert "ulimit -v" in message


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("", "no message"),
        ("one\n two \n\n", "two"),
        ("what():  std::bad_alloc\nAborted", "it ran out of memory"),
        (
            "Traceback (most recent call last):\n    raise Error(x)\nError: no space",
            "Error: no space",
        ),
    ],
)
def test_the_cause_in_a_log(log, cause):
    assert str(tools.ToolError("yosys", log)).startswith(f"yosys failed: {cause}")
