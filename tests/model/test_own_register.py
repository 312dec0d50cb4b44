"""``fsr2d:`` strings: the parser, the survey, the code of the cycles, and the census."""

import pickle
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

from dbac_model import (
    Column,
    DbacError,
    Register2D,
    StateDiagram,
    code_of_cycles,
    count_windows,
    design,
    search_feedbacks,
    survey,
)
from dbac_model.logic.budget import CheckFailed, Deadline
from dbac_model.registers.census import AffineFamily
from dbac_model.registers.nonsingular import sharing_a_successor
from dbac_model.registers.states import successors
from feedback_strings import feedback_strings
from judge import ROOT

CSR = "fsr2d:3,2:3:1-c1-c2-c3,-s2-s3"
WIDE = "fsr2d:3,2:3:1+c1+c2+c3,s2+s3+c3"


def by_python(register):
    """The same register, with Python itself reading the text that this test made."""
    text = compile(register.feedback.text, "feedback", "eval")

    def feedback(cells):
        names = {}
        for number, cell in enumerate(cells, 1):
            names |= {f"c{number}": cell.cycle, f"s{number}": cell.shift}
        return eval(text, {}, names)

    return Register2D(register.factor, register.span, feedback)


def is_code(diagram):
    """From the definition: arrays of one size in which each window occurs once."""
    arrays = diagram.arrays()
    if len({array.shape for array in arrays}) > 1:
        return False
    return count_windows(np.array(arrays), (diagram.register.factor.n, diagram.register.span)).ok


@settings(max_examples=80)
@given(feedback_strings())
def test_a_survey_agrees_with_python_and_with_a_count_of_windows(text):
    register = design(text)
    diagram = StateDiagram(by_python(register))
    found = survey(register)
    assert successors(register).tolist() == diagram._numbered[1].tolist()
    assert found.nonsingular == diagram.nonsingular
    assert found.nonsingular == (sharing_a_successor(register, Deadline(60)) is None)
    assert found.lengths == Counter(map(len, diagram.cycles()))
    assert bool(found.width) == is_code(diagram)
    assert design(register.recipe) == register == pickle.loads(pickle.dumps(register))


@pytest.mark.parametrize("operators", ["+-", "+-*", "+-*&|^"])
def test_a_long_chain_keeps_its_value(operators):
    rng = random.Random(0)
    for terms in range(1, 40):
        chain = "".join(rng.choice(operators) + rng.choice(["c1", "s2", "3"]) for _ in range(terms))
        register = design(f"fsr2d:9,4:2:c2{chain},0")
        cells = tuple(Column(rng.randrange(32), rng.randrange(16)) for _ in range(2))
        assert register.feedback(cells) == by_python(register).feedback(cells)


@given(feedback_strings())
def test_it_is_nonsingular_just_when_the_feedback_permutes_x1(text):
    register = design(text)
    columns = list(product(range(register.factor.size), range(register.rows)))
    permutes = all(
        len({register.step([x1, *rest])[-1] for x1 in columns}) == len(columns)
        for rest in product(columns, repeat=register.span - 1)
    )
    assert survey(register).nonsingular == permutes


@pytest.mark.parametrize(
    ("feedback", "kind"),
    [
        ("1-c2-c3,-s2-s3", "singular"),
        ("c1-c2-c3,-s2-s3", "lengths"),
        ("1-c1-c2-c3,s3-s2+1", "shifted"),
    ],
)
def test_a_flaw_has_states_that_show_it(feedback, kind):
    register = design(f"fsr2d:3,2:3:{feedback}")
    diagram = StateDiagram(register)
    flaw = survey(register).flaw
    cycles = [cycle for state in flaw.states for cycle in diagram.cycles() if state in cycle]
    assert flaw.kind == kind
    if kind == "singular":
        one, other = flaw.states
        assert one != other
        assert diagram.successor(one) == diagram.successor(other)
    elif kind == "lengths":
        assert len(cycles[0]) < len(cycles[1])
    else:
        assert f"raised by {diagram.net_shift(cycles[0])}" in flaw.words
    with pytest.raises(DbacError, match=flaw.words):
        code_of_cycles(register)


@pytest.mark.parametrize("feedback", ["c1^(c2&s3),s2+c1*c3+1", "1+c1+c2+c3,s2+s3+c3", "c1,c2"])
def test_small_batches_count_the_same(feedback, monkeypatch):
    register = design(f"fsr2d:4,3:3:{feedback}")
    whole = survey(register)
    monkeypatch.setattr("dbac_model.registers.survey.BATCH", 7)
    parts = survey(register)
    assert (parts.lengths, parts.width) == (whole.lengths, whole.width)


