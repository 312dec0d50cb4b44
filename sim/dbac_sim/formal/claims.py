"""The properties that are proved on a core's exported Verilog, and the words for each."""

from collections.abc import Callable
from typing import NamedTuple

from dbac_hdl import Checker, Generator, Locator, Lookup
from dbac_hdl.streams.pseudorandom.raster import PseudorandomRaster
from dbac_model import limits
from dbac_model.interface import (
    BitFormat,
    CardFormat,
    ColumnFormat,
    OutOfReach,
    RasterFormat,
)

from .card import CardProof
from .functions import CheckerProof, LocatorProof, LookupProof
from .generator import GeneratorProof
from .linear_raster import LinearRasterProof
from .periods import Codewords, FoldedCodewords, FreeColumns, Periods, Steps
from .raster import LookupRasterProof
from .run import Bench

Provable = Generator | Lookup | Locator | Checker


class Claims(NamedTuple):
    """``words`` for each property, by name. ``prover`` makes what has a method of each name."""

    words: dict[str, str]
    prover: Callable[[Bench], object]


def exported_claims(core: Provable) -> Claims:
    if isinstance(core, Generator):
        return Claims(_generator_words(core), lambda bench: _generator_prover(bench, core))
    if isinstance(core, Lookup):
        output = "the exported lookup gives the code's cell for every codeword, row and column"
        return Claims(_function_words(output), lambda bench: LookupProof(bench, core))
    if isinstance(core, Locator):
        output = "the exported locator gives each window's place, so it undoes the lookup"
        return Claims(_function_words(output), lambda bench: LocatorProof(bench, core))
    reset = "from any state, a reset clears the lock and both counts"
    return Claims({"reset": reset}, lambda bench: CheckerProof(bench, core))


def check_size(core: Provable) -> None:
    """Raises if it is no use even to read a core in."""
    beats = core.beats if isinstance(core, Generator | Checker) else None
    if isinstance(beats, ColumnFormat) and beats.design.rows > limits.PROVED_ROWS:
        raise OutOfReach(f"its columns have over {limits.PROVED_ROWS} rows; try --raster")


def _function_words(output: str) -> dict[str, str]:
    return {
        "holds": "under stall the core stands still, and takes no input that it would lose",
        "output": output,
        "reset": "from any state, a reset leaves no answer under way",
    }


def _generator_words(core: Generator) -> dict[str, str]:
    beats = core.beats
    if beats.video:
        sent = "every pixel of every frame"
    elif beats.code:
        sent = "every column of every codeword"
    else:
        sent = "the register's output from any state"
    usual_width, _ = beats.widths(beats.design)
    if beats.lanes != usual_width:
        sent += f", {beats.width} bits a beat"
    words = {
        "output": f"the exported core sends {sent}, in order, for ever and under any stalls",
        "reset": "from any state, one clock of reset starts that output again",
    }
    if core.seekable:
        target = "codeword" if beats.code else "state"
        words["seek"] = f"from any state, a seek goes on with that output from the {target} given"
    return words


def _generator_prover(bench: Bench, core: Generator) -> object:
    beats = core.beats
    if isinstance(beats, CardFormat):
        return CardProof(bench, core)
    if isinstance(core.innermost, PseudorandomRaster):
        return LinearRasterProof(bench, core, core.innermost)
    if isinstance(beats, RasterFormat):
        return LookupRasterProof(bench, core)
    periods: type[Periods]
    if isinstance(beats, BitFormat):
        periods = Steps
    elif bench.subject and bench.subject.linear:
        periods = FoldedCodewords
    elif beats.code:
        periods = Codewords
    else:
        periods = FreeColumns
    return GeneratorProof(bench, core, periods(bench, beats))
