"""``RasterLocator``: from a stream of pixels to the place of each window.

    position = code.locate(the n x m cells whose bottom right one has just come)

A pixel takes 5 clocks to become part of a window, and the locator's own latency follows:

    1  its marks are registered, and a frame's mark clears the counters
    2  the counters stand at it, and tell whether it is the one to read of its cell
    3  the line buffer is asked for the cells above it
    4  they and the pixel are a column, which goes back to the buffer less its top cell
    5  the window has shifted that column in

For 2x2 windows of 4x4:2x2 in frames of 2 rows of 3 cells, the latency is 6:

    clock                        0  1  2  3  4  5  6  7  8  9 10 11 12
    columns.valid (in)           1  1  1  1  1  1  0  0  0  0  0  0  0
    columns.payload.data (in)    0  0  1  0  1  1  .  .  .  .  .  .  .
    columns.payload.user (in)    1  0  0  0  0  0  .  .  .  .  .  .  .
    columns.payload.last (in)    0  0  1  0  0  1  .  .  .  .  .  .  .
    core.window                  .  .  .  .  .  .  .  .  .  8  E  .  .
    position.valid               0  0  0  0  0  0  0  0  0  0  1  1  0
    position.payload.first       .  .  .  .  .  .  .  .  .  .  1  0  .
    position.payload.last        .  .  .  .  .  .  .  .  .  .  0  1  .
    position.ready (in)          1  1  1  1  1  1  1  1  1  1  1  1  1
"""

from typing import NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data, memory, stream
from amaranth.lib.wiring import In, Out

from dbac_model import Code, DbacError, limits
from dbac_model.interface import Raster, RasterFormat, place_bits
from dbac_model.keywords import also_takes

from ..cores.locator import LocatorCore
from ..parts.logic import delayed, delayed_flag, registered
from .generator import beat_stream
from .stalls import stalling
from .stream_core import StreamCore

_TO_SCAN = 3  # clocks from a pixel on the port to its ``_Scan``
_TO_WINDOW = 5  # and to its window


class _Scan(NamedTuple):
    """What the counters know of a pixel."""

    cell: Value  # its cell's number in the line
    read: Value  # it is the one to read of that cell
    whole: Value  # it completes a window
    first: Value  # that window is a frame's first
    last: Value  # that window is a line's last


