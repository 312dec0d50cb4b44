"""A ``Word`` computes what a Python int computes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import DbacError, limits
from dbac_model.ints import at_least, lookup, parity, pick, select
from dbac_model.logic.bulk import BulkBit
from dbac_model.logic.gates import Gates
from dbac_model.logic.network import Network

TABLE = np.array([5, 0, 7, 7, 1, 30, 2, 9])
OPERATORS = [
    lambda a, b: a + b,
    lambda a, b: a - b,
    lambda a, b: a * b,
    lambda a, b: a & b,
    lambda a, b: a | ~b,
    lambda a, b: a ^ -b,
    lambda a, b: a >> (b & 7),
    lambda a, b: (a + (b & 0)) << (b & 3),
    lambda a, b: (a % 7) + (b % 1) + (b // 4),
    lambda a, b: at_least(a, b),
    lambda a, b: select(a & 1, b, a),
    lambda a, b: select(a & 1, ~a, b & 1),
    lambda a, b: parity(a & 255) * b,
    lambda a, b: lookup(TABLE, (a + b) & 7),
    lambda a, b: pick([a, b, 3, a - 1], b),
]
FORMULAS = st.recursive(
    st.sampled_from("xy") | st.integers(-20, 20),
    lambda inner: st.tuples(st.sampled_from(OPERATORS), inner, inner),
    max_leaves=6,
)


def value(formula, x, y):
    if isinstance(formula, tuple):
        return formula[0](value(formula[1], x, y), value(formula[2], x, y))
    return {"x": x, "y": y}.get(formula, formula)


@given(st.lists(FORMULAS, min_size=4, max_size=4))
def test_any_formula_gives_the_same_as_gates(formulas):
    xs, ys = (values.ravel().tolist() for values in np.indices((16, 8)))
    for formula in formulas:
        network = Network.of(lambda x, y, f=formula: [value(f, x, y)], {"x": 4, "y": 3}, {"z": 20})
        expected = [value(formula, x, y) % 2**20 for x, y in zip(xs, ys, strict=True)]
        assert network.evaluate(x=xs, y=ys) == {"z": expected}


def test_every_mux_of_two_inputs_and_the_constants():
    gates = Gates()
    x, y = gates.input(), gates.input()
    truth = {0: 0b0000, 1: 0b1111, x: 0b1010, x ^ 1: 0b0101, y: 0b1100, y ^ 1: 0b0011}
    for flag, one, zero in ((a, b, c) for a in truth for b in truth for c in truth):
        network = Network(gates, {"xy": [x, y]}, {"z": [gates.mux(flag, one, zero)]})
        expected = (truth[flag] & truth[one]) | (~truth[flag] & truth[zero])
        assert network.evaluate(xy=range(4))["z"] == [(expected >> i) & 1 for i in range(4)]


def test_a_formula_cannot_branch():
    with pytest.raises(TypeError, match="cannot branch"):
        Network.of(lambda x: [1 if x else 0], {"x": 1}, {"y": 1})


def test_a_network_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "GATES", 64)
    with pytest.raises(DbacError, match="over 2\\^6 gates"):
        Network.of(lambda x: [x * x], {"x": 16}, {"y": 32})


@pytest.mark.parametrize("shapes", [((70, 1), (1, 3)), ((1, 5), (130, 1)), ((1, 1), (1, 1))])
def test_a_bit_in_bulk_is_the_formula_on_arrays(shapes):
    def formula(a, b):
        return [select(parity(a), (a + b) >> 6, ~(a & b) >> 2) & 1]

    rng = np.random.default_rng(0)
    a, b = (rng.integers(0, 256, shape) for shape in shapes)
    bit = BulkBit(Network.of(formula, {"a": 8, "b": 8}, {"bit": 1}), "bit")
    assert np.array_equal(bit(a=a, b=b), formula(a, b)[0])
