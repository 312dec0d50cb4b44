"""``dbac atlas``."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import click

from dbac_model import Size, atlas, pseudorandom_atlas
from dbac_model.recipes.planned_cores import cores_by_rule

from .. import options
from ..output import report
from ..status import progress

_COLUMNS = "feasible", "built", "hardware", "raster", "locator"
_UNASKED_BITS = 20  # each pseudo-random size takes a search


@click.command("atlas")
@click.option("--max-bits", default=16, show_default=True, help="Windows of up to this many cells.")
@click.option("--pseudorandom", is_flag=True, help="The sizes with odd sides, window by window.")
@click.option("-o", "--output", metavar="FILE", help="Also draw it, as .svg or .png.")
@options.json_option
def command(max_bits: int, pseudorandom: bool, output: str | None, as_json: bool) -> None:
    """Show which sizes can be built, and which cores they have.

    "hardware" counts those with a generator of whole columns and its checker. "raster" counts those
    with a raster generator and its checker; if their sides are powers of two, they have a lookup.
    """
    with progress("sizes") as update:
        survey = pseudorandom_atlas if pseudorandom else atlas
        sizes = survey(max_bits, progress=update)
    if output:
        from dbac_model.recipes.chart import write_chart

        write_chart(output, sizes)
    table = _table(sizes, _raster_alone if pseudorandom else cores_by_rule)
    facts = table.facts()
    lines = table.lines()
    if pseudorandom:
        lines.append(f"missing: {len(table.missing):,}, listed in --json; dbac info says why")
    else:
        lines.append(f"missing: {', '.join(table.missing) or 'none'}")
        bits = min(max_bits, _UNASKED_BITS)
        odd = _table(pseudorandom_atlas(bits), _raster_alone)
        facts["pseudorandom"] = {"max_bits": bits, **odd.facts()}
        lines.append(
            f"pseudo-random, with windows of up to {bits} cells: {odd.total['built']:,} of "
            f"{odd.total['feasible']:,} sizes are built; see --pseudorandom"
        )
    report(as_json, facts, lines)


@dataclass(frozen=True)
class _Table:
    """A count for each of ``_COLUMNS``, by window and in all."""

    windows: dict[str, dict[str, int]]
    total: dict[str, int]
    missing: list[str]

    def facts(self) -> dict[str, object]:
        return {**self.total, "missing": self.missing, "windows": self.windows}

    def lines(self) -> list[str]:
        lines = [_line("window", *_COLUMNS)]
        for window, counts in self.windows.items():
            lines.append(_line(window, *counts.values()))
        lines.append(_line("all", *self.total.values()))
        return lines


def _line(*cells: str | int) -> str:
    return "".join(f"{cell:>10}" for cell in cells)


def _raster_alone(size: Size) -> tuple[str, ...]:
    """``cores_by_rule`` for a pseudo-random size."""
    return ("raster",)


def _table(sizes: Mapping[Size, str], cores: Callable[[Size], tuple[str, ...]]) -> _Table:
    """``cores`` names the further columns in which a size that is built counts."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    missing = []
    with progress("sizes' cores") as update:
        for done, (size, status) in enumerate(sizes.items(), 1):
            tally = tallies[f"{size.n}x{size.m}"]
            tally["feasible"] += 1
            if status == "missing":
                missing.append(str(size))
            else:
                tally.update(["built", status, *cores(size)])
            update(done, len(sizes))
    windows = {window: _counts(tally) for window, tally in tallies.items()}
    return _Table(windows, _counts(sum(tallies.values(), Counter())), missing)


def _counts(tally: Counter[str]) -> dict[str, int]:
    return {name: tally[name] for name in _COLUMNS}
