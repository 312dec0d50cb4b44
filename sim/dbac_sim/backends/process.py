"""What the outside simulators share: a cache of compiled models, and a process fed through pipes.

A simulator reads one record for each clock from stdin: a control byte, the given word, and the
expected data if it writes a VCD. On stdout it writes the line "samples", after anything of its own,
and then one record for each clock. No other descriptor is used, since Windows passes on no other.
"""

import hashlib
import os
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from queue import Queue
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Thread
from typing import IO, cast

import numpy as np
from platformdirs import user_cache_dir

from dbac_hdl import tools
from dbac_hdl.export.pins import Pins
from dbac_model.formats.atomic import replacing
from dbac_model.ints import Bits
from dbac_model.processes import child, end

from ..expected.schedule import Samples, Script, Stimulus

# Bits of the control byte. FLUSH marks the end of a block, whose answers are then due.
READY, STROBE, RESET, FLUSH, JUDGED = 1, 2, 4, 8, 16

_MARKERS = (b"samples\n", b"samples\r\n")
_KEPT = 64
_LAST_WORDS = 200  # bytes, in which a simulator that stopped early may have said why


def cached(key: Sequence[str], make: Callable[[Path], Path]) -> Path:
    """The file that ``make`` builds in an empty folder, kept for as long as its key comes again."""
    root = Path(os.environ.get("DBAC_CACHE") or user_cache_dir("dbac", appauthor=False))
    path = root / ("model-" + hashlib.sha256("\0".join(key).encode()).hexdigest()[:32])
    if not path.exists():
        root.mkdir(parents=True, exist_ok=True)
        with tools.scratch() as folder:
            model = make(folder)
            with replacing(path) as arriving:
                shutil.copy(model, arriving)
        with suppress(FileNotFoundError):  # another run may be clearing out too
            for old in sorted(root.glob("model-*"), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()
    path.touch()
    return path


def play(
    words: list[str],
    schedule: Script,
    pins: Pins,
    vcd: Path | None,
    record: int,
    parse: Callable[[Bits], Samples],
    encode: Callable[[Bits], Bits] = np.asarray,
) -> Iterator[tuple[Stimulus, Samples]]:
    """Run a command, which dumps to trace.vcd if asked. ``encode`` rewrites what it reads."""
    sent: Queue[Stimulus | BaseException | None] = Queue(4)
    with (
        TemporaryDirectory(prefix=".dbac-", dir=vcd.parent if vcd else None) as folder,
        TemporaryFile() as log,
        child(words, Path(folder), stdin=subprocess.PIPE, stderr=log) as process,
    ):
        answers = cast(IO[bytes], process.stdout)
        feeder = Thread(
            target=_feed, args=(process.stdin, schedule, pins, bool(vcd), encode, sent), daemon=True
        )
        feeder.start()
        try:
            said = b"".join(takewhile(lambda line: line not in _MARKERS, answers))
            while isinstance(stimulus := sent.get(), Stimulus):
                raw = answers.read(len(stimulus) * record)
                if len(raw) < len(stimulus) * record:
                    said += raw[-_LAST_WORDS:]
                    break
                yield stimulus, parse(np.frombuffer(raw, np.uint8).reshape(-1, record))
            if isinstance(stimulus, BaseException):
                raise stimulus
            said += answers.read()
            if process.wait() or stimulus is not None:
                log.seek(0)
                text = (said + b"\n" + log.read()).decode(errors="replace")
                raise tools.ToolError("the simulator", text)
            if vcd:
                Path(folder, "trace.vcd").replace(vcd)
        finally:
            end(process)
            while feeder.is_alive():
                while not sent.empty():
                    sent.get()
                feeder.join(0.01)


def _feed(
    pipe: IO[bytes],
    schedule: Script,
    pins: Pins,
    with_expected: bool,
    encode: Callable[[Bits], Bits],
    sent: "Queue[Stimulus | BaseException | None]",
) -> None:
    try:
        with suppress(BrokenPipeError), pipe:
            for stimulus in schedule:
                control = (
                    (stimulus.ready * READY) | (stimulus.seek * STROBE) | (stimulus.reset * RESET)
                )
                control[-1] |= FLUSH
                sent.put(stimulus)
                fields = [control, *[stimulus.inputs(pins.given_bytes)] * (pins.given_bytes > 0)]
                if with_expected:
                    control |= stimulus.judged * JUDGED
                    fields.append(stimulus.expected)
                records = np.column_stack(fields) if fields[1:] else control[:, None]
                pipe.write(encode(records).tobytes())
                pipe.flush()
        sent.put(None)
    except Exception as error:
        sent.put(error)
