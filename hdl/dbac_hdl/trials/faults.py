"""The trial of a checker: a stream with planted faults.

::

    beats    sound | three wrong | pause | noisy link | garbage | sound, after a slip
    locked   ...rises___________________________________falls....rises

The pause is there only for a checker with a status. Where the lock may be either, nothing is
expected of it. The counts are expected to the clock until the garbage begins.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from amaranth import Cat
from amaranth.sim import Simulator

from dbac_model.ints import Bits

from ..streams.card.fault_place import PLACING_CLOCKS
from ..streams.checker import Checker
from ..streams.counts import IDLE_CLOCKS
from ..streams.lock import REFEREE_CLOCKS
from ..streams.lock_rule import ERROR_RATE
from .trial import TAKING, Dice, Numbers, Trial, number, number_bits, packed

if TYPE_CHECKING:  # the stubs have it only here
    from amaranth.sim._async import TestbenchContext

_PLANTED = 3
_COUNTING = 24  # clocks in which ``bit_errors`` catches up
_NOISY_BEATS = 256


@dataclass(frozen=True)
class _Plot:
    """The numbers of the beats at which each part of the trial begins."""

    locked: int
    planted: Numbers
    noisy: int
    garbage: int
    slipped: int
    end: int


@dataclass(frozen=True)
class _Output:
    """A port's value on each clock, and whether that is known."""

    width: int
    values: Numbers
    known: Bits


def relocks(core: Checker, budget: int) -> bool:
    """Whether so many beats leave time to see the lock come back."""
    return core.patience(from_reset=False) <= budget


def checker_trials(core: Checker, budget: int, stall: bool, dice: Dice) -> Iterator[Trial]:
    """It must lock, count three wrong beats and then a noisy link's errors, lose the lock on
    garbage, and, if there is time for that, lock again on a stream that has slipped.
    """
    plot = _plot(core, budget)
    flips = _flips(core, plot, dice)  # (beats, lanes)
    start = _start(core, dice)
    given = _stream(core, plot, start, flips, dice)

    gaps = dice.pauses(plot.end) if stall else np.zeros(plot.end, np.int64)
    if core.has_status:
        gaps[plot.noisy] += IDLE_CLOCKS + _COUNTING
    clocks = np.cumsum(1 + gaps) - 1  # of each beat
    length = int(clocks[-1]) + 1
    rows = dice.noise(length, given.shape[1])
    rows[clocks] = given
    strobe = np.zeros(length, np.uint8)
    strobe[clocks] = 1

    outputs = _counts(core, plot, clocks, flips)
    expected = [number_bits(output.values, output.width) for output in outputs]
    care = [np.repeat(output.known[:, None], output.width, 1) for output in outputs]
    if core.has_status:
        locking = _locking_clock(core, strobe, rows[: clocks[plot.locked]])
        for output in _status(core, plot, clocks, locking):
            expected.append(number_bits(output.values, output.width))
            care.append(np.repeat(output.known[:, None], output.width, 1))
        erred = np.arange(length) > clocks[plot.planted[0]] + core.latency
        expected.append(np.outer(erred, flips[plot.planted[0]]))
        care.append(np.ones((length, core.width), np.uint8))
        first = plot.planted[0]
        since_error = np.arange(length) - clocks[first] - core.latency
        for output in _place(core, start + int(first), flips[first], since_error):
            expected.append(number_bits(output.values, output.width))
            care.append(np.repeat(output.known[:, None], output.width, 1))

    always = np.ones(length, np.uint8)
    yield Trial(
        strobe=strobe,
        ready=always,
        given=rows,
        valid=always,
        flags=always * TAKING,
        data=packed(*expected),
        items=plot.end,
        care=packed(*care),
    )


def _plot(core: Checker, budget: int) -> _Plot:
    rule = core.rule
    settling = core.latency + _COUNTING
    locked = core.patience(from_reset=True)
    planted = locked + 1 + 2 * settling * np.arange(_PLANTED)
    noisy = int(planted[-1]) + 2 * settling
    garbage = noisy + _NOISY_BEATS + 2 * settling
    # Twice what the lock may take to fall, since garbage leaves a piece whole now and then.
    falling = core.span(2 * (rule.pieces_to_lose + 1) * rule.piece, garbage)
    slipped = garbage + falling + core.latency + REFEREE_CLOCKS
    again = core.patience(from_reset=False) if relocks(core, budget) else 0
    return _Plot(locked, planted, noisy, garbage, slipped, slipped + again + 1)


def _flips(core: Checker, plot: _Plot, dice: Dice) -> Bits:
    flips = np.zeros((plot.end, core.width), np.uint8)
    for index, beat in enumerate(plot.planted):
        lanes = [dice.below(core.width) for _ in range(1 + 3 * index)]
        flips[beat, lanes] = 1
    bits = core.rule.lanes * core.rule.block
    one_in = max(round(1 / ERROR_RATE), bits)  # a long block bears less
    noise = dice.words(_NOISY_BEATS * core.width) % one_in == 0
    flips[plot.noisy : plot.noisy + _NOISY_BEATS] = noise.reshape(-1, core.width)
    flips[plot.garbage : plot.slipped] = dice.noise(plot.slipped - plot.garbage, core.width) % 2
    return flips


