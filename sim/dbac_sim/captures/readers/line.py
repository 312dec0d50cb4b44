"""The bits of a line that was recorded without its clock.

``bit_times`` finds from the first edges how long a bit lasts. ``BitClock`` then gives each edge the
number of the bit that it begins, and follows the line's phase and rate as a receiver's PLL does.
It knows the times of the edges and nothing of the data, so a lost or doubled bit stays one.

Here a bit lasts 3.4 samples, and the recording starts and ends inside one:

>>> samples = [1] * 2 + [0] * 3 + [1] * 7 + [0] * 3 + [1] * 4 + [0] * 10 + [1] * 3 + [0] * 4
>>> samples += [1] * 3 + [0] * 7 + [1] * 3 + [0] * 4 + [1] * 6 + [0] * 4 + [1] * 1
>>> line = from_samples(np.array(samples, np.uint8))
>>> "".join(map(str, line.bits)), round(line.bit_time, 1)
('10110100010100101101', 3.4)
"""

from dataclasses import dataclass
from math import floor, inf, log
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from dbac_model import DbacError
from dbac_model.ints import Bits

Times: TypeAlias = NDArray[np.float64]

HEAD_EDGES = 512  # from so many, the bit time is found
MOST_BITS = 1 << 26  # that are made at a time
_GROUP = 32  # edges, over which the rate counts as steady
_MEMORY = 24  # bits, over which the PLL averages the phase
_DRIFT = 0.1  # how far the PLL's bit time may move from its first
_RANDOM_ERROR = 0.242  # in bits: a normal error of this size tells as little as a uniform one
_LEAST_ERROR = 0.02  # in bits: below it, all fits are alike
_LEAST_EVIDENCE = 4.0  # the natural logarithm of the odds against a fit by chance


@dataclass(frozen=True)
class Line:
    """``times`` says where each bit begins, in the unit of ``bit_time``, which is their mean gap.

    ``glitches`` counts the pulses that were too short to hold a bit, and so are not among them.
    """

    bits: Bits
    times: Times
    bit_time: float
    glitches: int


def from_samples(samples: Bits, bit_time: float | None = None) -> Line | None:
    """The bits of evenly spaced samples, or None if they are not oversampled.

    Times count samples. With no ``bit_time``, a bit must last at least two of them.
    """
    if not len(samples):
        return None
    starts = np.concatenate([[0], 1 + np.flatnonzero(samples[1:] != samples[:-1])])
    return from_edges(starts.astype(np.float64), samples[starts], len(samples), bit_time, step=1)


def from_edges(
    times: Times, levels: Bits, end: float, bit_time: float | None = None, step: float | None = None
) -> Line | None:
    """The bits of a line that has each level from its time on, or None if no bit time fits.

    The first time is the start of the recording, and no edge. ``step`` is the time between the
    recorder's samples, if that is known.
    """
    edges = times[1:]
    if bit_time is None:
        fitting = bit_times(edges, step)
        if not fitting:
            return None
        bit_time = fitting[0]
    clock = BitClock(bit_time, times[0], edges)
    numbers = np.concatenate([[0], clock.numbers(edges), [clock.count(end)]])
    check_count(int(numbers[-1]))
    starts = np.interp(np.arange(numbers[-1]), numbers, np.append(times, end))
    return Line(np.repeat(levels, np.diff(numbers)), starts, clock.mean_bit_time, clock.glitches)


def check_count(bits: int) -> None:
    if bits > MOST_BITS:
        raise DbacError(
            f"the line would have {bits:,} bits between a few of its edges; "
            "cut off its idle time, or name a clock with --clock"
        )


