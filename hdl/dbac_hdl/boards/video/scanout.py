"""``Scanout``: from a stream of cells to pixels and syncs.

The visible pixel (y, x) shows the cell (y // cell, x // cell). The outputs follow the beam's
counters by 3 clocks:

    stage 1   in_columns, in_rows, left, top   where the beam is, in the region and in a cell
    stage 2   inside, new_cell, take           a cell's colour comes from the stream or from memory
    stage 3   colour, visible, hsync, vsync

Here a line has 1 pixel of sync, 1 of back porch, 4 visible and 1 of front porch, and a cell is 2
pixels wide. The picture begins with the second line, on clock 7, and with the cells 1 and 0:

    clock                       0  1  2  3  4  5  6  7  8  9 10 11 12 13 14 15 16
    cells.valid (in)            1  1  1  1  1  1  1  1  1  1  1  1  1  1  1  1  1
    cells.payload.user (in)     1  1  1  1  1  1  1  1  1  1  1  1  0  0  0  0  0
    cells.payload.data (in)     1  1  1  1  1  1  1  1  1  1  1  1  0  0  .  .  .
    in_columns                  0  0  0  1  1  1  1  0  0  0  1  1  1  1  0  0  0
    take                        0  0  0  0  0  0  0  0  0  0  0  1  0  1  0  0  0
    cells.ready                 0  0  0  0  0  0  0  0  0  0  0  1  0  1  0  0  0
    hsync                       0  0  0  1  0  0  0  0  0  0  1  0  0  0  0  0  0
    visible                     0  0  0  0  0  0  0  0  0  0  0  0  1  1  1  1  0
    colour                      0  0  0  0  0  0  0  0  0  0  0  0  1  1  0  0  0
"""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import data, memory, stream, wiring
from amaranth.lib.wiring import In, Out

from ...parts.counter import Counter
from ...parts.logic import delayed_flag
from .modes import Axis, Mode


def _next(m: Module, value: Value, name: str) -> Signal:
    """A value one clock later, and 0 after reset, so that no pixel outlives a reset."""
    signal = Signal(len(value), name=name)
    m.d.sync += signal.eq(value)
    return signal


def _within(count: Value, axis: Axis, length: int) -> Value:
    """Whether the beam is in the first ``length`` visible pixels or lines."""
    return (count >= axis.start) & (count < axis.start + min(length, axis.visible))


