"""Finds the command, runs it, and turns every refusal into a message and exit 2."""

import os
import pkgutil
import sys
from importlib import import_module

import click

from dbac_model import DbacError

from . import commands
from .interrupts import Interrupts
from .status import status_line

REFUSED = 2
PIPE_CLOSED = 141


class _LazyGroup(click.Group):
    """Each module of ``commands`` is a command. Only the one that runs is imported."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group("dbac", cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="dbac-fsr", prog_name="dbac")
def dbac() -> None:
    """De Bruijn array codes and two-dimensional feedback shift registers.

    A DESIGN is a 1D register (prbs7), a size (256x256:4x4), a recipe (4x4:3x3@csr+lift), a 2D
    register of your own (fsr2d:3,2:3:1-c1-c2-c3,-s2-s3) or a test card (card:1920x1080).

    A size is ROWSxCOLUMNS:NxM. Each array has so many rows and columns of cells, and no window of
    N rows and M columns occurs twice. 'dbac choose' names a size for a screen or a paper.
    """


def run(words: list[str], interrupts: Interrupts) -> int:
    """The command's exit code. An interrupt and an internal error are left to the caller."""
    try:
        with dbac.make_context("dbac", list(words)) as context:
            with status_line(f"dbac {words[0]}"):
                status = dbac.invoke(context)
        sys.stdout.flush()
        return int(status or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except BrokenPipeError:
        # Python flushes stdout once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (click.UsageError, DbacError, MemoryError, OSError) as error:
        if not interrupts.seen:  # else the interrupt is the cause, and the message would mislead
            click.echo(f"dbac: {_cause(error)}", err=True)
        return REFUSED


def _cause(error: Exception) -> str:
    if isinstance(error, click.UsageError):
        path = error.ctx.command_path if error.ctx else "dbac"
        return f"{error.format_message()} See '{path} --help'."
    if isinstance(error, MemoryError):
        return "out of memory; narrow the job with --codewords or --region"
    if isinstance(error, OSError):
        cause = error.strerror or str(error)
        return f"{cause}: {error.filename}" if error.filename else cause
    return str(error)
