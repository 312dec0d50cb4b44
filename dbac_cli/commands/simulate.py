"""``dbac simulate``."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import click

from dbac_model import DbacError

from .. import options
from ..cores import Choice, core_options
from ..output import amount, report
from ..status import progress

if TYPE_CHECKING:
    from dbac_sim import CrossCheck

_WITHOUT_VERILOG = "python", "cxxrtl"  # these run the design as Amaranth holds it
_VERILOG_NOT_RUN = "the exported Verilog, which was not run; --backend icarus or verilator runs it"


@click.command("simulate")
@core_options
@click.option("--cycles", type=int, metavar="N", help="Stop after N transfers.")
@click.option("--stall", is_flag=True, help="Apply random back-pressure and gaps.")
@click.option("--seed", type=int, default=0, help="Choose other stalls, and another sample.")
@click.option(
    "--backend", default="python", show_default=True, help="Or cxxrtl, icarus, verilator, netlist."
)
@click.option("--vcd", metavar="FILE", help="Write a waveform, then read it back and compare it.")
@click.option("-o", "--output", metavar="FILE", help="Write what the hardware emitted.")
@options.json_option
def command(core: Choice, as_json: bool, **settings: Any) -> int:
    """Run the hardware and compare every cycle with the model. By default, the generator."""
    from dbac_sim import cross_check, cross_check_receiver

    with progress("cycles") as update:
        if core.role == "generator":
            beats: Any = {"width": core.width, "msb_first": core.msb_first, "raster": core.raster}
            result = cross_check(
                core.design, codewords=core.codewords, progress=update, **beats, **settings
            )
        elif settings.pop("output") is not None:
            raise DbacError(f"-o holds a generator's output; to see the {core.role}'s, use --vcd")
        else:
            result = cross_check_receiver(
                core.without_codewords().build(), progress=update, **settings
            )
    if result.backend in _WITHOUT_VERILOG:
        result = replace(result, unchecked=(*result.unchecked, _VERILOG_NOT_RUN))
    facts = {**asdict(result), "recipe": core.design.recipe, "core": core.role}
    report(as_json, facts, _lines(core, result, settings))
    return 0 if result.ok else 1


def _lines(core: Choice, result: "CrossCheck", settings: dict[str, Any]) -> Iterator[str]:
    what = "raster " * bool(core.raster) + core.role
    subject = f"the {what} of " * (what != "generator") + core.design.recipe
    yield (
        f"{'ok' if result.ok else 'FAILED'}: {subject} on {result.backend}, "
        f"{amount(result.cycles)} transfers in {amount(result.clocks)} clock cycles, "
        f"{amount(result.mismatches)} mismatches"
    )
    yield f"compared with: {', '.join(result.witnesses)}"
    if result.first:
        yield f"first mismatch: {result.first}"
    if result.windows:
        yield f"the hardware's output: {result.windows}"
    if result.misplaced:
        yield f"the hardware's output: {result.misplaced}"
    elif result.located:
        yield f"the hardware's output: {result.located:,} windows located where they were sent"
    if result.sampled and core.role != "generator":
        yield "this is a sample: the design is too large to finish; see --seed and --cycles"
    elif result.sampled:
        more = ", and {1:,} from codeword {0}".format(*result.elsewhere) if result.elsewhere else ""
        yield (
            f"this is a sample: the design is too large to finish, so only its first "
            f"{amount(result.cycles)} transfers ran{more}; "
            "choose others with --codewords or --cycles"
        )
    if result.ok and result.unchecked:
        yield f"not checked: {'; '.join(result.unchecked)}"
    yield from (f"wrote {settings[key]}" for key in ("output", "vcd") if settings.get(key))