class RasterLocator(StreamCore):
    """Takes video, and gives the place of every window that lies whole in a frame.

    Args:
        code: A code, or its design string.
        raster: The video's format. Of the region only the width counts, which sizes the line
            buffer. Of a magnified cell it reads the middle pixel.
        width: The pixels in a beat. It reads one a clock, so a wider beat waits that many clocks.
        msb_first: The leftmost pixel is in the top bit of a beat.

    Ports:
        columns (in): A stream as ``generator`` sends it for the same raster. Frames and lines start
            where ``user`` and ``last`` say, and lines before the first ``user`` count as a frame.
        position (out): A stream of ``codeword``, ``row`` and ``column`` of the window's top left
            cell, ``latency`` clocks after the pixel that completes the window. ``first`` marks a
            frame's first window, and ``last`` the last of a line.

    >>> locator = RasterLocator("256x256:4x4", Raster((0, 0, 480, 640)))
    >>> [name for name, _ in locator.position.payload.shape()]
    ['codeword', 'row', 'column', 'first', 'last']
    """

    role = "locator"

    design: Code
    beats: RasterFormat
    columns: stream.Interface
    position: stream.Interface

    @also_takes("design", for_parameter="code")
    def __init__(
        self, code: Code | str, raster: Raster, *, width: int | None = None, msb_first: bool = False
    ) -> None:
        self.beats = beats = RasterFormat.showing(code, raster, width, msb_first)
        self.design = beats.design
        self.width = beats.lanes
        self.msb_first = beats.msb_first

        n, m = self.design.window
        _, _, height, self.cells = beats.region
        if height < n or self.cells < m:
            raise DbacError(f"a region of {height}x{self.cells} cells holds no {n}x{m} window")
        if self.cells > limits.LINE_CELLS:
            raise DbacError(
                f"a line of {self.cells} cells is past the line buffer's limit of "
                f"{limits.LINE_CELLS}; give the camera's size with --region"
            )

        self.core = LocatorCore(self.design)
        self.latency = _TO_WINDOW + self.core.latency
        place = data.StructLayout(place_bits(self.design) | {"first": 1, "last": 1})
        super().__init__(
            {"columns": In(beat_stream(beats)), "position": Out(stream.Signature(place))}
        )

    def elaborate(self, platform: object) -> Module:
        inner = Module()
        out = self.position
        beat = self.columns.payload
        valid = self.columns.valid

        # A beat stays on the port while its pixels are read, a lane a clock.
        lane = Signal(range(self.width))
        last_lane = lane == self.width - 1
        with inner.If(valid):
            inner.d.sync += lane.eq(Mux(last_lane, 0, lane + 1))
        pixels = beat.data[self.beats.read_bits]
        if self.msb_first:
            pixels = pixels[::-1]
        pixel = pixels.bit_select(lane, 1)

        taken = delayed_flag(inner, valid, 1, "taken")
        offered = Cat(beat.user & (lane == 0), beat.last & last_lane)
        user, last = offered & valid.replicate(2)
        frame_starts = delayed_flag(inner, user, 1, "starts")
        line_ends = delayed_flag(inner, last, 1, "ends")

        # A frame's mark runs a clock ahead of its pixel, which so finds the counters cleared.
        counted = delayed_flag(inner, taken, 1, "counted")
        line_ended = delayed_flag(inner, line_ends, 1, "ended")
        scan = self._scan(inner, counted, frame_starts, line_ended)

        window = self._window(inner, delayed(inner, pixel, _TO_SCAN, "pixel"), scan)
        inner.submodules.steps = self.core
        inner.d.comb += self.core.window.eq(window)

        to_output = self.latency - _TO_SCAN
        marks = delayed(inner, Cat(scan.first, scan.last), to_output, "marks")
        filled = delayed_flag(inner, scan.whole, to_output, "filled")
        inner.d.comb += [
            out.payload.eq(Cat(*self.core.place.values(), marks)),
            out.valid.eq(filled),
        ]

        m = Module()
        moves = stalling(m, inner, out)
        m.d.comb += self.columns.ready.eq(moves & last_lane)
        return m

    def _scan(self, m: Module, counted: Value, frame_starts: Value, line_ends: Value) -> _Scan:
        """Follow the place in the frame. The answer for a ``counted`` pixel comes a clock later."""
        rows, columns = self.design.window
        side = self.beats.cell
        middle = side // 2

        x = Signal(range(self.cells))  # the cells read in this line
        full = Signal()  # that is all of them, so any further pixels are passed over
        across = Signal(range(side))  # the pixel's place in its cell
        down = Signal(range(side))
        # A bit for each cell of the line and each row of the frame so far, up to a window's worth.
        wide = Signal(columns, init=1)
        tall = Signal(rows, init=1)
        fresh = Signal(init=1)  # this frame has had no window yet

        read = counted & ~full & (across == middle) & (down == middle)
        whole = read & wide[-1] & tall[-1]
        last_cell = x == self.cells - 1

        with m.If(counted):
            m.d.sync += across.eq(Mux(across == side - 1, 0, across + 1))
        with m.If(read):
            m.d.sync += [
                x.eq(x + 1),
                full.eq(last_cell),
                wide.eq(Cat(1, wide)),
                fresh.eq(fresh & ~whole),
            ]
        with m.If(line_ends):
            m.d.sync += down.eq(Mux(down == side - 1, 0, down + 1))
            with m.If(down == middle):
                m.d.sync += tall.eq(Cat(1, tall))
        with m.If(line_ends | frame_starts):
            m.d.sync += [x.eq(0), full.eq(0), across.eq(0), wide.eq(1)]
        with m.If(frame_starts):
            m.d.sync += [down.eq(0), tall.eq(1), fresh.eq(1)]

        return _Scan(
            cell=registered(m, x, "cell"),
            read=delayed_flag(m, read, 1, "read"),
            whole=delayed_flag(m, whole, 1, "whole"),
            first=registered(m, fresh, "first"),
            last=registered(m, last_cell, "last"),
        )

    def _window(self, m: Module, pixel: Value, scan: _Scan) -> Value:
        """Two clocks later, the window that ends in this pixel."""
        rows = self.design.shape.n
        shifting = delayed_flag(m, scan.read, 1, "shifting")

        column = Signal(rows)
        above = self._line_buffer(m, scan.cell, column, shifting) if rows > 1 else Cat()
        m.d.comb += column.eq(Cat(above, registered(m, pixel, "newest")))

        window = Signal(len(self.core.window), reset_less=True)
        with m.If(shifting):
            m.d.sync += window.eq(Cat(window[rows:], column))
        return window

    def _line_buffer(self, m: Module, cell: Value, column: Value, shifting: Value) -> Value:
        """A clock later, the n - 1 cells above this one. Then it stores ``column``'s lower ones."""
        lines: memory.Memory[int, Value] = memory.Memory(
            shape=len(column) - 1, depth=self.cells, init=[], attrs={"ram_style": "block"}
        )
        m.submodules.lines = lines
        writing = lines.write_port()
        if self.cells == 1:  # its one word is read while it is written
            reading = lines.read_port(transparent_for=[writing])
        else:
            reading = lines.read_port()

        m.d.comb += [
            reading.addr.eq(cell),
            writing.addr.eq(registered(m, cell, "written")),
            writing.data.eq(column[1:]),
            writing.en.eq(shifting),
        ]
        return reading.data
