"""The register behind a capture, and the reading under which it is simplest."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from math import log2

from dbac_model import DbacError, Identification, design, limits
from dbac_model.interface import BAUD, MAX_CHANCE, log2_ways, shortest_register

from .events import Head, Transfers
from .judge.diagnosis import diagnose
from .judge.registers import is_fibonacci
from .judge.trial import Trial
from .opening import Recording
from .reading import ROLES, Claim, Reading
from .search.suspects import prbs_name
from .search.trials import USUAL_ORDER, of_any_register, of_any_words, on_the_whole
from .search.views import used_bits
from .search.wirings import Wiring, of_other_data, wirings

_WORST = 1 / 8  # share of wrong bits
_FLAG = 3  # the cost of a flag that was not given, in bits
_WHOLE_RUNS = 3
_NO_CLOCK = 3  # cells; the output of fewer may be a clock
_USUAL_CELLS = 64
_SHORTER = 4, 16  # times, for a head that slips


@dataclass(frozen=True)
class CaptureIdentification(Identification):
    """The result of ``identify_capture``. ``register`` starts as it does after a reset, if any.

    ``flags`` are those of ``check`` for the reading that was found. ``check_arguments`` is all of a
    ``dbac check`` that was run and passed, or None if the capture has faults.

    If only the start of the capture is the register's, as before a lost beat, the outcome is
    "unsure", and ``fault`` says what happens then.
    """

    name: str | None = None
    flags: tuple[str, ...] = ()
    check_arguments: list[str] | None = None
    assumed: tuple[str, ...] = ()
    fault: str | None = None


def identify_capture(
    capture: object,
    *,
    width: int | None = None,
    msb_first: bool = False,
    cycles: int | None = None,
    baud: int = BAUD,
    seconds: float = 2,
    steps: int | None = None,
    skip: int = 0,
    bit_rate: float | None = None,
    samples_per_bit: float | None = None,
    **names: str | None,
) -> CaptureIdentification:
    """The linear register and the reading that describe a capture most briefly.

    The arguments are those of ``check``. The answer is held against every bit that was recorded.

    >>> found = identify_capture([0xFE, 0x04, 0x18, 0x51, 0xE4, 0x59])
    >>> found.register.recipe, found.flags
    ('lfsr:x^7+x^6+1', ('--width', '8', '--msb-first'))
    """
    if unknown := set(names) - set(ROLES):
        raise TypeError(f"identify_capture() got an unexpected keyword argument {min(unknown)!r}")
    reading = Reading(
        width=width,
        msb_first=bool(msb_first),
        steps=steps,
        skip=skip,
        bit_rate=bit_rate,
        samples_per_bit=samples_per_bit,
        cycles=cycles,
        baud=baud,
        seconds=seconds,
    ).with_names(names)
    given = Claim(design("prbs7"), reading)  # every register's capture is opened alike
    with closing(Recording(capture)) as recording:
        # A port's frames come once, so they are all read before any reading is tried.
        if recording.is_port and (cut := on_the_whole(recording, given).tally.cut):
            raise cut
        usual = list(wirings(recording, given))
        simplest = _simplest(recording, given, usual)
        for trial in simplest[:_WHOLE_RUNS]:
            whole = on_the_whole(recording, trial.claim)
            if whole.tally.cut:
                raise whole.tally.cut
            if _is_sure(whole, given):
                return _found(whole, recording)
        for trial in (simplest or _of_the_start(given, usual))[:1]:
            if found := _up_to_a_fault(on_the_whole(recording, trial.claim), recording):
                return found
        return _not_found(recording, given)


def _simplest(recording: Recording, given: Claim, usual: list[Wiring]) -> list[Trial]:
    """The explanations of the head that are not luck. What is rare or slow to try comes last."""
    found = _explanations(given, usual)
    if not usual:  # no signal has a usual name for data
        found = _explanations(given, of_other_data(recording, given), shortest=_NO_CLOCK)
    elif not found:
        long_ones = of_any_words(given, usual[0], limits.ORDER)
        found = [trial for trial in long_ones if _is_sure(trial, given)]
    return sorted(found, key=lambda trial: _cost(trial, given))


def _of_the_start(given: Claim, usual: list[Wiring]) -> list[Trial]:
    """The explanations of a first part of the head, the simplest first."""
    for times in _SHORTER:
        starts = [wiring._replace(head=wiring.head.shortened(times)) for wiring in usual]
        found = [trial for trial in _explanations(given, starts) if trial.passes]
        if found:
            return sorted(found, key=lambda trial: _cost(trial, given))
    return []


def _up_to_a_fault(trial: Trial, recording: Recording) -> CaptureIdentification | None:
    """For a register that gives only the start, if what follows has a name."""
    if trial.passes:
        return None
    fault = diagnose(trial)
    if fault.kind not in ("dropped", "repeated", "start", "dead"):
        return None
    return replace(_found(trial, recording), outcome="unsure", fault=fault.sentence)


def _explanations(given: Claim, each: Iterable[Wiring], shortest: int = 1) -> list[Trial]:
    found = []
    for wiring in each:
        for trial in of_any_register(given, wiring):
            register = trial.claim.register
            if not register or register.order < shortest or not _is_sure(trial, given):
                continue
            found.append(trial)
            # A Galois register that is mirrored has a twin that is not. And what another reading
            # would explain better is never a maximal register.
            is_plain = is_fibonacci(register) or not trial.layout.oddity
            if trial.passes and is_plain and register.order <= _USUAL_CELLS and register.maximal:
                return found
    return found


def _cost(trial: Trial, given: Claim) -> float:
    """The bits that it takes to state the register, its reading, and the errors."""
    claim, register = trial.claim, trial.claim.register
    assert register
    taps = 0 if register.order < USUAL_ORDER and prbs_name(register) else register.order
    flags = len(claim.reading.flags.items() - given.reading.flags.items())
    reading = _FLAG * flags + trial.layout.oddity
    if claim.rule_only:
        reading += register.order * len(trial.head.runs)
    return register.order + taps + reading + log2_ways(trial.bits, trial.tally.wrong_bits)


def _is_sure(trial: Trial, given: Claim) -> bool:
    few_errors = trial.tally.wrong_bits <= _WORST * trial.bits
    return few_errors and _cost(trial, given) - trial.bits <= log2(MAX_CHANCE)


def _found(trial: Trial, recording: Recording) -> CaptureIdentification:
    claim, register = trial.claim, trial.claim.register
    assert register
    flags = claim.reading.arguments
    return CaptureIdentification(
        "found",
        trial.bits,
        register,
        trial.tally.wrong_bits,
        name=prbs_name(register),
        flags=("--rule-only", *flags) if claim.rule_only else tuple(flags),
        check_arguments=claim.arguments(recording.name) if trial.passes else None,
        assumed=trial.assumed,
    )


def _not_found(recording: Recording, given: Claim) -> CaptureIdentification:
    """Why not, under the reading that was given."""
    with recording.open(given.beats, given.reading) as capture:
        bus = Head(capture).bus
        beats = sum(len(event.bits) for event in capture.events if isinstance(event, Transfers))
    bits = beats * given.beats.width
    if not len(bus):
        raise DbacError(f"the capture holds no transfers: {capture.silence}")
    if (bus == bus[0]).all():
        return CaptureIdentification("dead", bits)
    if used_bits(bus) > given.beats.width:
        raise DbacError(
            f"under no reading do the data's {bus.shape[1]} bits come from a linear register, or "
            f"its {beats:,} beats are too few to be sure"
        )
    words = bus[:, : given.beats.width]
    best = shortest_register(
        (words[:, ::-1] if given.beats.msb_first else words).ravel(), USUAL_ORDER
    )
    if best.outcome == "dead":
        return CaptureIdentification("dead", bits)
    if best.bits < bits:  # it would not hold for the rest
        return CaptureIdentification("unsure", bits)
    return CaptureIdentification("unsure", bits, best.register, best.errors, best.steps)
