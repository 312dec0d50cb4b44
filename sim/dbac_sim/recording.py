"""What the hardware emitted, kept on disk and read back as arrays."""

from typing import BinaryIO

import numpy as np

from dbac_model import Arrays, Register
from dbac_model.ints import Bits

from .schedule import Samples, Schedule, Stimulus


class Recording:
    """Appends each transfer to a scratch file, so that a long run needs no memory."""

    def __init__(self, file: BinaryIO, schedule: Schedule) -> None:
        self.file, self.schedule = file, schedule

    def add(self, stimulus: Stimulus, samples: Samples) -> None:
        if stimulus.reset[0]:  # only the run after the last reset is kept
            self.file.seek(0)
        self.file.write(samples.data[(stimulus.valid & stimulus.ready).view(bool)].tobytes())

    @property
    def shape(self) -> tuple[int, int, int]:
        """Whole codewords if the run ends with one; otherwise all columns as one array."""
        design, beats = self.schedule.design, self.schedule.runs[-1]
        if isinstance(design, Register):
            return 1, 1, beats
        count, spare = divmod(beats, design.columns)
        return (1, design.rows, beats) if spare else (count, design.rows, design.columns)

    def arrays(self) -> Arrays:
        design, size, width = self.schedule.design, self.schedule.bytes, self.shape[2]

        def read(codewords: range, rows: range, columns: range) -> Bits:
            step = width if len(codewords) > 1 else len(columns)
            self.file.seek((codewords.start * width + columns.start) * size)
            length = len(codewords) * step * size
            raw = np.frombuffer(self.file.read(length).ljust(length, b"\0"), np.uint8)
            packed = raw.reshape(len(codewords), step, size)[:, : len(columns)]
            if isinstance(design, Register):
                return packed.reshape(1, 1, -1)
            low = rows.start // 8
            cells = np.unpackbits(packed[:, :, low : -(-rows.stop // 8)], axis=2, bitorder="little")
            return cells[:, :, rows.start - 8 * low : rows.stop - 8 * low].transpose(0, 2, 1)

        flat = isinstance(design, Register)
        return Arrays(self.shape, read, design.recipe, self.schedule.first, flat=flat)
