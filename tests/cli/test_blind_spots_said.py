from pathlib import Path

import pytest

from dbac_hdl import export
from dbac_model import design
from dbac_sim import check

SAID = "an inverted bus would pass"


def test_info_and_the_header_say_that_an_inverted_bus_would_pass(dbac):
    for text, blind in ("16x32:3x3", True), ("ccr:5", True), ("4x8:3x4@ccr", False):
        assert (SAID in dbac("info", text).out) == blind
        assert [x["inverted"] for x in dbac("info", text, "--json").json["blind_spots"]] == (
            [True] if blind else []
        )
        export(text, "core.v")
        assert (SAID in Path("core.v").read_text()) == blind


def test_check_says_so_unless_last_would_give_it_away():
    code = design("16x32:3x3")
    words = [int.from_bytes(row.tobytes(), "little") for row in code.stream(0, 96)]
    inverted = check(code, [word ^ 0xFFFF for word in words])
    assert inverted.ok
    assert any(SAID in line for line in inverted.unchecked)
    marked = check(code, [(word, number % 32 == 31) for number, word in enumerate(words)])
    assert marked.ok
    assert not any(SAID in line for line in marked.unchecked)


@pytest.mark.parametrize("text", ["1152921504606846976x16:8x8", "1152921504606846975x1:60x1"])
def test_info_does_not_walk_down_a_column_of_any_height(dbac, text):
    assert dbac("info", text, "--json").json["rows"] == int(text.partition("x")[0])
