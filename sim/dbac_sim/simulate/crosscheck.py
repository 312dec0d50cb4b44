"""The main job: run the hardware, and compare every clock with the model."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from tempfile import TemporaryFile

from dbac_hdl import Generator
from dbac_model import Code, DbacError
from dbac_model.formats.atomic import StrPath, replacing
from dbac_model.interface import CardFormat, Design, Raster

from ..expected.schedule import Samples, Stimulus
from .compare import Comparison
from .emitted import Emitted
from .emitted_card import EmittedCard
from .plan import Plan, Request, plan, unchecked
from .result import CrossCheck
from .run import compared

__all__ = ["CrossCheck", "cross_check"]

Progress = Callable[[int, int], object]

_KEEPERS: dict[type, type[Emitted | EmittedCard]] = {CardFormat: EmittedCard}


def cross_check(
    design: Design | str,
    *,
    codewords: range | None = None,
    cycles: int | None = None,
    width: int | None = None,
    stall: bool = False,
    resets: Sequence[int] = (),
    seed: int = 0,
    backend: str = "python",
    vcd: StrPath | None = None,
    output: StrPath | None = None,
    hardware: Generator | Callable[[], Generator] | None = None,
    progress: Progress | None = None,
    msb_first: bool = False,
    raster: Raster | None = None,
) -> CrossCheck:
    """Simulate a design's generator, and compare each clock with every witness in the model.

    With no limit the run covers the whole code, or a 1D register until its first state returns,
    if the back end can finish that. If not, it is a sample from the start and, since low numbers
    leave most of a codeword's bits 0, a shorter one from a codeword that ``seed`` picks.

    Args:
        codewords, cycles: Run these codewords, or so many transfers, or the shorter of the two.
        width, msb_first, raster: Those of ``generator``. A raster runs once through its frames.
        stall: Apply random back-pressure, fixed by ``seed``.
        resets: Put short runs of so many transfers first, each cut off by a reset.
        backend: "python", "cxxrtl", "icarus", "verilator" or "netlist".
        vcd: A waveform to write, which is read back and compared too.
        output: A file for what the hardware emitted.
        hardware: Replaces the generator under test: a component, or a function that makes one.
        progress: Gets the transfers done and their total.

    >>> result = cross_check("4x4:3x3@csr", stall=True)
    >>> result.ok, result.cycles, result.windows.distinct
    (True, 128, 512)
    """
    request = Request(
        design=design,
        codewords=codewords,
        cycles=cycles,
        width=width,
        msb_first=msb_first,
        raster=raster,
        stall=stall,
        resets=resets,
        seed=seed,
        backend=backend,
        hardware=hardware() if callable(hardware) else hardware,
        writes=output is not None,
    )
    run = plan(request)
    result = _simulate(run, vcd, output, progress)
    if (second := _far_request(request, run)) is not None:
        result = _with_far_run(result, plan(second))
    return replace(result, unchecked=unchecked(run, result))


def _simulate(
    run: Plan,
    vcd: StrPath | None = None,
    output: StrPath | None = None,
    progress: Progress | None = None,
) -> CrossCheck:
    """One run: compare each clock, and then judge and write what the hardware emitted."""
    total = sum(run.schedule.runs)
    with ExitStack() as stack:
        keeper = _KEEPERS.get(type(run.schedule.beats), Emitted)
        emitted = keeper(run.schedule, stack.enter_context(TemporaryFile()), output)
        trace = None if vcd is None else stack.enter_context(replacing(vcd))

        def watch(tally: Comparison, stimulus: Stimulus, samples: Samples) -> None:
            emitted.add(stimulus, samples)
            if progress:
                progress(tally.transfers, total)

        comparison = compared(run.simulator, run.hardware, run.schedule, trace, watch)
        if comparison.transfers != total:
            raise DbacError(f"{run.backend} stopped after {comparison.transfers} of {total} cycles")
        judgement = emitted.judge()
        emitted.write()

    return CrossCheck(
        ok=not comparison.mismatches and judgement.ok,
        cycles=comparison.transfers,
        clocks=comparison.clocks,
        mismatches=comparison.mismatches,
        backend=run.backend,
        witnesses=tuple(comparison.witnesses),
        first=comparison.first,
        sampled=run.sampled,
        windows=judgement.windows,
        located=judgement.located,
        misplaced=judgement.misplaced,
    )


def _far_request(request: Request, run: Plan) -> Request | None:
    """After a sample of a code's start, a quarter as long a run from a distant codeword."""
    code = run.schedule.beats.code
    can_seek = request.hardware is None or request.hardware.seekable
    if not (run.sampled and code and code.size > 1 and can_seek):
        return None
    far = range(_far_codeword(code, run.schedule.seed), code.size)
    cycles = run.schedule.runs[-1] // 4
    return replace(request, design=code, codewords=far, cycles=cycles, resets=(), writes=False)


def _far_codeword(code: Code, seed: int) -> int:
    """Any but codeword 0. A hash picks it, so that no library's version changes the choice."""
    digest = hashlib.shake_128(str(seed).encode()).digest(code.size.bit_length() // 8 + 1)
    return 1 + int.from_bytes(digest, "little") % (code.size - 1)


def _with_far_run(result: CrossCheck, run: Plan) -> CrossCheck:
    far = _simulate(run)
    return replace(
        result,
        ok=result.ok and far.ok,
        mismatches=result.mismatches + far.mismatches,
        first=result.first or far.first,
        located=result.located + far.located,
        misplaced=result.misplaced or far.misplaced,
        elsewhere=(run.schedule.first, far.cycles),
    )
