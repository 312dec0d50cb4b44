"""Each row of the paper's three tables, counted in full for sizes up to 2^20 windows."""

from itertools import product

import pytest

from dbac_model import column_family, design, joined_family, lift, widened_family
from judge import assert_round_trips, is_code

BITS = 20


def factors(m):
    """Every (n, k) with k <= n < 2^k whose windows of m columns are few enough."""
    return [(n, k) for n in range(1, BITS // m + 1) for k in range(n.bit_length(), n + 1)]


def check(code, k, t, n, m):
    assert (code.shape, code.size) == ((2**k, 2**t, n, m), 2 ** (n * m - k - t))
    assert is_code(code.arrays(), n, m)
    assert_round_trips(code, 4)


CSR = [(k, t, n) for t in (2, 3) for n, k in factors(2**t - 1) if k <= t and k < n]
JOINED = [
    (k, t, n, ell)
    for ell in (1, 2)
    for n, k in factors(2**ell)
    if k < n
    for t in range(ell + 1, n * 2**ell - k + 1)
]
COLUMNS = [(k, t, n) for n, k in factors(1) for t in range(1, n - k + 1)]
SHIFTS = [
    (n, t, m)
    for n in range(2, 7)
    for m in range(2, BITS // n)
    for t in range((m + 1).bit_length(), n * m + 1)
]
WIDENED = [
    (k, s, n, t, j) for k, s, n, t in JOINED for j in range(1, 2**t) if n * (2**t + j) <= BITS
]


@pytest.mark.parametrize(("k", "t", "n"), CSR)
def test_table_1_construction_1(k, t, n):
    check(design(f"{2**k}x{2**t}:{n}x{2**t - 1}@csr"), k, t, n, 2**t - 1)


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize(("k", "t", "n", "ell"), JOINED)
def test_tables_1_and_3_joined_ccr(k, t, n, ell):
    check(joined_family(k=k, t=t, n=n, ell=ell), k, t, n, 2**ell)


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize(("k", "t", "n"), COLUMNS)
def test_tables_1_and_3_construction_3(k, t, n):
    check(column_family(k=k, t=t, n=n), k, t, n, 1)


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize(("n", "t", "m"), SHIFTS)
def test_table_1_construction_4(n, t, m):
    check(design(f"{2**n}x{2**t}:{n}x{m + 1}@shifts"), n, t, n, m + 1)


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(("k", "s", "n", "t", "j"), WIDENED)
def test_table_3_widened_windows(k, s, n, t, j):
    check(widened_family(k=k, s=s, n=n, t=t, j=j), k, s, n, 2**t + j)


def parents(odd):
    """Every direct code of that column weight whose lift has few enough windows."""
    for m in range(2, 7):
        for (n, k), t in product(factors(m), range(m.bit_length(), BITS)):
            if n < 2 or (n + 1) * m > BITS or k + t > n * m or (n == 2**k - 1) != odd:
                continue
            if k < n:
                yield f"{2**k}x{2 ** m.bit_length()}:{n}x{m}@linear+join:{t - m.bit_length()}", t, m
            elif m > 2:
                yield f"{2**k}x{2**t}:{n}x{m}@shifts", t, m


# The parent's columns are odd; its t and m; the doublings of the height and of the width.
TABLE_2 = {
    "lift-debruijn": (False, lambda t, m: t == m, lambda m: 0),
    "lift-factor": (False, lambda t, m: t <= m, lambda m: 0),
    "lift-wide": (False, lambda t, m: True, lambda m: m),
    "lift-half": (False, lambda t, m: m >= 3, lambda m: m - 1),
    "lift-odd": (True, lambda t, m: m >= 3 and t < m, lambda m: 0),
    "lift-odd-wide": (True, lambda t, m: m >= 3, lambda m: m - 1),
}


@pytest.mark.sweep(every=21)
@pytest.mark.parametrize(
    ("name", "recipe"),
    [
        (name, recipe)
        for name, (odd, applies, _) in TABLE_2.items()
        for recipe, t, m in parents(odd)
        if applies(t, m)
    ],
)
def test_table_2(name, recipe):
    parent, (odd, _, widening) = design(recipe), TABLE_2[name]
    k, t, (n, m) = parent.shape.k, parent.shape.t, parent.window
    check(lift(parent, name), k + odd, t + widening(m), n + 1, m)
