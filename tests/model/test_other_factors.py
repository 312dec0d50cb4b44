"""Factors of odd weight, and factors over larger alphabets."""

import sys

import numpy as np
import pytest

from dbac_model import DbacError, FactorGraph, alphabet_factor, odd_factor, perfect_factor
from judge import is_factor

# The cases that the paper's example lists as known.
KNOWN = [(n, 4) for n in (5, 6, 8, 12, 15)] + [(n, 5) for n in (*range(6, 15), 16, 21, 22, 24)]


def assert_odd(search, n, k):
    assert search.outcome == "found"
    assert (search.factor.n, search.factor.k) == (n, k)
    assert search.factor.complexity.odd
    if n <= 12:
        cycles = list(search.factor)
        assert is_factor(cycles, n)
        assert all(cycle.sum() % 2 for cycle in cycles)
        assert all(
            search.factor.locate(np.roll(c, 3)[:n]) == (i, 2**k - 3) for i, c in enumerate(cycles)
        )
    last = search.factor.cycle(search.factor.size - 1)
    assert last.sum() % 2
    assert search.factor.locate(np.roll(last, -5)[:n]) == (search.factor.size - 1, 5)


@pytest.mark.parametrize(("n", "k"), [*KNOWN, (28, 5), (31, 5), (4, 3), (9, 6), (60, 6)])
def test_the_papers_two_techniques(n, k):
    assert_odd(odd_factor(n, k, seconds=0), n, k)


@pytest.mark.long
@pytest.mark.parametrize(("n", "k"), [(7, 4), (9, 4), (10, 4), (23, 5)])
def test_the_solver_finds_open_cases(n, k):
    assert odd_factor(n, k, seconds=0).outcome == "not decided"
    assert_odd(odd_factor(n, k, seconds=600), n, k)


@pytest.mark.parametrize(("n", "k"), [(4, 4), (2, 2)])
def test_none_exists(n, k):
    assert odd_factor(n, k, seconds=600).outcome == "none exists"


@pytest.mark.slow
def test_running_out_of_time_is_not_a_proof():
    assert odd_factor(10, 4, seconds=1e-6).outcome == "not decided"
    assert odd_factor(15, 5).outcome == "not decided"


def test_a_missing_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(DbacError, match="'theory' extra"):
        FactorGraph(perfect_factor(3, 2), 2).to_networkx()


@pytest.mark.parametrize(
    ("n", "k", "a"),
    [
        (n, k, a)
        for a in (1, 2, 3, 4)
        for n in range(1, 10 // a + 1)
        for k in range(n.bit_length(), a * n + 1)
    ],
)
def test_every_small_factor_over_a_power_of_two(n, k, a):
    factor = alphabet_factor(n, k, 2**a)
    cycles = list(factor)
    assert is_factor(cycles, n, 2**a)
    assert {len(cycle) for cycle in cycles} == {2**k}
    assert factor.locate(np.roll(cycles[-1], 1)[:n]) == (factor.size - 1, 2**k - 1)
    if 3 <= n + 1 < 2**k:
        assert not any(cycle.sum() % 2**a for cycle in cycles)
