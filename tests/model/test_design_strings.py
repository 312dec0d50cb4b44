import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import DbacError, Size, design


@pytest.mark.parametrize(
    "text", ["4x4:3x3", "(4,4;3,3)", " 4 × 4 : 3X3 @ CSR ", "(4, 4; 3, 3)@csr"]
)
def test_spellings(text):
    assert design(text).recipe == "4x4:3x3@csr"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4x4:4x3", "more rows than the window.*Nearest possible: 8x4:4x3"),
        ("6x4:3x3", "6 rows is no power of two.*8x4:3x3"),
        ("64x64:3x3", "outnumber"),
        ("0x4:3x3", "at least 1"),
        ("4x8:3x3@csr", "one column more"),
        ("8x4:5x3@csr", "as many columns as rows"),
        ("8x8:3x4@ccr", "several cycles"),
        ("4x4:3x3@scr", "unknown construction"),
        ("4x4:3x3@csr+lifft", "did you mean lift"),
        ("4x4:3x3@csr+lift:2", "only join takes a count"),
        ("1 6x4:3x3", "cannot read"),
        ("ccr:0", "from 1 to"),
        ("nlfsr:4", "unknown register"),
        ("fsr:4", "needs a feedback"),
        ("", "cannot read the design"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(DbacError, match=cause):
        design(text)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("ccr:4", {"state": "01"}, "4 bits"),
        ("ccr:4", {"factor": ["01"]}, "no perfect factor"),
        ("4x4:3x3", {"state": "01"}, "only a 1D register"),
        ("8x4:4x2@ccr", {"factor": ["0001", "0111"]}, "needs a PF.4,3"),
    ],
)
def test_options_that_do_not_fit(text, options, cause):
    with pytest.raises(DbacError, match=cause):
        design(text, **options)


@given(st.tuples(st.integers(1, 5000), st.integers(1, 5000), st.integers(1, 9), st.integers(1, 9)))
def test_every_size_has_possible_neighbours(sides):
    neighbours = Size(*sides).neighbours()
    assert neighbours
    assert not any(size.obstacle() for size in neighbours)


def test_a_pseudo_random_polynomial_may_be_octal():
    assert design("3x5:2x2@pseudorandom:0o23") == design("3x5:2x2@pseudorandom:0x13")
