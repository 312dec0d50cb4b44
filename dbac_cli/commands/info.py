"""``dbac info``."""

from __future__ import annotations

import click

import dbac_model
from dbac_model import Code, DbacError, Details, Register2D

from .. import options
from ..output import report


@click.command("info")
@options.design_or_card_argument
@click.option(
    "-o", "--output", metavar="FILE", help="Draw a 2D register's state diagram: .svg or .dot."
)
@click.option(
    "--time-limit",
    type=float,
    default=20,
    metavar="SECONDS",
    help="For the solver, where a 2D register has too many states to count; by default 20.",
)
@options.json_option
def command(
    design: Code | dbac_model.Register1D | Register2D | dbac_model.Card,
    output: str | None,
    time_limit: float,
    as_json: bool,
) -> None:
    """Say what a design is and how it is built."""
    if isinstance(design, Register2D):
        from ..descriptions.register_2d import describe_register_2d

        details = describe_register_2d(design, output, time_limit)
    elif output is not None:
        raise DbacError("-o draws the state diagram of a 2D register, given as fsr2d:...")
    else:
        details = _describe(design)
    report(as_json, details.facts, details.lines)


def _describe(design: Code | dbac_model.Register1D | dbac_model.Card) -> Details:
    if isinstance(design, Code):
        from ..descriptions.code import describe_code

        return describe_code(design)
    if isinstance(design, dbac_model.Card):
        from ..descriptions.card import describe_card

        return describe_card(design)
    from ..descriptions.register import describe_register

    return describe_register(design)
