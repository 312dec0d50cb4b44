"""The status line, which shows on a terminal that a long command is alive.

Every command has one, with its name and the time that has passed. ``activity`` and ``progress``
let it say more. It appears after a second of silence, and leaves nothing behind.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import click

_SILENT_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


@dataclass
class _Task:
    """What is being done. With a ``total``, so many of ``unit`` are ``done``."""

    label: str
    unit: str = ""
    done: int = 0
    total: int | None = None
    began: float = field(default_factory=time.monotonic)

    def text(self, columns: int) -> str:
        from tqdm import tqdm

        seconds = time.monotonic() - self.began
        if self.total is None:
            return f"{self.label} {tqdm.format_interval(seconds)}"
        return tqdm.format_meter(
            self.done, self.total, seconds, columns, unit=f" {self.unit}", unit_scale=True
        )


class _Line:
    """Shows the innermost task. Whoever writes to the terminal holds the ``lock``."""

    def __init__(self) -> None:
        self.tasks: list[_Task] = []
        self.lock = threading.Lock()
        self.silent_since = time.monotonic()
        self.hushed = False
        self._shown = 0  # characters

    def redraw_until(self, ended: threading.Event) -> None:
        while not ended.wait(_REDRAW_SECONDS):
            if time.monotonic() - self.silent_since < _SILENT_SECONDS:
                continue
            text = self.tasks[-1].text(_columns() - 1)
            with self.lock:
                if not self.hushed:
                    self._write(f"\r{text.ljust(self._shown)}")
                    self._shown = len(text)

    def erase(self) -> None:
        if self._shown:
            self._write(f"\r{' ' * self._shown}\r")
            self._shown = 0
        self.silent_since = time.monotonic()

    def _write(self, text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()


def _columns() -> int:
    """The terminal's width. A serial console may give 0."""
    return os.get_terminal_size(sys.stderr.fileno()).columns or 80


_line = _Line()


@contextmanager
def status_line(label: str) -> Iterator[None]:
    """For a whole command."""
    global _line
    _line = _Line()
    _line.tasks.append(_Task(label))
    if not sys.stderr.isatty():
        yield
        return
    ended = threading.Event()
    painter = threading.Thread(target=_line.redraw_until, args=(ended,), daemon=True)
    painter.start()
    try:
        yield
    finally:
        hush()
        ended.set()
        painter.join()


def hush() -> None:
    """End the status line early, since data is about to be shown or typed on the terminal."""
    with _line.lock:
        _line.hushed = True
        _line.erase()


def say(text: str, *, err: bool = False) -> None:
    """Print lines where the status line was."""
    with _line.lock:
        _line.erase()
        click.echo(text, err=err)


@contextmanager
def activity(label: str) -> Iterator[None]:
    """For work of unknown length."""
    with _doing(_Task(label)):
        yield


@contextmanager
def progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """A function of the work done and its total. From its first call on, the line is a bar."""
    task = _Task(_line.tasks[-1].label if _line.tasks else "", unit)

    def update(done: int, total: int) -> None:
        task.done = done
        task.total = total

    with _doing(task):
        yield update


@contextmanager
def _doing(task: _Task) -> Iterator[None]:
    tasks = _line.tasks
    tasks.append(task)
    try:
        yield
    finally:
        tasks.pop()
