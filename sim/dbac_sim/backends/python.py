"""Amaranth's own simulator: slow, but it needs no other tool."""

from collections import deque
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, TYPE_CHECKING, TextIO

import numpy as np
from amaranth import Cat
from amaranth.sim import Simulator

from dbac_hdl.streams.stream_core import StreamCore

from ..expected.schedule import Samples, Script, Stimulus
from .bench import Bench
from .interface import Played

if TYPE_CHECKING:
    from amaranth.sim._async import SimulatorContext

WHOLE = 1 << 16
SAMPLE = 1 << 12

_PERIOD = 10e-9
_CLOCKS_A_BLOCK = 1 << 10

# To set or sample one word is much faster than several. Each begins with this many flags.
_FLAG_BITS = 4


def run(hardware: StreamCore, schedule: Script, vcd: Path | None) -> Played:
    bench = Bench(hardware)
    played: deque[tuple[Stimulus, Samples]] = deque()
    inputs = Cat(bench.ready, bench.strobe, bench.domain.rst, bench.judged, bench.given)
    if vcd:
        inputs = Cat(inputs, bench.expected)
    outputs = Cat(bench.valid, *bench.flags, bench.data)

    async def testbench(context: "SimulatorContext") -> None:
        tick = context.tick().sample(outputs)
        for block in schedule:
            for stimulus in block.split(_CLOCKS_A_BLOCK):
                sampled = []
                for word in _input_words(stimulus, bench.pins.given_bytes):
                    context.set(inputs, word)
                    _, _, output = await tick
                    sampled.append(output)
                played.append((stimulus, _samples(sampled, bench.pins.data_bytes)))
        context.set(bench.judged, 0)  # nothing is expected of the beat after the last

    simulator = Simulator(bench)
    simulator.add_clock(_PERIOD)
    simulator.add_testbench(testbench)

    def blocks() -> Played:
        while simulator.advance() or played:
            while played:
                yield played.popleft()

    if not vcd:
        yield from blocks()
        return
    with TemporaryFile("w+", encoding="utf-8") as raw:
        with simulator.write_vcd(raw):
            yield from blocks()
        raw.seek(0)
        with vcd.open("w", encoding="utf-8", newline="\n") as file:
            _copy_in_order(raw, file)


def _input_words(stimulus: Stimulus, given_bytes: int) -> list[int]:
    """For each clock: the four flags, the given word and the expected data, from bit 0 up."""
    flags = stimulus.ready | (stimulus.seek << 1) | (stimulus.reset << 2) | (stimulus.judged << 3)
    rows = np.hstack([stimulus.inputs(given_bytes), stimulus.expected])  # (clocks, bytes)
    return [
        (int.from_bytes(row.tobytes(), "little") << _FLAG_BITS) | low
        for row, low in zip(rows, flags.tolist(), strict=True)
    ]


def _samples(words: list[int], data_bytes: int) -> Samples:
    """Each word has valid, the three flags and the data, from bit 0 up."""
    flags = np.array([word % (1 << _FLAG_BITS) for word in words], np.uint8)
    raw = b"".join((word >> _FLAG_BITS).to_bytes(data_bytes, "little") for word in words)
    data = np.frombuffer(raw, np.uint8).reshape(len(words), -1)
    return Samples(valid=flags % 2, last=flags // 2, data=data)


def _copy_in_order(raw: IO[str], file: TextIO) -> None:
    """Drop the date and sort each instant's changes, so that a run always gives the same bytes."""
    changes: dict[str, str] = {}  # the last line for each signal's code

    def write_changes() -> None:
        file.writelines(changes[code] for code in sorted(changes))
        changes.clear()

    for line in raw:
        if not line.startswith(("#", "$")):
            # A vector's change is "b101 code", and a single bit's is "1code".
            code = line.split()[1] if " " in line else line[1:]
            changes[code] = line
        elif not line.startswith("$date"):
            write_changes()
            file.write(line)
    write_changes()
