import pytest

from dbac_model import odd_certificate_fault
from judge import is_factor


def cycles(text):
    return [[int(x) for x in (line.split() if " " in line else line)] for line in text.splitlines()]


def test_a_factor_feeds_a_construction(dbac):
    assert is_factor(cycles(dbac("factor", 6, 4, "--weight", "even").out), 6)
    assert dbac("factor", 4, 3, "--paired", "-o", "f.txt").status == 0
    assert dbac("simulate", "8x4:4x2@ccr", "--factor", "f.txt").status == 0


def test_a_larger_alphabet(dbac):
    assert is_factor(cycles(dbac("factor", 2, 3, "--alphabet", 16).out), 2, 16)


@pytest.mark.long
@pytest.mark.slow
def test_the_three_outcomes(dbac):
    found = dbac("factor", 7, 4, "--weight", "odd", "--json")
    assert (found.status, found.json["outcome"], len(found.json["cycles"])) == (0, "found", 8)
    none = dbac("factor", 14, 4, "--weight", "odd", "--json")
    assert (none.status, none.json["outcome"]) == (1, "none exists")
    assert dbac("factor", 10, 4, "--weight", "odd", "--time-limit", 1e-6).refused("not decided")
    assert dbac("factor", 7, 3, "--weight", "even").status == 1


def test_refusals(dbac):
    assert dbac("factor", 8, 3).refused("k from 4 to 8")
    assert dbac("factor", 2, 2, "--alphabet", 6).refused("power of two")
    assert dbac("factor", 40, 6).refused("--index")
    assert len(dbac("factor", 40, 6, "--index", 12345).out) == 65


@pytest.mark.slow
def test_none_exists_says_what_it_rests_on(dbac):
    assert "0000000000000001" in dbac("factor", 14, 4, "--weight", "odd").err
    facts = dbac("factor", 13, 4, "--weight", "odd", "--json").json
    assert "an independent checker accepted" in facts["reason"]
    assert odd_certificate_fault(13, 4, facts["certificate"]) is None
