"""The proofs about exported Verilog. Each is refuted by a planted fault."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from amaranth import Cat, Const, Signal

from dbac_hdl import Locator, Lookup, Raster, checker, generator, to_verilog
from dbac_hdl.cores.steps import lift
from dbac_hdl.exporting import axi
from dbac_hdl.parts.counter import Counter, SlowCounter
from dbac_hdl.parts.pipeline import Pipeline
from dbac_hdl.streams import raster
from dbac_model import Column, Register2D, design, perfect_factor
from dbac_model.interface import Network, cell_formula, place_bits
from dbac_sim import prove
from dbac_sim.formal import exported
from dbac_sim.traces.vcd import Trace
from faults import tampered

pytestmark = pytest.mark.slow

TORUS = "262144x262144:6x6"


@pytest.fixture
def outcomes(prove_faulty):
    """The outcomes of the named properties, when the default command meets a faulty core."""

    def run(words, hardware, *names):
        proofs = prove_faulty(words, hardware)
        for name in names:
            if vcd := proofs[name]["vcd"]:
                samples = Trace(Path(vcd)).samples("proof.clk", ["proof.mismatch"])
                assert "1" in [mark for _, (mark,) in samples]
        return [proofs[name]["outcome"] for name in names]

    return run


@pytest.mark.sweep(every=6)
@pytest.mark.parametrize(
    "words",
    [
        "16x8:5x4@ccr --width 5 --msb-first --seek",
        "4x8:3x4@ccr+transpose --seek",
        "4x4:3x3@csr+lift-odd+lift-half",
        "galois:16:0xB400 --width 3 --seek",
        "lfsr:8,6,5,4+xnor+invert --width 12 --seek",
        f"{TORUS} --lookup",
        "16x32:3x3 --locator",
        "4x8:3x4@ccr --aresetn --seek",
        "4x4:3x3@csr --lookup --axis --aresetn",
        "4x4:3x3@csr --locator --axis",
        f"{TORUS} --raster --region 261500,261000,1080,1920",
        "16x8:5x4@ccr --raster --region 3,5,20,11 --cell 6 --width 4 --codewords 7:10",
    ],
)
def test_proved(dbac, words):
    names = ["output", "reset", *["seek"] * ("--seek" in words)]
    done = dbac("prove", *words.split(), *(f"--property={name}" for name in names), "--json")
    assert done.status == 0
    assert {x["name"]: x["outcome"] for x in done.json["proofs"]} == dict.fromkeys(names, "proved")


def test_a_2d_register_with_a_feedback_of_the_users_own():
    def feedback(cells):
        return Column(cells[0].cycle ^ cells[1].cycle, cells[1].shift + cells[0].cycle + 1)

    register = Register2D(perfect_factor(5, 3), 2, feedback, ((1, 2), (3, 4)))
    assert prove(register).complete


def test_an_expander_that_rotates_the_wrong_way(outcomes):
    def hardware():
        made = generator("16x8:5x4@ccr")
        shift = made.core.register.cells[0].shift
        tampered(made.core, lambda core: core.expander.shift.eq(-shift))
        return made

    assert outcomes("16x8:5x4@ccr", hardware, "output") == ["refuted"]


def test_a_lift_without_its_indicator_row(outcomes, monkeypatch):
    monkeypatch.setattr(lift, "indicator_bits", lambda *_: Const(0, 1))
    assert outcomes("4x4:3x3@csr+lift-odd", None, "output") == ["refuted"]


@pytest.mark.long
def test_a_fault_in_one_codeword_of_33_million(outcomes):
    def hardware():
        made = generator("16x8:8x4@ccr")
        rare = made.core.codeword == 0x1234567
        first = made.core.expander.column
        tampered(made.core, lambda core: core.column.eq(first ^ rare))
        return made

    assert outcomes("16x8:8x4@ccr", hardware, "output") == ["refuted"]


def test_a_codeword_counter_that_drops_a_far_carry(outcomes, monkeypatch):
    carries = SlowCounter._carries
    monkeypatch.setattr(SlowCounter, "_carries", lambda *x: carries(*x)[:21])
    assert outcomes("16x8:8x4@ccr", None, "output") == ["refuted"]


def test_a_lookup_with_a_dropped_monomial(outcomes):
    def hardware():
        made, code = Lookup(TORUS), design(TORUS)

        def cell(codeword, row, column):
            return [cell_formula(code, codeword, row, column) ^ ((row >> 17) & (column >> 3))]

        made.core = Pipeline(Network.of(cell, place_bits(code), {"cell": 1}))
        made.latency = made.core.latency
        return made

    assert outcomes(TORUS, hardware, "output") == ["refuted"]


def test_a_locator_of_another_code(outcomes):
    def hardware():
        made = Locator("4x4:3x3@linear")
        made.design = design("4x4:3x3@csr")
        return made

    assert outcomes("4x4:3x3@csr", hardware, "output") == ["refuted"]


def test_a_locator_that_mirrors_a_faulty_model(outcomes, monkeypatch):
    code = design("4x4:3x3@csr")
    sound = type(code)._place_of

    def place_of(*arguments):
        codeword, row, column = sound(*arguments)
        return codeword | 1, row, column

    monkeypatch.setattr(type(code), "_place_of", place_of)
    assert outcomes("4x4:3x3@csr --locator", None, "output") == ["refuted"]


def test_a_lookup_that_takes_input_under_stall(outcomes):
    def hardware():
        return tampered(Lookup("16x32:3x3"), lambda core: core.position.ready.eq(1))

    assert outcomes("16x32:3x3", hardware, "holds", "output") == ["refuted", "proved"]


def test_a_flip_flop_with_no_reset(outcomes):
    def unreset():
        made = generator("4x4:3x3@csr")
        made.filled = Signal(made.latency, reset_less=True)
        return made

    assert outcomes("4x4:3x3@csr", unreset, "output", "reset") == ["proved", "refuted"]


def test_a_checker_whose_count_outlasts_a_reset(outcomes):
    def hardware():
        made = checker("4x4:3x3@csr")
        elaborate, kept = made.elaborate, Signal(reset_less=True)

        def faulty(platform):
            m = elaborate(platform)
            m.d.sync += kept.eq(kept | made.error)
            m.d.comb += made.errors.eq(kept)
            return m

        made.elaborate = faulty
        return made

    assert prove("4x4:3x3@csr", hardware=lambda: checker("4x4:3x3@csr")).complete
    assert outcomes("4x4:3x3@csr", hardware, "reset") == ["refuted"]


def test_a_seek_that_loads_the_state_backwards(outcomes):
    def hardware():
        made = generator("prbs7", seek=True)
        made.sought = lambda: made.seek.payload[::-1]
        return made

    assert outcomes("prbs7", hardware, "output", "seek") == ["proved", "refuted"]


def test_a_start_that_is_loaded_after_a_seek_too(outcomes):
    def hardware():
        made = generator("prbs7", width=8, seek=True)
        made._starting = lambda m: ~made.stream.valid & ~made.seek.valid
        return made

    assert outcomes("prbs7", hardware, "output", "seek") == ["proved", "refuted"]


def test_a_start_that_is_never_loaded(outcomes):
    def hardware():
        made = generator("prbs7", width=8)
        made._starting = lambda m: Const(0)
        return made

    assert outcomes("prbs7", hardware, "output", "reset") == ["refuted", "refuted"]


def test_beats_in_the_wrong_order_of_bits(outcomes):
    def hardware():
        made = generator("16x8:5x4@ccr", width=4)
        made.beats = replace(made.beats, msb_first=True)
        return made

    assert outcomes("16x8:5x4@ccr", hardware, "output") == ["refuted"]


def test_a_raster_with_one_wrong_pixel_far_into_its_frame(outcomes, monkeypatch):
    def cell(code, codeword, row, column):
        there = ~((row ^ 1000) | (column ^ 1900)).at_least(1)
        return cell_formula(code, codeword, row, column) ^ there

    monkeypatch.setattr(raster, "cell_formula", cell)
    shown = Raster((0, 0, 1080, 1920))
    assert outcomes(TORUS, lambda: generator(TORUS, raster=shown), "output") == ["refuted"]


def assert_a_counter_is_blamed(proofs):
    assert (proofs["output"]["outcome"], proofs["output"]["detail"]) == (
        "undecided",
        "a check failed: no induction shows that its counter row counts",
    )


@pytest.mark.long
def test_a_raster_with_a_line_too_many_is_not_proved(prove_faulty):
    def hardware():
        made = generator(TORUS, raster=Raster((0, 0, 1081, 1920)))
        made.beats = replace(made.beats, region=(0, 0, 1080, 1920))
        return made

    assert_a_counter_is_blamed(prove_faulty(TORUS, hardware))


def test_a_raster_counter_that_drops_a_far_carry_is_not_proved(prove_faulty, monkeypatch):
    armed = Counter._armed

    def faulty(counter, m, upper):
        flags = armed(counter, m, upper)
        m.d.sync += flags[2:].eq(0)
        return flags

    monkeypatch.setattr(Counter, "_armed", faulty)
    assert_a_counter_is_blamed(prove_faulty(f"{TORUS} --raster --region 0,0,1080,4"))


@pytest.mark.long
def test_what_is_out_of_reach_is_not_covered_unless_it_is_asked_for(dbac):
    done = dbac("prove", "16x8:5x4@ccr+join:13", "--json")
    assert (done.status, done.json["ok"], done.json["complete"]) == (0, True, False)
    assert "output" not in {proof["name"] for proof in done.json["proofs"]}
    assert any("(output): only the first" in line for line in done.json["unchecked"])
    asked = dbac("prove", "16x8:5x4@ccr+join:13", "--property", "output")
    assert asked.status == 2
    assert asked.out.startswith("undecided: ")
    assert asked.out.splitlines()[-1].startswith("not covered: ")


def test_strict_wants_every_property(dbac):
    done = dbac("prove", "4x4:2x2", "--property", "code", "--strict")
    assert done.status == 2
    assert "not covered: " in done.err
    assert "output, reset" in done.err
    raster = dbac("prove", "4x4:2x2", "--locator", "--raster", "--strict", "--json")
    assert (raster.status, raster.json["ok"], raster.json["complete"]) == (2, True, False)


def test_axis_ports_in_another_order_are_refuted(outcomes, monkeypatch):
    monkeypatch.setattr(axi, "Cat", lambda fields: Cat(reversed(list(fields))))
    assert outcomes("4x4:3x3@csr --lookup --axis", None, "output") == ["refuted"]


def test_valid_while_aresetn_is_low_is_refuted(outcomes, monkeypatch):
    def ungated(*arguments, **settings):
        text, count = re.subn(r" & aresetn\b", "", to_verilog(*arguments, **settings))
        assert count == 1
        return text

    monkeypatch.setattr(exported, "to_verilog", ungated)
    assert outcomes("4x4:2x2 --lookup --aresetn", None, "output", "reset") == ["proved", "refuted"]


def test_a_core_for_another_code_proves_nothing_of_this_one(prove_faulty):
    proofs = prove_faulty("4x4:3x3@csr --lookup", lambda: Lookup("4x4:3x3@linear"))
    assert "made for another code" in proofs["output"]["detail"]


def test_an_unknown_property_lists_those_there_are(dbac):
    assert dbac("prove", "prbs7", "--property", "code").refused("'code'", "output, reset")
