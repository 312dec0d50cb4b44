"""The paper's lemmas on sequences, as properties."""

from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from dbac_model import DbacError, Feedback, perfect_factor, register, self_dual_gray_code
from dbac_model import sequences as sq
from dbac_model.ints import spell
from dbac_model.sequences import linear_complexity as c
from judge import is_factor


def words(length):
    return st.lists(st.integers(0, 1), min_size=length, max_size=length).map(np.array)


any_length = st.integers(2, 30).flatmap(words)
# Summing a short cycle a few times reaches the low complexities that random ones never have.
dyadic = st.builds(
    lambda cycle, times: sq.derivative(cycle, times),
    st.sampled_from([2, 4, 8, 16, 32]).flatmap(words),
    st.integers(0, 12),
)


@st.composite
def factors(draw):
    """The order and the cycles of a random nonsingular register."""
    order = draw(st.integers(2, 5))
    table = draw(words(1 << (order - 1)))
    feedback = Feedback.from_function(order, lambda x, *rest: x ^ table[int(spell(rest), 2)])
    return order, list(register(order, feedback).cycles())


def test_the_operators_by_hand():
    assert spell(sq.shift("00101")) == "01010"
    assert spell(sq.shift("00101", 2, cyclic=False)) == "101"
    assert spell(sq.derivative("0011")) == "0101"
    assert spell(sq.derivative("0011", cyclic=False)) == "010"
    assert spell(sq.antiderivative("1100")) == "0100"
    assert spell(sq.antiderivative("100", 1)) == "100011"
    assert spell(sq.antiderivative("10", cyclic=False)) == "011"
    assert (sq.period("010010010"), sq.weight("011011")) == (3, 4)
    assert [spell(cycle) for cycle in sq.images(["0011", "0110", "0001"])] == ["01", "0011"]


@given(any_length, st.integers(0, 9), st.booleans())
def test_powers_of_d(bits, times, cyclic):
    assume(cyclic or times < len(bits))
    slow = bits
    for _ in range(times):
        slow = (slow ^ np.roll(slow, -1))[: len(slow) - (not cyclic)]
    assert np.array_equal(sq.derivative(bits, times, cyclic=cyclic), slow)


@given(any_length, st.integers(0, 4))
def test_d_is_two_to_one_on_words(word, times):
    above = sq.preimages([word], times, cyclic=False)
    assert len({spell(bits) for bits in above}) == 2**times
    assert [spell(bits) for bits in sq.images(above, times, cyclic=False)] == [spell(word)]


@given(dyadic)
def test_games_chan_agrees_with_berlekamp_massey(cycle):
    assert sq.games_chan(cycle) == sq.berlekamp_massey(np.tile(cycle, 2))


def test_complexity_of_other_lengths():
    assert c("0010111") == 3  # the m-sequence of x^3 + x + 1
    assert (c("000"), c("111"), c("00001")) == (0, 1, 5)


@given(dyadic)
def test_lemma_complexity_is_when_d_reaches_all_ones(cycle):
    powers = [j + 1 for j in range(len(cycle)) if sq.derivative(cycle, j).all()]
    assert powers == ([c(cycle)] if cycle.any() else [])


@given(dyadic)
def test_lemma_d_lowers_complexity_by_one(cycle):
    assert c(sq.derivative(cycle)) == max(c(cycle) - 1, 0)


@given(dyadic)
def test_lemma_full_complexity_is_odd_weight(cycle):
    assert (c(cycle) == len(cycle)) == (sq.weight(cycle) % 2 == 1)