@pytest.mark.long
def test_the_solver_decides_past_the_count():
    cycle = "1-c1-c2-c3-c4-c5"
    assert survey(design(f"fsr2d:12,4:5:{cycle},-s2-s3-s4+c1*c2")).nonsingular is False
    assert survey(design(f"fsr2d:12,4:5:{cycle},-s2-s3-s4-s5+c1")).nonsingular
    rare = "c1^(c1&1&(c2+1>>8)&(c3+1>>8)&(c4+1>>8))"  # singular in one state of 2^24
    found = survey(design(f"fsr2d:12,4:5:{rare},0"))
    assert (found.nonsingular, found.lengths, found.width) == (False, None, None)
    assert [cell.cycle for cell in found.flaw.states[0][1:4]] == [255] * 3


def test_a_solver_that_is_wrong_is_caught(monkeypatch):
    monkeypatch.setattr("dbac_model.registers.nonsingular.counterexample", lambda *_: frozenset())
    with pytest.raises(CheckFailed):
        sharing_a_successor(design(CSR), Deadline(60))


def test_a_survey_that_is_wrong_is_caught_by_the_count(monkeypatch):
    monkeypatch.setattr("dbac_model.codes.direct.cycles.survey", lambda _: survey(design(CSR)))
    with pytest.raises(CheckFailed):
        code_of_cycles(design("fsr2d:3,2:3:1-c1-c2-c3,s3-s2+1"))


@pytest.mark.parametrize(
    ("feedback", "at", "cause"),
    [
        ("1-c1-c4,0", 5, "numbered from 1 to 3"),
        ("c0,0", 0, "numbered from 1 to 3"),
        ("c1**2,0", 2, "one of the operators"),
        ("c1/2,0", 2, "one of the operators"),
        ("2c1,0", 0, "a number, c1 to c3"),
        ("x1,0", 0, "a number, c1 to c3"),
        ("c1,__import__('os')", 3, "a number, c1 to c3"),
        ("(c1,0", 3, "still open"),
        ("c1),0", 2, "never opened"),
        ("c1+,0", 3, "a number"),
        ("c1", 2, "a comma"),
        ("c1,0,0", 4, "two expressions"),
        ("c1,1<<s2-1", 4, "may be negative"),
        ("c1,1<<9999", 4, "limit"),
        ("c1,1<<999<<999", 9, "limit"),
    ],
)
def test_a_mistake_is_pointed_at(feedback, at, cause):
    with pytest.raises(DbacError, match=cause) as error:
        design(f"fsr2d:3,2:3:{feedback}")
    assert str(error.value).splitlines()[1:] == [f"  {feedback}", f"  {' ' * at}^"]


@pytest.mark.parametrize(
    ("text", "given_", "cause"),
    [
        ("fsr2d:3:3:c1,0", {}, "N,K:M"),
        ("fsr2d:4,2:3:c1,0", {}, "no PF"),
        ("fsr2d:3,2:0:1,0", {}, "number of cells"),
        ("fsr2d:3,2:1:" + "(" * 99 + "c1,0", {}, "nested"),
        ("fsr2d:3,2:1:" + "c1+" * 2000 + "c1,0", {}, "terms and operators"),
        ("fsr2d:3,2:1:c1" + ">>0" * 200 + ",0", {}, "operations deep"),
        (CSR + "@odd", {}, "after @"),
        (CSR + "@paired", {"factor": ["0001", "0111"]}, "leave out --factor"),
        (CSR, {"factor": ["0011"]}, r"needs a PF\(3,2\)"),
        (CSR, {"state": "0x7f"}, "CYCLE:SHIFT"),
        (CSR, {"state": "0:0,0:0"}, "3 cells"),
        (CSR, {"state": "0:0,0:0,0:4"}, "a shift"),
        (CSR + "+lift", {"state": "0:0,0:0,0:1"}, "no --state"),
        (CSR + "+lifted", {}, "unknown step"),
        ("fsr2d:9,4:9:c1,0+code", {}, "cannot be listed"),
    ],
)
def test_refused(text, given_, cause):
    with pytest.raises(DbacError, match=cause):
        design(text, **given_)


