"""The command with which a capture that failed passes, and in words how it differs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from dbac_model import DbacError, Register1D
from dbac_model.linear import polynomials as gf2

from ..events import Head, counted
from ..judge.diagnosis import FEW, diagnose, is_wrong_only_at_the_start, slips
from ..judge.miswiring import Diagnosis
from ..judge.trial import Trial, likeliest, tallied
from ..opening import Recording
from ..reading import Claim, Reading
from .suspects import polynomial
from .trials import of_any_register, of_the_design, on_the_whole
from .wirings import Wiring, of_other_data, of_slices, wirings

_EVIDENCE = 20  # bits; luck gets some hundred tries
_LONGER = 32  # cells that another register may have beyond the design's
_WHOLE_RUNS = 3
_NEAR = 1 / 8  # share of wrong bits under a reading that is right, though it does not pass


class Advice(NamedTuple):
    """``claim`` has passed on the whole capture. Without one, there is only the ``diagnosis``."""

    diagnosis: Diagnosis
    claim: Claim | None = None


def advise(recording: Recording, given: Claim, fault: Diagnosis) -> Advice:
    """``fault`` is what is wrong with the capture as it was read."""
    if fault.is_certain:
        return Advice(fault)
    near: list[Trial] = []
    for trial in islice(_promising(recording, given, fault, near), _WHOLE_RUNS):
        with suppress(DbacError):
            whole = on_the_whole(recording, trial.claim)
            if whole.passes and not whole.tally.cut:
                return Advice(_explained(given, whole, fault), whole.claim)
            near.append(whole)
    if near and (fault.kind is None or fault.kind in ("dead", "reversed", "inverted")):
        with suppress(DbacError):
            nearest = min(near, key=lambda trial: trial.tally.wrong_bits / trial.bits)
            return Advice(_even_so(given, on_the_whole(recording, nearest.claim)) or fault)
    return Advice(fault)


def _promising(
    recording: Recording, given: Claim, fault: Diagnosis, near: list[Trial]
) -> Iterator[Trial]:
    """Those that pass on the head, and not by luck. Those that nearly do are added to ``near``."""
    for trial in _trials(recording, given, fault):
        claim, tally = trial.claim, trial.tally
        fitted = 2 * claim.register.order if claim.register and claim.design != given.design else 0
        # A register that may start anywhere would hide a reset that goes wrong.
        starts_anywhere = claim.register and claim.rule_only and not given.rule_only
        if claim == given or starts_anywhere or not tally.varied:
            continue
        if tally.evidence < _EVIDENCE or trial.bits < _EVIDENCE + fitted:
            continue
        if trial.passes:
            yield trial
        elif _is_near(trial):
            near.append(trial)


def _is_near(trial: Trial) -> bool:
    return trial.tally.wrong_bits <= _NEAR * trial.bits or slips(trial)


def _trials(recording: Recording, given: Claim, fault: Diagnosis) -> Iterator[Trial]:
    opened = []
    is_the_design = fault.kind in ("dropped", "protocol", "framing")
    for wiring in wirings(recording, given):
        opened.append(wiring)
        for trial in of_the_design(given, wiring):
            is_the_design |= trial.tally.wrong_bits < FEW * trial.bits
            is_the_design |= is_wrong_only_at_the_start(trial)
            yield trial
    for wiring in opened[:1]:
        for part in of_slices(recording, given, wiring):
            yield from of_the_design(given, part)
    # If the data is the design's with a fault, whatever else passes is beside the point.
    if is_the_design:
        return
    if given.register:
        for wiring in opened:
            yield from _of_other_registers(given, given.register, wiring)
    elif opened and fault.kind in ("start", None):
        yield from _by_the_rule(given, opened[0].head)
    if fault.kind is None:
        for wiring in of_other_data(recording, given):
            yield from of_the_design(given, wiring)


def _of_other_registers(given: Claim, register: Register1D, wiring: Wiring) -> Iterator[Trial]:
    for trial in of_any_register(given, wiring):
        other = trial.claim.register
        assert other
        # A fault that comes at regular times makes a longer register of the design.
        shared = gf2.degree(gf2.gcd(polynomial(other), polynomial(register)))
        longest = register.order if shared > 2 else register.order + _LONGER
        if other.order <= longest:
            yield trial


def _by_the_rule(given: Claim, head: Head) -> Iterator[Trial]:
    """Not where only a reset or a seek leads to the wrong place, which it would hide."""
    with suppress(DbacError):
        layout = likeliest(given, head, head.events)
        if tallied(given, layout, head.events, lenient=True).wrong_bits:
            yield Trial.of_head(replace(given, rule_only=True), head)


class _Change(NamedTuple):
    kind: str
    cause: str
    cure: str


def _explained(given: Claim, passed: Trial, fault: Diagnosis) -> Diagnosis:
    changes = list(_changes(given, passed))
    start = _other_start(given, passed.claim)
    if start and not any(start in change.cure for change in changes):
        cause = fault.sentence if fault.kind == "start" and not changes else "it starts elsewhere"
        changes.append(_Change("start", cause, f"{start} would pass"))
    if not changes:
        return fault
    causes = ", and ".join(change.cause for change in changes)
    cure = f"; {changes[0].cure}" if len(changes) == 1 else ""  # else only the command says it
    return Diagnosis(changes[0].kind, causes + cure)


def _even_so(given: Claim, near: Trial) -> Diagnosis | None:
    """A reading that explains nearly all, and the fault that is left."""
    changes = list(_changes(given, near))
    if not changes or near.passes or not _is_near(near):
        return None
    causes = ", and ".join(change.cause for change in changes)
    design, _, *flags = near.claim.arguments("-")
    left = diagnose(near).sentence
    return Diagnosis(changes[0].kind, f"{causes}; but as {' '.join([design, *flags])}, {left}")


def _changes(given: Claim, trial: Trial) -> Iterator[_Change]:
    """All but that of the start, from the most telling on."""
    claim = trial.claim
    if given.register and claim.register:
        old, new = given.register.recipe, claim.register.recipe
        if old.removesuffix("+invert") != new.removesuffix("+invert"):
            cure = f"{new} --state {claim.register.value:#x} would pass"
            yield _Change("register", "the bits come from another register", cure)
        elif old != new:
            cure = f"{new} {_other_start(given, claim)}".strip() + " would pass"
            yield _Change("inverted", "the data is inverted", cure)
    yield from _changes_of_wiring(given, claim)
    yield from _changes_of_view(given, claim)
    if claim.rule_only and not given.rule_only:
        cause = "the codewords obey the feedback but come in another order"
        yield _Change("start", cause, "--rule-only would pass")


def _changes_of_wiring(given: Claim, claim: Claim) -> Iterator[_Change]:
    old, new = given.reading, claim.reading
    if new.data != old.data:
        yield _Change("framing", f"the design's output is on {new.data}", "name that with --data")
    if new.clock != old.clock:
        yield _Change("repeated", f"the clock is {new.clock}", "name that with --clock")
    if new.reset and new.reset != old.reset:
        cause = f"{new.reset} is a reset, active high"
        yield _Change("start", cause, "name its signal with --reset")
    if new.reset_n and new.reset_n != old.reset_n:
        cause = f"{new.reset_n} is a reset, active low"
        yield _Change("start", cause, "name its signal with --reset-n")
    if new.valid != old.valid:
        cause = f"the data moves on only when {new.valid} is high"
        yield _Change("repeated", cause, "name that with --valid")
    if new.last != old.last:
        yield _Change("framing", "last marks something else", "--last none would pass")
    if new.samples_per_bit != old.samples_per_bit and new.samples_per_bit:
        cause = f"each beat lasts {new.samples_per_bit:g} samples"
        yield _Change("repeated", cause, f"--samples-per-bit {new.samples_per_bit:g} would pass")
    if new.bit_rate != old.bit_rate and new.bit_rate:
        cause = f"the line has {new.bit_rate:g} bits a second"
        yield _Change("repeated", cause, f"--bit-rate {new.bit_rate:g} would pass")
    if new.skip != old.skip:
        cause = f"the output comes {counted(new.skip, 'beat')} after a reset"
        yield _Change("start", cause, f"--skip {new.skip} would pass")


def _changes_of_view(given: Claim, claim: Claim) -> Iterator[_Change]:
    old, new = given.reading, claim.reading
    same_order = new.msb_first == old.msb_first or claim.beats.width == 1
    if same_order and (claim.beats.width, new.steps) == (given.beats.width, old.steps):
        return
    flags = Reading(width=new.width, msb_first=new.msb_first, steps=new.steps).arguments
    cure = " ".join(flags) + " would pass"
    if new.steps:
        cause = f"the bus shows cells of the register, {counted(new.steps, 'step')} apart"
        yield _Change("framing", cause, cure)
    elif claim.beats.width == given.beats.width > 1 and not old.steps:
        cure = "add --msb-first" if new.msb_first else "leave out --msb-first"
        yield _Change("reversed", "the bits of each word are in the other order", cure)
    elif not flags:
        cause = "each word is one step" if claim.beats.flat else "each word is a whole column"
        yield _Change("framing", cause, f"leave out {'--steps' if old.steps else '--width'}")
    else:
        held = counted(claim.beats.width, "step" if claim.beats.flat else "row")
        yield _Change("framing", f"each word holds {held}", cure)


def _other_start(given: Claim, claim: Claim) -> str:
    """The flag for it, unless it is the given one."""
    if not (given.register and claim.register):
        return f"--start {claim.start}" if claim.start != given.start else ""
    if (claim.register.state, claim.start) == (given.register.state, given.start):
        return ""
    return f"--state {claim.register.value:#x}"
