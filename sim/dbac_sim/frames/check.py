"""Checking frames: the call, and its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass

from dbac_model import Card, DbacError
from dbac_model.formats.atomic import StrPath
from dbac_model.interface import Design, Raster, code_of

from ..captures.check import Check
from ..captures.events import counted
from ..captures.reading import Reading, flag
from . import diff
from .advice import VideoClaim, advice_for
from .judge import Judge
from .order import Fault
from .original import Original
from .shot import Notes
from .sources.names import VideoReading

_NOT_FOR_FRAMES = ("seek", "steps", "skip", "bit_rate", "samples_per_bit", "cycles")
_MOST_FAULTS = 24


@dataclass(frozen=True)
class FrameCheck(Check):
    """What ``check`` gives for a card or a raster. ``cycles`` and ``mismatches`` count pixels.

    A pixel that a frame lacks, or has too many, counts in both.

    ``faults`` lists all that was found, in the order of the capture. ``diagnosis`` is the first
    one's, and ``explanation`` has the sentences of all. ``first`` has ``frame``, ``row`` and
    ``column``. docs/reference/card.md gives the diagnoses.
    """

    frames: int = 0
    faults: tuple[Fault, ...] = ()


def check_frames(
    design: Design,
    capture: object,
    raster: Raster | None,
    reading: Reading,
    marks: dict[str, str | None],
    diff_name: StrPath | None,
) -> FrameCheck:
    """``check`` for a card or a raster. ``marks`` names the signals of ``VideoReading``."""
    shown = design if isinstance(design, Card) and not raster else code_of(design, "--raster")
    claim = VideoClaim(shown, raster, VideoReading(reading, **marks))
    for name in _NOT_FOR_FRAMES:
        if flag(name) in reading.flags:
            raise DbacError(f"{flag(name)} is not for frames")
    if diff_name is not None:
        diff.check_name(diff_name)

    notes = Notes()
    original, opener = claim.opener(notes)
    judge = Judge(original, draws=diff_name is not None)
    for shot in opener.shots(capture):
        judge.add(shot)
    faults = _faults(judge, notes)
    if not faults and not judge.frames:
        raise DbacError("the capture holds no whole line of a frame; record more")
    if not faults and not judge.varied:
        raise DbacError("the capture shows too little: all its pixels are alike, as on a dead line")
    advice = advice_for(claim, capture, judge.size) if faults else None
    if advice and ("--msb-first" in advice) != reading.msb_first:
        faults = [Fault("reordered", None, "the pixels of each beat are in the other order")]
    if diff_name is not None and judge.drawing:
        diff.write_diff(diff_name, original, *judge.drawing)

    return FrameCheck(
        ok=not faults,
        cycles=judge.pixels,
        mismatches=judge.mismatches,
        first=judge.first,
        start=None if judge.start is None else f"frame {original.label(judge.start):,}",
        signals=notes.signals,
        diagnosis=faults[0].diagnosis if faults else None,
        explanation="; ".join(fault.sentence for fault in faults) or None,
        assumed=tuple(dict.fromkeys(notes.assumed)),
        unchecked=tuple(dict.fromkeys(_unchecked(original, judge, notes))),
        advice=advice,
        frames=judge.frames,
        faults=tuple(faults),
    )


def _faults(judge: Judge, notes: Notes) -> list[Fault]:
    """A broken handshake comes first, since it may be the cause of the rest."""
    loose = [Fault(flaw.diagnosis, None, flaw.sentence) for flaw in notes.flaws]
    causes = [fault for fault in loose if fault.diagnosis == "protocol"]
    faults = causes + judge.faults() + [fault for fault in loose if fault not in causes]
    if len(faults) > _MOST_FAULTS:
        more = f"and {counted(len(faults) - _MOST_FAULTS, 'more fault')}"
        faults[_MOST_FAULTS:] = [Fault(faults[_MOST_FAULTS].diagnosis, None, more)]
    if judge.unexplained:
        rest = f"{counted(judge.unexplained, 'later frame')} also differed, and went unexplained"
        faults.append(Fault(None, None, rest))
    return faults


def _unchecked(original: Original, judge: Judge, notes: Notes) -> Iterator[str]:
    yield from notes.unchecked
    if not notes.signals:
        yield "the timing, the syncs and the handshake, which it does not show"
    if original.period == 1:
        yield "lost or repeated frames, since all are alike"
    elif judge.frames == 1:
        yield "lost or repeated frames, since it holds only one"
    elif judge.start:
        yield f"the frames before number {original.label(judge.start):,}"
    if judge.partial:
        yield f"the rest of {counted(judge.partial, 'frame')} that it holds only in part"
    if original.depths == (1,):
        if original.pixel or not notes.signals:
            yield "the levels of black and white, since only a pixel's top bit is read"
        if original.cell > 1:
            yield "lines or pixels that changed places within a cell"
    elif original.pixel and min(original.depths) < original.pixel.sample_bits and not notes.signals:
        yield f"the bits of a picture's samples below those of {original.pixel.name}"