@pytest.mark.parametrize(
    "text",
    ["4x4:3x3@csr", "8x8:5x7@csr", "4x4:3x3@csr:0001/0111", "8x8:4x4@ccr", "8x8:5x6@linear"],
)
def test_the_string_of_a_named_register_is_that_register(text):
    code = design(text)
    corner = code.tile(code.size // 3, 0, 0, *code.window)
    state = [code.factor.locate(column) for column in corner.T]
    register = design(code.details().facts["fsr2d"], state=state)
    assert np.array_equal(register.array(state, code.columns), code.codeword(code.size // 3))


def test_codewords_begin_at_their_least_states_in_order():
    register = design(WIDE)
    code = code_of_cycles(register)
    assert np.array_equal(code.arrays(), StateDiagram(register).arrays())
    assert design(code.recipe) == code


@pytest.mark.parametrize("steps", ["+lift", "+join:3", "+transpose", "+code+lift+lift"])
def test_steps_take_a_register(steps):
    code = design(WIDE + steps)
    assert count_windows(code.arrays(), code.window).ok
    assert np.array_equal(design(code.recipe).arrays(), code.arrays())


def test_the_census():
    two = search_feedbacks(3, 2, 2)
    three = search_feedbacks(3, 2, 3)
    assert (two.feedbacks, two.nonsingular, two.codes[4].many, len(two.codes)) == (2048, 512, 32, 1)
    assert (three.feedbacks, three.nonsingular, three.complete) == (65536, 16384, True)
    assert {width: found.many for width, found in three.codes.items()} == {4: 12, 8: 128, 16: 768}
    for width, found in three.codes.items():
        assert design(found.simplest + "+code").columns == width


@pytest.mark.parametrize(
    "size",
    [
        (3, 2, 1),
        (2, 2, 3),
        (4, 3, 1),
        (1, 1, 4),
        (3, 2, 2),
        pytest.param((3, 3, 3), marks=pytest.mark.long),
    ],
)
def test_the_rules_of_parity_agree_with_a_survey_of_every_feedback(size):
    family = AffineFamily(*size)
    nonsingular = 0
    widths = Counter()
    for weights in product(*(range(1 << term.bits) for term in family.terms)):
        found = survey(design(family.recipe(np.array(weights))))
        nonsingular += found.nonsingular
        if found.width:
            widths[found.width] += 1
    census = search_feedbacks(*size)
    assert census.nonsingular == nonsingular
    assert {width: found.many for width, found in census.codes.items()} == widths


@pytest.mark.long
@pytest.mark.parametrize("size", [(3, 2, 4), (4, 3, 2), (4, 3, 3), (5, 3, 2), (2, 2, 5), (3, 3, 3)])
def test_the_manuals_census(size):
    census = search_feedbacks(*size, seconds=1e6)
    codes = "; ".join(f"{width}: {found.many:,}" for width, found in census.codes.items())
    row = f"| {size[2]} | 2^{census.feedbacks.bit_length() - 1} | {codes} |"
    assert row in (ROOT / "docs" / "reference" / "registers.md").read_text()


def test_a_sample_follows_its_seed():
    def sample(seed):
        return search_feedbacks(5, 3, 3, samples=40, seed=seed)

    assert sample(1) == sample(1) != sample(2)
    assert (sample(1).tried, sample(1).complete) == (40, False)
    assert search_feedbacks(5, 3, 4, seconds=1e-9).tried == 1


WIDE_SIZES = ["4x16:3x2", "4x16:3x3", "4x32:3x4", "4x32:3x5", "8x32:5x2", "8x32:5x3", "16x64:5x3"]


@pytest.mark.parametrize("size", WIDE_SIZES)
def test_the_wide_register_is_a_code(size):
    code = design(f"{size}@wide")
    assert count_windows(code.arrays(), code.window).ok
    assert survey(design(code.fsr2d)).width == code.columns


@pytest.mark.parametrize(
    "size",
    [*WIDE_SIZES, "4x32:3x6", "8x64:6x7", "8x128:6x8", "32x512:20x13", f"{2**40}x{2**42}:44x3"],
)
def test_the_wide_code_is_its_register_and_is_located(size):
    code = design(f"{size}@wide")
    register = design(code.fsr2d)
    rng = random.Random(0)
    m = code.shape.m
    for _ in range(8):
        q, row, column = (rng.randrange(side) for side in (code.size, code.rows, code.columns))
        assert code.locate(code.tile(q, row, column, *code.window)) == (q, row, column)
        columns = [code._column(q, (column + x) % code.columns) for x in range(m + 1)]
        assert register.step(columns[:m]) == tuple(columns[1:])
