"""Programs and files from every release keep working. Never change what is in released/."""

import copy
import json
from pathlib import Path

import numpy as np
import pytest

import surface
from dbac_model import design, read_arrays

FOLDER = Path(__file__).with_name("released")


@pytest.fixture(scope="module")
def present():
    return surface.describe()


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_the_released_surface_stands(present, path):
    assert list(surface.breaks(json.loads(path.read_text()), present)) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        lambda s: s["calls"].pop("dbac_model.plan"),
        lambda s: s["calls"]["dbac_model.Code.tile"].reverse(),
        lambda s: s["calls"]["dbac_model.join"].append("how keyword_only"),
        lambda s: s["calls"]["dbac_model.join"].insert(1, "how positional_or_keyword = 0"),
        lambda s: s["members"]["dbac_model.Code"].remove("size"),
        lambda s: s["members"]["dbac info ccr:4"].remove("order"),
        lambda s: s["flags"].pop("simulate --stall"),
        lambda s: s["flags"].update({"info --why": [True, False]}),
        lambda s: s["ports"]["locator"].pop(),
        lambda s: s["ports"]["locator"].append("input enable 1"),
    ],
)
def test_each_kind_of_break_is_seen(present, change):
    changed = copy.deepcopy(present)
    change(changed)
    assert len(list(surface.breaks(present, changed))) == 1


@pytest.mark.parametrize("name", ["format1.png", "format1.pbm"])
def test_pictures_of_format_1_open_whole(name):
    # dbac generate 4x8:3x4@ccr --codewords 5:10 --region 1,2,6,9 --cell 3 --invert -o NAME
    expected = design("4x8:3x4@ccr").tiles(range(5, 10), 1, 2, 6, 9)
    assert np.array_equal(read_arrays(FOLDER / name), expected)


def test_a_picture_of_format_2_opens_whole_and_is_located():
    # dbac generate 256595x267813:6x6 --region 1000,2000,12,20 --cell 2 -o format2.png
    code, [cells] = design("256595x267813:6x6"), read_arrays(FOLDER / "format2.png")
    assert np.array_equal(cells, code.tile(0, 1000, 2000, 12, 20))
    assert code.locate(cells[:6, :6]) == (0, 1000, 2000)


@pytest.mark.parametrize("name", ["format2.hex", "format2.mem"])
def test_words_of_format_2_pass_and_are_written_again(dbac, name):
    # dbac generate 4x8:3x4@ccr --codewords 5:7 -o NAME
    checked = dbac("check", "4x8:3x4@ccr", FOLDER / name)
    assert checked.status == 0
    assert "16 transfers from codeword 5, column 0" in checked.out
    dbac("generate", "4x8:3x4@ccr", "--codewords", "5:7", "-o", name)
    assert Path(name).read_text() == (FOLDER / name).read_text()
