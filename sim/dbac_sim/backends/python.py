"""Amaranth's own simulator: slow, but it needs no other tool."""

from collections import deque
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any, TextIO, cast

import numpy as np
from amaranth import Cat
from amaranth.sim import Simulator

from ..expected.schedule import Samples, Script, Stimulus
from .bench import Bench

WHOLE = 1 << 16
SAMPLE = 1 << 12

_PERIOD = 10e-9
_CLOCKS_A_BLOCK = 1 << 10


def run(hardware: Any, schedule: Script, vcd: Path | None) -> Iterator[tuple[Stimulus, Samples]]:
    bench = Bench(hardware)
    played: deque[tuple[Stimulus, Samples]] = deque()
    shown = Cat(bench.expected) if vcd else Cat()
    inputs = Cat(bench.ready, bench.strobe, bench.domain.rst, bench.judged, bench.given, shown)
    outputs = Cat(bench.valid, *bench.flags, bench.data)

    async def testbench(context: Any) -> None:
        tick = context.tick().sample(outputs)
        for x in (part for block in schedule for part in block.split(_CLOCKS_A_BLOCK)):
            controls = (x.ready | (x.seek << 1) | (x.reset << 2) | (x.judged << 3)).tolist()
            rows, words = np.hstack([x.inputs(bench.pins.given_bytes), x.expected]), []
            for control, row in zip(controls, rows, strict=True):
                context.set(inputs, (int.from_bytes(row.tobytes(), "little") << 4) | control)
                words.append((await tick)[2])
            played.append((x, _samples(words, bench.pins.data_bytes)))
        context.set(bench.judged, 0)  # nothing is expected of the beat after the last

    simulator = Simulator(bench)
    simulator.add_clock(_PERIOD)
    simulator.add_testbench(testbench)

    def blocks() -> Iterator[tuple[Stimulus, Samples]]:
        while simulator.advance() or played:
            while played:
                yield played.popleft()

    if not vcd:
        yield from blocks()
        return
    with TemporaryFile("w+", encoding="utf-8") as raw:
        with simulator.write_vcd(cast(TextIO, raw)):
            yield from blocks()
        _copy_in_order(raw, vcd)


def _copy_in_order(raw: IO[str], vcd: Path) -> None:
    """Drop the date and sort each instant's changes, so that a run always gives the same bytes."""
    raw.seek(0)
    changes: dict[str, str] = {}
    with vcd.open("w", encoding="utf-8", newline="\n") as file:
        for line in chain(raw, [""]):
            if line[:1] not in "#$":
                changes[line.split()[1] if " " in line else line[1:]] = line
            elif not line.startswith("$date"):
                file.writelines([*(changes[code] for code in sorted(changes)), line])
                changes.clear()


def _samples(words: list[int], size: int) -> Samples:
    flags = np.array([word & 15 for word in words], np.uint8)
    raw = b"".join((word >> 4).to_bytes(size, "little") for word in words)
    return Samples(flags % 2, flags // 2, np.frombuffer(raw, np.uint8).reshape(len(words), -1))
