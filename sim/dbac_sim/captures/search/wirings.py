"""Which signals to take, and when: the part of a reading that comes before any design."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dbac_model import DbacError, limits
from dbac_model.ints import Bits

from ..binding.controls import other_controls, other_data, slices
from ..binding.handshake import rounded
from ..binding.oversampled import edges_of
from ..events import Head, Transfers
from ..opening import Recording
from ..readers.line import bit_times
from ..readers.waves import Waves
from ..reading import Claim, Reading

_RATES = 3


class Wiring(NamedTuple):
    """The head of a capture under a reading, with no beat skipped.

    With ``whole_bus`` it is known that the bus has no further bits, which stay at 0. A ``sliced``
    one is part of a wider signal.
    """

    reading: Reading
    head: Head
    whole_bus: bool
    sliced: bool = False


def wirings(recording: Recording, claim: Claim) -> Iterator[Wiring]:
    """Those of the data that the claim names, or that is found by its name. The given is first."""
    given = claim.reading
    unsized = replace(given, width=None, msb_first=False) if claim.beats.flat else given
    readings = [given, unsized, *_as_written(recording, claim)]
    with suppress(DbacError), recording.contents(claim.beats, given) as found:
        if isinstance(found, Waves):
            readings = [unsized]
            readings += other_controls(found, unsized)
    for reading in dict.fromkeys(readings):
        wiring = wiring_of(recording, claim, reading)
        if wiring is None:
            continue
        yield wiring
        for variant in _variants(claim, wiring):
            if other := wiring_of(recording, claim, variant):
                yield other


def of_other_data(recording: Recording, claim: Claim) -> Iterator[Wiring]:
    """Those of the other signals, unless the data was named."""
    names = []
    with suppress(DbacError), recording.contents(claim.beats, claim.reading) as found:
        if isinstance(found, Waves) and not claim.reading.data:
            names = other_data(found)
    for name in names:
        yield from wirings(recording, claim.read(replace(claim.reading, data=name)))


def wiring_of(recording: Recording, claim: Claim, reading: Reading) -> Wiring | None:
    try:
        with recording.open(claim.read(reading).beats, replace(reading, skip=0)) as capture:
            head = Head(capture)
    except DbacError:
        return None
    if not len(head.bus):
        return None
    if not capture.signals:  # text is only as wide as its largest word
        digits = recording.word_digits()
        return Wiring(reading, head, bool(reading.width) or capture.width == 4 * digits)
    return Wiring(reading, head, not capture.in_a_table or capture.width % 4 == 0)


def _as_written(recording: Recording, claim: Claim) -> Iterator[Reading]:
    """Text as words that are as wide as their digits, binary or hexadecimal; or else as bytes."""
    digits = recording.word_digits()
    for width in (digits, 4 * digits) if digits else (8,):
        if 1 < width <= claim.beats.most_lanes:
            yield replace(claim.reading, width=width, msb_first=False)


def _variants(claim: Claim, wiring: Wiring) -> Iterator[Reading]:
    reading, head = wiring.reading, wiring.head
    blocks = (event for event in head.events if isinstance(event, Transfers))
    # A register has no codewords, so a last beside it marks the packets of something else.
    if claim.beats.flat and any(block.last is not None and block.last.any() for block in blocks):
        yield replace(reading, last="none")
    yield from other_rates(reading, head)
    signals = head.capture.signals
    has_rate = reading.bit_rate or reading.samples_per_bit
    if signals and "valid" not in signals and not has_rate and (clocks := _steady_hold(head.bus)):
        yield replace(reading, samples_per_bit=clocks)


def other_rates(reading: Reading, head: Head) -> list[Reading]:
    """Those that the edges of a line with no clock would fit, if none was given."""
    capture = head.capture
    if capture.signals or capture.width > 1 or reading.samples_per_bit:
        return capture.other_rates[:_RATES]
    fitting = bit_times(edges_of(head.bus), step=1)
    return [replace(reading, samples_per_bit=rounded(rate)) for rate in fitting[:_RATES]]


def _steady_hold(bus: Bits) -> int | None:
    """The clocks for which each beat stays, if a divider sets them."""
    changes = edges_of(bus).astype(np.int64)
    clocks = int(np.gcd.reduce(np.diff(changes)))
    return clocks if clocks > 1 and len(changes) > 4 else None


def of_slices(recording: Recording, claim: Claim, wiring: Wiring) -> Iterator[Wiring]:
    """Parts of the data that are as wide as a beat, if all its other bits carry something else."""
    bus, data = wiring.head.bus, wiring.head.capture.signals.get("data")
    width = claim.beats.width
    if claim.register and width == 1:
        width = claim.register.order
    if not data or not width < bus.shape[1] <= limits.STEPS_A_CLOCK:
        return
    # A bit that is 0 but for a few beats, or always 1, may be the fault.
    changes = np.count_nonzero(bus[1:] != bus[:-1], axis=0)
    innocent = (changes >= 4) | ~bus.any(axis=0)
    with recording.contents(claim.beats, wiring.reading) as found:
        assert isinstance(found, Waves)
        parts = list(slices(found, data, width))
    for low, name in parts:
        if not (innocent[:low].all() and innocent[low + width :].all()):
            continue
        if part := wiring_of(recording, claim, replace(wiring.reading, data=name)):
            yield part._replace(sliced=True)
