"""Locating windows of the hardware's output, for a run that is too short to count them all.

``locate`` works the other way round from the witnesses: it must give back the place where a window
was sent.
"""

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import Arrays, Code, Position
from dbac_model.interface import RasterFormat
from dbac_model.ints import Bits, IntArray, mix, spell

from ..expected.schedule import Samples, Schedule, Stimulus

_CELLS = 1 << 16  # in all windows of one stretch
_STRIPS = 16
_COLUMNS = 256  # of a stretch, beside twice the window


class Located:
    """``count`` windows were located. ``fault`` is the first that is not where it was sent."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.count = 0
        self.fault: str | None = None

    def compare(self, windows: Bits, sent: Iterable[Position]) -> None:
        """``windows`` has the shape (count, n, m), and ``sent`` a place for each."""
        self.count += len(windows)
        homes = map(Position, *self.code.locate(windows))
        for window, place, home in zip(windows, sent, homes, strict=True):
            if home != place and not self.fault:
                truth = f"belongs at {_words(home)}" if home.row >= 0 else "is not in the code"
                self.fault = f"the window {spell(window)} was sent at {_words(place)}, but {truth}"


def _words(place: Position) -> str:
    return f"codeword {place.codeword}, row {place.row}, column {place.column}"


def located_pixels(beats: RasterFormat, frames: Arrays) -> Located:
    """Looks at the windows of some rows of a recorded raster: its first, its last and between."""
    code, cell = beats.design, beats.cell
    n, m = code.window
    top, left, _, width = beats.region
    located = Located(code)
    frame_count, lines, _ = frames.shape
    rows_a_frame = lines // cell - n + 1  # at which a whole window starts
    if rows_a_frame <= 0 or width < m:
        return located

    last_row = frame_count * rows_a_frame - 1
    for number in sorted({strip * last_row // _STRIPS for strip in range(_STRIPS + 1)}):
        frame, row = divmod(number, rows_a_frame)
        strip_lines = range(row * cell, (row + n) * cell)
        (pixels,) = frames.read(range(frame, frame + 1), strip_lines, range(beats.pixels))
        (windows,) = sliding_window_view(pixels[::cell, ::cell], (n, m))  # (columns, n, m)
        step = -(-len(windows) // _COLUMNS)
        columns = range(number % step, len(windows), step)
        codeword, code_row = beats.codewords[frame], (top + row) % code.rows
        sent = [Position(codeword, code_row, (left + x) % code.columns) for x in columns]
        located.compare(windows[columns], sent)
    return located


class LocatedWindows(Located):
    """Looks at a stretch of blocks 1, 2, 4, 8 ... of a run of columns."""

    def __init__(self, code: Code, schedule: Schedule) -> None:
        super().__init__(code)
        self.schedule = schedule
        self._blocks = 0

    def add(self, stimulus: Stimulus, samples: Samples) -> None:
        if stimulus.reset[0]:
            self._blocks = 0
            return
        self._blocks += 1
        if self._blocks.bit_count() > 1:
            return
        beats = self.schedule.beats
        first_beat = int(stimulus.beat[0])
        to_next_column = -first_beat % beats.parts
        length = (_COLUMNS + 2 * self.code.shape.m) * beats.parts
        stretch = samples.data[stimulus.transfers][to_next_column:][:length]
        in_run = (first_beat + to_next_column) // beats.parts
        self._locate(beats.to_bits(stretch), self.schedule.first * self.code.columns + in_run)

    def _locate(self, columns: Bits, first: int) -> None:
        """``columns`` has the shape (count, rows). ``first`` is its place in the whole stream."""
        code = self.code
        n, m = code.window
        whole = self._whole_windows(first, len(columns))
        if not whole:
            return
        which, rows = np.divmod(_some_of(len(whole) * code.rows, _CELLS // (n * m)), code.rows)
        across = np.array(list(whole.values()))[which]  # (windows, m)
        down = (rows[:, None] + np.arange(n)) % code.rows  # (windows, n)
        windows = columns[across[:, None, :], down[:, :, None]]

        starts = list(whole)
        sent = []
        for index, row in zip(which.tolist(), rows.tolist(), strict=True):
            codeword, column = divmod(starts[index], code.columns)
            sent.append(Position(codeword % code.size, row, column))
        self.compare(windows, sent)

    def _whole_windows(self, first: int, count: int) -> dict[int, list[int]]:
        """For each place in the stream whose window lies in a stretch, its m columns there.

        A window wraps within its codeword, so it may need columns from before its first.
        """
        width = self.code.columns
        found = {}
        for start in range(first, first + count):
            codewords_start = start - start % width - first
            needed = [codewords_start + (start + j) % width for j in range(self.code.shape.m)]
            if min(needed) >= 0 and max(needed) < count:
                found[start] = needed
        return found


def _some_of(count: int, most: int) -> IntArray:
    """The numbers below ``count``, or a scattered few if there are over ``most``."""
    if count <= most:
        return np.arange(count)
    return np.unique(mix(np.arange(most)) % np.uint64(count)).astype(np.int64)
