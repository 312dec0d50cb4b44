"""How the bits of a bus may show a given design: their number, their order, and steps a beat."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dbac_model import Register1D, limits
from dbac_model.interface import linear_mask, shortest_recurrence
from dbac_model.ints import Bits
from dbac_model.linear.polynomials import X, divide

from ..judge.registers import is_fibonacci
from ..reading import Claim, Reading
from .wirings import Wiring

_LEAPS = 64  # steps a beat that are looked for on some of the cells
_FEW_LEAPS = 8  # the same, where the beats are too few to tell their number
_COMPARED = 128  # beats


def used_bits(bus: Bits) -> int:
    """The width of a bus without the zeros at its top."""
    return int(np.flatnonzero((bus == 1).any(axis=0)).max(initial=0)) + 1


def as_words(claim: Claim, wiring: Wiring) -> Iterator[Reading]:
    """Each beat is so many bits of the output, from either end."""
    given, bus = claim.reading, wiring.head.bus
    usual, most = claim.beats.usual_lanes, claim.beats.most_lanes
    widths = [claim.beats.width, used_bits(bus), bus.shape[1]]
    if wiring.reading.width and not wiring.head.capture.signals:
        widths = [wiring.reading.width]  # the text was cut into words of that width
    for width in dict.fromkeys(widths):
        if not used_bits(bus) <= width <= min(most, bus.shape[1]):
            continue
        stated = width if width != usual or width == given.width else None
        for msb_first in [given.msb_first, not given.msb_first] if width > 1 else [False]:
            yield replace(wiring.reading, width=stated, msb_first=msb_first, steps=None)


def as_cells(register: Register1D, wiring: Wiring) -> Iterator[Reading]:
    """Each beat is the register's cells, or some of them."""
    bus = wiring.head.bus
    width = wiring.reading.width
    shown = width or bus.shape[1]
    # One bit every few steps is just another register. And a bus that seems to lack the top cells
    # may only have them stuck at 0.
    is_all_there = wiring.whole_bus and used_bits(bus) == shown
    if shown < 2 or (shown < register.order and not is_all_there):
        return
    reading = replace(wiring.reading, msb_first=False, steps=None)
    if shown >= register.order and not width:
        yield reading
    found = [shift for shift, _ in overlaps(bus[:, : min(shown, used_bits(bus))])]
    if shown >= register.order:
        found += _steps_between_states(register, bus[:, : register.order])
    else:
        found += _steps_of_a_cell(register, bus[:, 0])
    for steps in sorted(set(found)):
        is_its_output = steps == used_bits(bus) and is_fibonacci(register)  # which --width says
        if steps <= 1 << (register.order - 1) and not is_its_output:  # more would run backwards
            yield replace(reading, steps=steps)


def overlaps(bus: Bits) -> Iterator[tuple[int, Bits]]:
    """If the words slide along one sequence of bits: by how many a beat, and that sequence.

    >>> bus = np.array([[1, 1, 0, 1], [0, 1, 0, 0], [0, 0, 1, 1]], np.uint8)
    >>> [(shift, bits.tolist()) for shift, bits in overlaps(bus)][0]
    (2, [1, 1, 0, 1, 0, 0, 1, 1])
    """
    width = bus.shape[1]
    if len(bus) < 3 or not 1 < width <= limits.STEPS_A_CLOCK:
        return
    for words in bus, bus[:, ::-1]:  # (beat, bit), with the oldest bit first
        tail = words[-_COMPARED:]
        shares = [np.mean(tail[:-1, shift:] == tail[1:, :-shift]) for shift in range(1, width)]
        shift = 1 + int(np.argmax(shares))
        if max(shares) > 0.75:
            yield shift, np.concatenate([words[0], words[1:, -shift:].ravel()])


def _steps_between_states(register: Register1D, bus: Bits) -> Iterator[int]:
    """From a few beats to the next, in either order and polarity."""
    beats = [
        beat for beat in (len(bus) // 4, len(bus) // 2, len(bus) - 2) if 0 <= beat < len(bus) - 1
    ]
    states = bus & 1
    polarities = [states, states ^ 1] if register.invert else [states]
    for cells in polarities + [each[:, ::-1] for each in polarities]:
        for beat in beats:
            later = register.starting_at(cells[beat]).states(limits.STEPS_A_CLOCK + 1)[1:]
            yield from (1 + np.flatnonzero((later == cells[beat + 1]).all(axis=1))[:1]).tolist()


def _steps_of_a_cell(register: Register1D, cell: Bits) -> Iterator[int]:
    """Those at which the output of a linear register obeys the same recurrence as this cell."""
    length = 2 * register.order + 8
    if len(cell) < length or not linear_mask(register):
        yield from range(1, _FEW_LEAPS + 1)
        return
    starts = np.linspace(0, len(cell) - length, 4).astype(int)[1:]
    seen = {_recurrence(cell[start : start + length] & np.uint8(1)) for start in starts}
    output = register.bits(length * _LEAPS)
    for steps in range(1, _LEAPS + 1):
        if _recurrence(output[::steps][:length]) in seen:
            yield steps


def _recurrence(bits: Bits) -> int:
    """Its polynomial, without the factor x + 1 that an inversion brings."""
    polynomial = shortest_recurrence(bits)[1]
    return polynomial if polynomial.bit_count() % 2 else divide(polynomial, X + 1)[0]
