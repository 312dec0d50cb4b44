"""That a raster generator shows its frames for ever, by the three points of ``video.py``."""

from math import gcd

import numpy as np

from dbac_hdl import Generator
from dbac_model.interface import RasterFormat, Word
from dbac_model.ints import Ints, pack, power_at_least, tree

from .counters import Counter, Counters, Flags
from .generator import data_of
from .run import Bench, Ports, Run
from .video import VideoProof


class RasterProof(VideoProof):
    """Beats and cells meet again after each ``group`` of beats, which covers ``stride`` cells.

    With 4 pixels a beat and 6 a cell, a group of 3 beats covers 2 cells: 0000 0011 1111.
    """

    line = "line"  # the counter of a line's beats

    beats: RasterFormat

    def __init__(self, bench: Bench, hardware: Generator) -> None:
        super().__init__(bench, hardware)
        shared = gcd(self.beats.lanes, self.beats.cell)
        self.group = self.beats.cell // shared
        self.stride = self.beats.lanes // shared

    def _line_counters(self) -> list[Counter]:
        """The beats of a line, the lines that repeat a row of cells, and the rows of a frame."""
        _, _, rows, _ = self.beats.region
        return [
            Counter(self.line, self.beats.parts, step=lambda _: 1),
            Counter("repeats", self.beats.cell, step=self._line_ends),
            Counter("row", rows, step=self._row_ends),
        ]

    def _part_counter(self) -> Counter:
        """The beats of a group. A line may end inside one."""
        return Counter("part", self.group, step=lambda _: 1, clear=self._line_ends)

    def _line_ends(self, last: Flags) -> Ints:
        return last[self.line]

    def _row_ends(self, last: Flags) -> Ints:
        return self._line_ends(last) & last["repeats"]

    def _frame_ends(self, last: Flags) -> Ints:
        return self._row_ends(last) & last["row"]

    def _sent(self, run: Run, ports: Ports) -> Word:
        """A bit for each pixel of a beat. It is claimed that all bits of a pixel are alike."""
        data = data_of(run, ports, self.beats).low(self.beats.width)
        lowest = data[:: self.beats.pixel_bits]
        for bit in range(1, self.beats.pixel_bits):
            others = data[bit :: self.beats.pixel_bits]
            run.expect(Word(self.bench.gates, others), Word(self.bench.gates, lowest))
        return Word(self.bench.gates, lowest)


class LookupRasterProof(RasterProof):
    """A raster that puts its counters into a lookup."""

    def __init__(self, bench: Bench, hardware: Generator) -> None:
        super().__init__(bench, hardware)
        if self.group == 1:  # each beat is a group, so one counter does for both
            self.line = "groups"

    def _counters(self) -> list[Counter]:
        counters = self._line_counters()
        counters.append(Counter("codeword", self.beats.frames, step=self._frame_ends))
        if self.group > 1:
            # It must hold a line's groups, or else as many as come round to the same column.
            columns = self.beats.design.columns
            in_a_line = -(-self.beats.parts // self.group)
            period = min(in_a_line, columns // gcd(columns, self.stride))
            groups = Counter("groups", period, lambda last: last["part"], self._line_ends, True)
            counters += [self._part_counter(), groups]
        return counters

    def _data(self, counters: Counters) -> None:
        run = self.bench.from_any_state()
        starts_frame = self._frame_ends(counters.flags(run))  # the beat before ends one
        run.tick()
        ends_line = counters.flags(run)[self.line]
        pixels = self._pixels(counters, run)
        sound = tree(Word.__and__, [counters.sound(run, name) for name in counters.counters])
        for _ in range(self.latency):
            run.tick()
        ports = run.tick()
        run.expect(ports["m_axis_tvalid"], 1)
        run.expect(ports["m_axis_tuser"], starts_frame)
        run.expect(ports["m_axis_tlast"], ends_line)
        run.expect(self._sent(run, ports), pixels, when=sound)
        run.settle()

    def _pixels(self, counters: Counters, run: Run) -> Ints:
        """The beat at the place where the counters stand."""
        beats = self.beats
        top, left, _, _ = beats.region
        codeword = counters.index(run, "codeword") + beats.codewords.start
        row = counters.index(run, "row") + top
        column = counters.index(run, "groups") * self.stride + left
        part = counters.index(run, "part") if self.group > 1 else self.bench.word(0)
        ends_line = counters.flags(run)[self.line]

        cells = self.bench.cells()
        every_part = np.arange(power_at_least(self.group))
        pixels = []
        for lane in range(beats.lanes):
            cell_in_group = part.lookup((every_part * beats.lanes + lane) // beats.cell)
            pixel = cells.at(codeword, row, column + cell_in_group)
            if (beats.parts - 1) * beats.lanes + lane >= beats.pixels:
                pixel = ends_line.select(0, pixel)  # it pads the last beat of a line
            pixels.append(pixel)
        return pack(pixels)
