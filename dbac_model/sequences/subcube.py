"""The search behind de Bruijn sequences of least linear complexity.

The cycles of D^n S = 1 hold every n-tuple once. Adding a shift of C(x, n - 1) to one turns a single
state into its companion, so the two can be spliced in phase. Let B be a tree of such splices that
takes in half of the cycles, and let B + C(x, n - 1) take in the other half. Splicing the two gives
a de Bruijn sequence whose halves differ by C(x, n - 1), so its complexity is 2^(n-1) + n.

A polynomial is the packed coefficients of a sequence, as in ``binomial``. Those of degree n are the
cycles of D^n S = 1, each at all of its shifts.

For n = 3 there are two cycles, so B is one polynomial: C(x, 3) + C(x, 1), which is 0100. Adding
C(x, 2) = 0011 gives 0111, the other cycle.

>>> least_complexity_cycle(3).tolist()
[0, 1, 0, 0, 0, 1, 1, 1]
"""

from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from ..ints import Bits, as_int, drawn
from . import binomial


class _Edge(NamedTuple):
    """How a polynomial hangs in the tree. The root is its own parent."""

    parent: int
    place: int  # where their states are companions


def least_complexity_cycle(n: int) -> Bits:
    """A de Bruijn sequence of span n and linear complexity 2^(n-1) + n."""
    period = 1 << n.bit_length()
    # flips[place] changes the state at that place into its companion.
    flips = [binomial.shifted(1 << (n - 1), -place, n + 1) for place in range(period)]
    cycle_of = _cycle_names(n, period)
    seeds = count()
    tree = None
    while not tree:
        tree = _grow(n, cycle_of, flips, next(seeds))
    half = _walk(n, period, tree)
    difference = np.resize(binomial.values(flips[0], period), len(half))
    return np.concatenate([half, half ^ difference])


def _cycle_names(n: int, period: int) -> dict[int, int]:
    """For each polynomial of degree n, the least of its shifts."""
    polynomials = np.arange(1 << n, 2 << n)
    shifts = [binomial.shifted(polynomials, steps, n + 1) for steps in range(period)]
    return dict(zip(polynomials.tolist(), np.min(shifts, axis=0).tolist(), strict=True))


def _walk(n: int, period: int, tree: dict[int, _Edge]) -> Bits:
    """B: follow the root, and cross to the neighbour at each place where there is an edge."""
    across: dict[tuple[int, int], int] = {}
    for child, edge in tree.items():
        if edge.parent != child:
            across[child, edge.place] = edge.parent
            across[edge.parent, edge.place] = child
    followed = next(iter(tree))
    bits = np.empty(1 << (n - 1), np.uint8)
    for x in range(len(bits)):
        bits[x] = as_int(binomial.evaluate(followed, x, n + 1))
        followed = across.get((followed, (x + 1) % period), followed)
    return bits


def _grow(n: int, cycle_of: dict[int, int], flips: list[int], seed: int) -> dict[int, _Edge] | None:
    """The polynomials of B, the root first; None at a dead end.

    Each takes in two cycles: its own, and that of its twin in B + C(x, n - 1). The cycle that the
    fewest candidates could still take in is always served next.
    """

    def taken_in(polynomial: int) -> set[int]:
        return {cycle_of[polynomial], cycle_of[polynomial ^ flips[0]]}

    free = set(cycle_of.values())
    root = (1 << n) + seed % (1 << n)
    tree: dict[int, _Edge] = {}
    candidates = {root: _Edge(root, 0)}
    while free:
        offers = defaultdict(list)  # for a free cycle, the candidates that would take it in
        for candidate in list(candidates):
            cycles = taken_in(candidate)
            if len(cycles) == 2 and cycles <= free:
                for cycle in cycles:
                    offers[cycle].append(candidate)
            else:
                del candidates[candidate]
        if not offers:
            return None
        neediest = min(offers, key=lambda cycle: (len(offers[cycle]), cycle))
        chosen = drawn(offers[neediest], (seed << 20) | len(tree))
        tree[chosen] = candidates[chosen]
        free -= taken_in(chosen)
        for place, flip in enumerate(flips):
            candidates.setdefault(chosen ^ flip, _Edge(chosen, place))
    return tree
