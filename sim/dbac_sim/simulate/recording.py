"""What the hardware emitted, kept on disk and read back as arrays."""

from typing import BinaryIO

import numpy as np

from dbac_model import Arrays
from dbac_model.interface import RasterFormat
from dbac_model.ints import Bits

from ..expected.schedule import Samples, Schedule, Stimulus


class Recording:
    """Appends each transfer to a scratch file, so that a long run needs no memory."""

    def __init__(self, file: BinaryIO, schedule: Schedule) -> None:
        self.file = file
        self.schedule = schedule

    def add(self, stimulus: Stimulus, samples: Samples) -> None:
        if stimulus.reset[0]:  # only the run after the last reset is kept
            self.file.seek(0)
        self.file.write(samples.data[stimulus.transfers].tobytes())

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.schedule.beats.array_shape(self.schedule.runs[-1])

    def arrays(self) -> Arrays:
        """They are read from the file when they are asked for."""
        beats = self.schedule.beats
        if isinstance(beats, RasterFormat):
            # A magnified picture is no longer a region of the code.
            recipe = beats.design.recipe if beats.cell == 1 else ""
            return Arrays(self.shape, self._pixels, recipe, beats.codewords.start, beats.region[:2])
        read = self._sequence if beats.flat else self._cells
        return Arrays(self.shape, read, beats.design.recipe, self.schedule.first, flat=beats.flat)

    def beats(self, start: int, count: int) -> Bits:
        """As rows of bytes."""
        size = self.schedule.beats.bytes
        self.file.seek(start * size)
        return np.frombuffer(self.file.read(count * size), np.uint8).reshape(count, -1)

    def _bits(self, start: int, count: int) -> Bits:
        """Some beats, as a row of bits for each column, line or beat of a 1D register."""
        return self.schedule.beats.to_bits(self.beats(start, count))

    def _sequence(self, _: range, __: range, bits: range) -> Bits:
        width = self.schedule.beats.width
        start, skip = divmod(bits.start, width)
        found = self._bits(start, -(-bits.stop // width) - start)
        return found.ravel()[None, None, skip : skip + len(bits)]

    def _pixels(self, frames: range, lines: range, pixels: range) -> Bits:
        parts, height = self.schedule.beats.parts, self.shape[1]
        blocks = []
        for frame in frames:
            whole_lines = self._bits((frame * height + lines.start) * parts, len(lines) * parts)
            blocks.append(whole_lines[:, pixels.start : pixels.stop])
        return np.stack(blocks)

    def _cells(self, codewords: range, rows: range, columns: range) -> Bits:
        parts, width = self.schedule.beats.parts, self.shape[2]
        first = codewords.start * width
        # Either way the cells come with the axes (codeword, column, row).
        if len(codewords) == 1:
            cells = self._bits((first + columns.start) * parts, len(columns) * parts)[None]
        else:  # one read of whole codewords is quicker than a read for each
            whole = self._bits(first * parts, len(codewords) * width * parts)
            cells = whole.reshape(len(codewords), width, -1)[:, columns.start : columns.stop]
        return cells[:, :, rows.start : rows.stop].transpose(0, 2, 1)
