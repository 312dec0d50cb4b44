"""That a generator of columns or bits sends its design's output for ever.

The output is a chain of *periods*, such as codewords, and a number tells each (``periods.py``).
Let start(q) be the core at its first beat after a reset or a seek, which has left the number q in
its registers.

Claim: from start(q) it sends period q, then the period that follows q, and so on.

Induction, for an unknown q:

1. Run from start(q) for some whole periods and a few beats more. Each beat must be right.
2. Run from start(q') for those few beats, where q' is the period that the first run has come to.
3. Both runs must now be in the very same state. So the first goes on as the second does, and the
   second is again a run from a start.

    start(q)   | period q | settling |
    start(q')             | settling |
                                     ^ the same flip-flops

The few beats let the second run fill its pipeline and work out its carries, as the first has.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from dbac_hdl import Generator
from dbac_model.interface import CheckFailed, OutOfReach, StreamFormat, Word
from dbac_model.ints import mask

from .attempts import require_one
from .periods import Periods
from .run import Bench, Ports, Run
from .stalls import check_stalls

_SETTLING = 12  # clocks in which a counter works out its carries
_LANES = 1, 2, 4, 8, 16  # a core that works in lanes repeats itself after as many codewords
_WORK = 1 << 23  # gates times clocks of one run
_SAMPLED = 1 << 19  # of that, for a start that cannot prove the whole

Start = Callable[[Word], Run]


class _Step(NamedTuple):
    """An induction step of so many ``periods``, and ``settling`` beats after them."""

    periods: int
    settling: int


def data_of(run: Run, ports: Ports, beats: StreamFormat) -> Word:
    """A beat with its first bit in bit 0. It is claimed that the port's padding is 0."""
    data = ports["m_axis_tdata"]
    run.expect(data >> beats.width, 0)
    wires = data.low(beats.width)
    return Word(data.gates, reversed(wires) if beats.msb_first else wires)


class GeneratorProof:
    """The properties of a core that sends columns or bits."""

    def __init__(self, bench: Bench, hardware: Generator, periods: Periods) -> None:
        self.bench = bench
        self.beats = hardware.beats
        self.latency = hardware.latency
        self.periods = periods
        self.registers = {name: bits for name, bits in periods.registers.items() if bits}
        self.number = bench.unknown(sum(self.registers.values()))
        self._starts_from_a_power = hardware.seekable and not periods.seeks_at_once

    def output(self) -> None:
        self._from_first(self.bench.from_power_up())

    def reset(self) -> None:
        self._from_first(self.bench.from_reset())

    def seek(self) -> None:
        self._check_stalls()
        self._check_reach()
        anywhere = self.bench.from_any_state()
        ready = self.bench.unknown(1)

        def start(number: Word) -> Run:
            run = anywhere.fork()
            run.tick(seek_valid=1, seek_payload=self.periods.payload(number), m_axis_tready=ready)
            return self._after_latency(run)

        self._induction(start)

    def _from_first(self, begun: Run) -> None:
        """``begun`` leads to start(q) for the first period. Other starts are forced into it."""

        def start(number: Word) -> Run:
            if self.periods.loads_first:
                return self._holding(number, self._after_latency(begun))
            return self._after_latency(self._holding(number, begun))

        # These two need no register by name, and their counterexamples need no forced state.
        self._first_beats(begun)
        self._check_stalls()
        self._check_reach()
        first = self.bench.word(self.periods.first)
        if not self.bench.equal(start(first).state, self._after_latency(begun).state):
            raise CheckFailed(f"its register {' '.join(self.registers)} does not hold its start")
        self._induction(start)

    def _holding(self, number: Word, run: Run) -> Run:
        """A copy of the run, with this number forced into its registers."""
        run = run.fork()
        held = self.periods.held(number)
        for name, bits in self.registers.items():
            run.force(name, held & mask(bits))
            held >>= bits
        return run

    def _after_latency(self, run: Run) -> Run:
        """A copy of the run at its first beat. It is claimed that nothing is valid before."""
        run = run.fork()
        for _ in range(self.latency):
            run.expect(run.tick()["m_axis_tvalid"], 0)
        return run

    def _first_beats(self, begun: Run, *, stall: bool = False) -> None:
        count = min(self.periods.length + _SETTLING, self._beats_in(_SAMPLED))
        first = self.bench.word(self.periods.first)
        self._sends(self._after_latency(begun), first, count, stall=stall)

    def _check_stalls(self) -> None:
        check_stalls(self.bench, lambda: self._first_beats(self.bench.from_power_up(), stall=True))

    def _check_reach(self) -> None:
        if self._starts_from_a_power:
            raise OutOfReach("with a seek port it starts from a power, which no proof here follows")

    def _induction(self, start: Start) -> None:
        length = self.periods.length
        if length + _SETTLING > self._beats_in(_WORK):
            shown = self._beats_in(_SAMPLED)
            self._sends(start(self.number), self.number, shown)
            raise OutOfReach(f"only the first {shown} of each codeword's {length} beats are proved")
        failure = "each start is right, but no induction leads from one to the next"
        require_one(partial(self._step_holds, start), self._steps(), failure)

    def _steps(self) -> Iterator[_Step]:
        """Ever longer ones. Most cores settle at once; one with buffers must fill them first."""
        length = self.periods.length
        yield _Step(1, min(length, _SETTLING))
        for lanes in _LANES:
            yield _Step(lanes, lanes * length)

    def _step_holds(self, start: Start, step: _Step) -> bool:
        """Points 1 to 3 above."""
        count = step.periods * self.periods.length + step.settling
        if count > self._beats_in(_WORK):
            raise OutOfReach(f"it takes over {self._beats_in(_WORK)} beats")
        first_run = start(self.number)
        self._sends(first_run, self.number, count)

        later = self.number
        for _ in range(step.periods):
            later = self.periods.following(later)
        second_run = start(later)
        for _ in range(step.settling):
            second_run.tick()
        return self.bench.equal(first_run.state, second_run.state)

    def _beats_in(self, work: int) -> int:
        return max(work // max(len(self.bench.logic), 1024), 1)

    def _sends(self, run: Run, number: Word, count: int, *, stall: bool = False) -> None:
        """Prove that a run from a start sends ``count`` beats, from the period ``number`` on.

        With ``stall``, each beat waits for a clock.
        """
        for sent in range(count):
            beat = sent % self.periods.length
            if beat == 0 and sent > 0:
                number = self.periods.following(number)
            if stall:
                run.tick(m_axis_tready=0)
            ports = run.tick()
            run.expect(ports["m_axis_tvalid"], 1)
            run.expect(ports["m_axis_tlast"], self.periods.last(beat))
            run.expect(*self.periods.compared(number, beat, data_of(run, ports, self.beats)))
        run.settle()
