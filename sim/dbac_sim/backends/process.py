"""A simulator as a process of its own, which is fed and read through pipes.

A simulator reads one record for each clock from stdin: a control byte, the given word, and the
expected data if it writes a VCD. On stdout it writes the line "samples", after anything of its own,
and then one record for each clock. No other descriptor is used, since Windows passes on no other.

    schedule --> feeder thread --> stdin of the simulator --> its stdout --> play
                       '------------- each block that was sent -------------'

A thread feeds it, because either pipe may fill up while the other is waited for.
"""

import subprocess
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from queue import Queue
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Thread
from typing import IO, NamedTuple

import numpy as np

from dbac_hdl import tools
from dbac_model.ints import Bits
from dbac_model.processes import child, end

from ..expected.schedule import Samples, Script, Stimulus
from .interface import Played

# Bits of the control byte.
READY = 1
STROBE = 2
RESET = 4
FLUSH = 8  # the end of a block, whose answers are then due
JUDGED = 16

_MARKERS = (b"samples\n", b"samples\r\n")
_BLOCKS_AHEAD = 4
_LAST_WORDS = 200  # bytes, in which a simulator that stopped early may have said why


class Records(NamedTuple):
    """How a simulator spells its records. Arrays of them have the shape (clocks, bytes)."""

    given_bytes: int
    sample_bytes: int
    parse: Callable[[Bits], Samples]
    encode: Callable[[Bits], Bits] = np.asarray  # rewrites what the simulator is to read


def play(words: list[str], schedule: Script, records: Records, vcd: Path | None) -> Played:
    """Run a command, which dumps to trace.vcd if asked."""
    with (
        TemporaryDirectory(prefix=".dbac-", dir=vcd.parent if vcd else None) as folder,
        TemporaryFile() as log,
        child(words, Path(folder), stdin=subprocess.PIPE, stderr=log) as process,
    ):
        assert process.stdin and process.stdout
        answers = process.stdout
        feeder = _Feeder(process.stdin, schedule, records, tracing=vcd is not None)
        feeder.start()
        try:
            said = _greeting(answers)
            stopped_early = False
            for stimulus in feeder.sent_blocks():
                due = len(stimulus) * records.sample_bytes
                raw = answers.read(due)
                if len(raw) < due:
                    said += raw[-_LAST_WORDS:]
                    stopped_early = True
                    break
                rows = np.frombuffer(raw, np.uint8).reshape(-1, records.sample_bytes)
                yield stimulus, records.parse(rows)
            said += answers.read()
            if process.wait() != 0 or stopped_early:
                log.seek(0)
                text = (said + b"\n" + log.read()).decode(errors="replace")
                raise tools.ToolError("the simulator", text)
            if vcd:
                Path(folder, "trace.vcd").replace(vcd)
        finally:
            end(process)  # first, so that the feeder's next write fails
            feeder.finish()


def _greeting(answers: IO[bytes]) -> bytes:
    """What the simulator prints of its own before the samples."""
    said = b""
    for line in answers:
        if line in _MARKERS:
            break
        said += line
    return said


class _Feeder(Thread):
    """Writes the records of a schedule to a pipe, and then closes it."""

    def __init__(
        self, pipe: IO[bytes], schedule: Script, records: Records, *, tracing: bool
    ) -> None:
        super().__init__(daemon=True)
        self._pipe = pipe
        self._schedule = schedule
        self._records = records
        self._tracing = tracing
        self._sent: Queue[Stimulus | Exception | None] = Queue(_BLOCKS_AHEAD)

    def run(self) -> None:
        try:
            with suppress(BrokenPipeError), self._pipe:
                for stimulus in self._schedule:
                    self._sent.put(stimulus)
                    self._pipe.write(self._encoded(stimulus))
                    self._pipe.flush()
            self._sent.put(None)
        except Exception as error:
            self._sent.put(error)

    def sent_blocks(self) -> Iterator[Stimulus]:
        """Each block whose answers are due. An error of the thread is raised here."""
        while True:
            sent = self._sent.get()
            if sent is None:
                return
            if isinstance(sent, Exception):
                raise sent
            yield sent

    def finish(self) -> None:
        """Wait for the thread, which may itself be waiting for room in the queue."""
        while self.is_alive():
            while not self._sent.empty():
                self._sent.get()
            self.join(0.01)

    def _encoded(self, stimulus: Stimulus) -> bytes:
        control = (stimulus.ready * READY) | (stimulus.seek * STROBE) | (stimulus.reset * RESET)
        control[-1] |= FLUSH
        words = []
        if self._records.given_bytes:
            words.append(stimulus.inputs(self._records.given_bytes))
        if self._tracing:
            control |= stimulus.judged * JUDGED
            words.append(stimulus.expected)
        rows = np.column_stack([control, *words]) if words else control[:, None]
        return self._records.encode(rows).tobytes()