class Scanout(wiring.Component):
    """Draws ``rows`` by ``columns`` cells of ``cell`` pixels at the top left of a black screen.

    ``cells`` (in) brings them in reading order, one a clock on demand, with ``user`` on a frame's
    first. ``hsync`` and ``vsync`` (out) are at the levels of the wire, and their pulses begin
    together. ``colour`` (out) has a cell's ``bits``, and is 0 wherever ``visible`` (out) is.

    Reset starts a vertical sync. Each frame begins at a beat with ``user``: that beat waits for the
    top left corner, and those before it are dropped. So a stream that slips comes right again.
    """

    cells: stream.Interface
    hsync: Signal
    vsync: Signal
    visible: Signal
    colour: Signal

    def __init__(self, mode: Mode, rows: int, columns: int, cell: int, bits: int = 1) -> None:
        self.mode = mode
        self.rows = rows
        self.columns = columns
        self.cell = cell
        beat = data.StructLayout({"data": bits, "last": 1, "user": 1})
        super().__init__(
            {
                "cells": In(stream.Signature(beat)),
                "hsync": Out(1),
                "vsync": Out(1),
                "visible": Out(1),
                "colour": Out(bits),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        across = self.mode.across
        down = self.mode.down
        m.submodules.x = x = Counter(across.total)
        m.submodules.y = y = Counter(down.total)
        m.d.comb += [x.step.eq(1), y.step.eq(x.last)]

        # Stage 1.
        in_columns = _next(m, _within(x.count, across, self.columns * self.cell), "in_columns")
        in_rows = _next(m, _within(y.count, down, self.rows * self.cell), "in_rows")
        line_ends = _next(m, x.last, "line_ends")
        left = self._cell_starts(m, in_columns, step=in_columns, name="pixel_in_cell")
        top = self._cell_starts(m, in_rows, step=line_ends, name="line_in_cell")

        # Stage 2. A cell comes from the stream on its top line, and from memory below that.
        inside = _next(m, in_columns & in_rows, "inside")
        new_cell = _next(m, left, "new_cell")
        take = _next(m, in_columns & in_rows & left & top, "take")
        between_frames = _next(m, ~in_rows, "between_frames")
        fresh = self._aligned(m, take, between_frames)
        if self.cell == 1:
            colour = fresh
        else:
            colour = Mux(take, fresh, self._remembered(m, fresh, take, in_columns, left))
        visible_column = delayed_flag(m, _within(x.count, across, across.visible), 2, "wide")
        visible_line = delayed_flag(m, _within(y.count, down, down.visible), 2, "high")

        # Stage 3.
        with m.If(~inside):
            m.d.sync += self.colour.eq(0)
        with m.Elif(new_cell):
            m.d.sync += self.colour.eq(colour)
        m.d.sync += self.visible.eq(visible_column & visible_line)
        in_hsync = delayed_flag(m, x.count < across.sync, 3, "in_hsync")
        in_vsync = delayed_flag(m, y.count < down.sync, 3, "in_vsync")
        m.d.comb += [
            self.hsync.eq(in_hsync == self.mode.sync_level),
            self.vsync.eq(in_vsync == self.mode.sync_level),
        ]
        return m

    def _cell_starts(self, m: Module, inside: Value, step: Value, name: str) -> Value:
        """High on the first of every ``cell`` steps, counted from where ``inside`` rises."""
        count = Signal(range(self.cell), name=name)
        first = Signal(init=1, name=f"first_{name}")
        is_last = count == self.cell - 1
        with m.If(~inside):
            m.d.sync += [count.eq(0), first.eq(1)]
        with m.Elif(step):
            m.d.sync += [count.eq(Mux(is_last, 0, count + 1)), first.eq(is_last)]
        return first

    def _aligned(self, m: Module, take: Value, between_frames: Value) -> Value:
        """The cell to show on ``take``. It is black while the stream is out of step."""
        beat = self.cells.payload
        at_corner = Signal(init=1)  # the next cell to take is the frame's first
        in_step = Signal()  # the corner had a beat with user
        with m.If(between_frames):
            m.d.sync += [at_corner.eq(1), in_step.eq(0)]
        with m.Elif(take):
            m.d.sync += at_corner.eq(0)
            with m.If(at_corner):
                m.d.sync += in_step.eq(self.cells.valid & beat.user)

        is_in_place = Signal()
        with m.If(beat.user):  # it waits for the corner
            m.d.comb += [is_in_place.eq(at_corner), self.cells.ready.eq(take & at_corner)]
        with m.Else():  # it is shown in its turn, or else dropped at once
            m.d.comb += [is_in_place.eq(in_step), self.cells.ready.eq(take | ~in_step)]
        return Mux(is_in_place & self.cells.valid, beat.data, 0)

    def _remembered(
        self, m: Module, fresh: Value, take: Value, in_columns: Value, left: Value
    ) -> Value:
        """The cell that was last taken in this column. It is read in stage 1 and written in 2."""
        depth = max(self.columns, 2)
        row: memory.Memory = memory.Memory(shape=len(fresh), depth=depth, init=[])
        m.submodules.row = row
        write = row.write_port()
        read = row.read_port()
        with m.If(in_columns):
            m.d.sync += read.addr.eq(read.addr + left)
        with m.Else():
            m.d.sync += read.addr.eq(0)
        m.d.sync += write.addr.eq(read.addr)
        m.d.comb += [write.en.eq(take), write.data.eq(fresh)]
        return Value.cast(read.data)
