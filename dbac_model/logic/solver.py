"""``Solver``: CaDiCaL, asked about the wires of a network."""

from collections.abc import Sequence

from .budget import Deadline
from .cadical import Cadical
from .gates import Gates, Wire
from .trials import Assignment

_CONFLICTS = 5000  # between two looks at the clock, and at Ctrl-C


class Solver:
    """It learns of a gate when a question first depends on it. The network may grow meanwhile.

    >>> gates = Gates()
    >>> a, b = gates.input(), gates.input()
    >>> solver = Solver(gates, Deadline(60))
    >>> solver.possible([gates.xor(a, b), a]), solver.assignment() == {a}
    (True, True)
    >>> solver.possible([gates.xor(a, b), gates.both(a, b)])
    False
    """

    def __init__(self, gates: Gates, deadline: Deadline) -> None:
        self.gates = gates
        self.deadline = deadline
        self._sat = Cadical()
        self._inputs: list[Wire] = []
        # Each gate's variable, by the gate's number. Gate 0 is the constant 0.
        self._variables = {0: 1}
        self._sat.add([-1])

    def require(self, wire: Wire) -> None:
        """From now on the wire is 1."""
        self._sat.add(self._literals([wire]))

    def possible(self, wires: Sequence[Wire], conflicts: int | None = None) -> bool | None:
        """Whether all these wires can be 1 at once. None if so many conflicts do not tell."""
        assumptions = self._literals(wires)
        while True:
            self.deadline.check()
            turn = _CONFLICTS if conflicts is None else min(conflicts, _CONFLICTS)
            answer = self._sat.solve(conflicts=turn, assumptions=assumptions)
            if answer is not None:
                return answer
            if conflicts is not None:
                conflicts -= turn
                if conflicts <= 0:
                    return None

    def assignment(self) -> Assignment:
        """How the last question was possible: the inputs that are 1."""
        model = self._sat.model()
        ones = []
        for wire in self._inputs:
            variable = self._literal(wire)
            # The model ends at the last variable that the solver has seen.
            if variable <= len(model) and model[variable - 1] > 0:
                ones.append(wire)
        return frozenset(ones)

    def _literals(self, wires: Sequence[Wire]) -> list[int]:
        """The wires' literals, once the solver knows every gate that they depend on."""
        new = []
        pending = [wire >> 1 for wire in wires]
        while pending:
            number = pending.pop()
            if number not in self._variables:
                self._variables[number] = len(self._variables) + 1
                new.append(number)
                pending += [wire >> 1 for wire in self.gates.gates[number].reads]
        for number in new:
            self._define(number)
        return [self._literal(wire) for wire in wires]

    def _literal(self, wire: Wire) -> int:
        variable = self._variables[wire >> 1]
        is_inverted = wire & 1
        return -variable if is_inverted else variable

    def _define(self, number: int) -> None:
        """Add the clauses that tie a gate's variable to those of its operands."""
        gate = self.gates.gates[number]
        if not gate.reads:
            self._inputs.append(2 * number)
            return
        out = self._variables[number]
        reads = [self._literal(wire) for wire in gate.reads]
        if gate.kind == "and":
            a, b = reads
            clauses = [[a, -out], [b, -out], [-a, -b, out]]
        elif gate.kind == "xor":
            a, b = reads
            clauses = _choice(out, a, -b, b)
        else:
            clauses = _choice(out, *reads)
        for clause in clauses:
            self._sat.add(clause)


def _choice(out: int, flag: int, one: int, zero: int) -> list[list[int]]:
    """The clauses of ``out = one if flag else zero``."""
    return [[-flag, -one, out], [-flag, one, -out], [flag, -zero, out], [flag, zero, -out]]
