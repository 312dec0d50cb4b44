"""Each method of deciding that wires are 0, against trying every input."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model.ints import tree
from dbac_model.logic import decide
from dbac_model.logic.budget import Deadline
from dbac_model.logic.gates import Gates
from dbac_model.logic.trials import values_under
from dbac_model.logic.word import Word

# Settings under which one method after another has to give the answer.
METHODS = {
    "table": {"TRIALS": 0, "_TABLE_INPUTS": 3},
    "polynomials": {"TRIALS": 0, "_TABLE_BITS": 0},
    "sweeping": {"TRIALS": 0, "_TABLE_BITS": 0, "_MONOMIALS": 0},
}


def counterexample(method, gates, wires):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in METHODS[method].items():
            patch.setattr(decide, name, value)
        return decide.counterexample(gates, wires, Deadline(60))


@pytest.mark.parametrize("method", METHODS)
@given(seed=st.integers())
def test_random_networks(method, seed):
    rng, gates = random.Random(seed), Gates()
    inputs = [gates.input() for _ in range(5)]
    wires = list(inputs)
    for _ in range(30):
        gate, count = rng.choice([(gates.both, 2), (gates.xor, 2), (gates.mux, 3)])
        wires.append(gate(*(rng.choice(wires) ^ rng.getrandbits(1) for _ in range(count))))
    wire = tree(gates.both, rng.sample(wires[-12:], 3))
    every = (frozenset(x for i, x in enumerate(inputs) if (n >> i) & 1) for n in range(32))
    hits = [ones for ones in every if values_under(gates, ones, [[wire]]) == [1]]
    found = counterexample(method, gates, [wire])
    assert found in hits if hits else found is None


@pytest.mark.parametrize("planted", [False, True])
def test_sweeping_tells_sums_apart_that_differ_once_in_2_to_the_48(planted):
    gates = Gates()
    a, b, c = (Word.input(gates, 16) for _ in range(3))
    needle = ~((a ^ 0x1234) | (b ^ 0xBEEF) | (c ^ 7)).at_least(1) & planted
    faults = (((a + b) + c) ^ (a + (b + c)) ^ needle).low(18)
    found = counterexample("sweeping", gates, faults)
    values = found and values_under(gates, found, [x.wires for x in (a, b, c)])
    assert values == ([0x1234, 0xBEEF, 7] if planted else None)
