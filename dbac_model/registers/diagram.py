"""The cycles of a state diagram that is given as an array of successors."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ints import mix

States = NDArray[Any]


def on_cycles(successor: States) -> States:
    """The states that lie on a cycle, and not on a tail that leads into one."""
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
        cycle, state = [], start
        while not seen[state]:
            seen[state] = 1
            cycle.append(state)
            state = following[state]
        if cycle:
            yield cycle


def cycle_lengths(successor: States) -> dict[int, int]:
    """How many cycles there are of each length."""
    states = on_cycles(successor)
    if len(states) < len(successor):
        successor = _restrict(successor, states)
    found: Counter[int] = Counter()
    length = np.ones(len(successor), successor.dtype)
    salt = 0
    while len(successor):
        # Drop an independent set of states from their cycles, and credit each to the state
        # before it. Every round removes a quarter, until each cycle is one state that loops.
        own = np.arange(len(successor), dtype=successor.dtype)
        loops = successor == own
        found.update(dict(zip(*np.unique(length[loops], return_counts=True), strict=True)))
        salt += len(successor)
        marked = mix(np.arange(salt, salt + len(successor) // 64 + 1)).view(np.uint8)
        marked = np.unpackbits(marked, count=len(successor)).view(bool)
        before = np.flatnonzero(~marked & marked[successor])
        dropped = successor[before]
        length[before] += length[dropped]
        successor = successor.copy()
        successor[before] = successor[dropped]
        loops[dropped] = True
        kept = np.flatnonzero(~loops)
        successor, length = _restrict(successor, kept), length[kept]
    return {int(size): int(count) for size, count in sorted(found.items())}


def _restrict(successor: States, kept: States) -> States:
    number = np.empty(len(successor), successor.dtype)
    number[kept] = np.arange(len(kept), dtype=successor.dtype)
    return number[successor[kept]]
