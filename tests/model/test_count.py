import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import count_windows
from dbac_model.ints import spell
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
    assert [spell(seen[place]) for place in set(verdict.places)] == [verdict.repeated] * 2
    assert verdict.missing not in {spell(window) for window in seen.reshape(-1, 3, 3)}


def test_a_missing_codeword_is_caught():
    verdict = count_windows(paper_example()[1:], (3, 3))
    assert (verdict.ok, verdict.distinct, verdict.repeated) == (False, 496, None)
    assert verdict.missing == "000/000/000"
