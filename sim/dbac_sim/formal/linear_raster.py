"""That the raster of a pseudo-random code shows its frames for ever.

Its counters are proved as any raster's. Given their flags, each clock must do this:

- ``corner`` goes on to the next codeword at a frame's end;
- ``line_start`` takes the corner's state at the region's origin, or steps down, or stays;
- ``element`` takes that at a line's start, or steps right, or stays;
- the pixels are the cells of ``element``.

By induction over the clocks, ``element`` is then the state of the place that the counters stand at.
Each rule is proved for the first clocks from the start, and for a later clock from any state.

Flags and corner are unknown on every clock, so each rule is a short polynomial. The hardware says
in which basis it holds a state and how late each stage is. A wrong hint only fails the proof.
"""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from dbac_hdl import Generator
from dbac_hdl.streams.pseudorandom.raster import PseudorandomRaster
from dbac_model.interface import CheckFailed, Matrix, Word
from dbac_model.ints import Ints, mask, pack, pick, power_at_least

from .attempts import require_one
from .counters import Counter, Counters, Flags
from .linear import Corners, image
from .raster import RasterProof
from .run import Bench, Run

_STAGES = 2  # of registers in which a result is worked out ahead


class _Clock(NamedTuple):
    """The registers before one edge. ``number`` is that of ``Corners``."""

    last: Flags
    part: Word
    number: Word
    line_start: Word
    element: Word


class _Begins(NamedTuple):
    """Whether a beat is the first of each of these."""

    group: Word
    line: Word
    row: Word
    frame: Word