def _start(core: Checker, dice: Dice) -> int:
    """The number of the first beat."""
    beats = core.beats
    if not core.needs_start:
        columns = beats.code.size * beats.code.columns if beats.code else 1 << 8
        return dice.below(columns) * beats.parts
    if core.tried_starts > 1:
        return dice.below(core.tried_starts) * (beats.per_codeword or 0)
    return 0


def _stream(core: Checker, plot: _Plot, start: int, flips: Bits, dice: Dice) -> Bits:
    """Each beat's data and marks. One beat is left out after the garbage."""
    beats = core.beats
    data = np.delete(beats.run(start, plot.end + 1), plot.slipped, axis=0)
    marks = np.delete(beats.last(start, plot.end + 1), plot.slipped)
    changes = np.zeros((plot.end, beats.width), np.uint8)
    if core.width < beats.width:  # the bits that it does not read may be anything
        changes = dice.noise(plot.end, beats.width) % 2
    changes[:, beats.read_bits] = flips
    return np.hstack([data ^ packed(changes), marks[:, None]])


def _counts(core: Checker, plot: _Plot, clocks: Numbers, flips: Bits) -> list[_Output]:
    """``locked``, ``error``, ``errors`` and ``bit_errors``."""
    now = np.arange(clocks[-1] + 1)
    sound = now < clocks[plot.garbage]
    ending = now == now[-1]
    relocked = plot.end > plot.slipped + 1
    locked = sound | (ending & relocked)
    lock_known = (sound & (now >= clocks[plot.locked])) | (now == clocks[plot.slipped]) | ending

    wrong_bits = np.zeros(len(now), np.int64)  # on the clock of each ``error``
    wrong_bits[clocks[: plot.garbage] + core.latency] = flips[: plot.garbage].sum(axis=1)
    error = np.minimum(wrong_bits, 1)
    errors = _before(error)
    settled = errors == errors[np.maximum(now - _COUNTING, 0)]
    return [
        _Output(1, locked.astype(np.int64), lock_known),
        _Output(1, error, sound),
        _Output(len(core.errors), errors, sound),
        _Output(len(core.bit_errors), _before(wrong_bits), sound & settled),
    ]


def _status(core: Checker, plot: _Plot, clocks: Numbers, locking: int) -> list[_Output]:
    """``beats``, ``lock_losses``, ``idle`` and ``first_error_beat``."""
    status = core.status
    now = np.arange(clocks[-1] + 1)
    always = np.ones(len(now), np.uint8)
    sound = now < clocks[plot.garbage]
    fallen = now >= clocks[plot.slipped]

    # A beat is compared if the lock stands on the clock before its ``error`` would.
    verdicts = clocks[: plot.garbage] + core.latency
    compared = np.zeros(len(now), np.int64)
    compared[verdicts[verdicts > locking]] = 1
    beats = _before(compared)
    first_error = verdicts[plot.planted[0]]

    heard = np.append(0, clocks + 2)  # a reset counts as a beat
    last_heard = heard[np.searchsorted(heard, now, side="right") - 1]
    idle = now - last_heard >= IDLE_CLOCKS - 2
    return [
        _Output(len(status.beats), beats, sound),
        _Output(len(status.lock_losses), fallen.astype(np.int64), sound | fallen),
        _Output(1, idle.astype(np.int64), always),
        _Output(len(status.first_error_beat), (now > first_error) * beats[first_error], always),
    ]


def _place(core: Checker, beat: int, wrong_bits: Bits, since_error: Numbers) -> list[_Output]:
    """The frame, line and pixel of the first error, and their flag, if the checker gives them."""
    if not core.place_bits:
        return []
    beats = core.beats
    frame, pixel = beats.place(beat)
    line = beats.row(beat)
    assert frame is not None and line is not None
    pixel += int(wrong_bits.argmax()) * beats.lanes // beats.width
    placed = (since_error >= frame + PLACING_CLOCKS).astype(np.int64)
    known = (placed | (since_error <= 0)).astype(np.uint8)
    *widths, _ = core.place_bits.values()
    outputs = []
    for width, value in zip(widths, (frame, line, pixel), strict=True):
        outputs.append(_Output(width, placed * value, known))
    return [*outputs, _Output(1, placed, np.ones_like(known))]


def _before(amounts: Numbers) -> Numbers:
    """On each clock, the sum over the earlier ones."""
    return np.cumsum(amounts) - amounts


def _locking_clock(core: Checker, strobe: Bits, rows: Bits) -> int:
    """The first clock with ``locked`` high, in Amaranth's simulator.

    The model bounds that clock but does not fix it, and ``beats`` counts from there.
    """
    payload = core.stream.payload
    marks = [payload[name] for name, _ in payload.shape() if name != "data"]
    clock = 0

    async def bench(context: "TestbenchContext") -> None:
        nonlocal clock
        while clock < len(rows) and not context.get(core.locked):
            context.set(core.stream.valid, int(strobe[clock]))
            context.set(payload.data, number(rows[clock, :-1]))
            context.set(Cat(marks), int(rows[clock, -1]))
            await context.tick()
            clock += 1

    simulator = Simulator(core)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return clock
