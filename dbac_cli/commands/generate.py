"""``dbac generate``."""

from typing import Any

import click

from dbac_model import Arrays, Code, DbacError, write_arrays

from .. import options
from ..output import progress, report


@click.command("generate")
@options.design_argument
@click.option("-o", "--output", metavar="FILE", required=True, help="The file; .txt or .npy.")
@options.codewords_option
@click.option("--region", metavar="ROW,COL,HEIGHT,WIDTH", help="Part of each codeword; it wraps.")
@click.option(
    "--cycles", type=int, metavar="N", help="Bits of a 1D register; by default one period."
)
@options.json_option
def command(
    design: Any,
    output: str,
    codewords: str | None,
    region: str | None,
    cycles: int | None,
    as_json: bool,
) -> None:
    """Write a design's arrays, computed by the model."""
    chosen = options.codeword_range(codewords, design)
    if isinstance(design, Code):
        if cycles is not None:
            raise DbacError("--cycles is for 1D registers; use --codewords or --region")
        arrays = Arrays.of_code(design, chosen, options.region(region))
    elif region is not None:
        raise DbacError("a 1D register has no regions; use --state and --cycles")
    else:
        arrays = Arrays.of_register(design, cycles)
    with progress("cells") as update:
        write_arrays(output, arrays, progress=update)
    count, rows, columns = arrays.shape
    what = f"{columns} bits" if arrays.flat else f"{count} x {rows} x {columns} cells"
    facts = {"file": output, "shape": arrays.shape, "recipe": design.recipe}
    report(as_json, facts, [f"wrote {output}: {what} of {design.recipe}"])
