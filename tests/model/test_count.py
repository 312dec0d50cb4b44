import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import count_windows
from dbac_model.ints import spell
from dbac_model.threads import on_two_cores, share
from dbac_model.verify import wordset
from judge import paper_example, windows


def test_the_papers_example_is_a_code():
    verdict = count_windows(paper_example(), (3, 3))
    assert (verdict.ok, verdict.windows, verdict.distinct) == (True, 512, 512)


@given(st.tuples(st.integers(0, 31), st.integers(0, 3), st.integers(0, 3)))
def test_one_flipped_cell_is_caught_and_named(cell):
    arrays = np.array(paper_example())
    arrays[cell] ^= 1
    verdict, seen = count_windows(arrays, (3, 3)), windows(arrays, 3, 3)
    assert not verdict.ok
    assert [spell(seen[place[:3]]) for place in set(verdict.places)] == [verdict.repeated] * 2
    assert verdict.missing not in {spell(window) for window in seen.reshape(-1, 3, 3)}


def test_a_missing_codeword_is_caught():
    verdict = count_windows(paper_example()[1:], (3, 3))
    assert (verdict.ok, verdict.distinct, verdict.repeated) == (False, 496, None)
    assert verdict.missing == "000/000/000"


@given(
    st.tuples(st.integers(1, 2), st.integers(9, 12), st.integers(9, 13)),
    st.sampled_from([(1, 2), (2, 3), (3, 3), (4, 3), (4, 5), (6, 7), (9, 8)]),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0.5, 0.05]),
)
def test_any_size_under_any_rules(shape, window, wrap, rotations, density):
    arrays = (np.random.default_rng(shape).random(shape) < density).astype(np.uint8)
    turned = (np.rot90(arrays, turn, (1, 2)) for turn in range(4 if rotations else 1))
    cut = windows if wrap else lambda cells, n, m: sliding_window_view(cells, (n, m), (1, 2))
    seen = [spell(each) for cells in turned for each in cut(cells, *window).reshape(-1, *window)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dbac_model.verify.windows._BLOCK", 48)
        patch.setattr(wordset, "_BYTE_BITS", 26 * (shape[2] % 2))
        missing = count_windows(arrays, window, wrap=wrap).missing
        verdict = count_windows(arrays, window, at_most_once=True, wrap=wrap, rotations=rotations)
    assert (verdict.windows, verdict.distinct) == (len(seen), len(set(seen)))
    assert verdict.ok == (len(seen) == len(set(seen)))
    assert len(set(verdict.places)) == 2 * (not verdict.ok)
    for q, r, c, turn in verdict.places:
        cells = windows(arrays, *window[:: -1 if turn % 180 else 1])[q, r, c]
        assert spell(np.rot90(cells, -turn // 90)) == verdict.repeated
    assert rotations or (
        missing not in seen and bool(missing) == (verdict.distinct < verdict.possible)
    )


def test_the_verdict_in_words():
    flat = np.zeros((1, 8, 8), np.uint8)
    assert str(count_windows(flat, (2, 2))).startswith("64 windows, 1 distinct of 16 possible")
    assert "1 distinct of 2^49 possible" in str(count_windows(flat, (7, 7)))


def test_the_first_missing_window_of_a_few_large_ones():
    row = np.zeros((1, 20), np.uint8)
    row[0, 10] = 1  # its windows are 0 and each single 1, so the least that is missing is 3
    assert count_windows(row, (1, 16)).missing == "11" + "0" * 14


def test_two_cores_do_each_item_once_and_pass_an_error_on():
    assert sorted(on_two_cores(abs, range(0, -500, -1))) == list(range(500))
    with pytest.raises(ZeroDivisionError):
        list(on_two_cores(lambda x: 1 // x, range(50)))


def test_shared_work_is_done_once_and_a_fault_on_the_other_thread_is_raised():
    done = []
    share(done.extend, range(5000))
    assert sorted(done) == list(range(5000))

    both_began = threading.Barrier(2)
    here = threading.current_thread()

    def fail_elsewhere(_):
        both_began.wait()
        if threading.current_thread() is not here:
            raise MemoryError

    with pytest.raises(MemoryError):
        share(fail_elsewhere, range(2))
