"""What a 2D register does: whether it is nonsingular, its cycles, and whether they are a code.

States that are each other moved up or down count as one. The cycles are a code just when every
state lies on one, all have one length, and each closes with no net shift.

>>> survey(design("fsr2d:3,2:3:1+c1+c2+c3,s2+s3+c3")).lengths
{16: 8}
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import DbacError
from ..factors.factor import Column
from ..ints import IntArray
from . import diagram
from .diagram import States
from .fsr2d import Register2D, single_columns, spell_state
from .states import BATCH, Numbering, moves, successors

State = tuple[Column[int], ...]

SOLVER_SECONDS = 20


class Flaw(NamedTuple):
    """Why cycles are no code, and ``states`` that show it.

    ``kind`` is "singular", "lengths" or "shifted".
    """

    kind: str
    states: tuple[State, ...]
    words: str


@dataclass(frozen=True)
class Survey:
    """``lengths`` says how many cycles there are of each length. None stands for out of reach.

    With no ``flaw`` the cycles are a code, unless ``limit`` says why that is not known.
    """

    nonsingular: bool | None
    lengths: dict[int, int] | None
    flaw: Flaw | None
    limit: str | None = None

    @property
    def width(self) -> int | None:
        """The columns of a codeword, if the cycles are known to be a code."""
        if self.flaw or not self.lengths:
            return None
        return next(iter(self.lengths))


class Cycles(NamedTuple):
    """Some cycles: a state on each, its length, and its net shift."""

    states: States
    lengths: IntArray
    shifts: IntArray


def uncounted(register: Register2D) -> str | None:
    """Why its states cannot all be visited, or None."""
    if register.state_bits <= limits.DIAGRAM_ORDER:
        return None
    return f"its 2^{register.state_bits} states are past the limit of 2^{limits.DIAGRAM_ORDER}"


def survey(register: Register2D, *, seconds: float = SOLVER_SECONDS) -> Survey:
    """Visit every state of a register from an ``fsr2d:`` string.

    Where they are too many, a solver has so many ``seconds`` to tell if it is nonsingular.
    """
    if not register.is_spelled:
        raise DbacError("a survey takes a register from an fsr2d: string; use StateDiagram")
    if not 0 < seconds < 1e9:
        raise DbacError(f"the time limit must be a positive number of seconds, not {seconds}")
    if limit := uncounted(register):
        return _by_solver(register, limit, seconds)
    table = successors(register)
    if twins := _sharing_a_successor(table):
        numbering = Numbering(register.factor, register.span)
        flaw = singular_flaw(register, *map(numbering.vertex, twins))
        return Survey(False, diagram.cycle_lengths(table), flaw)
    return _of_permutation(register, table)


def _by_solver(register: Register2D, limit: str, seconds: float) -> Survey:
    from ..logic.budget import Deadline, OutOfReach
    from .nonsingular import sharing_a_successor

    try:
        twins = sharing_a_successor(register, Deadline(seconds))
    except OutOfReach as reason:
        return Survey(None, None, None, f"{limit}, and for the solver {reason}")
    if twins:
        return Survey(False, None, singular_flaw(register, *twins), limit)
    return Survey(True, None, None, limit)


def singular_flaw(register: Register2D, one: State, other: State) -> Flaw:
    """Of two states that share a successor."""
    following = single_columns(register.step(one))
    origin = following[0].shift
    shared = [Column(cycle, (shift - origin) % register.rows) for cycle, shift in following]
    words = f"{spell_state(one)} and {spell_state(other)} share the successor {spell_state(shared)}"
    return Flaw("singular", (one, other), f"the states {words}")


def _sharing_a_successor(table: States) -> tuple[int, int] | None:
    reached = np.zeros(len(table), bool)
    for start in range(0, len(table), BATCH):
        reached[table[start : start + BATCH]] = True
    if reached.all():
        return None
    ends = np.sort(table)
    shared = ends[np.argmax(ends[1:] == ends[:-1])]
    one, other = np.flatnonzero(table == shared)[:2].tolist()
    return one, other


def _of_permutation(register: Register2D, table: States) -> Survey:
    vertex = Numbering(register.factor, register.span).vertex
    counts: Counter[int] = Counter()
    examples: dict[int, int] = {}  # a state for each length
    flaw = None
    for cycles in cycles_of(register, table):
        lengths, firsts, many = np.unique(cycles.lengths, return_index=True, return_counts=True)
        for length, first, count in zip(lengths.tolist(), firsts, many.tolist(), strict=True):
            counts[length] += count
            examples.setdefault(length, int(cycles.states[first]))
        if flaw is None and cycles.shifts.any():
            i = np.flatnonzero(cycles.shifts)[0]
            state = vertex(int(cycles.states[i]))
            words = f"after {cycles.lengths[i]} steps with every shift raised by {cycles.shifts[i]}"
            flaw = Flaw("shifted", (state,), f"the state {spell_state(state)} comes back {words}")
    if len(counts) > 1:
        short = vertex(examples[min(counts)])
        long = vertex(examples[max(counts)])
        words = (
            f"the cycle through {spell_state(short)} has length {min(counts)}, "
            f"and that through {spell_state(long)} has length {max(counts)}"
        )
        flaw = Flaw("lengths", (short, long), words)
    return Survey(True, dict(sorted(counts.items())), flaw)


def cycles_of(register: Register2D, table: States) -> Iterator[Cycles]:
    """Each cycle of a nonsingular register once, with one visit to each state.

    A batch of scattered states walk side by side, each until it comes to where another began. That
    covers every cycle that holds one of them, and leaves a small permutation of the batch.
    """
    seen = np.zeros(len(table), bool)
    for start in range(0, len(table), BATCH):
        scattered = _scattered(start, len(table))
        heads = np.sort(scattered[~seen[scattered]])
        if len(heads):
            ends, arcs = _walked(register, table, heads, seen)
            cycles = _closed(np.searchsorted(heads, ends), arcs)
            yield cycles._replace(shifts=cycles.shifts & (register.rows - 1))


def _scattered(start: int, count: int) -> States:
    """A batch of a fixed shuffle of all states. Odd multiples and XOR shifts can be undone."""
    states = np.arange(start, min(start + BATCH, count))
    for _ in range(2):
        states = (states * 0x2545F491) & (count - 1)
        states ^= states >> (count.bit_length() // 2 + 1)
    return states


def _walked(
    register: Register2D, table: States, heads: States, seen: IntArray
) -> tuple[States, Cycles]:
    """The next head after each, and the length and net shift of the arc that leads there."""
    ends = np.empty_like(heads)
    lengths = np.empty_like(heads)
    seen[heads] = True
    walkers = np.arange(len(heads))
    states = heads
    moved = moves(register, heads)
    shifts = np.empty_like(moved)
    length = 0
    while len(walkers):
        states = table.take(states).astype(np.int64)
        length += 1
        arrived = seen.take(states)
        if arrived.any():
            done = walkers[arrived]
            ends[done] = states[arrived]
            lengths[done] = length
            shifts[done] = moved[arrived]
            going = ~arrived
            walkers = walkers[going]
            states = states[going]
            moved = moved[going]
        seen[states] = True
        moved += moves(register, states)
    return ends, Cycles(heads, lengths, shifts)


def _closed(following: States, arcs: Cycles) -> Cycles:
    """The cycles that arcs make, each named by its least head."""
    numbers = np.arange(len(following))
    least = numbers
    while True:  # each round looks twice as far ahead
        lower = np.minimum(least, least[following])
        if np.array_equal(lower, least):
            break
        least = lower
        following = following[following]
    lengths = np.zeros_like(arcs.lengths)
    shifts = np.zeros_like(arcs.shifts)
    np.add.at(lengths, least, arcs.lengths)
    np.add.at(shifts, least, arcs.shifts)
    leaders = least == numbers
    return Cycles(arcs.states[leaders], lengths[leaders], shifts[leaders])
