"""``dbac search``."""

import re

import click

from dbac_model import DbacError, Size

from .. import options
from ..output import amount, report
from ..status import progress


@click.command("search")
@click.argument("factor", metavar="N,K")
@click.argument("span", metavar="M", type=int)
@click.option(
    "--time-limit",
    type=float,
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="Stop then, with a sample.",
)
@click.option("--samples", type=int, metavar="COUNT", help="Stop after so many candidates.")
@click.option("--seed", type=int, default=0, help="Choose another sample.")
@options.json_option
def command(
    factor: str, span: int, time_limit: float, samples: int | None, seed: int, as_json: bool
) -> None:
    """Find the affine feedbacks of M cells over a PF(N,K) whose cycles are a code."""
    from dbac_model import search_feedbacks

    match = re.fullmatch(r"\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*", factor)
    if not match:
        raise DbacError(f"name the factor as N,K, such as 3,2; not {factor[:40]!r}")
    n = int(match[1])
    k = int(match[2])
    with progress("feedbacks") as update:
        census = search_feedbacks(
            n, k, span, seconds=time_limit, samples=samples, seed=seed, progress=update
        )
    codes = {str(Size(1 << k, width, n, span)): found for width, found in census.codes.items()}
    facts = {
        "feedbacks": census.feedbacks,
        "nonsingular": census.nonsingular,
        "candidates": census.candidates,
        "tried": census.tried,
        "complete": census.complete,
        "seed": seed,
        "codes": {size: found.many for size, found in codes.items()},
        "simplest": {size: found.simplest for size, found in codes.items()},
    }
    cells = "1 cell" if span == 1 else f"{span} cells"
    lines = [
        f"{amount(census.feedbacks)} affine feedbacks of {cells} over a PF({n},{k}); "
        f"{amount(census.nonsingular)} are nonsingular"
    ]
    if not census.complete:
        lines.append(
            f"this is a sample: {census.tried:,} of the {amount(census.candidates)} whose parities "
            f"allow a code, with seed {seed}; see --time-limit and --samples"
        )
    total = sum(found.many for found in codes.values())
    lines.append(f"{total:,} {'' if census.complete else 'of the sample '}give codes")
    for size, found in codes.items():
        lines.append(f"  {found.many:,} of {size}; the simplest is {found.simplest}")
    report(as_json, facts, lines)
