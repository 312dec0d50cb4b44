"""Reading VCD files through vcdvcd."""

import signal
import threading
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from .schedule import Samples, Schedule, Stimulus


@cache
def vcdvcd() -> Any:
    """The module, without its side effect: importing it resets the process's SIGPIPE handler."""
    if not hasattr(signal, "SIGPIPE") or threading.current_thread() is not threading.main_thread():
        import vcdvcd as module

        return module
    handler = signal.getsignal(signal.SIGPIPE)
    import vcdvcd as module

    signal.signal(signal.SIGPIPE, handler)
    return module


def find(names: list[str], leaf: str) -> str:
    """The outermost signal with this name, whatever scope and bit range its writer gave it."""
    matches = (name for name in names if name.split(".")[-1].split("[")[0] == leaf)
    return min(matches, key=lambda name: name.count("."))


def at_rising_edges(path: Path, leaves: list[str], take: Callable[[list[str]], object]) -> None:
    """Call ``take`` with the values that these signals had just before each rising edge of clk."""
    module = vcdvcd()
    header = module.VCDVCD(str(path), only_sigs=True)
    clock, *codes = (header.references_to_ids[find(header.signals, x)] for x in ("clk", *leaves))
    now = dict.fromkeys([clock, *codes], "x")
    before = dict(now)

    class Callbacks(module.StreamParserCallbacks):  # type: ignore[name-defined,misc]
        def time(self, *_: Any, **__: Any) -> None:
            before.update(now)

        def value(self, vcd: Any, time: int, value: str, identifier_code: str, **_: Any) -> None:
            if identifier_code == clock and value == "1" and now[clock] == "0":
                take([before[code] for code in codes])
            if identifier_code in now:
                now[identifier_code] = value

    module.VCDVCD(str(path), store_tvs=False, callbacks=Callbacks())


def read_back(path: Path, schedule: Schedule) -> Iterator[tuple[Stimulus, Samples]]:
    """A run as its own VCD recorded it. Clocks that the file lacks count as unknown."""
    size = schedule.bytes

    def record(values: list[str]) -> None:
        valid, last, data = values
        if valid == "1" and not (last + data).strip("01"):
            spool.write(bytes([1, int(last), 0]) + int(data, 2).to_bytes(size, "little"))
        else:
            spool.write(bytes([0, 0, valid != "0"]) + bytes(size))

    with TemporaryFile() as spool:
        at_rising_edges(path, ["valid", "last", "data"], record)
        spool.seek(0)
        for stimulus in schedule:
            length = len(stimulus) * (3 + size)
            raw = spool.read(length).ljust(length, b"\1")
            rows = np.frombuffer(raw, np.uint8).reshape(len(stimulus), -1)
            yield stimulus, Samples(rows[:, 0], rows[:, 1], rows[:, 3:], rows[:, 2])
