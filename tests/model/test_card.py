"""The test card: its claims by linear algebra, and its calls against a plain shift register."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dbac_model import Card, DbacError, PixelFormat, design, limits
from dbac_model.cards import sequence
from dbac_model.cards.pixels import DEPTHS
from dbac_model.interface import StreamFormat
from dbac_model.linear.matrices import Span
from dbac_model.linear.periods import is_primitive

cards = st.builds(
    Card,
    st.integers(8, 7680) | st.integers(8, 70),
    st.integers(8, 4320),
    st.sampled_from(list(DEPTHS)).map(PixelFormat),
)
frames = st.integers(0, Card.frames - 1)


def plane_of(card, values, plane):
    return (card.pixel.pack(values) >> plane & 1).astype(np.uint8)


def patch_ranks(later, widths):
    """The rank of the 64 forms of an 8x8 patch at each width, by elimination on all at once."""
    powers = later.run(1, 7 * max(widths) + 8)
    offsets = np.array(widths)[:, None, None] * np.arange(8)[:, None] + np.arange(8)
    forms = powers[offsets.reshape(-1, 64)]
    ranks = np.zeros(len(widths), int)
    for _ in range(54):
        pivots = forms.max(axis=1, keepdims=True)
        ranks += pivots[:, 0] != 0
        forms = np.minimum(forms, forms ^ pivots)
    return ranks


def test_a_patch_fixes_the_state_at_every_width():
    """Each plane is the one sequence from another time, so this holds for all of every format."""
    assert is_primitive(sequence.POLYNOMIAL)
    assert set(patch_ranks(sequence.LATER, range(8, limits.CARD_WIDTH + 1))) == {54}


def test_that_check_refuses_a_polynomial_that_was_not_chosen_for_it():
    later = sequence.multiplier(2, 1 << 54 | 0b1111101)
    assert patch_ranks(later, range(8, 3000)).min() < 54


def test_planes_lie_far_apart_in_any_two_frames():
    """So a state of one plane has one place, and a swapped wire is no shift."""
    forms = [sum(1 << tap for tap in taps) for of in sequence.PLANES.values() for taps in of]
    leads = sequence.leads_of(forms).tolist()
    assert [sequence.LATER.jump(1, lead) for lead in leads] == forms
    assert sequence.STRIDE * Card.frames == sequence.PERIOD
    for one, other in itertools.permutations(leads, 2):
        assert (one - other) % sequence.STRIDE > 16 * limits.CARD_WIDTH * limits.CARD_HEIGHT
    assert Card.frames >= 60 * 3600


@pytest.mark.parametrize("name", DEPTHS)
def test_planes_are_independent_and_the_first_pixels_tell_the_frame(name):
    card = Card(64, 8, PixelFormat(name))
    assert len(Span(card.forms)) == card.pixel.bits
    firsts = card.pixel.pack(card.run(card.state(range(40)), -(-18 // card.pixel.bits)))
    assert len(Span(int.from_bytes(row.tobytes()) for row in firsts)) == 18


@pytest.mark.parametrize("name", DEPTHS)
def test_a_frame_is_a_plain_shift_register(name):
    card = Card(70, 40, PixelFormat(name))
    bits = [sequence.START >> i & 1 for i in range(54)]
    for t in range(70 * 40):
        bits.append(sum(bits[t + tap] for tap in (39, 24, 18, 16, 1, 0)) % 2)
    values = card.frame(0).reshape(70 * 40, -1)
    for channel, depth in enumerate(card.pixel.depths):
        due = np.zeros(70 * 40, int)
        for taps in sequence.PLANES[card.pixel.channels[channel]][:depth]:
            due = 2 * due + sum(np.array(bits[tap:][: 70 * 40]) for tap in taps) % 2
        assert (values[:, channel] == due).all()


@given(cards, frames, st.data())
def test_any_patch_of_any_plane_tells_its_place(card, frame, data):
    row = data.draw(st.integers(0, card.height - 8))
    column = data.draw(st.integers(0, card.width - 8))
    values = card.region(frame, row, column, 8, 8)
    planes = range(card.pixel.bits)
    found = card.locate([plane_of(card, values, plane) for plane in planes])
    assert np.transpose(found).tolist() == [[frame, row, column, plane] for plane in planes]

    states = card.state_of(values)
    assert (states == card.state(frame, row + np.arange(8), column)).all()
    assert (card.run(states, 8) == values).all()
    assert tuple(card.place(states[7])) == (frame, row + 7, column, 0)


def test_a_whole_frame_agrees_with_its_regions_and_repeats():
    card = design("card:1920x1080")
    frame = card.frame(1002)
    assert frame.shape == (1080, 1920, 3)
    assert (frame[1000:, 1800:] == card.region(1002 + card.frames, 1000, 1800, 80, 120)).all()
    assert (card.advance(card.state(1002, 5, 7), -5 * 1920 - 7) == card.state(1002)).all()


def test_a_changed_patch_is_nowhere():
    card = design("card:1920x1080")
    patches = plane_of(card, card.region(77, 0, 0, 8, 1920), 5).reshape(8, -1, 8).swapaxes(0, 1)
    assert (card.locate(patches).frame == 77).all()
    one_wrong = patches ^ np.eye(64, dtype=np.uint8)[np.arange(240) % 64].reshape(-1, 8, 8)
    turned = [patches[:, ::-1], patches[:, :, ::-1], patches[:, ::-1, ::-1], patches.swapaxes(1, 2)]
    for changed in [patches ^ 1, patches & 0, patches | 1, one_wrong, *turned]:
        assert (np.array(card.locate(changed)) == -1).all()
    assert card.place(0).frame == -1
    assert card.place(card.state(3, 1080, 0)).frame == -1


def test_one_line_or_the_other_planes_are_enough():
    card = design("card:640x480:rgb565")
    values = card.region(9, 100, 200, 1, 54)
    assert tuple(card.locate(plane_of(card, values, 15))) == (9, 100, 200, 15)
    values[..., 1:] = 0
    assert card.state_of(values[0], planes=range(11, 16)) == card.state(9, 100, 200)
    assert card.state_of(values[0], planes=[13]) == card.state(9, 100, 200)


def test_shallow_formats_are_the_top_bits_of_deep_ones():
    deep = design("card:16x8:rgb121212").frame(5)
    assert (design("card:16x8").frame(5) == deep >> 4).all()
    assert (design("card:16x8:rgb565").frame(5) == deep >> np.array([7, 6, 7])).all()


@pytest.mark.parametrize("text", ["card:9x8", "card:9x8:rgb565:rbg", "card:11x8:gray10"])
@pytest.mark.parametrize("lanes", [1, 3, 8])
def test_beats(text, lanes):
    card = design(text)
    assert design(card.recipe) == card
    beats = StreamFormat.of(card, lanes)
    run = beats.run(0, 2 * beats.per_codeword)
    assert (beats.run(5, beats.per_codeword) == run[5:][: beats.per_codeword]).all()
    words = card.pixel.from_beats(run, lanes).reshape(2, 8, -1)
    assert not words[..., card.width :].any()
    assert (card.pixel.unpack(words[1, :, : card.width]) == card.frame(1)).all()


def test_the_order_of_a_word():
    assert PixelFormat().pack(np.array([1, 2, 3])) == 0x010203
    assert PixelFormat(order="rbg").pack(np.array([1, 2, 3])) == 0x010302
    assert (design("card:8x8:rgb888:rbg").frame(1) == design("card:8x8").frame(1)).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: design("card:1080p"), "card:1920x1080"),
        (lambda: design("card:7681x8"), "from 8 to 7680"),
        (lambda: design("card:8x7"), "from 8 to 4320"),
        (lambda: design("card:8x8:grey8"), "did you mean gray8"),
        (lambda: design("card:8x8:gray8:rbg"), "one channel"),
        (lambda: design("card:8x8", state=1), "no --factor or --state"),
        (lambda: Card(8, 8).region(0, 4, 0, 5, 1), "from 1 to 4"),
        (lambda: Card(8, 8).locate(np.ones((7, 7), int)), "take more pixels"),
        (lambda: Card(8, 8).state_of(np.ones((2, 3), int)), "take more pixels"),
        (lambda: Card(8, 8).state_of(np.ones((5, 4), int)), "holds no runs"),
        (lambda: Card(8, 8).place(-1), "a state must be"),
        (lambda: Card(8, 8).state(0.5), "whole numbers"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(DbacError, match=words):
        call()
