from pathlib import Path

import pytest

from dbac_hdl import generator
from dbac_hdl.cores.direct.ccr import Ccr
from dbac_hdl.parts.counter import Timer
from dbac_hdl.streams.code_generator import CodeGenerator
from dbac_model import design
from dbac_sim.formal.properties import properties
from dbac_sim.traces.vcd import Trace
from faults import StuckCell, Tampered, WrongTap
from marks import long

pytestmark = pytest.mark.slow


def refuted(proofs):
    """The names of those that are refuted, each with a waveform."""
    found = [proof for proof in proofs.values() if proof["outcome"] == "refuted"]
    assert all(Trace(Path(proof["vcd"])).widths for proof in found)
    return {proof["name"] for proof in found}


@pytest.mark.sweep
@pytest.mark.parametrize("text", ["4x4:3x3@csr", "16x8:5x4@ccr", "ccr:8", long("8x8:5x7@csr")])
def test_proved(dbac, text):
    done = dbac("prove", text, "--strict", "--json")
    assert (done.status, done.json["ok"], done.json["complete"]) == (0, True, True)
    names = {"feedback", "nonsingular", "holds", "framed", "output", "reset"}
    names |= {"closes", "code"} if "@" in text else set()
    assert {proof["name"] for proof in done.json["proofs"]} == names
    assert done.json["unchecked"] == ["synthesis, timing, and a core exported with other flags"]


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("4x8:3x4@ccr+join:2", "closes", "in each codeword of 4x8:3x4@ccr, the first state"),
        ("4x8:3x5@linear", "feedback", "steps as the 2D linear register"),
        ("4x4:3x3@csr", "feedback", "the paper's 2D complemented summing register"),
        ("8x8:5x7@csr", "feedback", "every state whose running sum is the sum of its cells"),
        ("8x8:5x7@csr", "nonsingular", "if their running sums are right"),
    ],
)
def test_a_claim_says_what_it_is_about(text, name, words):
    assert words in next(x.claim for x in properties(lambda: generator(text)) if x.name == name)


@pytest.mark.sweep
@pytest.mark.parametrize(("text", "core"), [("4x8:3x4@ccr", WrongTap), ("4x4:3x3@csr", StuckCell)])
def test_faults_in_the_register_are_refuted(prove_faulty, text, core):
    code = design(text)
    proofs = prove_faulty(text, lambda: CodeGenerator(code, core(code)))
    assert refuted(proofs) == {"feedback", "nonsingular", "closes", "output", "reset"}


def test_a_wrong_1d_tap_is_refuted(prove_faulty):
    def hardware():
        made = generator("fsr:4:x1+x2")
        made.design = design("ccr:4")
        return made

    assert refuted(prove_faulty("ccr:4", hardware)) == {"feedback"}


def test_a_stream_that_moves_under_stall_is_refuted(prove_faulty):
    def hardware():
        return Tampered("ccr:4", lambda _, inner: inner.ready.eq(1))

    assert refuted(prove_faulty("ccr:4", hardware)) == {"holds", "output", "reset"}


def test_a_codeword_of_the_wrong_width_is_refuted(prove_faulty):
    def hardware():
        made = CodeGenerator(code := design("4x8:3x4@ccr"), Ccr(code))
        made.timer = Timer(4)
        return made

    assert refuted(prove_faulty("4x8:3x4@ccr", hardware)) == {"framed", "output", "reset"}


def test_the_three_outcomes_have_three_exits(dbac):
    singular = dbac("prove", "fsr:3:x1*x2", "--property", "nonsingular")
    assert singular.status == 1
    assert "refuted: two different states" in singular.out
    undecided = dbac("prove", "4x4:3x3@csr", "--time-limit", 0.001, "--json")
    assert (undecided.status, undecided.json["outcome"]) == (2, "undecided")
