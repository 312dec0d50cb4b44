"""The proof that a code is a code, against the window count and against planted faults."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import Code, DbacError, Step, count_windows, design, prove_code
from dbac_model.codes.direct.csr import Csr
from dbac_model.codes.steps.lift import Lift
from dbac_model.factors.affine import perfect_factor
from dbac_model.logic.budget import CheckFailed, Deadline
from dbac_model.proofs import methods
from dbac_model.proofs.closed_form import closed_form
from dbac_model.proofs.counting import check_tuples
from dbac_model.proofs.differences import shared_window
from dbac_model.proofs.round_trip import Factor, check_factor
from dbac_model.recipes.networks import bit_network


def polynomial_of(code):
    return methods.polynomial_of(closed_form(code))


@dataclass(frozen=True, repr=False)
class Polynomial(Code):
    """A user's class, which tells nothing of how it was built. Its ``locate`` is of no use."""

    sides: object
    monomials: frozenset

    @property
    def shape(self):
        return self.sides

    @property
    def steps(self):
        return (Step("polynomial", self.shape, "a test"),)

    def _cells(self, codeword, row, column):
        place, cell = (((codeword << self.shape.k) | row) << self.shape.t) | column, 0
        for monomial in self.monomials:
            term = (place & 0) | 1
            for bit in range(monomial.bit_length()):
                term = term & (place >> bit) if (monomial >> bit) & 1 else term
            cell = cell ^ term
        return cell

    def _locate(self, window):
        return 0, 0, 0


def changed(text, monomials):
    code = design(text)
    return Polynomial(code.shape, polynomial_of(code) ^ frozenset(monomials))


def assert_refuted(code):
    proof = prove_code(code)
    one, other = proof.places
    assert (proof.outcome, proof.ok) == ("refuted", False)
    assert one != other
    assert np.array_equal(code.tile(*one, *code.window), code.tile(*other, *code.window))
    return proof


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("4096x8192:5x5", "polynomial"),
        ("262144x262144:6x6", "polynomial"),
        ("1024x1024:6x6", "polynomial"),
        ("4x4:3x3@csr", "parts"),
        ("8x8:5x7@csr", "parts"),
        ("16x16:8x8@ccr", "parts"),
        ("4x8:3x4@ccr+join:3+transpose", "parts"),
        ("4x4:3x3@csr+lift-odd+lift-half", "parts"),
        ("8x16:3x3@shifts", "parts"),
    ],
)
def test_codes_are_proved(text, method):
    proof = prove_code(text)
    assert (proof.ok, proof.method, proof.places) == (True, method, ())


def test_the_polynomials_have_the_lengths_of_an_independent_expansion():
    lengths = {"256x256:4x4": 42, "4096x8192:5x5": 45, "262144x262144:6x6": 73}
    assert {text: len(polynomial_of(design(text))) for text in lengths} == lengths


@given(st.sampled_from(["16x32:3x3", "8x16:3x3", "64x64:3x4", "32x64:4x3"]), st.data())
def test_the_proof_agrees_with_the_count_on_changed_codes(text, data):
    code = design(text)
    present = st.sampled_from(sorted(polynomial_of(code)))
    anything = st.integers(0, code.size * code.rows * code.columns - 1)
    low = st.integers(0, 3)
    code = changed(text, data.draw(st.sets(present | anything | low, min_size=1, max_size=2)))
    arrays = code.arrays()
    twins = shared_window(polynomial_of(code), code.shape, Deadline(600))
    assert count_windows(arrays, code.window).ok == (twins is None)
    if twins:
        places = (np.unravel_index(number, arrays.shape) for number in twins)
        assert np.array_equal(*(code.tile(*place, *code.window) for place in places))


@pytest.mark.slow
def test_a_dropped_monomial_is_refuted_where_no_count_could():
    text = "262144x262144:6x6"
    proof = assert_refuted(changed(text, [max(polynomial_of(design(text)))]))
    assert proof.method == "polynomial"
    assert f"{proof.window} is at codeword 0, row {proof.places[0].row}," in str(proof)


