"""Whether wires are 0 for every input: a proof, or inputs that show otherwise."""

import random
from collections.abc import Iterable, Sequence

from .budget import Deadline
from .gates import Gates, Wire
from .polynomial import Polynomial, polynomials, variables_of
from .sweep import Sweep
from .trials import TRIALS, Assignment, every_trial, first_hit, inputs_of, random_trials

_TABLE_BITS = 1 << 32  # inputs' values times gates, for trying them all
_TABLE_INPUTS = 16  # of them at once
_MONOMIALS = 1 << 21
_CONFLICTS = 300  # for one question of the first sweep


def counterexample(gates: Gates, faults: Iterable[Wire], deadline: Deadline) -> Assignment | None:
    """Inputs that make one of the wires 1, or None once it is proved that there are none.

    The methods go from cheap to strong: random trials, all trials, polynomials, and SAT sweeping
    with a growing budget. It raises ``OutOfReach`` at the deadline.
    """
    deadline.check()
    wires = _open(faults)
    if not wires:
        return None
    inputs = inputs_of(gates, wires)
    rng = random.Random(0)
    found = first_hit(gates, wires, {wire: random_trials(rng) for wire in inputs}, TRIALS)
    if found is not None:
        return found
    if (len(gates.cone(wires)) << len(inputs)) <= _TABLE_BITS:
        return _by_table(gates, wires, inputs, deadline)
    sums = polynomials(gates, wires, inputs, _MONOMIALS)
    if sums is not None:
        return _by_polynomials(sums, inputs)
    return _by_sweeping(gates, wires, inputs, deadline)


def _open(faults: Iterable[Wire]) -> list[Wire]:
    """Each wire once, without those that are the constant 0."""
    return [wire for wire in dict.fromkeys(faults) if wire != 0]


def _by_polynomials(sums: list[Polynomial], inputs: Sequence[Wire]) -> Assignment | None:
    """With just the variables of a least monomial at 1, every other monomial is 0."""
    monomials = [monomial for terms in sums for monomial in terms]
    if not monomials:
        return None
    least = min(monomials, key=int.bit_count)
    return frozenset(inputs[variable] for variable in variables_of(least))


def _by_table(
    gates: Gates, wires: Sequence[Wire], inputs: Sequence[Wire], deadline: Deadline
) -> Assignment | None:
    """The low inputs take all their values side by side, for each value of the others in turn."""
    low, high = inputs[:_TABLE_INPUTS], inputs[_TABLE_INPUTS:]
    given = dict(zip(low, every_trial(len(low)), strict=True))
    for value in range(1 << len(high)):
        deadline.check()
        for bit, wire in enumerate(high):
            given[wire] = -1 if (value >> bit) & 1 else 0  # in all trials alike
        found = first_hit(gates, wires, given, 1 << len(low))
        if found is not None:
            return found
    return None


def _by_sweeping(
    gates: Gates, wires: Sequence[Wire], inputs: Sequence[Wire], deadline: Deadline
) -> Assignment | None:
    """Each sweep starts from the copy that the last one left, with eight times its budget."""
    origin = {wire: wire for wire in inputs}  # from the copy's inputs to the caller's
    conflicts = _CONFLICTS
    while wires:
        sweep = Sweep(gates, wires, conflicts, deadline)
        origin = {wire: origin[before] for wire, before in sweep.origin.items()}
        gates = sweep.gates
        conflicts *= 8
        asked = _open(sweep.wires)
        wires = []
        for number, wire in enumerate(asked):
            possible = sweep.solver.possible([wire], conflicts)
            if possible:
                return frozenset(origin[one] for one in sweep.solver.assignment())
            if possible is None:  # too hard, so it and the rest wait for the next sweep
                wires = asked[number:]
                break
    return None
