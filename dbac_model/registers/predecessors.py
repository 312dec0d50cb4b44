"""Stepping a 2D register back: the columns in x1 from which it comes to a given state."""

from contextlib import suppress

import numpy as np

from ..factors.factor import Column
from ..ints import Ints, as_array, mask
from ..logic.budget import Deadline, OutOfReach
from ..logic.decide import counterexample
from ..logic.gates import Gates
from ..logic.trials import values_under
from ..logic.word import Word
from .fsr2d import Register2D

_TRIED_BITS = 14  # of a column whose values are all tried
_SOLVER_SECONDS = 2


def predecessors(register: Register2D, state: tuple[Column[int], ...]) -> list[Column[int]]:
    """All of them over a small factor, and else the one that a solver finds, if it does.

    A feedback in Python may branch, so none is known for it.

    >>> predecessors(design("fsr2d:3,2:2:c1^1,0"), (Column(0, 1), Column(1, 3)))
    [Column(cycle=0, shift=3)]
    """
    if not register.is_spelled:
        return []
    n, k = register.factor.n, register.factor.k

    def difference(word: Ints) -> Ints:
        cycle, shift = register.step([Column(word >> k, word & mask(k)), *state[:-1]])[-1]
        return (word & 0) | (cycle ^ state[-1].cycle) | (shift ^ state[-1].shift)

    words = []
    if n <= _TRIED_BITS:
        words = np.flatnonzero(as_array(difference(np.arange(1 << n))) == 0).tolist()
    else:
        gates = Gates()
        unknown = Word.input(gates, n)
        fits = unknown.word(difference(unknown)).at_least(1) ^ 1
        with suppress(OutOfReach):
            found = counterexample(gates, fits.low(1), Deadline(_SOLVER_SECONDS))
            if found is not None:
                words = values_under(gates, found, [unknown.low(n)])
    return [Column(word >> k, word & mask(k)) for word in words]
