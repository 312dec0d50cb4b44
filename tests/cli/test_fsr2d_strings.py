"""An ``fsr2d:`` string in each command."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dbac_model import design, read_arrays

CSR = "fsr2d:3,2:3:1-c1-c2-c3,-s2-s3"
WIDE = "fsr2d:3,2:3:1+c1+c2+c3,s2+s3+c3"
SINGULAR = "fsr2d:3,2:2:c1&c2,s2*c1"
UNEVEN = "fsr2d:3,2:3:c1-c2-c3,-s2-s3"


@pytest.mark.parametrize(
    ("text", "nonsingular", "code", "said"),
    [
        (WIDE, True, "4x16:3x3", "8 of length 16"),
        (SINGULAR, False, None, "share the successor"),
        (UNEVEN, True, None, "has length 1"),
        ("fsr2d:9,4:9:c1,0", True, None, "not decided"),
    ],
)
def test_info(dbac, text, nonsingular, code, said):
    facts = dbac("info", text, "--json").json
    assert (facts["nonsingular"], facts["code"], facts["recipe"]) == (nonsingular, code, text)
    assert said in dbac("info", text).out


def test_info_gives_the_papers_register_to_copy(dbac):
    assert CSR in dbac("info", "4x4:3x3@csr").out


def test_other_designs_load_none_of_this():
    script = (
        "import sys; from dbac_cli.main import main; main(['info', '4x4:3x3']); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "dbac_model.codes.direct.csr" in loaded
    for name in "formula", "survey", "census", "direct.cycles", "direct.wide":
        assert f".{name}" not in loaded


@pytest.mark.parametrize(("text", "states"), [(WIDE, 128), (SINGULAR, 16)])
def test_a_diagram_has_an_arrow_from_each_state(dbac, text, states):
    assert dbac("info", text, "-o", "d.svg").status == dbac("info", text, "-o", "d.dot").status == 0
    parts = list(ElementTree.parse("d.svg").getroot())
    assert sum("marker-end" in part.attrib for part in parts) == states
    corners = [(part.get("x"), part.get("y")) for part in parts if part.get("height") == "20"]
    assert len(set(corners)) == states
    assert Path("d.dot").read_text().count("->") == states


def test_a_diagram_shows_the_arrays(dbac):
    dbac("info", WIDE, "-o", "d.dot")
    rows = dbac("generate", WIDE, "--codewords", 5).out.split()
    assert "\\n".join(["cycle 5: length 16", *rows]) in Path("d.dot").read_text()


def test_generate_with_a_factor_and_a_state(dbac):
    Path("factor.txt").write_text("0001\n0111\n")
    flags = "--factor", "factor.txt", "--state", "1:0,1:3,0:1"
    done = dbac("generate", CSR, *flags, "--cycles", 5, "--json").json
    assert done["recipe"] == CSR + "@0001/0111"
    columns = ["".join(map(str, column)) for column in zip(*done["arrays"][0], strict=True)]
    assert columns == ["0111", "1011", "0010", "0111", "0111"]


@pytest.mark.slow
def test_a_register_that_makes_a_code_is_a_code(dbac):
    dbac("generate", WIDE, "-o", "a.txt")
    assert read_arrays("a.txt").shape == (8, 4, 16)
    assert dbac("verify", "a.txt", "--window", "3x3").status == 0
    assert dbac("verify", "--design", WIDE).status == 0
    window = design(WIDE + "+code").tile(5, 2, 15, 3, 3)
    place = dbac("locate", WIDE, "/".join("".join(map(str, row)) for row in window), "--json").json
    assert (place["codeword"], place["row"], place["column"]) == (5, 2, 15)


@pytest.mark.parametrize(
    "flags",
    [
        [WIDE, "--stall", "--state", "1:2,0:3,1:1", "--width", 3],
        [WIDE, "--checker", "--cycles", 200],
        [WIDE, "--lookup", "--cycles", 20],
        [WIDE, "--codewords", "2:4"],
        [WIDE + "+lift"],
        ["4x16:3x2@wide"],
        ["8x64:6x6@wide", "--codewords", 0x5A5A5A5, "--stall"],
        ["8x64:5x4@wide", "--locator", "--cycles", 20],
        ["4x16:3x3@wide+lift", "--codewords", 27],
    ],
    ids=str,
)
def test_simulate(dbac, flags):
    assert dbac("simulate", *flags, "--json").json["ok"]


@pytest.mark.parametrize(
    "cycle",
    ["c1" + "+c2*c3-s2" * 300, "(c3+(c2^" * 31 + "~-c1" + "))" * 31, "c1" + ">>c2<<s2" * 15],
    ids=["long", "nested", "shifts"],
)
def test_the_longest_and_deepest_feedbacks_are_exported(dbac, cycle):
    assert dbac("export", f"fsr2d:3,2:3:{cycle},0", "-o", "core.v").status == 0


def test_the_waveform_shows_cells_and_feedback(dbac):
    assert dbac("simulate", WIDE, "--vcd", "w.vcd").status == 0
    for name in "x1_cycle", "x3_shift", "feedback_cycle", "feedback_shift":
        assert name in Path("w.vcd").read_text()


def outcomes(done):
    return {proof["name"]: proof["outcome"] for proof in done.json["proofs"]}


@pytest.mark.slow
def test_prove(dbac):
    done = dbac("prove", WIDE, "--strict", "--json")
    assert done.status == 0
    assert {"nonsingular", "code", "output"} <= set(outcomes(done))


@pytest.mark.slow
def test_prove_refutes_a_singular_register(dbac):
    done = dbac("prove", SINGULAR, "--json")
    assert (done.status, outcomes(done)["nonsingular"]) == (1, "refuted")
    assert outcomes(done)["output"] == "proved"


def test_a_register_that_is_no_code_is_refuted_only_when_asked(dbac):
    done = dbac("prove", UNEVEN, "--property", "nonsingular")
    assert done.status == 0
    assert "are no code: the cycle through" in done.out
    assert dbac("prove", UNEVEN, "--property", "code").status == 1


@pytest.mark.slow
def test_prove_does_not_hide_a_failed_check(prove_faulty, monkeypatch):
    monkeypatch.setattr("dbac_model.registers.nonsingular.counterexample", lambda *_: frozenset())
    assert prove_faulty(WIDE)["nonsingular"]["failed"]


def test_search(dbac):
    facts = dbac("search", "3,2", 3, "--json").json
    assert (facts["feedbacks"], facts["nonsingular"]) == (65536, 16384)
    assert facts["codes"] == {"4x4:3x3": 12, "4x8:3x3": 128, "4x16:3x3": 768}
    assert "this is a sample: 9 of" in dbac("search", "3,2", 5, "--samples", 9).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["generate", UNEVEN], "no code"),
        (["verify", "--design", SINGULAR], "share the successor"),
        (["locate", UNEVEN, "000/000/000"], "no code"),
        (["generate", WIDE, "--cycles", 4, "--wrap"], "--cycles goes with"),
        (["generate", WIDE, "--state", "0:0,0:0,1:0"], "no --state"),
        (["info", WIDE, "-o", "d.png"], ".svg"),
        (["info", "fsr2d:5,3:3:c1,0", "-o", "d.svg"], "too many to draw"),
        (["info", "prbs7", "-o", "d.svg"], "2D register"),
        (["info", "4x8:3x3@wide"], "exactly 16 columns"),
        (["search", "3", 3], "N,K"),
        (["search", "9,4", 9], "states"),
        (["search", "3,2", 3, "--time-limit", 0], "positive"),
    ],
    ids=str,
)
def test_refused(dbac, words, cause):
    assert dbac(*words).refused(cause)