class LinearRasterProof(RasterProof):
    """A raster that steps a linear register. ``outer`` is ``hardware``, or an adapter round it."""

    def __init__(self, bench: Bench, outer: Generator, hardware: PseudorandomRaster) -> None:
        super().__init__(bench, outer)
        self.fold = hardware.code.fold
        self.corners = Corners(hardware.code, self.beats.codewords)
        self.basis: Matrix = hardware.register.basis
        self.wait: int = hardware.register.entry_latency  # from the flags to ``line_start``

    def _counters(self) -> list[Counter]:
        return [*self._line_counters(), self._part_counter()]

    def _data(self, counters: Counters) -> None:
        if (self._number(counters.begun) ^ self.corners.first).wires:
            raise CheckFailed("its register corner does not hold its start")
        later = _STAGES + 1
        self._rules(counters, counters.begun.fork(), range(later))
        self._rules(counters, self.bench.from_any_state(), range(later, later + 1))
        if any(self.corners.registers.values()):
            # Whether it is the last may be told from some clocks ago, if a frame lasts as long.
            require_one(
                partial(self._corner_goes_on, counters),
                range(min(_STAGES + 1, self.beats.per_codeword)),
                "no induction shows that its register corner goes from codeword to codeword",
            )

    def _rules(self, counters: Counters, run: Run, times: range) -> None:
        """All rules but the corner's, for the beats that the counters show at these times."""
        count = self.latency + 2 * _STAGES + 3
        clocks = self._clocks(counters, run, count, unknown=self.corners.registers)
        # The step down may read ``line_start`` some clocks early, if it stands still as long.
        require_one(
            partial(self._line_start_steps, clocks, times),
            range(min(_STAGES + 1, self.beats.parts * self.beats.cell)),
            "no induction shows that its register line_start steps down",
        )
        for time in times:
            self._expect_element(run, clocks, time)
            self._expect_beat(run, clocks, time)
        run.settle()

    def _clocks(
        self, counters: Counters, run: Run, count: int, unknown: Iterable[str] = ()
    ) -> list[_Clock]:
        """Go on for ``count`` clocks, with the flags and these registers unknown on each."""
        forgotten = [f"{name}.last" for name in counters.counters] + ["part.count", *unknown]
        clocks = []
        for _ in range(count):
            for register in forgotten:
                run.forget(register)
            clock = _Clock(
                last=counters.flags(run),
                part=counters.index(run, "part"),
                number=self._number(run),
                line_start=run.read("line_start"),
                element=run.read("element"),
            )
            clocks.append(clock)
            run.tick()
        return clocks

    def _number(self, run: Run) -> Word:
        number = self.bench.word(0)
        low = 0
        for name, bits in self.corners.registers.items():
            if bits:
                number |= run.read(name) << low
            low += bits
        return number

    def _begins(self, clocks: list[_Clock], time: int) -> _Begins:
        """A beat begins what the one before it ends. The very first begins everything."""
        word = self.bench.word
        last: Flags = clocks[time - 1].last if time else dict.fromkeys(clocks[0].last, 1)
        return _Begins(
            group=word(last["part"] if self.group > 1 else 1),
            line=word(self._line_ends(last)),
            row=word(self._row_ends(last)),
            frame=word(self._frame_ends(last)),
        )

    def _in_basis(self, step: Matrix) -> Matrix:
        """A step of the model, on the state as the hardware holds it."""
        return self.basis.inverse @ step @ self.basis

    def _line_start_steps(self, clocks: list[_Clock], times: range, ago: int) -> bool:
        """The rule of ``line_start``, if its step down reads it as it was ``ago`` clocks before."""
        top, left, _, _ = self.beats.region
        to_origin = self.fold.down.power(top) @ self.fold.right.power(left)
        entry = self.basis.inverse @ to_origin @ self.corners.numbering.from_digits
        down = self._in_basis(self.fold.down)
        faults = []
        for time in times:
            begins = self._begins(clocks, time)
            now = time + self.wait
            at_origin = image(entry, self.corners.corner(clocks[time].number))
            below = image(down, clocks[max(now - ago, 0)].line_start)
            within_frame = begins.row.select(below, clocks[now].line_start)
            wrong = clocks[now + 1].line_start ^ begins.frame.select(at_origin, within_frame)
            if 0 < time <= ago:  # the first row is not over so soon
                wrong = begins.row.select(0, wrong)
            faults += wrong.wires
        return self.bench.never(faults)

    def _corner_goes_on(self, counters: Counters, ago: int) -> bool:
        """The rule of ``corner``, if it is known as the last from ``ago`` clocks before."""
        run = self.bench.from_any_state()
        clocks = self._clocks(counters, run, ago + 1)
        numbers = [clock.number for clock in clocks] + [self._number(run)]
        following = self.corners.following(numbers[ago], self.corners.is_last(numbers[0]))
        faults = []
        for time, clock in enumerate(clocks):
            after = numbers[time + 1]
            # Only the last of these clocks can end a frame. For the others that claims nothing.
            if_frame_ends = following if time == ago else after
            frame_ends = self.bench.word(self._frame_ends(clock.last))
            faults += (after ^ frame_ends.select(if_frame_ends, clock.number)).wires
        return self.bench.never(faults)

    def _expect_element(self, run: Run, clocks: list[_Clock], time: int) -> None:
        begins = self._begins(clocks, time)
        now = time + self.wait + 1
        before = clocks[now].element
        to_the_right = image(self._in_basis(self.fold.right.power(self.stride)), before)
        within_line = begins.group.select(to_the_right, before)
        run.expect(clocks[now + 1].element, begins.line.select(clocks[now].line_start, within_line))

    def _expect_beat(self, run: Run, clocks: list[_Clock], time: int) -> None:
        clock = clocks[time]
        pixels = self._pixels(clocks[time + self.wait + 2].element, clock.part)
        ends_line = self.bench.word(self._line_ends(clock.last))
        in_last_beat = mask((self.beats.pixels - 1) % self.beats.lanes + 1)
        wanted = ends_line.select(pixels & in_last_beat, pixels)
        part_is_sound = clock.part.at_least(self.group) ^ 1

        ports = run.clocks[-len(clocks) :][time + self.latency]
        run.expect(self._sent(run, ports), wanted, when=part_is_sound)
        run.expect(ports["m_axis_tvalid"], 1)
        run.expect(ports["m_axis_tuser"], self._begins(clocks, time).frame)
        run.expect(ports["m_axis_tlast"], ends_line)

    def _pixels(self, element: Word, part: Word) -> Ints:
        """One beat of the group that starts at a state."""
        width, cell = self.beats.lanes, self.beats.cell
        cells = image(self.fold.patch(1, self.stride) @ self.basis, element)
        beats = []
        for first in range(0, power_at_least(self.group) * width, width):
            beats.append(pack((cells >> ((first + lane) // cell)) & 1 for lane in range(width)))
        return pick(beats, part)
