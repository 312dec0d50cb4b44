"""What commands print: a report, and progress on a terminal."""

import os
import stat
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

import click

from dbac_model import DbacError
from dbac_model.codes.answers import amount as amount

_STDOUT = 1
_FILE_OPTIONS = {"output": "-o", "vcd": "--vcd"}


def report(as_json: bool, facts: Mapping[str, object], lines: Iterable[str]) -> None:
    """Print the facts as one JSON object, or the lines for a person.

    The lines go to stderr if the command's data goes to stdout.
    """
    if as_json:
        import json

        text = json.dumps(facts)
    else:
        text = "\n".join(lines)
    click.echo(text, err=bool(data_on_stdout()))


def data_on_stdout() -> list[str]:
    """Those options of the running command that send a file to stdout, as in "-o /dev/fd/1"."""
    context = click.get_current_context()
    found = []
    for option in context.command.params:
        if option.name in _FILE_OPTIONS and option.metavar == "FILE":
            name = context.params.get(option.name)
            if name and _is_stdout(name):
                found.append(f"{_FILE_OPTIONS[option.name]} {name}")
    return found


def _is_stdout(name: str) -> bool:
    """Whether what is written to that name would mix with what is printed."""
    from dbac_model.formats.atomic import descriptor

    number = descriptor(name)
    if number == _STDOUT:
        return True
    try:
        if number is None:  # a file that is named is replaced, so only a pipe can be shared
            found = os.stat(name)
            would_mix = stat.S_ISFIFO(found.st_mode)
        else:  # a terminal or /dev/null may take both
            found = os.stat(number)
            would_mix = not stat.S_ISCHR(found.st_mode)
        return would_mix and os.path.samestat(found, os.fstat(_STDOUT))
    except OSError:
        if number is not None:  # the next file that we open might get that number
            raise DbacError(f"cannot write {name}: it is not open") from None
        return False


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

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