class _Loop:
    """A phase-locked loop. ``due`` is when the latest edge should have come."""

    def __init__(self, bit_time: float, due: float) -> None:
        self.bit_time = bit_time
        self.due = due
        self.squared_errors = 0.0  # of the edges from when they were due, in bits
        self._shortest = bit_time * (1 - _DRIFT)
        self._longest = bit_time * (1 + _DRIFT)

    def lengths(self, edges: Times) -> NDArray[np.int64]:
        """The number of bits between each edge and the one before it."""
        bit_time, due = self.bit_time, self.due
        lengths = []
        for edge in edges.tolist():
            bits = round((edge - due) / bit_time)
            lengths.append(bits)
            if bits <= 0:
                continue
            due += bits * bit_time
            error = edge - due
            self.squared_errors += (error / bit_time) ** 2
            gain = bits / (bits + _MEMORY)  # the longer the silence, the less the old phase counts
            due += gain * error
            bit_time += gain * gain / 4 * error / bits  # which damps the loop critically
            if not self._shortest <= bit_time <= self._longest:
                bit_time = min(max(bit_time, self._shortest), self._longest)
        self.bit_time, self.due = bit_time, due
        return np.maximum(np.array(lengths, np.int64), 0)

    @classmethod
    def locked(cls, bit_time: float, edges: Times) -> "_Loop":
        """One that stands at the first edge, and has locked by running backwards to there."""
        mirrored = -edges[:HEAD_EDGES][::-1]
        turns = (mirrored[: _GROUP // 2] - mirrored[0]) / bit_time
        phase = np.angle(np.exp(2j * np.pi * turns).sum()) / (2 * np.pi)
        backwards = cls(bit_time, float(mirrored[0] + phase * bit_time))
        backwards.lengths(mirrored[1:])
        return cls(backwards.bit_time, -backwards.due)


class BitClock:
    """Numbers the bits of a line, whose edges may come a block at a time.

    ``start`` is the start of the recording, and ``head`` a look ahead at its first edges. At either
    end of the recording, a bit counts if it touches an edge or if its middle was recorded.
    """

    def __init__(self, bit_time: float, start: float, head: Times) -> None:
        self._loop = _Loop(float(bit_time), float(start))
        self._number = 0  # of the bit that the latest edge began
        if len(head):
            self._loop = _Loop.locked(float(bit_time), head)
            self._number = max(round((self._loop.due - start) / self._loop.bit_time), 1)
        self._first_number = self._number
        self._first_due = self._loop.due
        self._empty_pulses = 0

    def numbers(self, edges: Times) -> NDArray[np.int64]:
        """The number of the bit that each edge begins."""
        lengths = self._loop.lengths(edges)
        numbers = self._number + np.cumsum(lengths)
        self._number += int(lengths.sum())
        self._empty_pulses += int(np.count_nonzero(lengths == 0))
        return numbers

    def passed(self, time: float) -> int:
        """How many bits are over by this time, before which no further edge comes."""
        return self._number + max(floor((time - self._loop.due) / self._loop.bit_time), 0)

    def count(self, end: float) -> int:
        """How many bits a recording has that ends then, with no further edge."""
        return self._number + max(round((end - self._loop.due) / self._loop.bit_time), 1)

    @property
    def glitches(self) -> int:
        return max(self._empty_pulses - 1, 0)  # the loop starts at the first edge

    @property
    def mean_bit_time(self) -> float:
        bits = self._number - self._first_number
        if not bits:
            return self._loop.bit_time
        return (self._loop.due - self._first_due) / bits


def bit_times(edges: Times, step: float | None = None) -> list[float]:
    """The bit times that the first edges fit, the likeliest first.

    There is none if a bit lasts less than two of the recorder's ``step``.
    """
    edges = edges[:HEAD_EDGES]
    gaps = np.diff(edges)
    if len(gaps) < 3 or not gaps.all():
        return []
    if step and np.mean(gaps < 1.5 * step) > 0.2:
        return []
    misfits = {1 / rate: _misfit(edges, 1 / rate, step) for rate in _spectral_lines(edges, step)}
    fitting = [bit_time for bit_time, misfit in misfits.items() if misfit < inf]
    return sorted(fitting, key=misfits.__getitem__)  # of equals, the longest stays first


def _spectral_lines(edges: Times, step: float | None) -> list[float]:
    """The rates at which the edges are most nearly in phase, from the lowest.

    Each edge is an arrow, turned once for each bit before it. At the line's rate they all point one
    way. They are summed in small groups, since the rate may drift.
    """
    edges = edges[: HEAD_EDGES // 2]
    size = min(_GROUP, len(edges))
    groups = edges[: len(edges) // size * size].reshape(-1, size)  # (groups, edges)
    groups = groups - groups[:, :1]
    short = float(np.quantile(np.diff(edges), 0.25))
    lowest = 0.4 / short
    highest = min(6 / short, 0.5 / step) if step else 6 / short
    if highest <= lowest:
        return []
    count = min(8 * float(np.median(groups[:, -1])) * (highest - lowest), 1 << 13)
    rates = np.linspace(lowest, highest, int(count) + 2)
    angles = (2 * np.pi * rates[:, None, None] * groups).astype(
        np.float32
    )  # (rates, groups, edges)
    lengths = np.hypot(np.cos(angles).mean(axis=2), np.sin(angles).mean(axis=2)).mean(axis=1)

    padded = np.pad(lengths, 1)
    peaks = np.flatnonzero((lengths >= padded[:-2]) & (lengths > padded[2:]) & (lengths > 0.25))
    lines = []
    for peak in peaks:
        near = np.abs(rates / rates[peak] - 1) < 0.2
        if lengths[peak] >= 0.9 * lengths[near].max():  # else it is a side lobe
            lines.append(float(rates[peak]))
    return lines


def _misfit(edges: Times, bit_time: float, step: float | None) -> float:
    """About the edges' distance from the bits' borders, in bits. It is infinite if chance would do.

    Half a bit time fits too, and the recorder's own step fits perfectly. But in busy data many
    pulses are one bit long, and with those two none is.
    """
    loop = _Loop.locked(bit_time, edges)
    lengths = loop.lengths(edges[1:])
    error = max((loop.squared_errors / len(lengths)) ** 0.5, _LEAST_ERROR)
    evidence = (len(lengths) - 2) * log(_RANDOM_ERROR / error)
    glitches = float(np.mean(lengths == 0))
    if evidence < _LEAST_EVIDENCE or glitches > 0.05:
        return inf
    lack_of_single_bits = max(1 - float(np.mean(lengths == 1)) / 0.25, 0)
    weight = 0.05 if step else 0.18  # a known step is no candidate
    return error + glitches + weight * lack_of_single_bits
