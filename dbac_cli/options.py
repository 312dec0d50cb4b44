"""Arguments and options that several commands share."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

import dbac_model
from dbac_model import Code, DbacError

from .output import data_on_stdout, uses_terminal
from .status import hush, say

Command = Callable[..., Any]

baud_option = click.option("--baud", default=115200, show_default=True, help="The UART's rate.")
width_option = click.option(
    "--width",
    type=int,
    metavar="W",
    help="Bits a beat: part of a column, pixels, or steps of a 1D register.",
)
msb_first_option = click.option(
    "--msb-first", is_flag=True, help="Row 0, or the oldest bit, is the top bit of a word."
)
order_option = click.option(
    "--order", metavar="rgb|rbg", help="A card's channels in a word, from the top. AMD uses rbg."
)
codewords_option = click.option(
    "--codewords", metavar="A:B", help="Codewords A to B - 1, or one codeword A."
)


def json_option(command: Command) -> Command:
    """--json. It also makes sure that stdout and the terminal each have one use."""

    @click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
    @functools.wraps(command)
    def checked(as_json: bool, **others: Any) -> Any:
        uses = ["--json"] * as_json + data_on_stdout()
        if len(uses) > 1:
            raise DbacError(f"{uses[0]} and {uses[1]} both want standard output; leave one out")
        if uses_terminal():
            hush()
        return command(as_json=as_json, **others)

    return checked


def design_argument(command: Command, any_array: bool = False, cards: bool = False) -> Command:
    """DESIGN, --factor and --state, passed on as one ``design``: a code or a register.

    With ``cards`` it may be a test card, and there is --order too.
    """

    @click.argument("design")
    @click.option("--factor", metavar="FILE", help="A perfect factor to use, one cycle a line.")
    @click.option(
        "--state",
        metavar="VALUE",
        help="A register's start: 0x7f, 0o177, or bits from the top; in 2D 0:1,1:3, x1 first.",
    )
    @functools.wraps(command)
    def with_design(design: str, factor: str | None, state: str | None, **others: Any) -> Any:
        subject = dbac_model.design(design, factor=factor, state=state, any_array=any_array)
        order = others.pop("order", None)
        if _is_card(subject):
            if not cards:
                name = click.get_current_context().info_name
                raise DbacError(f"{name} takes no card; to judge a card's frames, use dbac check")
            if order is not None:
                subject = subject.ordered(order)
        elif order is not None:
            raise DbacError("--order is for a card, such as card:1920x1080")
        if not isinstance(subject, Code):
            _warn_of_mistaken_polynomial(subject)
        return command(design=subject, **others)

    return order_option(with_design) if cards else with_design


def _is_card(design: object) -> bool:
    # Naming a class of dbac_model loads it. A code is the usual design, and need not wait for that.
    return not isinstance(design, Code) and isinstance(design, dbac_model.Card)


def _warn_of_mistaken_polynomial(design: object) -> None:
    from dbac_model.registers.notation import mistaken_polynomial

    if warning := mistaken_polynomial(design):
        say(f"dbac: warning: {warning}", err=True)


def design_or_card_argument(command: Command) -> Command:
    """``design_argument``, which may be a test card."""
    return design_argument(command, cards=True)


def any_design_argument(command: Command) -> Command:
    """``design_argument``, which may be a test card or a file of any arrays."""
    return design_argument(command, any_array=True, cards=True)


def design_or_pattern_argument(command: Command) -> Command:
    """``design_argument``, where a file may hold any arrays."""
    return design_argument(command, any_array=True)


def capture_options(command: Command) -> Command:
    """CAPTURE, and how to find its transfers."""
    helps = {
        "clock": "'none' takes each time step as a sample.",
        "data": "A vector, part of one as in 'bus[31:16]', or bits from the lowest: d0,d1,d2.",
        "valid": "'none' if it was not recorded.",
        "ready": "'none' if it was not recorded.",
        "last": "'none' leaves it unchecked.",
        "reset": "A reset that is active high, or 'none'.",
        "reset-n": "A reset that is active low.",
        "seek": "The seek's strobe, or that and its payload: go,target.",
    }
    decorators = [
        click.option(f"--{role}", metavar="NAME", help=text) for role, text in helps.items()
    ]
    decorators += [
        click.argument("capture"),
        click.option(
            "--cycles", type=int, metavar="N", help="Stop after N transfers; 1024 on a port."
        ),
        baud_option,
        click.option(
            "--timeout",
            "seconds",
            default=2.0,
            show_default=True,
            help="Seconds that a port may send no frame.",
        ),
        width_option,
        msb_first_option,
        click.option(
            "--steps", type=int, metavar="N", help="The data is a register's cells, N steps a beat."
        ),
        click.option("--skip", default=0, metavar="N", help="Leave out N beats after each reset."),
        click.option("--bit-rate", type=float, metavar="HZ", help="Of a line with no clock."),
        click.option("--samples-per-bit", type=float, metavar="X", help="The same, in samples."),
    ]
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def image_options(command: Command) -> Command:
    """How to read an image."""
    cell = click.option(
        "--cell", type=float, metavar="PIXELS", help="A cell's side, if not detected."
    )
    return cell(click.option("--invert", is_flag=True, help="In the image, black is 1.")(command))


def sides(option: str, text: str) -> tuple[int, int]:
    """A value such as 3x4."""
    if not (match := re.fullmatch(r"\s*(\d{1,18})\s*[xX×,]\s*(\d{1,18})\s*", text)):
        raise DbacError(f"{option} must be rows x columns, such as 3x4, not {text[:40]!r}")
    return int(match[1]), int(match[2])


def codeword_range(text: str | None, design: Any) -> range | None:
    """The value of --codewords. Either end of A:B may be left out."""
    if text is None:
        return None
    if _is_card(design):
        raise DbacError("a card has frames, and no codewords; leave out --codewords")
    if not isinstance(design, Code | dbac_model.Pattern):
        raise DbacError("a 1D register has no codewords; give the length with --cycles")
    return number_range("--codewords", text, design.size)


def number_range(option: str, text: str, size: int) -> range:
    """A value A:B or A, within 0 to ``size``."""
    low, colon, high = text.partition(":")
    try:
        start = int(low) if low or not colon else 0
        stop = int(high) if high else size if colon else start + 1
    except ValueError:
        raise DbacError(f"{option} must be A:B or A, not {text[:40]!r}") from None
    if not 0 <= start < stop <= size:
        raise DbacError(f"{option} {text} must be a non-empty part of 0:{size}")
    return range(start, stop)


def region(text: str | None) -> tuple[int, int, int, int] | None:
    """The value of --region."""
    if text is None:
        return None
    try:
        row, column, height, width = map(int, text.split(","))
    except ValueError:
        raise DbacError(f"--region must be ROW,COL,HEIGHT,WIDTH, not {text[:60]!r}") from None
    return row, column, height, width
