from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import DbacError, Feedback, design, named_register, register
from dbac_model.ints import spell
from dbac_model.linear.periods import prime_factors
from dbac_model.registers import running
from judge import is_factor


@st.composite
def registers(draw):
    order = draw(st.integers(1, 6))
    table = draw(st.integers(0, (1 << (1 << order)) - 1))
    feedback = Feedback.from_function(order, lambda *x: (table >> int(spell(x), 2)) & 1)
    return register(order, feedback).starting_at(draw(st.tuples(*[st.integers(0, 1)] * order)))


def stepped(fsr, count):
    state, bits = fsr.state, []
    for _ in range(count):
        bits.append(state[0])
        state = fsr.step(state)
    return bits


@pytest.mark.parametrize(
    ("text", "bits"),  # worked by hand from the paper's feedback functions
    [
        ("ccr:4", "0001111000011110"),
        ("csr:3", "00100010"),
        ("pcr:3", "001001"),
        ("psr:3", "00110011"),
        ("fsr:3:x1+x2", "00101110010111"),
    ],
)
def test_output_starts_with_the_state_and_x1_is_oldest(text, bits):
    assert spell(design(text).bits(len(bits))) == bits


@given(registers())
def test_runs_agree_with_steps(fsr):
    head, rest = fsr.run(37)
    assert [*head, *rest.bits(100)] == stepped(fsr, 137)


@pytest.mark.parametrize(
    "text", ["debruijn:64", "fsr:33:x1+x3*(x33+1)+x7*x8*x9+1", "fsr:2:(x1+1)*x2+x1"]
)
def test_compiled_runs_agree_with_steps(text, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr(running, "_COMPILED_FROM", 1)
    assert running._compiled()
    assert design(text).bits(500).tolist() == stepped(design(text), 500)


def test_a_feedback_too_long_to_multiply_out():
    fsr = design("fsr:18:x2+" + "*".join(f"(x{i}+x{i % 18 + 1}*x1+1)" for i in range(1, 19)))
    assert fsr.bits(200).tolist() == stepped(fsr, 200)


@given(st.sets(st.integers(1, 9)), st.booleans())
def test_linear_runs_agree_with_steps(taps, complemented):
    fsr = register(9, Feedback.linear(taps, complemented=complemented)).starting_at("101100101")
    assert fsr.bits(1500).tolist() == stepped(fsr, 1500)


@given(registers())
def test_the_state_diagram(fsr):
    states = list(product((0, 1), repeat=fsr.order))
    reached = set(states)
    for _ in states:
        reached = {fsr.step(state) for state in reached}
    lengths = [len(cycle) for cycle in fsr.cycles()]
    assert fsr.nonsingular == (len(reached) == len(states))
    assert sum(lengths) == len(reached)
    assert fsr.cycle_lengths() == Counter(lengths)


@given(registers())
def test_until_repeat_counts_distinct_states(fsr):
    seen, state = set(), fsr.state
    while state not in seen:
        seen.add(state)
        state = fsr.step(state)
    assert fsr.until_repeat(1000) == len(seen)


@given(registers())
def test_a_recipe_names_the_same_function(fsr):
    assert design(fsr.recipe).feedback.terms() == fsr.feedback.terms()


@given(st.tuples(*[st.integers(0, 1)] * 5))
def test_step_back_undoes_step(state):
    fsr = design("fsr:5:x1+x2+x3+x2*x4")
    assert fsr.step_back(fsr.step(state)) == state


def test_a_singular_register_cannot_step_back():
    with pytest.raises(DbacError, match="singular"):
        design("fsr:3:x1*x2").step_back("001")


@pytest.mark.parametrize("name", ["ccr", "csr", "pcr", "psr", "debruijn"])
@pytest.mark.parametrize("order", [1, 2, 3, 5, 6, 9, 11, 12])
def test_formulas_agree_with_the_state_diagram(name, order):
    fsr = named_register(name, order)
    assert fsr.cycle_lengths() == register(order, fsr.feedback).cycle_lengths()
    if name != "debruijn":
        assert fsr.closed_form(5, 60).tolist() == stepped(fsr, 65)[5:]


def test_de_bruijn_registers():
    assert is_factor([design("debruijn:8").bits(256)], 8)
    assert all(design(f"debruijn:{order}").nonsingular for order in range(1, 65))


def test_prime_factors_of_mersenne_numbers():
    assert prime_factors(59) == {179951, 3203431780337}
    assert prime_factors(64) == {3, 5, 17, 257, 641, 65537, 6700417}


def test_operators_and_parentheses():
    feedback = design("fsr:3:(x1 ^ 1) & X2 + x3*0").feedback
    for x in product((0, 1), repeat=3):
        assert feedback(x) == ((x[0] ^ 1) & x[1])
    assert np.array_equal(feedback(np.array([[0, 1], [1, 1], [0, 0]])), [1, 0])


@pytest.mark.parametrize(
    ("feedback", "cause"),
    [
        ("x1+", "ends where"),
        ("x1+x9", "reads x9"),
        ("x0", "reads x0"),
        ("(x1", "not closed"),
        ("x1 x2", "unexpected"),
        ("__import__('os')", "unexpected '_'"),
        ("(" * 100 + "x1" + ")" * 100, "nests"),
    ],
)
def test_bad_feedback(feedback, cause):
    with pytest.raises(DbacError, match=cause):
        register(4, feedback)


def test_the_compiled_kernel_adds_up_every_cell():
    subject = design(
        "fsr:64:" + "+".join(f"x{i}" for i in range(1, 65)) + "+x2*x9", state=0x5DEECE66D << 24
    )
    bits, word = np.zeros(200, np.uint8), int(spell(subject.state[::-1]), 2)
    words = np.array([word, (1 << 64) - 1, 63], np.uint64)
    running._kernel(bits, *words, *np.array([[0x102], [0x102]], np.uint64))
    assert np.array_equal(bits, subject.bits(264)[64:])