@given(dyadic, st.booleans())
def test_lemma_self_dual_complexity(cycle, make_self_dual):
    cycle = np.append(cycle, 1 - cycle) if make_self_dual else cycle[: sq.period(cycle)]
    assume(len(cycle) > 1)
    assert (c(cycle) == len(cycle) // 2 + 1) == sq.is_self_dual(cycle)


@given(st.integers(1, 9))
def test_lemma_cycles_of_one_complexity_are_a_perfect_factor(n):
    cycles = sq.preimages(["1"], n)
    assert len(cycles) == 2 ** (n - n.bit_length())
    assert {(sq.period(cycle), c(cycle)) for cycle in cycles} == {(2 ** n.bit_length(), n + 1)}
    assert is_factor(cycles, n)


@given(factors())
def test_lemma_the_preimage_of_a_factor_is_a_factor(drawn):
    order, cycles = drawn
    assert is_factor(sq.preimages(cycles), order + 1)


@given(st.integers(2, 8), st.data())
def test_lemmas_even_cycles_split_and_odd_cycles_double(n, data):
    k = data.draw(st.integers(n.bit_length(), n))
    cycles = list(perfect_factor(n, k))
    above, odd = sq.preimages(cycles), n == 2**k - 1
    assert len(above) == len(cycles) * (2 - odd)
    assert {(len(cycle), sq.is_self_dual(cycle)) for cycle in above} == {(2 ** (k + odd), odd)}
    assert is_factor(above, n + 1)


@given(factors(), st.data())
def test_merge_or_split(drawn, data):
    order, cycles = drawn
    state = data.draw(words(order))
    changed = sq.merge_or_split(cycles, state)
    assert is_factor(changed, order)
    assert abs(len(changed) - len(cycles)) == 1
    assert len(sq.merge_or_split(changed, state)) == len(cycles)


@pytest.mark.parametrize(("span", "alphabet"), [(1, 2), (1, 5), (4, 2), (3, 3), (2, 10), (3, 6)])
def test_de_bruijn_over_any_alphabet(span, alphabet):
    assert is_factor([sq.de_bruijn(span, alphabet)], span, alphabet)
    assert is_factor([sq.shortened_de_bruijn(span, alphabet), [0]], span, alphabet)


@pytest.mark.parametrize("span", range(3, 9))
def test_half_de_bruijn(span):
    half = sq.half_de_bruijn(span)
    assert not half[:span].any()
    assert is_factor([half, 1 - half], span)


@pytest.mark.parametrize("span", range(3, 14))
def test_theorem_least_and_greatest_complexity(span):
    least, greatest = sq.least_complexity_de_bruijn(span), sq.greatest_complexity_de_bruijn(span)
    assert is_factor([least], span)
    assert is_factor([greatest], span)
    assert (c(least), c(greatest)) == (2 ** (span - 1) + span, 2**span - 1)


def test_theorem_the_complexities_of_span_4():
    cycles = ((0,) * 4 + (1, *middle, 1) for middle in product((0, 1), repeat=10))
    assert {c(cycle) for cycle in cycles if is_factor([cycle], 4)} == {12, 14, 15}


def test_complexities_between_the_extremes():
    assert sq.de_bruijn_of_complexity(5, 22) is None
    cycle = sq.de_bruijn_of_complexity(6, 60)
    assert is_factor([cycle], 6)
    assert c(cycle) == 60


def test_an_impossible_complexity_is_told_from_an_unsolved_one():
    for impossible in (5, 22), (6, 39), (6, 37), (6, 64):
        assert sq.de_bruijn_of_complexity(*impossible, strict=True) is None
    for unsolved in (6, 40), (14, 2**13 + 14):
        assert sq.de_bruijn_of_complexity(*unsolved) is None
        with pytest.raises(ValueError, match="Conjecture 1"):
            sq.de_bruijn_of_complexity(*unsolved, strict=True)


@pytest.mark.parametrize("length", [4, 8, 16, 32])
def test_the_gray_code_of_self_dual_sequences(length):
    cycles = np.array(self_dual_gray_code(length))
    assert is_factor(cycles, length // 2)
    assert np.array_equal(cycles, 1 - np.roll(cycles, length // 2, 1))
    assert ((cycles[1:] != cycles[:-1]).sum(1) == 2).all()
    assert 2 in {(cycles[-1] != np.roll(cycles[0], i)).sum() for i in range(length)}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sq.games_chan("011"), "power of two"),
        (lambda: sq.derivative("01", 2, cyclic=False), "from 0 to 1"),
        (lambda: sq.period(""), "at least one bit"),
        (lambda: sq.merge_or_split(["01"], "11"), "no cycle holds"),
        (lambda: sq.de_bruijn(40), "past the limit"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(DbacError, match=cause):
        call()
