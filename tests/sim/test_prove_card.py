"""``output`` of the card's generator and of rasters with wide pixels, with planted faults."""

import pytest

from dbac_hdl import Raster, generator
from dbac_hdl.parts.counter import Counter
from dbac_model.cards import sequence
from dbac_model.linear.matrices import Matrix
from faults import Tampered, tampered

pytestmark = pytest.mark.slow

FULL_HD = "card:1920x1080"


@pytest.mark.parametrize(
    "words",
    [
        FULL_HD,
        pytest.param("card:11x8:gray10 --width 3 --aresetn", marks=pytest.mark.long),
        "7x9:3x2 --raster --pixel rgb565 --width 2 --msb-first",
        pytest.param("4x4:2x2 --raster --pixel gray8 --width 3", marks=pytest.mark.long),
        pytest.param("card:7680x4320:rgb121212 --width 7 --order rbg", marks=pytest.mark.long),
        pytest.param("card:8x8:gray8 --width 8", marks=pytest.mark.long),
    ],
)
def test_output_is_proved(dbac, words):
    done = dbac("prove", *words.split(), "--strict", "--json")
    assert done.status == 0, done.out
    assert {"holds", "output", "reset"} <= {proof["name"] for proof in done.json["proofs"]}


@pytest.mark.long
def test_a_frame_that_is_a_line_short(prove_faulty):
    def hardware():
        core = generator(FULL_HD)
        core.scan.row = Counter(1079)
        return core

    assert "counter scan.row" in prove_faulty(FULL_HD, hardware)["output"]["detail"]


def test_a_pixel_that_is_wrong_in_one_late_frame(prove_faulty):
    def hardware():
        core = Tampered(FULL_HD, None)
        is_late = core.inner.scan.frame == sequence.NEXT_FRAME.jump(1, 200_000)
        core.fault = lambda port, inner: port.payload.data.eq(inner.payload.data ^ is_late)
        return core

    proofs = prove_faulty(FULL_HD, hardware)
    assert proofs["output"]["outcome"] == "refuted"


def test_a_wrong_step_that_the_proof_is_told_of_too(prove_faulty, monkeypatch):
    monkeypatch.setattr(sequence, "NEXT_FRAME", Matrix(sequence.NEXT_FRAME.squared.columns))
    assert "do not follow the card's frames" in prove_faulty(FULL_HD)["output"]["detail"]


@pytest.mark.long
def test_one_bit_of_a_wide_pixel_that_differs(prove_faulty):
    def fault(core):
        is_late = core.inner.line_start == 1
        return core.stream.payload.data[3].eq(core.inner.stream.payload.data ^ is_late)

    def hardware():
        return tampered(generator("255x257:4x4", raster=Raster(pixel="gray8")), fault)

    proofs = prove_faulty("255x257:4x4 --raster --pixel gray8", hardware)
    assert proofs["output"]["outcome"] == "refuted"
