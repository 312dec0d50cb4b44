"""The cycles of a state diagram that is given as an array of successors.

Here 0 and 1 form a cycle, 2 leads into it, and 3 loops:

>>> successor = np.array([1, 0, 1, 3])
>>> list(cycles(successor)), cycle_lengths(successor)
([[0, 1], [3]], {1: 1, 2: 1})
"""

from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..ints import IntArray, mix

States: TypeAlias = IntArray


def on_cycles(successor: States) -> States:
    """The states that lie on a cycle, and not on a tail that leads into one.

    Each round keeps the states that a jump reaches, and doubles the jump. So the tails shorten by
    1, 2, 4 ... states, until a round drops none.
    """
    states = np.arange(len(successor), dtype=successor.dtype)
    jump = successor.copy()
    while True:
        reached = np.zeros(len(successor), bool)
        reached[jump[states]] = True
        if np.count_nonzero(reached) == len(states):
            return states
        states = np.flatnonzero(reached)
        jump[states] = jump[jump[states]]


def cycles(successor: States) -> Iterator[list[int]]:
    """Each cycle as its states, from the least."""
    following = successor.tolist()
    seen = bytearray(len(following))
    for start in on_cycles(successor).tolist():
        cycle = []
        state = start
        while not seen[state]:
            seen[state] = 1
            cycle.append(state)
            state = following[state]
        if cycle:
            yield cycle


def cycle_lengths(successor: States) -> dict[int, int]:
    """How many cycles there are of each length, with no walk in Python.

    Each round takes about a quarter of the states out of their cycles, no two in a row, and credits
    each to the state before it. A cycle ends as one state that loops, and its credit is the length.
    """
    states = on_cycles(successor)
    if len(states) < len(successor):
        successor = _restrict(successor, states)
    found: Counter[int] = Counter()
    credit = np.ones(len(successor), successor.dtype)
    seed = 0
    while len(successor):
        gone = successor == np.arange(len(successor), dtype=successor.dtype)
        lengths, counts = np.unique(credit[gone], return_counts=True)
        found.update(dict(zip(lengths.tolist(), counts.tolist(), strict=True)))

        seed += len(successor)
        heads = _coins(seed, len(successor))
        before = np.flatnonzero(~heads & heads[successor])
        dropped = successor[before]
        credit[before] += credit[dropped]
        successor = successor.copy()
        successor[before] = successor[dropped]
        gone[dropped] = True

        kept = np.flatnonzero(~gone)
        successor = _restrict(successor, kept)
        credit = credit[kept]
    return dict(sorted(found.items()))


def _coins(seed: int, count: int) -> NDArray[np.bool]:
    words = mix(np.arange(seed, seed + count // 64 + 1))
    return np.unpackbits(words.view(np.uint8), count=count).view(bool)


def _restrict(successor: States, kept: States) -> States:
    """The diagram of the kept states, numbered from 0. Their successors must be kept too."""
    number = np.empty(len(successor), successor.dtype)
    number[kept] = np.arange(len(kept), dtype=successor.dtype)
    return number[successor[kept]]
