"""Comparing someone else's capture with the model."""

import shlex
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from math import log2

from dbac_model import Card, Code, DbacError, Register1D, Register2D
from dbac_model.formats.atomic import StrPath
from dbac_model.interface import BAUD, MAX_CHANCE, Raster, StreamFormat

from .events import CutOff, Misread, counted
from .judge.diagnosis import diagnose
from .judge.miswiring import Diagnosis
from .judge.tally import Difference, Tally
from .judge.trial import Trial
from .opening import Recording
from .reading import Claim, Reading
from .search.advice import Advice, advise
from .search.trials import at_its_own_rate

_LEAST_EVIDENCE = 8  # bits, where no reset or seek says where the beats must begin


@dataclass(frozen=True)
class Check:
    """The result of ``check``. ``cycles`` counts transfers, and ``start`` says where they begin.

    A failure's ``diagnosis`` is "dead", "inverted", "reversed", "lanes", "stuck", "dropped",
    "repeated", "start", "register", "framing", "protocol", "noise" or None, and ``explanation``
    says it in a sentence. Its ``advice`` is the arguments of a ``dbac check`` that was run and
    passed, if there is one. ``signals`` names the signal of each role, ``assumed`` lists what was
    guessed, and ``unchecked`` what the capture could not show.
    """

    ok: bool
    cycles: int
    mismatches: int
    first: Difference | None
    start: str | None
    signals: dict[str, str]
    diagnosis: str | None = None
    explanation: str | None = None
    assumed: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    advice: list[str] | None = None


def check(
    design: Code | Register1D | Register2D | Card | str,
    capture: object,
    *,
    clock: str | None = None,
    data: str | None = None,
    valid: str | None = None,
    ready: str | None = None,
    width: int | None = None,
    cycles: int | None = None,
    baud: int = BAUD,
    seconds: float = 2,
    last: str | None = None,
    reset: str | None = None,
    reset_n: str | None = None,
    seek: str | None = None,
    msb_first: bool = False,
    start: int = 0,
    rule_only: bool = False,
    steps: int | None = None,
    skip: int = 0,
    bit_rate: float | None = None,
    samples_per_bit: float | None = None,
    raster: Raster | None = None,
    user: str | None = None,
    de: str | None = None,
    vsync: str | None = None,
    hsync: str | None = None,
    diff: StrPath | None = None,
) -> Check:
    """Compare a capture with the model. It may begin anywhere on the design's own cycle.

    One that shows too little to tell is refused, and so is a port that stops early.

    Args:
        capture: A file in a format of docs/reference/captures.md, as a path, "-" or a
            binary file; a serial port; or an iterable of words, or of pairs of a word and its last.
        clock, data, valid, ready, last, reset, reset_n, seek: A signal's name, or "none". By
            default they are found by their usual names.
        width, msb_first: Those of ``generator``.
        cycles: Stop after so many transfers; on a port, by default 1024.
        baud, seconds: A port's rate, and how long it may send no frame.
        start: After a reset the output begins at this step or column.
        rule_only: Ask only that a register obeys its feedback.
        steps: The data is a register's cells, or some of them, and it takes so many steps a beat.
        skip: Leave out so many beats at the start and after each reset.
        bit_rate, samples_per_bit: For a line with no clock. By default its edges give the rate.
        raster: The code is shown as these frames. For them, and for a card, the result is a
            ``FrameCheck``, and the capture may be pictures, an array, or a list of captures.
        user, de, vsync, hsync: The signals that mark frames, as for ``clock``.
        diff: A PNG file, which then shows where each pixel of the first faulty frame came from.

    >>> check("prbs7", [0x7F, 0x20, 0x18, 0x8A], width=8).ok
    True
    >>> failed = check("prbs7", [0xFE, 0x04, 0x18, 0x51], width=8)
    >>> failed.explanation
    'the bits of each word are in the other order; add --msb-first'
    >>> failed.advice
    ['prbs7', '-', '--width', '8', '--msb-first']
    """
    reading = Reading(
        data=data,
        clock=clock,
        valid=valid,
        ready=ready,
        last=last,
        reset=reset,
        reset_n=reset_n,
        seek=seek,
        width=width,
        msb_first=bool(msb_first),
        steps=steps,
        skip=skip,
        bit_rate=bit_rate,
        samples_per_bit=samples_per_bit,
        cycles=cycles,
        baud=baud,
        seconds=seconds,
    )
    subject = StreamFormat.of(design).design
    marks = {"user": user, "de": de, "vsync": vsync, "hsync": hsync}
    if raster is not None or isinstance(subject, Card):
        from ..frames.check import check_frames

        if start or rule_only:
            raise DbacError("--start and --rule-only are not for frames")
        return check_frames(subject, capture, raster, reading, marks, diff)
    for name, value in (marks | {"diff": diff}).items():
        if value is not None:
            raise DbacError(f"--{name} is for the frames of a card, or of --raster")
    claim = Claim(subject, reading, start, rule_only)
    with closing(Recording(capture)) as recording:
        trial = _judged(recording, claim)
        if trial.passes:
            _check_evidence(trial.tally)
            return _result(trial)
        if trial.tally.cut:
            fault = (
                diagnose(trial) if trial.tally.cycles else Diagnosis("dead", str(trial.tally.cut))
            )
            return _result(trial, fault)
        advice = advise(recording, claim, diagnose(trial))
        arguments = _arguments(advice, recording)
        if not arguments and (arguments := _as_a_raster(claim, capture)):
            sentence = "it is a raster, with pixels in reading order; add --raster"
            return _result(trial, Diagnosis("framing", sentence), arguments)
        return _result(trial, advice.diagnosis, arguments)


