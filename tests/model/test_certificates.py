"""Certificates that no factor of odd weight exists, and their checker."""

import ast
import inspect
import math
import random

import pytest

from dbac_model import DbacError, odd_certificate_fault, odd_factor
from dbac_model.factors import certificate, odd
from dbac_model.factors.refute import refute_odd_factor
from marks import long


@pytest.fixture(scope="module")
def cases():
    return refute_odd_factor(13, 4, math.inf)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "count"), [long(11, 91_912), (13, 6), (14, 1)])
def test_the_open_cases_with_no_factor(n, count):
    search = odd_factor(n, 4, seconds=600)
    assert (search.outcome, len(search.certificate)) == ("none exists", count)
    assert odd_certificate_fault(n, 4, search.certificate) is None


@pytest.mark.parametrize("k", range(3, 9))
def test_two_below_the_length_needs_no_solver(k):
    n = 2**k - 2
    search = odd_factor(n, k, seconds=0)
    assert (search.outcome, search.certificate) == ("none exists", ("0" * n,))
    holders = [c for tail in ("00", "01", "10", "11") if (c := "0" * n + tail).count("1") % 2]
    assert all("0" * (n + 1) in cycle + cycle for cycle in holders)


@pytest.mark.slow
def test_planted_faults_are_caught(cases):
    assert odd_certificate_fault(13, 4, cases) is None
    for i in range(len(cases)):
        assert odd_certificate_fault(13, 4, cases[:i] + cases[i + 1 :])
        assert odd_certificate_fault(13, 4, (*cases[:i], "0110100110110", *cases[i + 1 :]))
    assert "no branch" in odd_certificate_fault(13, 4, [*cases, cases[0]])
    assert "already holds" in odd_certificate_fault(13, 4, [cases[0], cases[0]])
    assert "empty" in odd_certificate_fault(13, 4, [])
    for word in "0" * 12, "0" * 6 + "2" + "0" * 6, 0:
        assert "not a tuple of 13 bits" in odd_certificate_fault(13, 4, [word])


@pytest.mark.parametrize(("n", "k"), [(3, 2), (4, 3), (7, 3), (5, 4)])
def test_no_certificate_passes_where_a_factor_exists(n, k):
    """Grow one at random, keeping each case that the checker takes. Some branch stays open."""
    assert odd_factor(n, k, seconds=0).outcome == "found"
    assert refute_odd_factor(n, k, math.inf) is None
    rng, grown = random.Random(n), []
    for _ in range(100 if k == 3 else 8):
        longer = [*grown, format(rng.getrandbits(n), f"0{n}b")]
        fault = odd_certificate_fault(n, k, longer)
        assert fault
        grown = longer if "ends with" in fault else grown


def test_the_checker_shares_no_code_with_the_searches():
    nodes = ast.walk(ast.parse(inspect.getsource(certificate)))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
    names = {alias.name for node in imports for alias in node.names}
    assert names == {"limits", "DbacError", "checked_int"}


def test_the_verdict_follows_the_checker(monkeypatch, cases):
    monkeypatch.setattr(odd, "search_odd_factor", lambda *_: [])
    monkeypatch.setattr(odd, "refute_odd_factor", lambda *_: cases[:-1])
    search = odd_factor(13, 4)
    assert (search.outcome, search.certificate) == ("not decided", None)
    assert "rejects" in search.reason


def test_with_no_time_for_a_certificate_the_verdict_names_the_solver(monkeypatch):
    monkeypatch.setattr(odd, "search_odd_factor", lambda *_: [])
    search = odd_factor(11, 4, seconds=1e-6)
    assert (search.outcome, search.certificate) == ("none exists", None)
    assert "solver's word alone" in search.reason


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((16, 4, []), "k must be from 5"),
        ((15, 5, []), "at most 12"),
        ((14, 4, "0" * 14), "a list of tuples"),
        ((14, 4, None), "a list of tuples"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(DbacError, match=cause):
        odd_certificate_fault(*arguments)
