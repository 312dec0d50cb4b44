"""Whether a 2D register is nonsingular, by a solver.

Two states with one successor agree in x2 ... xm, once they are moved to the same height. So the
question is whether two different columns in x1 can give the same feedback. It is posed once for
each bit at which they may first differ. Below that bit their sums share their gates.
"""

from ..factors.factor import Column
from ..ints import mask
from ..logic.budget import CheckFailed, Deadline
from ..logic.decide import counterexample
from ..logic.gates import Gates
from ..logic.trials import values_under
from ..logic.word import Word
from .fsr2d import Register2D
from .graph import FactorGraph, StateDiagram, Vertex


def sharing_a_successor(register: Register2D, deadline: Deadline) -> tuple[Vertex, Vertex] | None:
    """Two such states, or None once it is proved that there are none. It may be ``OutOfReach``."""
    n = register.factor.n
    gates = Gates()
    one, *rest = [Word.input(gates, n) for _ in range(register.span)]
    free = Word.input(gates, n)
    fed = _fed(register, [one, *rest])
    for bit in range(n):
        other = ((one ^ (1 << bit)) & mask(bit + 1)) | (free & ~mask(bit + 1))
        same = (fed ^ _fed(register, [other, *rest])).at_least(1) ^ 1
        found = counterexample(gates, same.low(1), deadline)
        if found is not None:
            words = [one, other, *rest]
            numbers = values_under(gates, found, [word.low(n) for word in words])
            return _confirmed(register, numbers)
    return None


def _fed(register: Register2D, words: list[Word]) -> Word:
    """The new column. A word has its cycle in the low bits, and its shift above."""
    low = register.factor.n - register.factor.k
    cycle, shift = register.step([Column(word & mask(low), word >> low) for word in words])[-1]
    return words[0].word((shift << low) | cycle)


def _confirmed(register: Register2D, words: list[int]) -> tuple[Vertex, Vertex]:
    """The two states, once plain steps agree with the solver."""
    low = register.factor.n - register.factor.k
    first, second, *rest = [(word & mask(low), word >> low) for word in words]
    graph = FactorGraph(register.factor, register.span)
    one = graph.vertex([first, *rest])
    other = graph.vertex([second, *rest])
    successor = StateDiagram(register).successor
    if one == other or successor(one) != successor(other):
        raise CheckFailed("the solver's two states do not share a successor")
    return one, other
