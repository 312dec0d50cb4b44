"""What the hardware emitted, judged by its windows alone and written to a file.

The witnesses and the hardware all take their parameters from the model, so they can share a
mistake. A count of the windows shares none. Where the run is too short for that, some are located.
"""

from pathlib import Path
from typing import BinaryIO, NamedTuple

from dbac_model import Code, WindowCount, count_windows, limits, write_arrays
from dbac_model.formats.atomic import StrPath
from dbac_model.formats.write import plan_files
from dbac_model.interface import RasterFormat

from ..expected.schedule import Samples, Schedule, Stimulus
from .located import Located, LocatedWindows, located_pixels
from .recording import Recording


class Judgement(NamedTuple):
    """The count of all ``windows``; or how many were ``located``, and the first ``misplaced``."""

    windows: WindowCount | None = None
    located: int = 0
    misplaced: str | None = None

    @property
    def ok(self) -> bool:
        return not self.misplaced and (self.windows is None or self.windows.ok)


class Emitted:
    """It is given the blocks of a run, and keeps them in ``scratch`` only if it will need them."""

    def __init__(self, schedule: Schedule, scratch: BinaryIO, output: StrPath | None) -> None:
        self.beats = schedule.beats
        self.output = output
        self._recording = Recording(scratch, schedule)
        self._counted: Code | None = None
        self._columns: LocatedWindows | None = None
        if code := self.beats.code:
            is_whole = schedule.runs[-1] == code.size * code.columns * self.beats.parts
            if is_whole and code.shape.n * code.shape.m <= limits.COUNTED_BITS:
                self._counted = code
            else:
                self._columns = LocatedWindows(code, schedule)
        is_raster = isinstance(self.beats, RasterFormat)
        self._records = self._counted is not None or is_raster or output is not None
        if output is not None:
            plan_files(output, self._recording.arrays())  # it refuses a bad name before the run

    def add(self, stimulus: Stimulus, samples: Samples) -> None:
        if self._records:
            self._recording.add(stimulus, samples)
        if self._columns:
            self._columns.add(stimulus, samples)

    def judge(self) -> Judgement:
        arrays = self._recording.arrays()
        if code := self._counted:
            return Judgement(count_windows(arrays, code.window, nonzero=code.lacks_zero_window))
        located: Located | None = self._columns
        if isinstance(self.beats, RasterFormat):
            located = located_pixels(self.beats, arrays)
        if located is None:  # a register has no windows
            return Judgement()
        return Judgement(None, located.count, located.fault)

    def write(self) -> None:
        if self.output is None:
            return
        arrays = self._recording.arrays()
        if Path(self.output).suffix.lower() in (".hex", ".mem"):  # a beat a line
            write_arrays(
                self.output, arrays, width=self.beats.lanes, msb_first=self.beats.msb_first
            )
        else:
            write_arrays(self.output, arrays)
