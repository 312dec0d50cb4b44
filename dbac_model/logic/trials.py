"""Values for a network's inputs, many trials side by side: bit i of each belongs to trial i."""

import random
from collections.abc import Mapping, Sequence

from ..ints import mask, pack
from .gates import Gates, Wire, gate_of, wire_of
from .network import simulate, wire_value

Assignment = frozenset[Wire]  # the inputs that are 1

TRIALS = 2048
_RUN = TRIALS // 8


def inputs_of(gates: Gates, wires: Sequence[Wire]) -> list[Wire]:
    """The inputs that these wires depend on."""
    return [wire_of(number) for number in gates.cone(wires) if gates.gates[number].kind == "input"]


def random_trials(rng: random.Random) -> int:
    """Eight runs, with ones at the rates 1/2, 1/2, 1/4, 3/4, 1/8, 7/8, 1/16 and 15/16.

    The uneven ones make long carries happen too.
    """
    bits = rng.getrandbits(2 * _RUN)
    sparse = rng.getrandbits(_RUN)
    for run in 2, 4, 6:
        sparse &= rng.getrandbits(_RUN)
        dense = sparse ^ mask(_RUN)
        bits |= sparse << (run * _RUN)
        bits |= dense << ((run + 1) * _RUN)
    return bits


def every_trial(count: int) -> list[int]:
    """All values of so many inputs: for two, 0b1010 and 0b1100."""
    columns: list[int] = []
    for bit in range(count):
        # The trials so far come twice, first with the new input at 0 and then at 1.
        trials = 1 << bit
        columns = [column | (column << trials) for column in columns]
        columns.append(mask(trials) << trials)
    return columns


def first_hit(
    gates: Gates, wires: Sequence[Wire], given: Mapping[Wire, int], count: int
) -> Assignment | None:
    """The first of ``count`` trials in which one of the wires is 1."""
    values = simulate(gates, {gate_of(wire): bits for wire, bits in given.items()}, wires)
    for wire in wires:
        hits = wire_value(wire, values) & mask(count)
        if hits:
            first = hits & -hits
            return frozenset(source for source, bits in given.items() if bits & first)
    return None


def values_under(gates: Gates, ones: Assignment, words: Sequence[Sequence[Wire]]) -> list[int]:
    """The value of each word, given as its wires from bit 0 up."""
    wires = [wire for word in words for wire in word]
    given = {gate_of(source): int(source in ones) for source in inputs_of(gates, wires)}
    values = simulate(gates, given, wires)
    return [pack(wire_value(wire, values) & 1 for wire in word) for word in words]
