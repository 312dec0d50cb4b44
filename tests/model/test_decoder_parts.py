"""What the decoder's guarantees rest on, and a whole decoding would seldom show."""

from math import comb, log2

import numpy as np
import pytest

from dbac_model import design
from dbac_model.decoding.blind_spots import BlindSpot, confirmed
from dbac_model.decoding.chance import log2_ways
from dbac_model.decoding.patch import View
from dbac_model.decoding.scope import Scope
from dbac_model.decoding.states import best_fit
from dbac_model.decoding.votes import Ballot


def test_the_windows_that_vote_share_no_cell():
    weights = np.ones((30, 30))
    weights[:, :3] = weights[:, -3:] = 0  # the grid keeps three windows a row, where four fit
    corners = Ballot(Scope(design("1024x1024:6x6")), View(weights)).corners
    assert (corners % 6).any()
    covered = np.zeros((30, 30), int)
    for row, column in corners:
        covered[row : row + 6, column : column + 6] += 1
    assert covered.max() == 1


@pytest.mark.parametrize(("bits", "errors"), [(10, 2), (7, 3), (144, 20), (9, 0)])
def test_the_ways_to_be_wrong_are_a_sum_of_binomials(bits, errors):
    exact = sum(comb(bits, k) for k in range(errors + 1))
    assert log2_ways(bits, errors) == pytest.approx(log2(exact), abs=1e-9)


def test_a_nonlinear_register_is_run_back_from_a_clean_window():
    register = design("fsr:12:x1+x3*x7+x5+1", state="0x5a3")
    run = register.bits(200).copy()
    run[[1, 14, 27]] ^= 1
    fit = best_fit(register, run)
    assert (fit.errors, fit.register.state) == (3, register.state)


def test_a_short_stream_is_compared_at_every_bit_for_a_blind_spot():
    def bits_at(beat, bit):
        return ((beat & 1) ^ (beat == flaw)).astype(np.uint8)

    suspect = [(BlindSpot(True, 0), 1)]
    flaw = -1
    assert confirmed(suspect, bits_at, 1 << 16, 1)
    for flaw in range(1000, 1008):  # noqa: B007
        assert not confirmed(suspect, bits_at, 1 << 16, 1)
