"""The search for an odd-weight factor as an exact cover of the n-tuples, on a SAT solver.

A factor is a choice of odd cycles that holds each n-tuple exactly once. One that is closed under a
symmetry, such as reading each cycle backwards, is far easier to find, since its cycles are chosen
an orbit at a time. So several searches take turns. Only the one with no symmetry can show that
there is no factor at all.
"""

from collections.abc import Callable, Iterable
from itertools import combinations
from time import monotonic

from ..logic.cadical import Cadical

LONGEST_K = 4  # 2,048 odd cycles have length 16, but 2^26 have length 32

# A turn is counted in conflicts, so that the result does not depend on the machine. Between two
# turns there is a look at the clock, and at Ctrl-C.
_CONFLICTS = 2000

_SWAP_BITS = str.maketrans("01", "10")

Orbit = tuple[str, ...]
Symmetry = Callable[[str], Orbit]


def _complement(cycle: str) -> str:
    return cycle.translate(_SWAP_BITS)


def _no_symmetry(cycle: str) -> Orbit:
    return (cycle,)


# Each gives the cycles that must be chosen along with one.
_SYMMETRIES: tuple[Symmetry, ...] = (
    lambda cycle: (cycle, cycle[::-1], _complement(cycle), _complement(cycle)[::-1]),
    lambda cycle: (cycle, _complement(cycle)),
    lambda cycle: (cycle, _complement(cycle)[::-1]),
    lambda cycle: (cycle, cycle[::-1]),
    _no_symmetry,
)


def search_odd_factor(n: int, k: int, deadline: float) -> list[str] | None:
    """The cycles of an odd PF(n, k); an empty list if there is none; None at the deadline."""
    cycles = odd_cycles(k)
    covers = [_Cover(n, _orbits(cycles, symmetry)) for symmetry in _SYMMETRIES]
    complete = covers[_SYMMETRIES.index(_no_symmetry)]
    while monotonic() < deadline:
        for cover in list(covers):
            exists = cover.solver.solve(conflicts=_CONFLICTS)
            if exists is None:
                continue
            if exists:
                return cover.chosen_cycles()
            if cover is complete:
                return []
            covers.remove(cover)
    return None


def odd_cycles(k: int) -> list[str]:
    """The cycles of 2^k bits and odd weight, each at its least shift.

    >>> odd_cycles(2)
    ['0001', '0111']
    """
    length = 1 << k
    odd = (word for word in range(1 << length) if word.bit_count() % 2)
    return sorted({_least_shift(f"{word:0{length}b}") for word in odd})


def shifts(cycle: str) -> list[str]:
    """The cycle as read from each of its places."""
    return [cycle[place:] + cycle[:place] for place in range(len(cycle))]


def _least_shift(cycle: str) -> str:
    return min(shifts(cycle))


def _orbits(cycles: Iterable[str], symmetry: Symmetry) -> list[Orbit]:
    orbits = set()
    for cycle in cycles:
        images = {_least_shift(image) for image in symmetry(cycle)}
        orbits.add(tuple(sorted(images)))
    return sorted(orbits)


class _Cover:
    """The demand that each n-tuple lies in exactly one chosen orbit.

    Variable i + 1 chooses ``orbits[i]``. Those are the orbits that repeat no n-tuple.
    """

    def __init__(self, n: int, orbits: Iterable[Orbit]) -> None:
        self.solver = Cadical()
        self.orbits: list[Orbit] = []
        holders: list[list[int]] = [[] for _ in range(1 << n)]  # the variables, by n-tuple
        for orbit in orbits:
            words = []
            for cycle in orbit:
                words += [int(shift[:n], 2) for shift in shifts(cycle)]
            if len(set(words)) == len(words):
                self.orbits.append(orbit)
                for word in words:
                    holders[word].append(len(self.orbits))
        self._demand_at_least_one(holders)
        self._demand_at_most_one(holders)

    def _demand_at_least_one(self, holders: list[list[int]]) -> None:
        false = len(self.orbits) + 1  # stands in for the empty clause of a tuple with no holder
        self.solver.add([-false])
        for variables in sorted(set(map(tuple, holders))):
            self.solver.add(variables or [false])

    def _demand_at_most_one(self, holders: list[list[int]]) -> None:
        rivals: set[tuple[int, int]] = set()
        for variables in holders:
            rivals.update(combinations(variables, 2))
        for one, other in sorted(rivals):
            self.solver.add([-one, -other])

    def chosen_cycles(self) -> list[str]:
        cycles: list[str] = []
        for literal in self.solver.model():
            if 0 < literal <= len(self.orbits):
                cycles += self.orbits[literal - 1]
        return sorted(cycles)
