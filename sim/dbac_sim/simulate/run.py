"""A run, compared as the simulator reports it and then as its own VCD recorded it."""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from dbac_hdl.exporting.pins import Pins
from dbac_hdl.streams.stream_core import StreamCore
from dbac_model.ints import pack

from ..backends import Backend
from ..expected.schedule import Samples, Script, Stimulus
from ..traces.vcd import Trace
from .compare import Comparison

_FLAGS = ("last", "user", "taking")  # the bench's names for those of ``Pins``
_HEAD = 3  # bytes of a clock's record before its data: valid, the flags, and unknown


def read_back(path: Path, schedule: Script, pins: Pins) -> Iterator[tuple[Stimulus, Samples]]:
    """Clocks that the file lacks count as unknown."""
    trace = Trace(path)
    names = ["data", *(name for name, port in zip(_FLAGS, pins.flags, strict=True) if port)]
    if pins.valid:
        names.append("valid")
    edges = trace.samples(trace.outermost("clk"), [trace.outermost(name) for name in names])
    size = _HEAD + pins.data_bytes
    for stimulus in schedule:
        records = [
            _record(dict(zip(names, values, strict=True)), pins.data_bytes)
            for _, values in islice(edges, len(stimulus))
        ]
        padded = b"".join(records).ljust(len(stimulus) * size, b"\1")
        rows = np.frombuffer(padded, np.uint8).reshape(len(stimulus), size)
        yield stimulus, Samples(rows[:, 0], rows[:, 1], rows[:, _HEAD:], unknown=rows[:, 2])


def _record(levels: dict[str, str], data_bytes: int) -> bytes:
    """One clock. The other signals count only while it is valid."""
    valid = levels.get("valid", "1")
    if valid == "0":
        return bytes(_HEAD + data_bytes)
    if "".join(levels.values()).strip("01"):
        return bytes([0, 0, 1]) + bytes(data_bytes)
    flags = pack(int(levels.get(name, "0")) for name in _FLAGS)
    return bytes([1, flags, 0]) + int(levels["data"], 2).to_bytes(data_bytes, "little")


def compared(
    simulator: Backend,
    hardware: StreamCore,
    schedule: Script,
    vcd: Path | None,
    watch: Callable[[Comparison, Stimulus, Samples], object],
) -> Comparison:
    """Play and compare a schedule. If all is well, compare its VCD too."""
    comparison = Comparison(schedule)
    for stimulus, samples in simulator.run(hardware, schedule, vcd):
        comparison.add(stimulus, samples)
        watch(comparison, stimulus, samples)
    if vcd and vcd.is_file() and not comparison.mismatches:
        comparison = Comparison(schedule)
        for stimulus, samples in read_back(vcd, schedule, Pins(hardware)):
            comparison.add(stimulus, samples)
        comparison.witnesses["VCD read back"] = None
    return comparison
