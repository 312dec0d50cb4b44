from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from dbac_model import design
from dbac_model.ints import spell


def test_bits_on_the_command_line(dbac):
    done = dbac("locate", "16x32:3x3", spell(design("16x32:3x3").tile(0, 9, 30, 3, 3)), "--json")
    place = {"codeword": 0, "row": 9, "column": 30, "errors": 0, "rotation": 0, "mirrored": False}
    assert done.status == 0
    assert done.json.items() >= place.items()


def test_a_turned_patch_in_a_file(dbac):
    np.save("p.npy", np.rot90(design("1024x1024:6x6").tile(777, 100, 200, 12, 12), -1))
    done = dbac("locate", "1024x1024:6x6", "p.npy", "--any-orientation")
    assert "codeword 777, row 100, column 200, turned 90 clockwise: 0 cells" in done.out


def test_two_equal_places_exit_1(dbac):
    done = dbac("locate", "16x32:3x3", "010/1?0/001", "--json")
    assert (done.status, done.json["row"], len(done.json["ties"])) == (1, None, 2)


def test_info_explains_a_plan(dbac):
    facts = dbac("info", "256x256:4x4", "--json").json
    assert "+".join(step["name"] for step in facts["steps"]) == facts["recipe"]
    assert (facts["steps"][-1]["shape"], facts["hardware"]) == ("256x256:4x4", True)
    assert "step 3 (join)" in dbac("info", "4x4:3x3@csr+lift-odd+join").out


@pytest.mark.slow
def test_the_atlas(dbac):
    facts = dbac("atlas", "--max-bits", 16, "--json", "-o", "atlas.svg").json
    assert (facts["feasible"], facts["built"], facts["missing"]) == (1603, 1603, [])
    assert facts["raster"] == facts["locator"] == 1603 > facts["hardware"]
    paths = ElementTree.parse("atlas.svg").findall("{*}path")
    assert sum(path.get("d").count("M") - 1 for path in paths) == 1603
    assert "3x3" in dbac("atlas", "--max-bits", 9, "-o", "atlas.png").out
    assert Path("atlas.png").read_bytes().startswith(b"\x89PNG")


def test_a_size_that_only_the_rule_plans(dbac):
    size, column = f"8x{2**37}:2x20", 2**37 - 7
    assert dbac("info", size, "--json").json["hardware"]
    window = "/".join(dbac("generate", size, "--region", f"7,{column},2,20").out.split())
    found = dbac("locate", size, window, "--json").json
    assert (found["codeword"], found["row"], found["column"]) == (0, 7, column)
    assert dbac("simulate", size, "--cycles", 40).out.startswith("ok")
