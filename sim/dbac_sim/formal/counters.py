"""That one of a raster's counters counts.

Claim: on every clock its index is in range and its flag ``last`` tells the final index; and the
next index is 0 if it is cleared or steps past its end, one more if it steps, and else the same.

A row counter steps once in a line, so no short run of the whole core shows it step twice. Here
only its own flip-flops are followed. All others are unknown on every clock, which lets it step at
any time. The proof is by induction of some depth d:

- Base: from its start, the claim holds on the first d + 1 clocks.
- Step: from any state, d clocks on which the claim holds are followed by one more.

The step may assume that the counter's flip-flops change on each of those d clocks. A run that
breaks the claim still breaks it with the clocks left out on which they stand still.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from dbac_model.interface import CheckFailed, Solver, Wire, Word, inputs_of
from dbac_model.ints import Ints, mask, pack, tree

from .attempts import require_one
from .run import Run

Flags = Mapping[str, Ints]  # each counter's ``last``, by its name

_DEPTHS = 4, 12, 32


class Counter(NamedTuple):
    """It counts ``period`` steps and starts again, with a flag ``last`` on the final count.

    ``step`` and ``clear`` are formulas of the counters' flags. An ``open`` one has no flag, and
    counts on through all its bits until it is cleared.
    """

    name: str
    period: int
    step: Callable[[Flags], Ints]
    clear: Callable[[Flags], Ints] = lambda _: 0
    open: bool = False


class _Clock(NamedTuple):
    """Wires that tell of one clock whether the claim ``holds``, and if a flip-flop ``changes``."""

    holds: Wire
    changes: Wire


class Counters:
    """A core's counters, as read from the flip-flops of a run. ``begun`` is at their start."""

    def __init__(self, begun: Run, counters: list[Counter]) -> None:
        self.bench = begun.bench
        self.begun = begun
        self.counters = {counter.name: counter for counter in counters}
        self._starts = {counter.name: self._start(counter) for counter in counters}

    def _start(self, counter: Counter) -> int:
        """The count that stands for the index 0."""
        if counter.period == 1:
            return 0
        wires = self.begun.read(f"{counter.name}.count").wires
        is_constant = all(wire in (0, 1) for wire in wires)
        if not is_constant or counter.period > (1 << self._width(counter.name)):
            raise CheckFailed(f"its counter {counter.name} does not start at a count that fits it")
        return pack(wires)

    def index(self, run: Run, name: str) -> Word:
        """How far a counter has come."""
        period = self.counters[name].period
        if period == 1:
            return self.bench.word(0)
        start, width = self._starts[name], self._width(name)
        index = run.read(f"{name}.count") - start
        overflows = start + period > (1 << width)
        return index & mask(width) if overflows else index

    def flags(self, run: Run) -> dict[str, Word]:
        """Each one's ``last``. Where nothing reads that, the export has left it out."""
        flags = {}
        for name in self.counters:
            if self._flip_flops(f"{name}.last"):
                flags[name] = run.read(f"{name}.last")
            else:
                flags[name] = self._is_at_end(run, name)
        return flags

    def sound(self, run: Run, name: str) -> Word:
        """Whether a counter is in its range, and its flag tells its end."""
        counter = self.counters[name]
        if counter.open:
            return self.bench.word(1)
        index = self.index(run, name)
        in_range = index.at_least(0) & ~index.at_least(counter.period)
        flag_is_wrong = self.flags(run)[name] ^ self._is_at_end(run, name)
        return in_range & ~flag_is_wrong & 1

    def prove(self) -> None:
        """The claim, for each counter."""
        for name, counter in self.counters.items():
            if counter.open and counter.period == 1:  # no flip-flop, and no flag
                continue
            holds = partial(self._by_induction, name, self._own_flip_flops(name))
            require_one(holds, _DEPTHS, f"no induction shows that its counter {name} counts")

    def _by_induction(self, name: str, own: set[int], depth: int) -> bool:
        gates = self.bench.gates
        solver = Solver(gates, self.bench.deadline)

        run = self.begun.fork()
        base = [self._clock(run, name, own).holds for _ in range(depth + 1)]
        if solver.possible([tree(gates.both, base) ^ 1]):
            raise CheckFailed(f"its counter {name} goes wrong if it steps at any time")

        run = self.bench.from_any_state()
        assumed = []
        for _ in range(depth):
            clock = self._clock(run, name, own)
            assumed += [clock.holds, clock.changes]
        next_fails = self._clock(run, name, own).holds ^ 1
        return not solver.possible([*assumed, next_fails])

    def _clock(self, run: Run, name: str, own: set[int]) -> _Clock:
        """Take a run one clock on, with all flip-flops unknown but the counter's ``own``."""
        counter, gates = self.counters[name], self.bench.gates
        for place in range(len(run.state)):
            if place not in own:
                run.state[place] = gates.input()
        before = run.state
        flags = self.flags(run)
        step = self.bench.word(counter.step(flags))
        restarts = self.bench.word(counter.clear(flags))
        if not counter.open:
            restarts |= step & flags[name]
        wanted = restarts.select(0, self.index(run, name) + step)
        (is_sound,) = self.sound(run, name).low(1)

        run.tick()
        wrong_bits = (self.index(run, name) ^ wanted) & mask(self._width(name))
        is_wrong = tree(gates.either, [0, *wrong_bits.wires])
        changes = [gates.xor(before[place], run.state[place]) for place in own]
        return _Clock(gates.both(is_sound, is_wrong ^ 1), tree(gates.either, [0, *changes]))

    def _own_flip_flops(self, name: str) -> set[int]:
        """Those that a counter depends on over any time, short of the other counters' flags."""
        run = self.bench.from_any_state()
        place_of = {wire: place for place, wire in enumerate(run.state)}
        run.tick()
        others_flags = set()
        for other in self.counters.keys() - {name}:
            others_flags.update(self._flip_flops(f"{other}.last"))

        own: set[int] = set()
        new = {*self._flip_flops(f"{name}.count"), *self._flip_flops(f"{name}.last")}
        while new:
            own |= new
            read = inputs_of(self.bench.gates, [run.state[place] for place in new])
            new = {place_of[wire] for wire in read if wire in place_of} - own - others_flags
        return own

    def _is_at_end(self, run: Run, name: str) -> Word:
        return self.index(run, name).at_least(self.counters[name].period - 1)

    def _flip_flops(self, register: str) -> list[int]:
        return self.bench.circuit.flip_flops(register)

    def _width(self, name: str) -> int:
        return len(self._flip_flops(f"{name}.count"))
