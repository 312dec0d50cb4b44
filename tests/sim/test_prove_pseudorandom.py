"""``code`` and ``output`` of pseudo-random codes, each with planted faults."""

import pytest

from dbac_hdl import Raster, generator
from dbac_model import design, prove_code
from dbac_model.codes.pseudorandom.code import PseudorandomCode
from dbac_model.linear.matrices import Matrix
from dbac_model.logic.budget import CheckFailed
from dbac_model.proofs.linear import check_algebra

pytestmark = pytest.mark.slow

LARGE = "256595x267813:6x6"


def fresh(text):
    code = design(text)
    return PseudorandomCode(code.sides, code.polynomial)


@pytest.mark.parametrize("text", ["7x9:3x2", "7x3:6x2", LARGE, "3570783445x5166021507:8x8"])
def test_code(text):
    proof = prove_code(text)
    assert (proof.ok, proof.method) == (True, "algebra")


def test_codewords_that_repeat_are_refuted():
    code = fresh("17x257:4x4")
    code.numbering.onward = code.numbering.onward.power(3)
    proof = prove_code(code)
    assert "does not reach every state" in proof.reason
    assert proof.outcome == "refuted"
    assert (code.tile(*proof.places[0], 4, 4) == code.tile(*proof.places[1], 4, 4)).all()


@pytest.mark.parametrize(
    ("part", "fault", "phrase"),
    [
        ("down", lambda fold: fold.down.power(5), "period 256595"),
        ("right", lambda fold: Matrix(fold.right.columns[::-1]), "commute"),
        ("window", lambda fold: Matrix([0, *fold.window.columns[1:]]), "locates a window"),
        ("form", lambda fold: 0, "independent"),
        ("window", lambda fold: fold.window @ fold.down, "locates a window"),
    ],
)
def test_a_faulty_matrix_is_never_proved(part, fault, phrase):
    code = fresh(LARGE)
    vars(code.fold)[part] = fault(code.fold)
    proof = prove_code(code)
    assert (proof.ok, proof.failed) == (False, True)
    with pytest.raises(CheckFailed, match=phrase):
        check_algebra(code)


@pytest.mark.sweep
@pytest.mark.parametrize(
    "words",
    [
        "13x45:3x4 --width 8",
        "7x3:6x2",
        f"{LARGE} --raster --region 5,7,1080,1920",
        "7x3:6x2 --raster --region 3,5,20,11 --cell 6 --width 4 --codewords 2:100",
    ],
)
def test_output(dbac, words):
    done = dbac("prove", *words.split(), "--property", "output", "--property", "reset", "--json")
    assert (done.status, [x["outcome"] for x in done.json["proofs"]]) == (0, ["proved"] * 2)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("raster", "part", "outcome"),
    [
        (None, "right", "refuted"),
        (Raster((0, 0, 200, 300)), "right", "refuted"),
        (Raster((0, 0, 200, 300)), "down", "undecided"),
    ],
)
def test_a_register_that_takes_two_steps_for_one(prove_faulty, raster, part, outcome):
    def hardware():
        made = generator("13x45:3x4", raster=raster)
        setattr(made.register, part, getattr(made.register, part).power(2))
        return made

    assert prove_faulty("13x45:3x4", hardware)["output"]["outcome"] == outcome


@pytest.mark.long
def test_a_raster_that_skips_codewords_is_not_proved(prove_faulty):
    def hardware():
        made = generator("13x45:3x4", raster=Raster(None, range(7)))
        made.corners.onward = made.corners.onward.power(2)
        return made

    proof = prove_faulty("13x45:3x4", hardware)["output"]
    assert (proof["outcome"], "corner" in proof["detail"]) == ("undecided", True)
