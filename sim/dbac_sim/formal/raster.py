"""That a raster generator shows its frames for ever.

A frame is too long to clock through, so the claim is put together from three:

1. Its counters run through codeword, line and beat in reading order (``counters.py``).
2. From any state in which they are sound, what comes out ``latency`` clocks later is the closed
   form at the place that they stood at.
3. From the start, the first beats are the model's. That covers the clocks before 2 applies.
"""

from abc import ABC, abstractmethod
from math import gcd

import numpy as np

from dbac_hdl import Generator
from dbac_model.interface import RasterFormat, Word
from dbac_model.ints import Ints, pack, power_at_least, tree

from .counters import Counter, Counters, Flags
from .generator import data_of
from .run import Bench, Run
from .stalls import check_stalls

_FIRST_BEATS = 64


class RasterProof(ABC):
    """Beats and cells meet again after each ``group`` of beats, which covers ``stride`` cells.

    With 4 pixels a beat and 6 a cell, a group of 3 beats covers 2 cells: 0000 0011 1111.
    """

    line = "line"  # the counter of a line's beats

    def __init__(self, bench: Bench, hardware: Generator) -> None:
        assert isinstance(hardware.beats, RasterFormat)
        self.bench = bench
        self.latency = hardware.latency
        self.beats = hardware.beats
        shared = gcd(self.beats.width, self.beats.cell)
        self.group = self.beats.cell // shared
        self.stride = self.beats.width // shared

    def output(self) -> None:
        self._from(self.bench.from_power_up())

    def reset(self) -> None:
        self._from(self.bench.from_reset())

    @abstractmethod
    def _counters(self) -> list[Counter]:
        """What point 1 is about."""

    @abstractmethod
    def _data(self, counters: Counters) -> None:
        """Point 2."""

    def _from(self, begun: Run) -> None:
        self._first_beats(begun.fork())
        check_stalls(self.bench, lambda: self._first_beats(begun.fork(), stall=True))
        counters = Counters(begun, self._counters())
        self._data(counters)
        counters.prove()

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

    def _first_beats(self, run: Run, *, stall: bool = False) -> None:
        """Point 3. With ``stall``, each beat waits for a clock."""
        for _ in range(self.latency):
            run.expect(run.tick()["m_axis_tvalid"], 0)
        count = max(_FIRST_BEATS, self.latency)
        all_marks = self.beats.last(0, count).tolist()
        for data, marks in zip(self.beats.run(0, count), all_marks, strict=True):
            if stall:
                run.tick(m_axis_tready=0)
            ports = run.tick()
            run.expect(ports["m_axis_tvalid"], 1)
            run.expect(ports["m_axis_tdata"], int.from_bytes(data.tobytes(), "little"))
            run.expect(pack([ports["m_axis_tlast"], ports["m_axis_tuser"]]), marks)
        run.settle()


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
        run.expect(data_of(run, ports, self.beats), pixels, when=sound)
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
        for lane in range(beats.width):
            cell_in_group = part.lookup((every_part * beats.width + lane) // beats.cell)
            pixel = cells.at(codeword, row, column + cell_in_group)
            if (beats.parts - 1) * beats.width + lane >= beats.pixels:
                pixel = ends_line.select(0, pixel)  # it pads the last beat of a line
            pixels.append(pixel)
        return pack(pixels)
