"""Comparing someone else's capture with the model."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from math import log2
from typing import Any

from dbac_model import Code, DbacError, Register1D
from dbac_model.interface import BAUD, MAX_CHANCE, StreamFormat

from .events import Capture, CutOff, Event, Transfers
from .judge.diagnosis import diagnose
from .judge.readings import Request, likeliest, readings
from .judge.tally import Difference, Tally
from .opening import capture_of
from .readers.sniff import is_port

_HEAD_BITS, _HEAD_EVENTS = 1 << 15, 256
_LEAST_EVIDENCE = 8  # bits, where no reset or seek says where the beats must begin


@dataclass(frozen=True)
class Check:
    """The result of ``check``. ``cycles`` counts transfers, and ``start`` says where they begin.

    A failure's ``diagnosis`` is "dead", "inverted", "reversed", "stuck", "dropped", "repeated",
    "start", "register", "framing", "protocol", "noise" or None, and ``explanation`` says it in a
    sentence. ``signals`` names the signal of each role, ``assumed`` lists what was guessed, and
    ``unchecked`` what the capture could not show.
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


def check(
    design: Code | Register1D | str,
    capture: Any,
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
) -> Check:
    """Compare a capture with the model. It may begin anywhere on the design's own cycle.

    One that shows too little to tell is refused, and so is a port that stops early.

    Args:
        capture: A file in a format of docs/captures.md, as a path, "-" or a binary file; a serial
            port; or an iterable of words, or of pairs of a word and its last.
        clock, data, valid, ready, last, reset, reset_n, seek: A signal's name, or "none". By
            default they are found by their usual names.
        width, msb_first: Those of ``generator``.
        cycles: Stop after so many transfers; on a port, by default 1024.
        baud, seconds: A port's rate, and how long it may send no frame.
        start: After a reset the output begins at this step or column.
        rule_only: Ask only that a register obeys its feedback.

    >>> check("prbs7", [0x7F, 0x20, 0x18, 0x8A], width=8).ok
    True
    >>> check("prbs7", [0xFE, 0x04, 0x18, 0x51], width=8).explanation
    'the bits of each word are in the other order; add --msb-first'
    """
    beats = StreamFormat.of(design, width, msb_first)
    if not (beats.flat or beats.code):
        raise DbacError("a free-running 2D register has no place to align a capture with")
    request = Request(beats, width is not None, start, rule_only)
    names = {"clock": clock, "data": data, "valid": valid, "ready": ready, "last": last}
    names |= {"reset": reset, "reset_n": reset_n, "seek": seek}
    options: Any = {"sized": request.sized, "cycles": cycles, "baud": baud, "seconds": seconds}
    with capture_of(capture, beats, names, **options) as opened:
        head, events = _with_head(opened)
        reading = likeliest(readings(request, opened), head)
        tally = reading.tally().run(events)
    # A port that was wrong or dead has failed, however it ended. A file's end may hold the cause.
    if (cut := tally.feed.cut) and not (
        is_port(capture) and (tally.mismatches or not tally.cycles)
    ):
        raise CutOff(
            f"{cut}; of the {tally.cycles} transfers before that, {tally.mismatches} differ"
        )
    kind = sentence = None
    if ok := tally.cycles > 0 and not tally.mismatches:
        _check_evidence(tally)
    elif cut and not tally.cycles:
        kind, sentence = "dead", str(cut)
    else:
        kind, sentence = diagnose(tally, reading, opened, head)
    return Check(
        ok=ok,
        cycles=tally.cycles,
        mismatches=tally.mismatches,
        first=tally.first,
        start=str(tally.start) if tally.start else None,
        signals=opened.signals,
        diagnosis=kind,
        explanation=sentence,
        assumed=(*opened.assumed, *filter(None, [reading.note])),
        unchecked=tuple(_unchecked(tally, request, opened)),
    )


def _with_head(capture: Capture) -> tuple[list[Event], Iterator[Event]]:
    """The first events, to try readings on, and all events from the start."""
    head: list[Event] = []
    rest, left = capture.events, max(_HEAD_BITS // capture.width, 256)
    try:
        while left > 0 and len(head) < _HEAD_EVENTS and (event := next(rest, None)):
            if isinstance(event, Transfers):
                rest = chain([event.part(left)], rest) if len(event.bits) > left else rest
                event, left = event.part(0, left), left - len(event.bits)
            head.append(event)
    except CutOff as cut:
        rest = _raising(cut)
    return head, chain(head, rest)


def _raising(cut: CutOff) -> Iterator[Event]:
    yield from ()
    raise cut


def _check_evidence(tally: Tally) -> None:
    """No pass on what a dead line or random bits would give as well."""
    count = f"its {tally.cycles:,} transfer{'s' * (tally.cycles > 1)}"
    if not tally.anchored and tally.evidence < _LEAST_EVIDENCE:
        raise DbacError(
            f"the capture is too short to place: {count} would fit the design somewhere by chance; "
            "record more, or from a reset"
        )
    if not tally.varied:
        raise DbacError(
            f"the capture shows too little: the data is the same in {count}, as on a dead line"
        )


def _blind_spots(beats: StreamFormat, capture: Capture) -> Iterator[str]:
    shows_last = not any("last" in missing for missing in capture.unchecked)
    for spot in beats.blind_spots():
        if spot.keeps_last or not shows_last:
            yield f"the wiring, since {spot}"


def _unchecked(tally: Tally, request: Request, capture: Capture) -> Iterator[str]:
    yield from (x for x in capture.unchecked if not (request.beats.flat and x.startswith("last")))
    yield from tally.unchecked
    if request.rule_only:
        yield (
            "which cycle it is on"
            if request.beats.flat
            else "which codewords come, and in what order"
        )
        if not request.beats.flat and tally.reference.width < request.beats.design.rows:
            yield "the part of a column at either end of a run"
    elif not tally.anchored:
        yield "where it starts, since it shows no reset or seek"
        if not tally.mismatches:
            yield from _blind_spots(request.beats, capture)
    if tally.gaps:
        yield f"what happened in {tally.gaps:,} pause{'s' * (tally.gaps > 1)} of the recording"
    if tally.unplaced:
        yield f"{tally.unplaced:,} transfers in runs too short to place"
    if not tally.mismatches and tally.evidence < -log2(MAX_CHANCE):
        yield f"much else, since random data would pass once in {2**tally.evidence:.0f} times"
