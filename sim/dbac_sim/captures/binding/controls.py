"""Signals that may be the clock, reset, enable or data, though their names do not say so.

A control signal decides which samples count, so a wrong one could hide a fault. It is taken only if
the data does nothing in the samples that it leaves out.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dbac_model.ints import UNKNOWN, Bits

from ..events import Misread
from ..readers.waves import Waves
from ..reading import Reading
from .interface import Interface
from .rules import ENABLE
from .sampling import Flags, Sampler
from .wires import Wire, Wires, signals_of

_STROBE = re.compile(r"(?i)(.*_)?(stb|strobe|tick|we|wr|step|shift)(_[io])?")
_LOOKED_AT = 64  # signals
_TRIED = 3  # for each role
_OTHER_DATA = 6


def other_controls(waves: Waves, reading: Reading) -> list[Reading]:
    """The reading with other clocks, resets and enables. It uses up the ``waves``."""
    try:
        interface = Interface(waves, reading.names)
    except Misread:  # perhaps for want of a clock
        interface = Interface(waves, reading.names | {"clock": reading.clock or "none"})
    wires = interface.wires
    others = {x.text: x for x in interface.free_bits()[:_LOOKED_AT]}
    if "clock" not in wires and not waves.rows_are_beats:
        clocks = [] if reading.clock else _clocks(waves, wires["data"], list(others.values()))
        return [replace(reading, clock=name) for name in clocks]
    samples = next(iter(Sampler(waves, wires | others)), None)
    if samples is None:
        return []
    data = samples.values["data"]
    levels = {name: values[:, 0] for name, values in samples.values.items()}

    resets = {reading: np.zeros(len(data), bool)}  # the samples that each leaves out
    candidates = {name: levels[name] for name in others}
    for role, active in ("reset", 1), ("reset_n", 0):
        if role in wires:  # then only its polarity is in doubt
            resets[reading] = levels[role] == active
            candidates = {wires[role].text: levels[role]}
    if "none" not in (reading.reset, reading.reset_n):
        resets |= _resets(reading, data, candidates)

    found = list(resets)
    if "valid" not in wires and not reading.valid:
        for each, in_reset in resets.items():
            names = [x for x in others if _is_enable(others[x], levels[x], data, in_reset)]
            found += [replace(each, valid=name) for name in names[:_TRIED]]
    return found[1:]


def _clocks(waves: Waves, data: Wire, others: list[Wire]) -> list[str]:
    """Those that rise at least as often as any bit of the data changes."""
    signals = signals_of([data, *others])
    chunk = next(waves.chunks(signals, clocked=True), None)
    if chunk is None:
        return []
    values = {signal.net: new.bits for signal, new in zip(signals, chunk.changes, strict=True)}

    def changes(wire: Wire) -> int:
        each = (_moves(values[bit.signal.net][:, [bit.place]]) for bit in wire.bits)
        return int(max(map(np.count_nonzero, each)))

    least = 2 * changes(data) - 4
    return [wire.text for wire in others if changes(wire) >= least][:_TRIED]


def _resets(reading: Reading, data: Bits, candidates: dict[str, Bits]) -> dict[Reading, Flags]:
    """Those under which the data waits, and moves on afterwards. The most seldom come first."""
    moves = _moves(data)
    found = {}
    for name, levels in candidates.items():
        for active, each in (
            (1, replace(reading, reset=name, reset_n=None)),
            (0, replace(reading, reset=None, reset_n=name)),
        ):
            in_reset = levels == active
            waits = not (moves & in_reset[:-1] & in_reset[1:] & _after(in_reset[:-1])).any()
            is_seldom = _stretches(in_reset) <= 2 + len(levels) // 32
            is_seen = in_reset.any() or len(candidates) == 1  # it may end before the first edge
            if waits and is_seldom and is_seen and not in_reset[-1]:
                found[each] = in_reset
    seldom = sorted(found, key=lambda each: _stretches(found[each]))
    return {each: found[each] for each in seldom[:_TRIED]}


def _is_enable(wire: Wire, levels: Bits, data: Bits, in_reset: Flags) -> bool:
    """By its name, or because the data takes no value that it does not mark."""
    high = levels[~in_reset] == 1
    if high.all() or not high.any():
        return False
    if ENABLE.fullmatch(wire.name.leaf) or _STROBE.fullmatch(wire.name.leaf):
        return True
    data = data[~in_reset]
    unmarked = int(_moves(data).sum() - _moves(data[high]).sum())
    # The values before its first pulse and after its last are not marked.
    return _stretches(~high) >= 3 and unmarked <= 2 * max(_stretches(in_reset), 1)


def _moves(data: Bits) -> Flags:
    """From each known sample to the next."""
    moves: Flags = (data[1:] != data[:-1]).any(axis=1) & (data[:-1] != UNKNOWN).all(axis=1)
    return moves


def _after(flags: Flags) -> Flags:
    return np.concatenate([[False], flags[:-1]])


def _stretches(flags: Flags) -> int:
    return int(np.count_nonzero(flags & ~_after(flags)))


def other_data(waves: Waves) -> list[str]:
    """The signals with no other role, from the outermost and the widest."""
    wires = [x for x in Wires(waves.signals).all.values() if x.name.role in ("data", None)]
    wires.sort(key=lambda wire: (wire.text.count("."), -len(wire.bits)))
    names: dict[tuple[object, ...], str] = {}
    for wire in wires:
        names.setdefault(wire.nets, wire.text)
    return list(names.values())[:_OTHER_DATA]


def slices(waves: Waves, name: str, width: int) -> Iterator[tuple[int, str]]:
    """Parts of a vector at its ends and at whole bytes: the lowest bit of each, and its name."""
    wire = Wires(waves.signals).all.get(name)
    if wire:
        spare = len(wire.bits) - width
        for low in [0, spare, *range(8, spare, 8)][:_OTHER_DATA]:
            yield low, f"{name}[{wire.indices[low + width - 1]}:{wire.indices[low]}]"
