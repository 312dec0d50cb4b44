"""From what a caller asks for to one run of a generator, and what such a run leaves open."""

from collections.abc import Sequence
from dataclasses import dataclass

from dbac_hdl import Generator, generator
from dbac_model import Code, DbacError
from dbac_model.interface import Design, Raster, RasterFormat, StreamFormat, VideoFormat, format_of
from dbac_model.ints import checked_int

from .. import backends
from ..expected.schedule import Schedule
from .result import CrossCheck

_SHORTEST_SAMPLE = 64


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of ``cross_check`` that shape a run. ``writes`` says that it has an output."""

    design: Design | str
    codewords: range | None
    cycles: int | None
    width: int | None
    msb_first: bool
    raster: Raster | None
    stall: bool
    resets: Sequence[int]
    seed: int
    backend: str
    hardware: Generator | None
    writes: bool


@dataclass(frozen=True)
class Plan:
    """``sampled`` says that no limit was given, and that the design is too large to finish."""

    hardware: Generator
    schedule: Schedule
    backend: str
    simulator: backends.Backend
    sampled: bool


def plan(request: Request) -> Plan:
    """Refuses a request that cannot be served, before anything runs."""
    raster = _raster(request)
    usual = format_of(request.design, raster=raster)
    simulator = backends.backend(request.backend)
    first = _first_codeword(usual.code, request.codewords)
    hardware = request.hardware or generator(
        usual.design,
        seek=first > 0,
        width=request.width,
        msb_first=request.msb_first,
        raster=raster,
    )
    if first and not hardware.seekable:
        raise DbacError(f"starting at codeword {first} needs hardware with a seek port")
    msb_first = request.msb_first or hardware.beats.msb_first
    beats = format_of(usual.design, hardware.beats.lanes, msb_first, raster)

    transfers = _transfers_asked(beats, request) or beats.full_run(simulator.WHOLE)
    if transfers is None and beats.video and request.writes:  # the file is to hold whole frames
        transfers = beats.full_run(1 << 512) or beats.per_codeword
    sampled = transfers is None
    if transfers is None:
        words = -(-beats.width // 64)
        transfers = max(simulator.SAMPLE // words, _SHORTEST_SAMPLE)
    if request.writes and transfers < beats.parts:
        raise DbacError(
            f"a {'line' if beats.video else 'column'} takes {beats.parts} transfers at this width, "
            f"so {transfers} leave nothing to write; take --cycles {beats.parts} or more"
        )

    cut_off = [checked_int(count, "the transfers before a reset") for count in request.resets]
    seed = checked_int(request.seed, "the seed", None)
    schedule = Schedule(beats, hardware.latency, (*cut_off, transfers), first, request.stall, seed)
    return Plan(hardware, schedule, request.backend, simulator, sampled)


def _raster(request: Request) -> Raster | None:
    """The one that was given, or else the one that the given hardware shows."""
    raster = request.raster
    shown = request.hardware.beats if request.hardware else None
    if raster is None and isinstance(shown, RasterFormat):
        raster = shown.raster
    if raster is not None and request.codewords is not None:
        raise DbacError("a raster has codewords of its own; give them to Raster")
    return raster


def _first_codeword(code: Code | None, codewords: range | None) -> int:
    if codewords is None:
        return 0
    if code is None:
        raise DbacError("only a code has codewords; limit the run with --cycles")
    if not isinstance(codewords, range) or codewords.step != 1 or not codewords:
        raise DbacError(f"codewords must be a range of consecutive numbers, not {codewords!r}")
    checked_int(codewords[-1], "the last codeword", 0, code.size - 1)
    return checked_int(codewords[0], "the first codeword")


def _transfers_asked(beats: StreamFormat, request: Request) -> int | None:
    """The lower of the caller's two limits, if there is any."""
    limits = []
    if request.cycles is not None:
        limits.append(checked_int(request.cycles, "the number of cycles", 1))
    if request.codewords is not None and beats.per_codeword:
        codewords = request.codewords.stop - request.codewords.start  # len() would overflow
        limits.append(codewords * beats.per_codeword)
    return min(limits, default=None)


def unchecked(run: Plan, result: CrossCheck) -> tuple[str, ...]:
    """What a pass of this run does not show."""
    beats = run.schedule.beats
    transfers = run.schedule.runs[-1]
    repeats = (
        "that no window repeats" if result.located else "any window, since none was sent whole"
    )
    left = []
    if beats.code and not result.windows:
        if transfers < beats.code.size * beats.code.columns * beats.parts:
            left.append("the rest of the code")
        left.append(repeats)
    elif isinstance(beats, RasterFormat):
        all_frames = beats.frames * beats.per_codeword
        if transfers < all_frames:
            left.append("the rest of the frames")
        elif transfers == all_frames:
            left.append("the return to the first frame")
        left.append(repeats)
    elif isinstance(beats, VideoFormat):
        left.append("the rest of the frames")
        if transfers <= beats.per_codeword:
            left.append("the step to the next frame")
    elif run.sampled:
        left.append("the rest of the sequence")
    if beats.free_register:
        left.append("the states that this run did not reach")
    if not run.schedule.stall:
        left.append("back-pressure")
    return tuple(left)
