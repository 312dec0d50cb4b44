"""The public calls agree on what their subject is called, and on what ``hardware`` takes."""

import pytest

from dbac_hdl import Locator, Lookup, Raster, RasterLocator, checker, generator
from dbac_model import decode, decode_run, design, hardware_obstacle, prove_code
from dbac_sim import cross_check, cross_check_receiver, prove
from faults import Tampered

CODE = design("4x4:2x2")


@pytest.mark.parametrize(
    ("make", "released"),
    [(generator, "source"), (checker, "source"), (Lookup, "code"), (Locator, "code")],
)
def test_a_core_takes_its_design_by_either_name(make, released):
    assert make(design=CODE).design == make(**{released: CODE}).design == CODE
    with pytest.raises(TypeError, match="not both"):
        make(design=CODE, **{released: CODE})


def test_the_other_calls_take_design_or_hardware():
    assert RasterLocator(design=CODE, raster=Raster()).design == CODE
    assert prove_code(design=CODE).ok
    assert hardware_obstacle(design=CODE) is None
    assert decode(design=CODE, patch=CODE.tile(0, 1, 2, 2, 2)).match.column == 2
    prbs = design("prbs7")
    assert decode_run(design=prbs, bits=prbs.bits(60)) == decode_run(prbs, prbs.bits(60))
    assert cross_check_receiver(hardware=Lookup(CODE)).ok


def stuck():
    return Tampered("ccr:4", lambda outer, _: outer.payload.data.eq(0))


@pytest.mark.slow
@pytest.mark.parametrize("given", [stuck, lambda: stuck], ids=["a component", "a function"])
def test_hardware_is_a_component_or_makes_one(given):
    assert not cross_check("ccr:4", hardware=given()).ok
    assert prove("ccr:4", hardware=given()).outcome == "refuted"


@pytest.mark.slow
def test_one_component_cannot_be_compared_with_a_second():
    result = prove("ccr:4", hardware=generator("ccr:4"))
    assert (result.ok, result.complete, result.left_out) == (True, False, ("nonsingular",))
