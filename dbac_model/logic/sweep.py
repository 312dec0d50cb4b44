"""SAT sweeping: a copy of a network in which gates that are proved equal are one.

Two circuits for one function mostly agree inside as well. Merging them from the inputs on keeps
each question to the solver small, where the question about the outputs alone would be hopeless.
"""

import random
from collections.abc import Sequence

from ..ints import mask
from .budget import Deadline
from .gates import Gates, Wire, carried, gate_of, inverse, is_inverted, wire_of
from .network import gate_value
from .solver import Solver
from .trials import TRIALS, Assignment, random_trials

_NEIGHBOURS = 32  # trials made of each counterexample, by flipping an input


class Sweep:
    """``wires`` in the copy, which is ``gates``. ``origin`` maps its inputs back.

    Gates that agree in all trials so far are put to the solver, for ``conflicts`` each.
    """

    def __init__(
        self, source: Gates, wires: Sequence[Wire], conflicts: int, deadline: Deadline
    ) -> None:
        self.gates = Gates()
        self.solver = Solver(self.gates, deadline)
        self.origin: dict[Wire, Wire] = {}
        self._conflicts = conflicts
        self._rng = random.Random(0)
        self._trials = TRIALS
        # Each of the next five starts with the constant 0.
        self._values = [0]  # each gate's, in all trials
        self._by_value = {0: 0}  # the first wire that has these values
        self._merged = {0: 0}  # for each gate, the first wire that is known to equal it
        # Each gate as a XOR of gates of other kinds. Solvers are poor at sums in another order.
        self._sums = [frozenset[int]()]
        self._by_sum = {frozenset[int](): 0}

        image = {0: 0}
        for number in source.cone(wires):
            gate = source.gates[number]
            made = self.gates.copy(gate, [carried(wire, image) for wire in gate.reads])
            if gate.kind == "input":
                self.origin[made] = wire_of(number)
            self._take_in(deadline)
            image[number] = carried(made, self._merged)
        self.wires = [carried(wire, image) for wire in wires]

    def _take_in(self, deadline: Deadline) -> None:
        """Give each new gate of the copy its values, and merge it with any that equals it."""
        for number in range(len(self._values), len(self.gates.gates)):
            deadline.check()
            gate = self.gates.gates[number]
            if gate.reads:
                self._values.append(gate_value(gate, self._values) & mask(self._trials))
            else:
                self._values.append(random_trials(self._rng))
            terms = frozenset({number})
            if gate.kind == "xor":
                terms = self._sums[gate_of(gate.reads[0])] ^ self._sums[gate_of(gate.reads[1])]
            self._sums.append(terms)
            if terms not in self._by_sum:
                self._by_sum[terms] = self._twin(number)
            self._merged[number] = self._by_sum[terms]

    def _twin(self, number: int) -> Wire:
        """An earlier wire that is proved equal to a gate, or else the gate's own."""
        while True:
            value, wire = self._upright(number)
            other = self._by_value.setdefault(value, wire)
            if other == wire:
                return wire_of(number)
            differ = self.solver.possible([wire, inverse(other)], self._conflicts)
            if differ is False:
                differ = self.solver.possible([inverse(wire), other], self._conflicts)
            if differ is None:  # too hard for now
                return wire_of(number)
            if not differ:
                return inverse(other) if is_inverted(wire) else other
            self._learn(self.solver.assignment())

    def _upright(self, number: int) -> tuple[int, Wire]:
        """The gate or its inverse, whichever is 0 in the first trial, and its values."""
        value = self._values[number]
        if value & 1:
            return value ^ mask(self._trials), inverse(wire_of(number))
        return value, wire_of(number)

    def _learn(self, ones: Assignment) -> None:
        """Add a trial that tells two gates apart, and some that differ from it in one input."""
        added = [0] * len(self._values)
        for wire in self.origin:
            added[gate_of(wire)] = mask(_NEIGHBOURS) if wire in ones else 0
        flipped = self._rng.choices(list(self.origin), k=_NEIGHBOURS - 1)
        for trial, wire in enumerate(flipped, 1):
            added[gate_of(wire)] ^= 1 << trial
        for number in range(1, len(added)):
            gate = self.gates.gates[number]
            if gate.reads:
                added[number] = gate_value(gate, added) & mask(_NEIGHBOURS)
            self._values[number] |= added[number] << self._trials
        self._trials += _NEIGHBOURS
        self._by_value = dict(self._upright(gate_of(wire)) for wire in self._by_value.values())