def _as_a_raster(claim: Claim, capture: object) -> list[str] | None:
    if not isinstance(claim.design, Code):
        return None
    from ..frames.advice import as_a_raster

    return as_a_raster(claim.design, capture, claim.reading)


def _judged(recording: Recording, claim: Claim) -> Trial:
    try:
        trial = at_its_own_rate(recording, claim)
    except Misread as refusal:
        arguments = _arguments(advise(recording, claim, Diagnosis(None, "")), recording)
        if not arguments:
            raise
        raise Misread(f"{refusal}\nthis passes: dbac check {shlex.join(arguments)}") from None
    tally = trial.tally
    # A port that was wrong or dead has failed, however it ended. A file's end may hold the cause.
    if tally.cut and (trial.passes or not recording.is_port):
        before = f"of the {tally.cycles} transfers before that, {tally.mismatches} differ"
        raise CutOff(f"{tally.cut}; {before}")
    return trial


def _arguments(advice: Advice, recording: Recording) -> list[str] | None:
    with suppress(DbacError):  # a code from Python may have no recipe
        return advice.claim.arguments(recording.name) if advice.claim else None
    return None


def _result(trial: Trial, fault: Diagnosis | None = None, advice: list[str] | None = None) -> Check:
    tally = trial.tally
    return Check(
        ok=trial.passes,
        cycles=tally.cycles,
        mismatches=tally.mismatches,
        first=tally.first,
        start=str(tally.start) if tally.start else None,
        signals=trial.head.capture.signals,
        diagnosis=fault.kind if fault else None,
        explanation=fault.sentence if fault else None,
        assumed=trial.assumed,
        unchecked=tuple(_unchecked(trial)),
        advice=advice,
    )


def _check_evidence(tally: Tally) -> None:
    """No pass on what a dead line or random bits would give as well."""
    count = f"its {counted(tally.cycles, 'transfer')}"
    if not tally.anchored and tally.evidence < _LEAST_EVIDENCE:
        raise DbacError(
            f"the capture is too short to place: {count} would fit the design somewhere by chance; "
            "record more, or from a reset"
        )
    if not tally.varied:
        raise DbacError(
            f"the capture shows too little: the data is the same in {count}, as on a dead line"
        )


def _unchecked(trial: Trial) -> Iterator[str]:
    claim, tally = trial.claim, trial.tally
    for missing in trial.head.capture.unchecked:
        if claim.beats.code or not missing.startswith("last"):
            yield missing
    yield from tally.unchecked
    if claim.reading.skip:
        yield f"the {counted(claim.reading.skip, 'beat')} at the start and after each reset"
    if claim.rule_only and not claim.beats.code:
        yield "which cycle it is on"
    elif claim.rule_only:
        yield "which codewords come, and in what order"
        if claim.beats.parts > 1:
            yield "the part of a column at either end of a run"
    elif not tally.anchored:
        yield "where it starts, since it shows no reset or seek"
    if trial.passes and not tally.anchored:
        for spot in claim.beats.blind_spots():
            if spot.keeps_last or not tally.saw_last:
                yield f"the wiring, since {spot}"
    if tally.gaps:
        yield f"what happened in {counted(tally.gaps, 'pause')} of the recording"
    if tally.unplaced:
        yield f"{tally.unplaced:,} transfers in runs too short to place"
    if not tally.mismatches and tally.evidence < -log2(MAX_CHANCE):
        yield f"much else, since random data would pass once in {2**tally.evidence:.0f} times"
