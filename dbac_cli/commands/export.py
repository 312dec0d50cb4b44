"""``dbac export``."""

import click

from .. import options
from ..cores import Choice, core_options
from ..output import report
from ..status import activity


@click.command("export")
@core_options
@click.option("-o", "--output", metavar="FILE", required=True, help="Verilog (.v) or RTLIL (.il).")
@click.option("--name", help="The top module's name.  [default: dbac_generator]")
@click.option("--testbench", is_flag=True, help="Also write a self-checking bench, FILE_tb.v.")
@click.option("--seek", is_flag=True, help="Add a port that jumps to a codeword or loads a state.")
@click.option(
    "--aresetn", is_flag=True, help="Name the clock aclk, and the reset aresetn, active low."
)
@click.option("--axis", is_flag=True, help="AXI4-Stream ports for --lookup and --locator too.")
@click.option("--timescale", metavar="1ns/1ps", help="Add that directive to the Verilog.")
@options.json_option
def command(
    *,
    core: Choice,
    output: str,
    name: str | None,
    testbench: bool,
    seek: bool,
    aresetn: bool,
    axis: bool,
    timescale: str | None,
    as_json: bool,
) -> None:
    """Write the hardware as Verilog or RTLIL, with AXI4-Stream ports. By default, the generator."""
    import dbac_hdl

    with activity("designing the core"):
        hardware = core.without_codewords().build(seek=seek)
    with activity("writing the core"):
        paths = dbac_hdl.export(
            hardware,
            output,
            name=name,
            testbench=testbench,
            aresetn=aresetn,
            axis=axis,
            timescale=timescale,
        )
    files = [str(path) for path in paths]
    facts = {"files": files, "recipe": core.design.recipe, "latency": hardware.latency}
    report(as_json, facts, (f"wrote {file}" for file in files))
