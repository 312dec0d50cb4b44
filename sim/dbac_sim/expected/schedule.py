"""The inputs for every clock of a run, and the outputs that must answer them.

A generator's timing is fixed, so all of it is known ahead. A simulator only has to play the
inputs and record the outputs, in blocks.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from dbac_model.interface import StreamFormat
from dbac_model.ints import Bits, IntArray, from_word, mix, spell

from .witness import Witnesses

_BLOCK_BYTES = 1 << 17
_ELSEWHERE = 1 << 40  # in the pattern of stalls, so that a start does not share a run's


@dataclass(frozen=True)
class Stimulus:
    """Consecutive clocks. Every array has one entry for each; flags are uint8 zeros and ones.

    ``valid``, ``last`` and ``data`` are the expected outputs just before the rising edge. ``data``
    holds rows of bytes, once for each witness. ``beat`` counts the transfers since the last reset.
    ``seek`` is the strobe of ``Pins``, ``last`` all of its flags, and ``given`` its input word, of
    which one row may serve for all clocks. ``care`` has the data bits that count, if not all.
    """

    reset: Bits
    seek: Bits
    ready: Bits
    valid: Bits
    last: Bits
    data: dict[str, Bits]
    beat: IntArray
    given: Bits | None = None
    care: Bits | None = None

    def __len__(self) -> int:
        return len(self.ready)

    @property
    def transfers(self) -> NDArray[np.bool]:
        """The clocks on which a beat is taken."""
        return (self.valid & self.ready).view(bool)

    @property
    def expected(self) -> Bits:
        """The data of the first witness, to show in a waveform."""
        return next(iter(self.data.values()))

    @property
    def judged(self) -> Bits:
        """The clocks on which all of the data counts, for the mismatch flag of a waveform."""
        if self.care is None:
            return np.ones(len(self), np.uint8)
        all_bits = self.care.max(axis=0)
        return np.asarray(np.all(self.care == all_bits, axis=1), np.uint8)

    def inputs(self, size: int) -> Bits:
        """``given``, as a row of so many bytes for each clock."""
        rows = np.zeros((len(self), size), np.uint8)
        if self.given is not None:
            rows[:, : self.given.shape[1]] = self.given[:, :size]
        return rows

    def split(self, clocks: int) -> Iterator["Stimulus"]:
        """The same clocks in shorter blocks."""
        for start in range(0, len(self), clocks):
            part = slice(start, start + clocks)
            given = self.given
            if given is not None and len(given) > 1:
                given = given[part]
            yield Stimulus(
                reset=self.reset[part],
                seek=self.seek[part],
                ready=self.ready[part],
                valid=self.valid[part],
                last=self.last[part],
                data={name: beats[part] for name, beats in self.data.items()},
                beat=self.beat[part],
                given=given,
                care=None if self.care is None else self.care[part],
            )


@dataclass(frozen=True)
class Samples:
    """What the hardware showed just before each rising edge of one ``Stimulus``.

    ``unknown`` flags the clocks on which an output that counts was x or z.
    """

    valid: Bits
    last: Bits
    data: Bits
    unknown: Bits | None = None


class Script(Protocol):
    """The clocks of a run, and how to speak of them."""

    def __iter__(self) -> Iterator[Stimulus]: ...

    def place(self, beat: int) -> tuple[int | None, int | None, int]:
        """The codeword, row and column of a beat, as far as it has them."""

    def spell(self, data: Bits) -> str:
        """One row of data in words."""


@dataclass(frozen=True)
class Schedule:
    """Stretches of ``runs`` transfers. Each follows a reset and, unless ``first`` is 0, a seek."""

    beats: StreamFormat
    latency: int
    runs: tuple[int, ...]
    first: int = 0
    stall: bool = False
    seed: int = 0

    def witnesses(self) -> Witnesses:
        return Witnesses.of(self.beats, self.first)

    def place(self, beat: int) -> tuple[int | None, int | None, int]:
        codeword, column = self.witnesses().place(beat)
        return codeword, self.beats.row(beat), column

    def spell(self, data: Bits) -> str:
        """From bit 0 on, with the padding only if that is not zero."""
        bits = np.unpackbits(data, bitorder="little")
        return spell(bits if bits[self.beats.width :].any() else bits[: self.beats.width])

    def __iter__(self) -> Iterator[Stimulus]:
        clock = 0
        for transfers in self.runs:
            for stimulus in self._run(transfers, clock):
                clock += len(stimulus)
                yield stimulus

    def _run(self, transfers: int, clock: int) -> Iterator[Stimulus]:
        yield self._start(clock)
        witnesses = self.witnesses()
        done = 0
        while done < transfers:
            ready = self._ready(clock + done, max(_BLOCK_BYTES // self.beats.bytes, 64))
            taken = np.cumsum(ready, dtype=np.int64)
            last_clock = int(np.searchsorted(taken, min(transfers - done, len(ready))))
            ready, taken = ready[: last_clock + 1], taken[: last_clock + 1]
            # The beat on the stream at each clock. For ready = 1 0 0 1 1 it is 0 1 1 1 2.
            shown = taken - ready
            count = int(shown[-1]) + 1
            each_clock = shown if self.stall else slice(None)  # a slice spares a copy
            data = witnesses.data(done, count)
            idle = np.zeros(len(ready), np.uint8)
            yield Stimulus(
                reset=idle,
                seek=idle,
                ready=ready,
                valid=idle + 1,
                last=self.beats.last(done, count)[each_clock],
                data={name: beats[each_clock] for name, beats in data.items()},
                beat=shown + done,
            )
            done += int(taken[-1])

    def _start(self, clock: int) -> Stimulus:
        """The reset, the seek and the latency. The outputs at the reset's own edge do not count."""
        seeks = int(self.first > 0)
        length = 1 + seeks + self.latency
        reset, seek, idle = np.zeros((3, length), np.uint8)
        reset[0] = 1
        seek[1] = seeks
        ready = self._ready(clock + _ELSEWHERE, length) & ~reset
        data = {"closed form": np.zeros((length, self.beats.bytes), np.uint8)}
        first = np.packbits(from_word(self.first, self.first.bit_length()), bitorder="little")
        beat = np.zeros(length, np.int64)
        return Stimulus(reset, seek, ready, idle, idle, data, beat, given=first[None])

    def _ready(self, place: int, count: int) -> Bits:
        """Ready on about half of the clocks, in stretches of every length."""
        if not self.stall:
            return np.ones(count, np.uint8)
        words = mix(np.arange(count // 64 + 1) + (place + (self.seed << 44)) % (1 << 62))
        return np.unpackbits(words.astype("<u8").view(np.uint8), count=count)
