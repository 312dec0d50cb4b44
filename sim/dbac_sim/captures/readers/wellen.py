"""FST and GHW files, and pieces of VCD, through pywellen, which Windows lacks."""

import os
import sys
from array import array
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from dbac_model import DbacError

from .fst_ranges import fst_vectors
from .ghw_ranges import ghw_vectors
from .waves import SECONDS, Changes, Chunk, Signal, Waves, bit_rows, spell_time

_SLICE = 1 << 12  # changes that are Python objects at a time


class Unreadable(DbacError):
    """pywellen failed, or passed over something."""


def _unreadable(name: str, cause: str) -> Unreadable:
    return Unreadable(f"cannot read {name}, which may be damaged: {cause[:200]}")


def is_installed() -> bool:
    return find_spec("pywellen") is not None


def waveform(path: Path) -> Any:
    """pywellen has no types."""
    import pywellen

    return pywellen.Waveform(str(path))


@contextmanager
def guarded(name: str) -> Iterator[None]:
    """On a damaged file pywellen panics, or prints a warning and skips. Both become an error."""
    with TemporaryFile() as log:
        for stream in sys.stdout, sys.stderr:
            with suppress(AttributeError, OSError, ValueError):
                stream.flush()
        kept = [os.dup(1), os.dup(2)]
        try:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
            yield
        except (KeyboardInterrupt, MemoryError, DbacError):
            raise
        except BaseException as error:  # a panic is no Exception
            raise _unreadable(name, (str(error) or repr(error)).splitlines()[-1]) from None
        finally:
            for number, original in enumerate(kept, 1):
                os.dup2(original, number)
                os.close(original)
        log.seek(0)
        printed = log.read()
    if b"WARN" in printed:
        raise _unreadable(name, printed.decode(errors="replace").splitlines()[0])
    os.write(2, printed)  # another thread's


def changes_of(variable: Any, width: int) -> Changes:
    signal = variable.signal
    times = array("q")
    bits = [np.zeros((0, width), np.uint8)]
    for at in range(0, len(signal), _SLICE):
        pairs = signal[at : at + _SLICE]
        times.fromlist([time for time, _ in pairs])
        bits.append(bit_rows([value for _, value in pairs], width))
    return Changes(np.frombuffer(times, np.int64), np.concatenate(bits))


def _has_its_bits(variable: Any) -> bool:
    """Of a VHDL integer in GHDL's FST files, pywellen gives only the lowest."""
    return bool(variable.is_bit_vector) and (variable.var_type, variable.bitwidth) != ("Integer", 1)


class WellenWaves(Waves):
    """Only the signals that are asked for are loaded, each as a whole."""

    def __init__(self, path: Path, name: str) -> None:
        self.name = name
        if not is_installed():
            raise DbacError(
                f"{name} is an FST or GHW file, and those are read by pywellen, which is not "
                "installed (it has no wheel for Windows); record a VCD instead, or install Rust "
                "and run: pip install pywellen"
            )
        with guarded(name):
            self._file = waveform(path)  # its variables live only as long as it does
            self._variables = list(filter(_has_its_bits, self._file.all_vars()))
            is_ghw = str(self._file.file_format) == "GHW"
            vectors = list(ghw_vectors(path) if is_ghw else fst_vectors(path))
        scale = self._file.timescale
        self._when = partial(spell_time)
        if scale:
            self._when = partial(spell_time, factor=scale.factor, unit=str(scale.unit))
            self.seconds = scale.factor * SECONDS.get(str(scale.unit), 0) or None

        # Variables of the same bare name and width come in the same order in both lists.
        ranges: dict[tuple[str, int], deque[Signal]] = defaultdict(deque)
        for vector in vectors:
            ranges[vector.name, vector.width].append(vector)
        nets: dict[str, int] = {}  # the first variable of each
        self.signals = []
        for number, variable in enumerate(self._variables):
            if declared := ranges[variable.name, variable.bitwidth]:
                signal = declared.popleft()
            elif is_ghw or variable.vhdl_type_name:
                signal = Signal("", variable.bitwidth, 0, ascending=None)
            else:
                signal = Signal("", variable.bitwidth, 0)
            net = nets.setdefault(str(variable.signal_ref), number)
            full_name = variable.full_name.replace(".[", "[")
            self.signals.append(signal._replace(name=full_name, net=net))

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        with guarded(self.name):
            changes = [changes_of(self._variables[x.net], x.width) for x in signals]
        times = np.concatenate([x.times for x in changes])
        if not len(times):
            return
        if not clocked:
            self.step = Fraction(int(np.gcd.reduce(times - times.min())) or 1)
        yield Chunk(changes, float(times.max() + (self.step or 1)), self._when)
