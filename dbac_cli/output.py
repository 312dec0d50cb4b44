"""What commands print: a report, and progress on a terminal."""

import json
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click


def report(as_json: bool, facts: dict[str, Any], lines: Iterable[str]) -> None:
    """Print the facts as one JSON object, or the lines for a person."""
    click.echo(json.dumps(facts) if as_json else "\n".join(lines))


def amount(count: int) -> str:
    """A count with separators, or as a power of two when that is easier to read."""
    return f"2^{count.bit_length() - 1}" if count >> 24 and count.bit_count() == 1 else f"{count:,}"


@contextmanager
def progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """A function of the work done and its total. It draws a bar if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from tqdm import tqdm

    with tqdm(unit=f" {unit}", unit_scale=True, delay=1, leave=False) as bar:

        def update(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield update


@contextmanager
def activity(label: str) -> Iterator[None]:
    """For work of unknown length: shows the time that has passed, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from tqdm import tqdm

    done = threading.Event()

    def tick() -> None:
        with tqdm(desc=label, bar_format="{desc} {elapsed}", delay=1, leave=False) as bar:
            while not done.wait(0.5):
                bar.update()

    (ticker := threading.Thread(target=tick, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
