"""A certificate that no odd-weight factor exists: a tree of cases, which ``certificate`` checks.

Each case takes an n-tuple that no chosen cycle holds, and tries every cycle that still could. If
the cases below some choice never needed what that choice ruled out, they refute the case above it
as they stand, and take its place. That keeps the tree small.
"""

from collections.abc import Iterable
from time import monotonic
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cover import odd_cycles, shifts

_HELD = 1 << 30  # in place of a count, for a tuple that a chosen cycle holds


class _GiveUp(Exception):
    """The time is up, or the chosen cycles are a factor."""


class _Refutation(NamedTuple):
    """The tuple of each case, depth first, and the set of ruled-out cycles that they rely on."""

    cases: list[int]
    relied_on: int


def refute_odd_factor(n: int, k: int, deadline: float) -> tuple[str, ...] | None:
    """The tuple of each case, depth first. None at the deadline, or if a factor exists."""
    search = _Search(n, k, deadline)
    all_alive = np.ones(len(search.tuples), bool)
    try:
        refutation = search.refute(all_alive, search.counted(search.tuples), ruled_out=0)
    except (_GiveUp, RecursionError):
        return None
    return tuple(f"{word:0{n}b}" for word in refutation.cases)


class _Search:
    """The odd cycles that repeat no n-tuple are numbered. A set of them has bit i for cycle i.

    tuples[cycle]     its 2^k tuples, each as a number; the shape is (cycles, 2^k)
    holders[word]     the cycles that hold a tuple
    rivals[cycle]     the cycles that share a tuple with it, and itself
    """

    def __init__(self, n: int, k: int, deadline: float) -> None:
        self.deadline = deadline
        self.dead_ends = np.ones(1 << n)  # how often each tuple was left with no cycle, plus 1
        tuples: list[list[int]] = []
        spellings: list[dict[str, int]] = [{} for _ in range(1 << n)]
        for cycle in odd_cycles(k):
            readings = shifts(cycle)
            words = [int(reading[:n], 2) for reading in readings]
            if len(set(words)) == len(words):
                for word, reading in zip(words, readings, strict=True):
                    spellings[word][reading] = len(tuples)
                tuples.append(words)
        self.tuples = np.array(tuples, int).reshape(-1, 1 << k)

        # The certificate takes a tuple's cycles in the order of the bits that follow it.
        self.holders = []
        for cycles in spellings:
            self.holders.append([cycles[reading] for reading in sorted(cycles)])
        self.rivals = []
        for words in tuples:
            self.rivals.append(np.unique(np.concatenate([self.holders[word] for word in words])))
        self.holder_sets = [_as_set(cycles) for cycles in self.holders]
        self.rival_sets = [_as_set(cycles.tolist()) for cycles in self.rivals]

    def counted(self, tuples: NDArray[np.int_]) -> NDArray[np.int_]:
        """How often each of the 2^n tuples occurs."""
        return np.bincount(tuples.ravel(), minlength=len(self.dead_ends))

    def refute(
        self, alive: NDArray[np.bool_], counts: NDArray[np.int_], ruled_out: int
    ) -> _Refutation:
        """Show that the cycles chosen so far are part of no factor.

        ``alive`` marks the cycles that share no tuple with a chosen one, ``ruled_out`` is the set
        of the others, and ``counts`` has the number of live cycles for each tuple.
        """
        word = self._next_case(counts)
        cases = [word]
        relied_on = self.holder_sets[word] & ruled_out
        for cycle in self.holders[word]:
            if not alive[cycle]:
                continue
            rivals = self.rivals[cycle]
            lost = rivals[alive[rivals]]
            still_alive = alive.copy()
            still_alive[lost] = False
            fewer = counts - self.counted(self.tuples[lost])
            fewer[self.tuples[cycle]] = _HELD

            below = self.refute(still_alive, fewer, ruled_out | self.rival_sets[cycle])
            if not below.relied_on & ~ruled_out:  # this choice played no part
                return below
            cases += below.cases
            relied_on |= below.relied_on & ~self.rival_sets[cycle]
        return _Refutation(cases, relied_on)

    def _next_case(self, counts: NDArray[np.int_]) -> int:
        """A tuple with no cycle or only one; else one with few cycles and many dead ends."""
        scarcest = int(counts.argmin())
        if counts[scarcest] >= _HELD or monotonic() > self.deadline:
            raise _GiveUp
        if counts[scarcest] == 0:
            self.dead_ends[scarcest] += 1
        if counts[scarcest] <= 1:
            return scarcest
        return int((counts**2 / self.dead_ends).argmin())


def _as_set(cycles: Iterable[int]) -> int:
    return sum(1 << cycle for cycle in cycles)
