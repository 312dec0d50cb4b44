from pathlib import Path

import numpy as np
import pytest

from dbac_hdl import generator
from dbac_model import design
from dbac_sim.backends import python
from judge import paper_example, up_to_shifts


def test_the_hardware_emits_the_papers_example(dbac):
    Path("F").write_text("0001\n0111\n")
    done = dbac(
        "simulate", "4x4:3x3@csr", "--factor", "F", "-o", "hw.npy", "--vcd", "hw.vcd", "--json"
    )
    assert done.status == 0
    assert (
        done.json.items()
        >= {"ok": True, "cycles": 128, "mismatches": 0, "backend": "python"}.items()
    )
    assert up_to_shifts(np.load("hw.npy")) == up_to_shifts(paper_example())
    assert "VCD read back" in done.json["witnesses"]


def test_a_mismatch_exits_1_and_says_where(dbac, monkeypatch):
    monkeypatch.setattr(
        "dbac_sim.simulate.plan.generator", lambda *_, **__: generator("4x4:3x3@csr:0001/0111")
    )
    done = dbac("simulate", "4x4:3x3@csr")
    assert done.status == 1
    assert "codeword 0, column 3: expected data 1110, actual 0111" in done.out


def test_a_design_too_large_to_finish_is_sampled(dbac, monkeypatch):
    monkeypatch.setattr(python, "SAMPLE", 64)
    done = dbac("simulate", "8x8:5x7@csr")
    assert done.status == 0
    assert "sample" in done.out
    assert "first 64 transfers" in done.out


def test_info(dbac):
    facts = {"rows": 32, "columns": 16, "window": [20, 8], "size": 2**151}
    assert dbac("info", "32x16:20x8@ccr", "--json").json.items() >= facts.items()
    facts = {"order": 5, "nonsingular": True, "cycles": {"2": 1, "10": 3}}
    assert dbac("info", "ccr:5", "--json").json.items() >= facts.items()
    assert "not counted" in dbac("info", "fsr:40:x1+x2*x3").out


def test_generate(dbac):
    code = design("4x4:3x3@csr")
    assert dbac("generate", code.recipe, "-o", "a.npy").status == 0
    assert np.load("a.npy").dtype == np.uint8
    assert np.array_equal(np.load("a.npy"), code.arrays())
    dbac("generate", code.recipe, "-o", "a.txt", "--codewords", "3:5", "--region", "3,2,2,5")
    tiles = (code.tile(number, 3, 2, 2, 5) for number in (3, 4))
    text = "\n".join("".join("".join(map(str, row)) + "\n" for row in tile) for tile in tiles)
    assert Path("a.txt").read_text() == text
    dbac("generate", "ccr:4", "--state", "1000", "-o", "b.npy")
    assert np.load("b.npy").tolist() == [1, 0, 0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("info 4x4:4x4", "Nearest possible"),
        ("info", "Missing argument"),
        ("frobnicate", "No such command"),
        ("simulate ccr:4 --codewords 0:2", "no codewords"),
        ("simulate 4x4:3x3 --codewords 30:40", "0:32"),
        ("simulate 4x4:3x3 --cycles 0", "at least 1"),
        ("simulate 16x32:3x3 --width 4 --cycles 1 -o z.npy", "--cycles 4 or more"),
        ("simulate 4x4:3x3 --backend spice", "unknown back end"),
        ("simulate 4x4:3x3 --factor nowhere", "cannot read nowhere"),
        ("simulate 4x4:3x3 --vcd no/folder.vcd", "folder does not exist"),
        ("generate 32x16:20x8 -o a.npy", "--codewords"),
        ("generate 4x4:3x3 -o a.txt --region 1,2,3", "ROW,COL,HEIGHT,WIDTH"),
    ],
)
def test_refusals(dbac, words, cause):
    assert dbac(*words.split()).refused(cause)
    assert not list(Path().iterdir())
