"""Signals with no clock among them, sampled once in each bit of their own."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

import numpy as np

from dbac_model import DbacError

from ..events import Capture, counted
from .line import HEAD_EDGES, BitClock, Times, bit_times, check_count
from .waves import Changes, Chunk, Signal, Waves

_HEAD_CHUNKS = 1 << 12
_IDLE = 128  # bits, before the first edge
_BLOCK = 1 << 20  # bits
_FEW_EDGES = 32
_FEW_SAMPLES = 8


class Clockless(Waves):
    """The same signals, with times that count bits. What was found is said in ``capture``.

    ``bit_rate`` in hertz or ``samples_per_bit`` gives the rate. With neither it is found from the
    edges, unless the samples are beats already. Once a chunk is read, ``fitting`` has all the bit
    times that would fit, the likeliest first, in the time unit of ``waves``.
    """

    def __init__(
        self,
        waves: Waves,
        capture: Capture,
        bit_rate: float | None = None,
        samples_per_bit: float | None = None,
    ) -> None:
        self.signals = waves.signals
        self.fitting: list[float] = []
        self._waves = waves
        self._capture = capture
        self._bit_rate = bit_rate
        self._samples_per_bit = samples_per_bit

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        chunks = self._waves.chunks(signals, clocked=False)
        if self._waves.rows_are_beats and not (self._bit_rate or self._samples_per_bit):
            yield from self._as_recorded(chunks)
            return
        chunks = _real_changes(chunks)
        head = _head(chunks)
        times = np.concatenate([np.zeros(0), *map(_times, head)])
        if not len(times):
            return
        bit_time = self._given_bit_time() or self._found_bit_time(times[1:])
        if bit_time is None:
            yield from self._as_recorded(chain(head, chunks))
            return
        idle = (times[1] - times[0]) / bit_time if len(times) > 1 else 0
        if idle > _IDLE and len(signals) == 1:  # the recording began before the sender did
            self._capture.unchecked.append(
                f"the idle line before the first edge, some {idle:,.0f} bits"
            )
            times = times[1:]
        yield from _in_blocks(self._in_bits(chain(head, chunks), bit_time, times))

    def _as_recorded(self, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
        unit = "row" if self._waves.is_table else "time step"
        self._capture.assumed.append(f"with no clock, each {unit} is a sample")
        for chunk in chunks:
            self.step = self._waves.step
            yield chunk

    def _given_bit_time(self) -> float | None:
        waves = self._waves
        if self._bit_rate:
            if not waves.seconds:
                raise DbacError("the capture gives no times in seconds, so use --samples-per-bit")
            return 1 / (self._bit_rate * waves.seconds)
        if self._samples_per_bit:
            if not waves.step:
                raise DbacError("the capture lists only changes and no samples, so use --bit-rate")
            return self._samples_per_bit * float(waves.step)
        return None

    def _found_bit_time(self, edges: Times) -> float | None:
        """None if each sample is a bit."""
        step = float(self._waves.step or 0)
        self.fitting = bit_times(edges, step)
        shortest = np.diff(edges).min(initial=np.inf)
        # The first pulses of PRBS31 last 28, 3, 25, 6, 22 and 3 bits, which would fit 3.1 a bit.
        if len(edges) < _FEW_EDGES and shortest < _FEW_SAMPLES * step:
            return None
        if self.fitting:
            return self.fitting[0]
        if step:
            return None
        count = counted(len(edges), "edge") if len(edges) < HEAD_EDGES else "edges"
        raise DbacError(
            f"the capture has no clock, and no steady bit rate fits its {count}; "
            "give --bit-rate, or name a clock with --clock"
        )

    def _in_bits(self, chunks: Iterator[Chunk], bit_time: float, head: Times) -> Iterator[Chunk]:
        """``head`` has the time at which bit 0 is, and then the first edges."""
        self.step = Fraction(1)
        start = head[0]
        clock = BitClock(bit_time, start, head[1:])
        remark = len(self._capture.assumed)
        self._capture.assumed.append(self._rate(bit_time))
        done = 0  # bits
        time = start  # at which those end
        for chunk in chunks:
            edges = _times(chunk)
            edges = edges[edges > start]
            times = np.concatenate([[time], edges])
            numbers = np.concatenate([[done], clock.numbers(edges)])
            changes = [
                Changes(numbers[np.searchsorted(edges, x.times, "right")], x.bits)
                for x in chunk.changes
            ]
            end = clock.passed(chunk.end) if chunk.end > start else 0
            self._capture.assumed[remark] = self._rate(clock.mean_bit_time)
            yield Chunk(changes, end, _When(chunk, numbers, times, bit_time))
            done = end
            time = times[-1] + (end - numbers[-1]) * bit_time

        nothing = [Changes(x.times[:0], x.bits[:0]) for x in changes]
        yield Chunk(nothing, clock.count(chunk.end), _When(chunk, numbers, times, bit_time))
        if clock.glitches:
            self._capture.unchecked.append(
                f"pulses too short to hold a bit, of which there are {clock.glitches:,}"
            )

    def _rate(self, bit_time: float) -> str:
        waves, parts = self._waves, []
        if waves.seconds:
            parts.append(spell_rate(1 / (bit_time * waves.seconds)))
        if waves.step:
            unit = "samples" if waves.is_table else "time steps"
            parts.append(f"{bit_time / float(waves.step):.4g} {unit} a bit")
        return f"with no clock, the edges give {', or '.join(parts) or 'the bits'}"


class _When:
    """Where a bit is in the recording, from the edges that begin the bits with these numbers."""

    def __init__(self, chunk: Chunk, numbers: Times, times: Times, bit_time: float) -> None:
        self._when = chunk.when
        self._numbers = numbers
        self._times = times
        self._bit_time = bit_time

    def __call__(self, number: float) -> str:
        edge = max(int(np.searchsorted(self._numbers, number, "right")) - 1, 0)
        time = self._times[edge] + (number - self._numbers[edge]) * self._bit_time
        return self._when(round(time))


def spell_rate(hertz: float) -> str:
    """
    >>> spell_rate(115_207.3), spell_rate(999_999.9)
    ('115.2 kbit/s', '1 Mbit/s')
    """
    hertz = float(f"{hertz:.4g}")
    for prefix, size in ("G", 1e9), ("M", 1e6), ("k", 1e3):
        if hertz >= size:
            return f"{hertz / size:g} {prefix}bit/s"
    return f"{hertz:g} bit/s"


def _in_blocks(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Two changes may have any number of bits between them, and each will take memory."""
    done = 0
    for chunk in chunks:
        check_count(int(chunk.end) - done)
        rest = chunk.changes
        for end in range(done + _BLOCK, int(chunk.end), _BLOCK):
            block = [Changes(x.times[x.times < end], x.bits[x.times < end]) for x in rest]
            rest = [Changes(x.times[x.times >= end], x.bits[x.times >= end]) for x in rest]
            yield Chunk(block, end, chunk.when)
        yield chunk._replace(changes=rest)
        done = int(chunk.end)


def _real_changes(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Without the entries that repeat a signal's value, as most rows of a table do."""
    latest: dict[int, bytes] = {}
    for chunk in chunks:
        changes = []
        for index, (times, bits) in enumerate(chunk.changes):
            new = np.ones(len(times), bool)
            if len(times):
                new[0] = bits[0].tobytes() != latest.get(index)
                new[1:] = (bits[1:] != bits[:-1]).any(axis=1)
                latest[index] = bits[-1].tobytes()
            changes.append(Changes(times[new], bits[new]))
        yield chunk._replace(changes=changes)


def _times(chunk: Chunk) -> Times:
    """Those at which any of the signals changes."""
    return np.unique(np.concatenate([x.times for x in chunk.changes])).astype(np.float64)


def _head(chunks: Iterator[Chunk]) -> list[Chunk]:
    """The first chunks, as many as it takes to find the bit time."""
    head: list[Chunk] = []
    edges = 0
    for chunk in chunks:
        count = len(_times(chunk))
        if head and not count:  # a table's own ``when`` would keep all its idle rows in memory
            chunk = chunk._replace(when=head[-1].when)
        head.append(chunk)
        edges += count
        if edges > HEAD_EDGES or len(head) == _HEAD_CHUNKS:
            break
    return head
