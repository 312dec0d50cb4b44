"""What commands print: a report, beside any data that goes to standard output."""

import os
import stat
import sys
from collections.abc import Iterable, Mapping

import click

from dbac_model import DbacError
from dbac_model.codes.answers import amount as amount

from .status import say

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
    say(text, err=bool(data_on_stdout()))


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


def uses_terminal() -> bool:
    """Whether the running command shows a file on the terminal, or reads one that is typed."""
    if data_on_stdout() and sys.stdout.isatty():
        return True
    given = click.get_current_context().params
    inputs = [value for name, value in given.items() if name not in _FILE_OPTIONS]
    return "-" in inputs and sys.stdin.isatty()
