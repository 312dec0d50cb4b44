"""sigrok's session files, ``.sr``, which PulseView and LiteScope write too.

One is a zip archive. Its ``metadata`` names the channels, and the samples are in ``logic-1``, or in
``logic-1-1``, ``logic-1-2`` and so on. A sample has ``unitsize`` bytes, the lowest first, and probe
1 is its bit 0.
"""

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from zipfile import BadZipFile, ZipFile, is_zipfile

import numpy as np
from numpy.typing import NDArray

from dbac_model import DbacError

from . import numerals
from .waves import Changes, Chunk, Signal, Waves

_SAMPLES = 1 << 20
_LONGEST_METADATA = 1 << 20


def is_session(path: Path) -> bool:
    if not is_zipfile(path):
        return False
    with _archive(path, path.name) as archive:
        return "metadata" in archive.namelist()


@contextmanager
def _archive(path: Path, name: str) -> Iterator[ZipFile]:
    try:
        with ZipFile(path) as archive:
            yield archive
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError) as error:
        raise DbacError(f"cannot read {name}, which may be damaged: {error}") from None


class SigrokWaves(Waves):
    """Times count samples, and a signal's net is its bit of a sample."""

    is_table = True
    step = Fraction(1)

    def __init__(self, path: Path, name: str) -> None:
        self._path = path
        self.name = name
        with _archive(path, name) as archive, archive.open("metadata") as file:
            text = file.read(_LONGEST_METADATA).decode(errors="replace")
            members = [x for x in archive.namelist() if re.fullmatch(r"logic-1(-\d+)?", x)]
        self._members = sorted(members, key=lambda member: (len(member), member))
        settings = dict(re.findall(r"(?m)^([\w ]+?) *= *(.*?)\s*$", text))

        size = settings.get("unitsize", "")
        self._size = int(size) if re.fullmatch(r"\d{1,3}", size) else 0
        self.signals = []
        for bit in range(8 * self._size):
            if channel := settings.get(f"probe{bit + 1}"):
                self.signals.append(Signal(channel, 1, bit))
        if not self.signals:
            raise DbacError(f"{name} has no logic channels; analogue ones are not read")
        if rate := numerals.hertz(settings.get("samplerate", "")):
            self.seconds = 1 / rate
        self.at_edge = "scope_clk" in settings.values()  # LiteScope

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        done = 0
        for samples in self._samples():
            changes = []
            for signal in signals:
                byte, bit = divmod(signal.net, 8)
                levels = (samples[:, byte] >> np.uint8(bit)) & np.uint8(1)
                new = np.concatenate([[0], 1 + np.flatnonzero(levels[1:] != levels[:-1])])
                changes.append(Changes(done + new, levels[new, None]))
            done += len(samples)
            yield Chunk(changes, done, "sample {}".format)

    def _samples(self) -> Iterator[NDArray[np.uint8]]:
        """Blocks of shape (samples, bytes). A sample may lie in two members."""
        rest = b""
        with _archive(self._path, self.name) as archive:
            for member in self._members:
                with archive.open(member) as file:
                    while more := file.read(_SAMPLES * self._size):
                        raw = rest + more
                        whole = len(raw) - len(raw) % self._size
                        rest = raw[whole:]
                        if whole:
                            yield np.frombuffer(raw, np.uint8, whole).reshape(-1, self._size)
