"""What a code says that it can do, for the two families and for one added from outside."""

import inspect
import json

import click
import numpy as np
import pytest

from dbac_cli.commands import info
from dbac_model import Code, DbacError, Size, Step, design, hardware_obstacle, transpose
from dbac_model.codes.answers import Details, OwnCores
from dbac_model.recipes.hardware import column_cores
from dbac_model.recipes.networks import (
    locator_obstacle,
    locator_steps,
    lookup_network,
    lookup_obstacle,
    raster_obstacle,
)
from judge import assert_exhaustive


class Plain(Code):
    """The one row 01, in which each cell is a window."""

    shape = Size(1, 2, 1, 1)
    steps = (Step("plain", shape, "the row 01"),)

    def _cells(self, codeword, row, column):
        return column

    def _locate(self, window):
        cell = window.top_row()
        return cell & 0, cell & 0, cell


class Toy(Plain):
    _own_cores = OwnCores("a flip-flop", no_columns=None, no_lookup=None, no_locator=None)

    def details(self):
        return Details({"toy": True}, ["toy: it toggles"])


def test_the_defaults_claim_nothing():
    code = Plain()
    assert_exhaustive(code)
    assert not (code.lacks_zero_window or code.has_register)
    assert not (code.has_rule or code.has_stepped_tile or code._has_painter)
    assert code.stepped_stream(0, 2) is None
    assert code.details() == ({}, [])
    assert (code._locate_cost, code._linear_form) == (1, None)
    for obstacle in hardware_obstacle, raster_obstacle, lookup_obstacle, locator_obstacle:
        assert obstacle(code) == "step 1 is a construction of your own, which has no core"
    with pytest.raises(DbacError, match="no register steps through 1x2:1x1"):
        code.stepped_tile(0, 0, 0, 1, 1)
    with pytest.raises(DbacError, match="no one feedback gives the columns of 1x2:1x1"):
        code.by_rule(np.zeros((2, 1), np.uint8), 0)


def test_a_family_from_outside_has_the_cores_that_it_claims():
    code = Toy()
    assert hardware_obstacle(code) is None
    assert column_cores(code) == ["a flip-flop"]
    assert raster_obstacle(code) == "its family has no such core"
    cells = lookup_network(code).evaluate(codeword=[0, 0], row=[0, 0], column=[0, 1])
    assert cells == {"cell": [0, 1]}
    (step,) = locator_steps(code)
    assert step.network.evaluate(window=[1, 0])["column"] == [1, 0]


def test_info_prints_what_a_family_from_outside_says(capsys):
    run = inspect.unwrap(info.command.callback)  # no design string names the toy
    with click.Context(info.command):
        run(Toy(), output=None, time_limit=20, as_json=False)
        lines = capsys.readouterr().out.splitlines()
        run(Toy(), output=None, time_limit=20, as_json=True)
        facts = json.loads(capsys.readouterr().out)
    assert lines[3:7] == [
        "cores: column generator, checker, lookup, locator",
        "  no raster generator: its family has no such core",
        "hardware: one column a clock, with no 2D register: a flip-flop",
        "toy: it toggles",
    ]
    assert (facts["toy"], facts["cores"]) == (True, ["a flip-flop"])


def test_its_cores_do_not_pass_to_a_further_step():
    assert "of your own" in hardware_obstacle(transpose(Toy()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3x5:2x2", {"lacks_zero_window", "has_register", "has_rule", "has_stepped_tile"}),
        ("4x4:3x3@csr", {"has_register", "has_rule"}),
        ("4x4:3x3@csr+join", {"has_register"}),
        ("4x4:3x3@csr+lift+transpose", {"has_register"}),
        ("8x8:3x3@shifts", {"has_register"}),
        ("16x32:3x3", set()),
    ],
)
def test_what_the_families_answer(text, expected):
    code = design(text)
    questions = "lacks_zero_window", "has_register", "has_rule", "has_stepped_tile"
    assert {name for name in questions if getattr(code, name)} == expected
    assert (code._linear_form is code) == code.lacks_zero_window
    if code.has_rule:
        columns = code.codeword(0).T
        assert np.array_equal(code.by_rule(columns, 0), columns)
        spoiled = columns.copy()
        spoiled[-1] ^= 1
        assert np.array_equal(code.by_rule(spoiled, 0), columns)


def test_only_a_code_is_transposed():
    with pytest.raises(DbacError, match="transpose takes a code, not str"):
        transpose("4x4:2x2")
