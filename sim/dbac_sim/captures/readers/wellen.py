"""FST and GHW files, and pieces of VCD, through pywellen, which Windows lacks."""

import os
import sys
from array import array
from collections import defaultdict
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
    parts = [Changes(np.zeros(0, np.int64), np.zeros((0, width), np.uint8))]
    parts += [_changes(signal[at : at + _SLICE], width) for at in range(0, len(signal), _SLICE)]
    return Changes(*map(np.concatenate, zip(*parts, strict=True)))


def _changes(pairs: list[tuple[int, int | str]], width: int) -> Changes:
    times, values = array("q", [time for time, _ in pairs]), [value for _, value in pairs]
    return Changes(np.frombuffer(times, np.int64), bit_rows(values, width))


def _has_its_bits(variable: Any) -> bool:
    """Of a VHDL integer in GHDL's FST files, pywellen gives only the lowest."""
    return variable.is_bit_vector and (variable.var_type, variable.bitwidth) != ("Integer", 1)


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
            self._file = waveform(path)
            variables = list(filter(_has_its_bits, self._file.all_vars()))
            vhdl = str(self._file.file_format) == "GHW"
            declared = list((ghw_vectors if vhdl else fst_vectors)(path))
        if scale := self._file.timescale:
            self.seconds = scale.factor * SECONDS.get(str(scale.unit), 0) or None
        self._variables = {str(x.signal_ref): x for x in variables}
        # Variables of the same bare name and width come in the same order in both lists.
        ranges = defaultdict(list)
        for signal in reversed(declared):
            ranges[signal.name, signal.width].append(signal)
        self.signals = []
        for x in variables:
            unknown = Signal("", x.bitwidth, None, 0, None if vhdl or x.vhdl_type_name else False)
            signal = (ranges[x.name, x.bitwidth] or [unknown]).pop()
            full_name = x.full_name.replace(".[", "[")
            self.signals.append(signal._replace(name=full_name, net=str(x.signal_ref)))

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        with guarded(self.name):
            changes = [changes_of(self._variables[x.net], x.width) for x in signals]
        times = np.concatenate([x.times for x in changes])
        if not len(times):
            return
        if not clocked:
            self.step = Fraction(int(np.gcd.reduce(times - times.min())) or 1)
        scale = self._file.timescale
        units = {"factor": scale.factor, "unit": str(scale.unit)} if scale else {}
        yield Chunk(changes, times.max() + (self.step or 1), partial(spell_time, **units))