@pytest.mark.slow
def test_a_fault_in_one_cell_of_68_billion_is_found():
    assert_refuted(changed("262144x262144:6x6", [(1 << 36) - 1]))


class WithoutIndicators(Lift):
    def _cells(self, codeword, row, column):
        return self.parent._integral(1, 0).cells(codeword >> self.indicators.children, row, column)


@pytest.mark.parametrize("text", ["1024x1024:6x6+lift", "8x8:5x7@csr+lift"])
def test_a_lift_without_its_indicator_row_is_refuted(text):
    sound = design(text)
    assert_refuted(WithoutIndicators(sound.parent, sound.name, sound.indicators))


class NeverShifted(Csr):
    def _column(self, codeword, column):
        found = super()._column(codeword, column)
        return found._replace(shift=found.shift & 3)


def test_a_register_code_that_drops_a_bit_of_its_shifts_is_refuted():
    sound = design("8x8:5x7@csr")
    assert assert_refuted(NeverShifted(sound.base, sound.factor)).method == "parts"


class Lost(Csr):
    def _place_of(self, columns):
        codeword, row, column = super()._place_of(columns)
        return codeword, row ^ 1, column


def test_a_faulty_locator_neither_refutes_the_code_nor_gives_way_to_a_count():
    sound = design("4x4:3x3@csr")
    proof = prove_code(Lost(sound.base, sound.factor))
    assert (proof.outcome, proof.failed) == ("undecided", True)
    assert str(proof).startswith("a check failed: the round trip through the locator")


@pytest.mark.parametrize("check", [check_tuples, check_factor])
def test_a_factor_with_a_cycle_twice_fails_both_of_its_checks(check):
    sound = perfect_factor(7, 4)
    faulty = replace(sound, degrees=(sound.degrees[0],) * len(sound.degrees))
    check(Factor(sound, bit_network(sound)), Deadline(60))
    with pytest.raises(CheckFailed, match="its factor"):
        check(Factor(faulty, bit_network(faulty)), Deadline(60))


class TwoFaced(Polynomial):
    def tiles(self, *region):
        return super().tiles(*region) & 0


def test_a_formula_that_tile_does_not_follow_proves_nothing():
    code = changed("16x32:3x3", [])
    proof = assert_refuted(TwoFaced(code.sides, code.monomials))
    assert proof.reason.startswith("tile differs from its gates at codeword 0")


@pytest.mark.slow
def test_a_join_by_matching_is_proved_from_its_cells():
    assert prove_code("4x4:3x3@csr+lift-odd+join:2").ok


def test_running_out_of_time_is_no_verdict():
    proof = prove_code("1024x8:60x1", seconds=0.05)
    assert (proof.outcome, proof.ok, proof.reason) == ("undecided", False, "it takes over 0.05 s")
    assert not proof.failed


def test_a_register_is_refused():
    with pytest.raises(DbacError, match="only a code"):
        prove_code("prbs7")


@pytest.mark.slow
def test_verify_design(dbac):
    done = dbac("verify", "--design", "4096x8192:5x5")
    assert done.status == 0
    assert done.out.startswith("proved: no two places share a 5x5 window\nby a SAT solver")
    assert done.out.splitlines()[-1].startswith("not covered: ")
    slow = dbac("verify", "--design", "1024x8:60x1", "--time-limit", 0.01, "--json")
    assert (slow.status, slow.json["ok"], slow.json["outcome"]) == (2, False, "undecided")


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ([], "FILE"),
        (["a.txt"], "--window"),
        (["a.txt", "--design", "4x4:2x2"], "no file"),
        (["--design", "4x4:2x2", "--no-wrap"], "no flag"),
        (["a.txt", "--window", "2x2", "--time-limit", "1"], "goes with --design"),
        (["--design", "prbs7"], "for a code"),
        (["--design", "4x4:2x2", "--time-limit", "0"], "positive"),
    ],
)
def test_verify_refuses_mixed_requests(dbac, words, phrase):
    assert dbac("verify", *words).refused(phrase)
