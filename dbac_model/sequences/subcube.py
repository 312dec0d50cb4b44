"""The search behind de Bruijn sequences of least linear complexity.

The cycles of D^n S = 1 hold every n-tuple once. Adding a shift of C(x, n - 1) to one turns a single
state into its companion, so the two can be spliced in phase. Let B be a tree of such splices that
takes in half of the cycles, and let B + C(x, n - 1) take in the other half. Splicing the two gives
a de Bruijn sequence whose halves differ by C(x, n - 1), so its complexity is 2^(n-1) + n.
"""

from collections import defaultdict
from itertools import count

import numpy as np

from ..ints import Bits, as_int, mix
from . import binomial


def least_complexity_cycle(n: int) -> Bits:
    period = 1 << n.bit_length()
    states = np.arange(1 << n, 2 << n)
    cycle_of = np.min([binomial.shifted(states, step, n + 1) for step in range(period)], axis=0)
    names = dict(zip(states.tolist(), cycle_of.tolist(), strict=True))
    flips = [binomial.shifted(1 << (n - 1), -place, n + 1) for place in range(period)]
    tree = next(filter(None, (_grow(n, names, flips, seed) for seed in count())))

    # Walk the tree, crossing to the neighbour at each place where an edge meets the state.
    swaps: dict[tuple[int, int], int] = {}
    for state, (parent, place) in tree.items():
        if parent != state:
            swaps[state, place], swaps[parent, place] = parent, state
    state, half = next(iter(tree)), np.empty(1 << (n - 1), np.uint8)
    for x in range(len(half)):
        half[x] = as_int(binomial.evaluate(state, x, n + 1))
        state = swaps.get((state, (x + 1) % period), state)
    return np.concatenate([half, half ^ np.resize(binomial.values(flips[0], period), len(half))])


def _grow(
    n: int, names: dict[int, int], flips: list[int], seed: int
) -> dict[int, tuple[int, int]] | None:
    """Each polynomial of B with its parent and the place of their splice; None at a dead end.

    It always serves next the cycle that the fewest candidates could still take in.
    """
    free = set(names.values())
    root = (1 << n) + seed % (1 << n)
    tree: dict[int, tuple[int, int]] = {}
    frontier = {root: (root, 0)}
    while free:
        offers = defaultdict(list)
        for state in list(frontier):
            pair = {names[state], names[state ^ flips[0]]}
            if len(pair) == 2 and pair <= free:
                for cycle in pair:
                    offers[cycle].append(state)
            else:
                del frontier[state]
        if not offers:
            return None
        options = offers[min(offers, key=lambda cycle: (len(offers[cycle]), cycle))]
        state = options[int(mix(np.array([(seed << 20) | len(tree)]))[0]) % len(options)]
        tree[state] = frontier[state]
        free -= {names[state], names[state ^ flips[0]]}
        for place, flip in enumerate(flips):
            frontier.setdefault(state ^ flip, (state, place))
    return tree
