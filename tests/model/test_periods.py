"""Cycles, jumps and logarithms by algebra, against walking the register."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import DbacError, Feedback, design, limits, register
from dbac_model.ints import spell
from dbac_model.registers import diagram, orbits


@st.composite
def affine_registers(draw, most=9):
    """Singular ones too."""
    order = draw(st.integers(1, most))
    cells = draw(st.sets(st.integers(1, order))) | draw(st.sampled_from([{1}, {1}, set()]))
    made = register(order, Feedback.linear(sorted(cells), complemented=draw(st.booleans())))
    return made.starting_at(draw(st.integers(0, (1 << order) - 1)))


@pytest.fixture(autouse=True)
def no_shortcuts(monkeypatch):
    """Short orbits are walked, which would leave the algebra untested."""
    monkeypatch.setattr(orbits, "_NEAR", 12)


def first_steps(subject):
    """The step at which each window of the output first comes."""
    found, bits = {}, subject.bits((1 << subject.order) + subject.order)
    for step, window in enumerate(sliding_window_view(bits, subject.order)):
        found.setdefault(spell(window), step)
    return found


@settings(max_examples=300)
@given(affine_registers(12))
def test_cycle_lengths(subject):
    walked = diagram.cycle_lengths(subject._successors())
    assert subject.cycle_lengths() == walked
    assert subject.maximal == (max(walked) >= (1 << subject.order) - 1)


@pytest.mark.parametrize(
    ("text", "maximal"),
    [
        *(("lfsr:32:0xA3000000", True), ("lfsr:32:0xC3000000", False), ("galois:16:0xB400", True)),
        # From the table of taps in Xilinx's XAPP052.
        *(("lfsr:64,63,61,60", True), ("lfsr:137,116+xnor", True), ("lfsr:167,161", True)),
        *(("lfsr:168,166,153,151", True), ("lfsr:168,166,153,150", False), ("debruijn:40", True)),
    ],
)
def test_long_registers(text, maximal):
    subject = design(text)
    lengths = subject.cycle_lengths()
    assert subject.maximal == maximal == (max(lengths) >= (1 << subject.order) - 1)
    assert sum(length * count for length, count in lengths.items()) == (1 << subject.order)


def test_a_tap_that_is_one_off():
    assert design("lfsr:17,15").cycle_lengths() == {1: 1, 7: 1, 16383: 1, 114681: 1}


@pytest.mark.slow
def test_a_period_that_cannot_be_factored_in_time():
    subject = design("lfsr:257,12")
    with pytest.raises(DbacError, match=r"2\^257 - 1 cannot be factored in time"):
        subject.cycle_lengths()
    assert subject.locate(subject.advanced(10**8).bits(257)) == 10**8


@settings(max_examples=150)
@given(affine_registers(7) | st.sampled_from(["debruijn:6", "galois:6:0x2b+invert"]).map(design))
def test_every_state_is_located_or_absent(subject):
    n, expected = subject.order, first_steps(subject)
    words = [f"{word:0{n}b}" for word in range(1 << n)]
    wanted = [expected.get(word, -1) for word in words]
    assert [subject.locate(word) for word in words] == wanted
    assert [subject.reaches(word) for word in words] == [step >= 0 for step in wanted]
    assert subject.locate([list(map(int, word)) for word in words]).tolist() == wanted


@given(affine_registers(40), st.integers(0, 5000))
def test_jumping_ahead(subject, steps):
    assert subject.advanced(steps) == subject.run(steps)[1]


@pytest.mark.parametrize("text", ["debruijn:1", "debruijn:7", "fsr:6:x1+x2*x5", "fsr:5:x2*x3+x5+1"])
@pytest.mark.parametrize("state", [0, 1])
def test_nonlinear_registers(text, state):
    subject = design(text, state=state)
    expected, bits = first_steps(subject), subject.bits(400)
    for word in (f"{x:0{subject.order}b}" for x in range(1 << subject.order)):
        assert subject.locate(word) == expected.get(word, -1)
    for steps in range(300):
        assert np.array_equal(subject.advanced(steps).bits(20), bits[steps : steps + 20])
    period = (
        max(expected.values())
        + 1
        - subject.locate(subject.run(max(expected.values()) + 1)[1].state)
    )
    assert subject.advanced(200 + period * 10**30) == subject.advanced(200)


@pytest.mark.parametrize(
    "text",
    [
        *("prbs31", "lfsr:32,22,2,1+xnor", "lfsr:64,63,61,60", "galois:32:0xC3000000"),
        *("debruijn:64", "lfsr:96,94,49,47", "lfsr:40,38,2"),
    ],
)
def test_logarithms_of_long_registers(text):
    subject = design(text)
    steps = [random.Random(i).randrange(sum(subject._orbit.lengths)) for i in range(2)]
    windows = [subject.advanced(step).bits(subject.order) for step in steps]
    assert subject.locate(windows).tolist() == steps


def test_a_billion_steps_into_prbs31():
    assert spell(design("prbs31").advanced(10**9).bits(32)) == "01110110101101011111100011001001"


def test_past_the_limits_nothing_is_claimed(monkeypatch):
    monkeypatch.setattr(limits, "WALKED_STEPS", 1 << 10)
    monkeypatch.setattr("dbac_model.linear.logarithm._STEPS", 1 << 8)
    nonlinear, mersenne = design("fsr:40:x1+x3+x7*x9"), design("lfsr:61,60,46,45")
    for subject, near, cause in (nonlinear, 900, "walked for 2"), (mersenne, 60_000, "61 bits"):
        assert subject.locate(subject.advanced(near).state) == near
        with pytest.raises(DbacError, match=cause):
            subject.locate(subject.run(70_000)[1].state)
    with pytest.raises(DbacError, match="walked for 2"):
        nonlinear.advanced(10**9)
    assert mersenne.reaches([1] * 61)
    assert not mersenne.reaches([0] * 61)
