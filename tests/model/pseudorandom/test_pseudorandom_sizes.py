import hashlib
from itertools import islice

import numpy as np
import pytest

from dbac_model import DbacError, PseudorandomCode, Size, design, plan
from dbac_model.codes.pseudorandom.choice import Search, why_none
from dbac_model.codes.pseudorandom.sizes import possible_sizes
from judge import windows

POSSIBLE = [
    size for n in range(1, 17) for m in range(1, 16 // n + 1) for size in possible_sizes(n, m)
]


@pytest.fixture(scope="module")
def codes():
    return [design(str(size)) for size in POSSIBLE if not why_none(size)]


def numbers(arrays, n, m):
    """The window at each place, as a number."""
    found = np.zeros(arrays.shape, np.uint16)
    for i, j in np.ndindex(n, m):
        found |= np.roll(arrays, (-i, -j), (1, 2)).astype(np.uint16) << (i * m + j)
    return found


def fault(arrays, n, m):
    """Which property fails.

    With each window once, shift-and-add holds for all shifts of all arrays exactly when the windows
    one step down and one step right are linear functions of a window.
    """
    here = numbers(arrays, n, m)
    counts = np.bincount(here.ravel(), minlength=1 << (n * m))
    if counts[0] or (counts[1:] != 1).any():
        return "count"
    for axis in 1, 2:
        following = np.zeros(1 << (n * m), np.uint16)
        following[here] = np.roll(here, -1, axis)
        for low in (1 << bit for bit in range(n * m)):
            if not np.array_equal(following[low : 2 * low], following[:low] ^ following[low]):
                return "shift and add"
    return None


@pytest.mark.long
def test_every_small_size_is_a_code_with_the_shift_and_add_property(codes):
    assert [code for code in codes if fault(code.arrays(), *code.window)] == []
    assert len(codes) == 716
    assert sum(min(code.window) > 1 for code in codes) == 388
    assert sum(min(size.n, size.m) > 1 for size in POSSIBLE) == 484


def test_shifted_codewords_add_up_to_a_shifted_codeword():
    code = design("13x45:3x4")
    for q, row, column in (0, 0, 1), (3, 12, 0), (6, 5, 31):
        total = code.codeword(0) ^ code.tile(q, row, column, 13, 45)
        assert np.array_equal(code.tile(*code.locate(total[:3, :4]), 13, 45), total)


def test_planted_faults_are_seen():
    arrays = design("13x45:3x4").arrays()
    arrays[2, 3, 4] ^= 1
    assert fault(arrays, 3, 4) == "count"
    # A de Bruijn sequence with one zero taken out has each nonzero window, but is not linear.
    shortened = np.array([[list(map(int, "000111101100101"))]])
    assert windows(shortened, 1, 4).any(axis=(3, 4)).all()
    assert fault(shortened, 1, 4) == "shift and add"


@pytest.mark.slow
def test_a_refused_size_has_no_polynomial_at_all():
    def works(size, polynomial):
        try:
            return bool(PseudorandomCode(size, polynomial))
        except DbacError:
            return False

    refused = [size for size in POSSIBLE if size.n * size.m <= 12 and why_none(size)]
    for size in refused:
        if size.rows < size.columns:
            search = Search(size)  # it knows nothing of the conditions
            assert not any(search) and search.is_complete
        if (bits := size.n * size.m) <= 8:
            assert not any(works(size, h) for h in range((1 << bits) + 1, 2 << bits, 2))
    assert len(refused) > 50


def test_the_choice_has_the_farthest_patches_of_its_candidates():
    def distance(code):
        flat = np.pad(code.arrays(), ((0, 0), (0, 11), (0, 11)), "wrap").astype(int)
        patches = (np.lib.stride_tricks.sliding_window_view(flat, (k, k), (1, 2)) for k in (8, 12))
        return sum(each[:, :13, :45].sum((3, 4)).min() for each in patches)

    size = Size(13, 45, 3, 4)
    found = [distance(PseudorandomCode(size, h)) for h in islice(Search(size), 16)]
    assert distance(design(str(size))) == max(found) > min(found)


@pytest.mark.slow
def test_the_map_from_sizes_to_recipes_is_pinned(codes):
    """A released size keeps its polynomial for good. Never change these; only add."""
    text = "".join(f"{code.recipe}\n" for code in codes)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "9ed2fa52c4d2ce4b"
    larger = {
        (1801, 18631, 5, 5): 0x2B33F29,
        (256595, 267813, 6, 6): 0x14BCA882F1,
        (1095, 2071, 6, 6): 0x1E9453B09D,
        (3570783445, 5166021507, 8, 8): 0x1FF9569ABD69F5FEB,
        (15, 17, 8, 8): 0x175E9197CD9B7BA59,
        (1023, 1025, 5, 8): 0x1A1E9FC4E27,
    }
    for size, polynomial in larger.items():
        assert plan(size) == f"{Size(*size)}@pseudorandom:{polynomial:#x}"
