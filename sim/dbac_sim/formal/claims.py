"""The properties that are proved on a core's exported Verilog, and the words for each."""

from collections.abc import Callable
from typing import NamedTuple

from dbac_hdl import Checker, Generator, Locator, Lookup
from dbac_hdl.streams.pseudorandom.raster import PseudorandomRaster
from dbac_hdl.streams.stream_core import StreamCore
from dbac_model import DbacError, limits
from dbac_model.interface import (
    BitFormat,
    CardFormat,
    CheckFailed,
    CodeFormat,
    ColumnFormat,
    OutOfReach,
    RasterFormat,
    Register2DFormat,
    StreamFormat,
)

from .card import CardProof
from .functions import CheckerProof, LocatorProof, LookupProof
from .generator import GeneratorProof
from .linear_raster import LinearRasterProof
from .periods import Codewords, FoldedCodewords, FreeColumns, Periods, Steps
from .raster import LookupRasterProof
from .run import Bench


class Claims(NamedTuple):
    """``words`` for each property, by name. ``prover`` makes what has a method of each name."""

    words: dict[str, str]
    prover: Callable[[Bench], object]


def exported_claims(core: StreamCore) -> Claims:
    if isinstance(core, Generator):
        return Claims(_generator_words(core), lambda bench: _generator_prover(bench, core))
    if isinstance(core, Lookup):
        output = "the exported lookup gives the code's cell for every codeword, row and column"
        return Claims(_function_words(output), lambda bench: LookupProof(bench, core))
    if isinstance(core, Locator):
        output = "the exported locator gives each window's place, so it undoes the lookup"
        return Claims(_function_words(output), lambda bench: LocatorProof(bench, core))
    if not isinstance(core, Checker):
        raise DbacError(f"prove takes a core of dbac's kinds, not {type(core).__name__}")
    reset = "from any state, a reset clears the lock and both counts"
    return Claims({"reset": reset}, lambda bench: CheckerProof(bench, core))


def check_size(core: StreamCore) -> None:
    """Raises if it is no use even to read a core in."""
    beats = core.beats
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
    if beats.lanes != beats.usual_lanes:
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
    return GeneratorProof(bench, core, _periods(bench, beats))


def _periods(bench: Bench, beats: StreamFormat) -> Periods:
    if isinstance(beats, BitFormat):
        return Steps(bench, beats)
    if isinstance(beats, Register2DFormat):
        return FreeColumns(bench, beats)
    if not isinstance(beats, CodeFormat):
        raise CheckFailed(f"no proof here knows the beats of {beats.design.recipe}")
    if bench.subject and bench.subject.linear:
        return FoldedCodewords(bench, beats, bench.subject.linear)
    return Codewords(bench, beats)
