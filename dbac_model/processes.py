"""Child processes that end with their job, also when Ctrl-C or a time limit cuts it short."""

import os
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO


@contextmanager
def child(
    words: Sequence[str],
    folder: Path,
    *,
    stdin: int = subprocess.DEVNULL,
    stdout: int | IO[bytes] = subprocess.PIPE,
    stderr: int | IO[bytes] = subprocess.STDOUT,
) -> Iterator["subprocess.Popen[bytes]"]:
    """A running program. At the end of the block it is gone, with all that it started.

    A program that is killed cannot remove its temporary files, so it gets a folder for them.
    """
    with TemporaryDirectory(prefix="dbac-", ignore_cleanup_errors=True) as temporary:
        environment = {**os.environ, "TMPDIR": temporary}
        process = subprocess.Popen(
            words, cwd=folder, env=environment, stdin=stdin, stdout=stdout, stderr=stderr
        )
        try:
            yield process
        finally:
            end(process)
            if process.stdout:
                process.stdout.close()


def end(process: "subprocess.Popen[bytes]") -> None:
    """Kill a process and those that it started, unless it has finished."""
    if process.poll() is None:
        kill_descendants(process.pid)
        process.kill()
        process.wait()


def kill_descendants(pid: int) -> None:
    """Kill what a process has started, such as the compilers under Verilator's make.

    They stay in our process group, where a terminal's Ctrl-C and Ctrl-Z reach them. So they are
    found by their parents, which only Linux lists. Elsewhere this does nothing.
    """
    if not Path(f"/proc/{pid}/task").is_dir():
        return
    if pid != os.getpid():
        _send(pid, signal.SIGSTOP)  # so that it starts no more
    for descendant in _children(pid):
        kill_descendants(descendant)
        _send(descendant, signal.SIGKILL)


def _children(pid: int) -> list[int]:
    found: list[int] = []
    with suppress(OSError):  # it has ended meanwhile
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            found += map(int, listing.read_text().split())
    return found


def _send(pid: int, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.kill(pid, number)
