"""``dbac factor``."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import click

from dbac_model import (
    AlphabetFactor,
    DbacError,
    PerfectFactor,
    alphabet_factor,
    limits,
    odd_factor,
    perfect_factor,
)
from dbac_model.formats.atomic import writing

from .. import options
from ..status import activity, say


class _Answer(NamedTuple):
    """As ``FactorSearch``, for any weight and any alphabet."""

    outcome: str
    reason: str
    factor: PerfectFactor | AlphabetFactor | None = None
    certificate: tuple[str, ...] | None = None


@click.command("factor")
@click.argument("n", type=int)
@click.argument("k", type=int)
@click.option("--weight", type=click.Choice(["even", "odd"]), help="The weight of every cycle.")
@click.option("--alphabet", type=int, default=2, metavar="Q", help="Symbols 0 to Q - 1, Q = 2^a.")
@click.option("--paired", is_flag=True, help="Each cycle followed by its complement, as for @ccr.")
@click.option("--time-limit", type=float, default=60, metavar="SECONDS", help="For the odd search.")
@click.option("--index", type=int, metavar="I", help="Only cycle I.")
@click.option("-o", "--output", metavar="FILE", help="Write the cycles to a file.")
@options.json_option
def command(
    n: int,
    k: int,
    weight: str | None,
    alphabet: int,
    paired: bool,
    time_limit: float,
    index: int | None,
    output: str | None,
    as_json: bool,
) -> int:
    """A perfect factor PF(N,K): cycles of length 2^K that hold every N-tuple once.

    Exits 0 if one is found, 1 if none of that weight exists, and 2 if the search did not decide.
    "None exists" says what it rests on. If that is a certificate, --json includes it.
    """
    with activity("searching"):
        if alphabet == 2:
            answer = _binary(n, k, weight, time_limit)
        elif weight or paired:
            raise DbacError("--weight and --paired are for binary factors; leave out --alphabet")
        else:
            answer = _of_symbols(n, k, alphabet)
        factor = answer.factor
        if paired and isinstance(factor, PerfectFactor):
            factor = factor.paired()

    facts: dict[str, object] = {"n": n, "k": k, "outcome": answer.outcome, "reason": answer.reason}
    if answer.certificate:
        facts["certificate"] = answer.certificate
    if factor is None:
        if as_json:
            say(json.dumps(facts))
        else:
            say(f"{answer.outcome}: {answer.reason}", err=True)
        return 1 if answer.outcome == "none exists" else 2

    lines = _lines(factor, index, gap="" if alphabet == 2 else " ")
    if output:
        with writing(output) as file:
            file.writelines(f"{line}\n".encode() for line in lines)
    elif as_json:
        facts["cycles"] = list(lines)
    else:
        for line in lines:
            say(line)
    if as_json:
        say(json.dumps(facts))
    return 0


def _binary(n: int, k: int, weight: str | None, time_limit: float) -> _Answer:
    if weight == "odd":
        search = odd_factor(n, k, seconds=time_limit)
        return _Answer(search.outcome, search.reason, search.factor, search.certificate)
    factor = perfect_factor(n, k)
    if weight == "even" and n == factor.length - 1:
        return _Answer("none exists", f"the only PF({n},{k}) has odd weight")
    return _Answer("found", "by rule", factor)


def _of_symbols(n: int, k: int, alphabet: int) -> _Answer:
    factor = alphabet_factor(n, k, alphabet)
    return _Answer("found", "by rule, with zero sums" if factor.zero_sums else "by rule", factor)


def _lines(factor: PerfectFactor | AlphabetFactor, index: int | None, gap: str) -> Iterator[str]:
    """All cycles or the one asked for, with ``gap`` between two symbols."""
    if index is None and factor.size * factor.length > limits.LISTED_CELLS:
        raise DbacError("the factor is too long to list; ask for one cycle with --index")
    cycles = factor if index is None else [factor.cycle(index)]
    return (gap.join(map(str, cycle.tolist())) for cycle in cycles)
