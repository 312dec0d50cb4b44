"""The values that some wires had at each rising clock edge, as a flip-flop sees them."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model import DbacError
from dbac_model.ints import UNKNOWN, Bits

from ..readers.waves import Changes, Chunk, Waves
from .wires import Wire, signals_of

_CELLS = 1 << 22  # of one block of samples
_REPEATS = 1 << 26  # samples of one chunk, with no clock

Flags = NDArray[np.bool_]
Times = NDArray[np.int64] | NDArray[np.float64]
Nets = dict[int, Changes]


class Samples(NamedTuple):
    """``values`` has a row of bits for each sample, by role.

    ``gaps`` marks the samples before which the recording paused. ``stirred`` marks, for each
    reset, those before which it changed.
    """

    values: dict[str, Bits]
    times: Times
    when: Callable[[float], str]
    gaps: Flags
    stirred: dict[str, Flags]


class Sampler:
    """Without a wire for the clock, each time step is a sample."""

    def __init__(self, waves: Waves, wires: Mapping[str, Wire]) -> None:
        self.waves = waves
        self.wires = wires
        self.signals = signals_of(wires.values())
        self._held = {x.net: np.full((1, x.width), UNKNOWN, np.uint8) for x in self.signals}
        self._unsampled = dict.fromkeys(wires, False)  # a change since the last sample
        self._running = False  # the clock has risen
        self._lost = False  # and has been unknown since it last did
        self._origin: float | None = None  # with no clock, the time of the first sample
        self._done = 0  # and the samples so far

    def __iter__(self) -> Iterator[Samples]:
        for chunk in self.waves.chunks(self.signals, "clock" in self.wires):
            yield from self._blocks(chunk)

    def _blocks(self, chunk: Chunk) -> Iterator[Samples]:
        nets: Nets = {}
        for signal, new in zip(self.signals, chunk.changes, strict=True):
            nets[signal.net] = self._after_held(signal.net, new)
        times, gaps = self._edges(nets) if "clock" in self.wires else self._steps(chunk)
        gaps |= np.isin(times, chunk.breaks)
        rows = {net: self._rows(changes, times) for net, changes in nets.items()}
        resets = [role for role in ("reset", "reset_n") if role in self.wires]
        stirred = {role: self._stirred(role, nets, rows) for role in resets}

        block = max(_CELLS // sum(signal.width for signal in self.signals), 1)
        for first in range(0, len(times), block):
            part = slice(first, first + block)
            sampled = {net: nets[net].bits[at[part]] for net, at in rows.items()}
            values = {role: _picked(wire, sampled) for role, wire in self.wires.items()}
            moved = {role: flags[part] for role, flags in stirred.items()}
            yield Samples(values, times[part], chunk.when, gaps[part], moved)

    def _rows(self, changes: Changes, times: Times) -> NDArray[np.intp]:
        """The change that each sample sees."""
        if "clock" not in self.wires:
            middles = times + float(self.waves.step or 1) * 0.49
            return np.searchsorted(changes.times[1:], middles, "right")
        # A value that changes at the very time of an edge is the flip-flop's answer to it.
        return np.searchsorted(changes.times[1:], times, "right" if self.waves.at_edge else "left")

    def _after_held(self, net: int, new: Changes) -> Changes:
        """The changes of a chunk, after the value that the chunk before it left."""
        bits = np.concatenate([self._held[net], new.bits])
        self._held[net] = bits[-1:].copy()
        return Changes(np.concatenate([[-1], new.times]), bits)

    def _edges(self, nets: Nets) -> tuple[Times, Flags]:
        """A clock that goes unknown, as under $dumpoff, leaves a gap."""
        signal, place = self.wires["clock"].bits[0]
        times, levels = nets[signal.net].times, nets[signal.net].bits[:, place]
        low = levels[:-1] != 1 if self.waves.at_edge else levels[:-1] == 0
        rising = 1 + np.flatnonzero(low & (levels[1:] == 1))
        # At the very time that a dump resumes, the values before an edge are not known.
        resumed = (levels[rising - 2] == UNKNOWN) & (times[rising - 1] == times[rising])
        rising = rising[~resumed | (rising < 2)]
        gaps = np.zeros(len(rising) + 1, bool)
        gaps[np.searchsorted(rising, 1 + np.flatnonzero(levels[1:] == UNKNOWN))] = True
        gaps[0] = (gaps[0] or self._lost) and self._running
        self._lost = bool(gaps[-1])
        self._running |= len(rising) > 0
        return times[rising], gaps[:-1]

    def _steps(self, chunk: Chunk) -> tuple[Times, Flags]:
        step = float(self.waves.step or 1)
        if self._origin is None:
            self._origin = min((x.times[0] for x in chunk.changes if len(x.times)), default=None)
        origin = chunk.end if self._origin is None else self._origin
        start = self._done
        self._done = max(round((chunk.end - origin) / step), start)
        if self._done - start > _REPEATS:
            raise DbacError(
                f"the capture has over {_REPEATS} time steps; name a clock with --clock"
            )
        times = np.rint(origin + np.arange(start, self._done) * step).astype(np.int64)
        return times, np.zeros(len(times), bool)

    def _stirred(self, role: str, nets: Nets, rows: dict[int, NDArray[np.intp]]) -> Flags:
        signal, place = self.wires[role].bits[0]
        levels = nets[signal.net].bits[:, place]
        # Its first known value is no change.
        changes = np.concatenate([[0], np.cumsum((levels[1:] ^ levels[:-1]) == 1)])
        flags = np.diff(changes[rows[signal.net]], prepend=0, append=changes[-1]) > 0
        flags[0] |= self._unsampled[role]
        self._unsampled[role] = bool(flags[-1])
        return flags[:-1]


def _picked(wire: Wire, sampled: dict[int, Bits]) -> Bits:
    """(sample, bit), with no copy if the wire is one whole signal."""
    signal = wire.bits[0].signal
    if any(bit.signal is not signal for bit in wire.bits):
        return np.stack([sampled[bit.signal.net][:, bit.place] for bit in wire.bits], axis=1)
    places = [bit.place for bit in wire.bits]
    if places == list(range(signal.width)):
        return sampled[signal.net]
    return sampled[signal.net][:, places]
