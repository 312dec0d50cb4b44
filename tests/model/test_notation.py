"""Polynomials, tap lists, masks and PRBS names, against other people's registers."""

import hashlib
from itertools import combinations

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import max_len_seq

from dbac_model import DbacError, design, spellings
from dbac_model.ints import spell
from dbac_model.registers import primitive


@st.composite
def taps_and_state(draw):
    """The exponents of a polynomial but for 0, from the highest, and a value for the register."""
    order = draw(st.integers(2, 70))
    lower = draw(st.sets(st.integers(1, order - 1), min_size=1, max_size=6))
    return [order, *sorted(lower, reverse=True)], draw(st.integers(1, (1 << order) - 1))


def polynomial(taps):
    return "+".join(f"x^{tap}" for tap in taps) + "+1"


def mask(taps):
    return f"{taps[0]}:{sum(1 << (tap - 1) for tap in taps):#x}"


def low_bits_first(value, order):
    return [(value >> i) & 1 for i in range(order)]


FIBONACCI = [polynomial, mask, lambda taps: ",".join(map(str, taps))]


@pytest.mark.long
@given(taps_and_state(), st.sampled_from(FIBONACCI), st.booleans())
def test_fibonacci_forms_agree_with_galois_and_scipy(case, form, invert):
    taps, value = case
    n, cells = taps[0], low_bits_first(value, taps[0])
    ours = design(f"lfsr:{form(taps)}" + "+invert" * invert, state=hex(value)).bits(300) ^ invert
    assert ours.tolist() == galois.FLFSR(galois.Poly.Degrees([*taps, 0]), cells).step(300).tolist()
    assert (
        ours.tolist() == max_len_seq(n, cells[::-1], 300, [n - tap for tap in taps[1:]])[0].tolist()
    )


@pytest.mark.long
@given(taps_and_state(), st.booleans(), st.booleans())
def test_galois_forms_agree_with_galois_cell_by_cell(case, left, xnor):
    taps, value = case
    n, flip = taps[0], ((1 << taps[0]) - 1) * xnor  # XNOR gates work on the complement
    feedback = galois.Poly.Degrees([*taps, 0])
    order = 1 if left else -1  # galois lists the output cell last
    theirs = galois.GLFSR(
        feedback.reverse() if left else feedback, low_bits_first(value, n)[::order]
    )
    ours = design(
        f"galois:{(polynomial if left else mask)(taps)}" + "+xnor" * xnor, state=value ^ flip
    )
    expected = theirs.step(200).tolist()
    for bits, after in ours.run(200), ours.stepped(200), (ours.bits(200), ours.advanced(200)):
        assert (bits ^ xnor).tolist() == expected
        assert low_bits_first(after.value ^ flip, n)[::order] == theirs.state.tolist()
    assert ours.step_back(ours.step(ours.state)) == ours.state
    assert design(ours.recipe, state=ours.state) == ours


@pytest.mark.slow
@given(taps_and_state())
def test_xnor_feedback(case):
    taps, value = case
    bits = design(f"lfsr:{polynomial(taps)}+xnor", state=value).bits(200)
    assert (sum(bits[taps[0] - tap : 200 - tap] for tap in [0, *taps]) % 2).all()
    if len(taps) % 2 == 0:
        cells = [1 - bit for bit in low_bits_first(value, taps[0])]
        if any(cells):
            theirs = galois.FLFSR(galois.Poly.Degrees([*taps, 0]), cells)
            assert (bits ^ 1).tolist() == theirs.step(200).tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    "taps",
    [(7, 6), (9, 5), (11, 9), (13, 12, 2, 1), (15, 14), (20, 3), (23, 18), (29, 27), (31, 28)],
)
def test_prbs_names(taps):
    register = design(f"PRBS{taps[0]}")
    assert (
        register.bits(500).tolist()
        == galois.FLFSR(galois.Poly.Degrees([*taps, 0])).step(500).tolist()
    )
    assert (register.maximal, register.recipe) == (True, f"prbs{taps[0]}")
    assert np.array_equal(design(f"prbs{taps[0]}+xnor").bits(500), register.bits(500) ^ 1)


def test_the_scrambler_of_usb_3_and_pci_express():
    bits = design("galois:x^16+x^5+x^4+x^3+1", state="0xffff").bits(32)
    assert np.packbits(bits, bitorder="little").tobytes().hex() == "ff17c014"
    assert spell(design("galois:5:0x14", state="0x1f").bits(20)) == "11100011011101010000"


@pytest.mark.parametrize(
    "text",
    [
        *("lfsr:7,6", "LFSR: 6, 7", "lfsr:7 6", "lfsr:7,6,0", "lfsr:7:0x60", "lfsr:1 + X^6 + X^7"),
        *("lfsr:x7+x6+1", "lfsr:x**7+x**6+x**0", "lfsr:x⁷+x⁶+1", "fsr:7:x1+x2", "prbs-7"),
        *("lfsr:7", "lfsr:7:0o140", "lfsr:7:0O1_40"),
    ],
)
def test_one_register_as_people_type_it(text):
    assert design(text, state="0b100_0001") == design("lfsr:x^7+x^6+1", state="1000001")


@given(
    taps_and_state(),
    st.sampled_from(["lfsr", "galois"]),
    st.sampled_from([polynomial, mask]),
    st.sampled_from(["", "+xnor", "+invert", "+xnor+invert"]),
)
def test_every_spelling_gives_the_same_bits(case, kind, form, ending):
    register = design(f"{kind}:{form(case[0])}{ending}", state=case[1])
    found = spellings(register)
    assert len(found) >= 4
    for text, value in found.items():
        assert np.array_equal(design(text, state=value).bits(200), register.bits(200))


@pytest.mark.parametrize("text", ["debruijn:5", "fsr:4:x1+x2*x3", "fsr:4:x2+x3"])
def test_other_registers_have_no_other_spelling(text):
    assert spellings(design(text)) == {}


@pytest.mark.parametrize("text", ["ccr:4", "csr:5", "debruijn:4", "fsr:4:x1+x2*x3"])
def test_any_register_can_be_inverted(text):
    plain, inverted = design(text), design(text + "+invert")
    assert np.array_equal(inverted.bits(40), plain.bits(40) ^ 1)
    assert inverted.recipe == plain.recipe + "+invert"
    assert inverted != plain


@pytest.mark.parametrize(
    ("text", "state", "cause"),
    [
        ("prbs8", None, "choose from prbs7"),
        ("prbs7+inverted", None, "did you mean invert"),
        ("prbs7+invert+invert", None, "once"),
        ("galois:7", None, "write a polynomial"),
        ("lfsr:7:0o148", None, "write a polynomial"),
        ("lfsr:7:0o60", None, "top bit is bit 6"),
        ("lfsr:x^7+x^6", None, r"lfsr:x\^7\+x\^6\+1"),
        ("lfsr:7,6,6", None, r"x\^6 stands twice"),
        ("lfsr:7:0x41f", None, "top bit is bit 6"),
        ("galois:16:0x1021", None, "top bit is bit 15"),
        ("galois:16,14,13,11", None, "galois:16:0xB400 for right"),
        ("lfsr:5000,1", None, "from 1 to 4096"),
        ("lfsr:0", None, "from 1 to 4096"),
        ("lfsr:4097", None, "from 1 to 4096"),
        ("fsr:7:x^7+x^6+1", None, r"write lfsr:x\^7"),
        ("ccr:4+xnor", None, "own feedback"),
        ("prbs7", "0x80", "does not fit in 7 bits"),
        ("prbs7", "0o200", "does not fit in 7 bits"),
        ("prbs7", "0o18", "such as 0x7f"),
        ("prbs7", "7f", "such as 0x7f"),
        ("prbs7", "111", "7 bits"),
    ],
)
def test_refusals(text, state, cause):
    with pytest.raises(DbacError, match=cause):
        design(text, state=state)


def test_octal_masks_and_states():
    assert design("galois:16:0o132000", state="0o755") == design("galois:16:0xB400", state=0x1ED)


@pytest.mark.parametrize("order", range(2, 17))
def test_an_order_alone_names_the_first_maximal_register(order):
    def runs_through_all_states(cells):
        taps = sum(1 << (cell - 1) for cell in cells)
        state, steps = 1, 0
        while state != 1 or not steps:
            state = (state >> 1) | (((state & taps).bit_count() & 1) << (order - 1))
            steps += 1
        return steps == (1 << order) - 1

    def candidates():
        for count in range(1, order, 2):
            for others in combinations(range(2, order + 1), count):
                yield {1, *others}

    first = next(filter(runs_through_all_states, candidates()))
    assert design(f"lfsr:{order}").feedback.cells == first


def test_the_register_of_each_order_never_changes():
    assert design("lfsr:1").recipe == "lfsr:x+1"
    assert design("lfsr:32").recipe == "lfsr:x^32+x^31+x^30+x^10+1"
    assert design("lfsr:32+xnor+invert") == design("lfsr:32,31,30,10+xnor+invert")
    recipes = " ".join(design(f"lfsr:{order}").recipe for order in range(1, 101))
    assert hashlib.sha256(recipes.encode()).hexdigest()[:16] == "139460030d86f88b"


def test_an_order_that_cannot_be_shown_maximal_is_refused(monkeypatch):
    monkeypatch.setattr("dbac_model.limits.SIEVED_BITS", 0)
    monkeypatch.setattr(primitive, "prime_factors", primitive.prime_factors.__wrapped__)
    with pytest.raises(DbacError, match=r"order 137 can be shown to be maximal.*give its taps"):
        design("lfsr:137")


@pytest.mark.parametrize(
    ("printed", "meant", "bit_order", "published"),
    [
        ("x^9+x^5+1", "x^9+x^4+1", "little", "ffe11d9aed853324ea7ad239"),  # PN9 whitening
        ("x^8+x^7+x^5+x^3+1", "x^8+x^5+x^3+x+1", "big", "ff480ec09a0d70bc8e2c93ad"),  # CCSDS
    ],
)
def test_sheets_that_need_the_reciprocal(printed, meant, bit_order, published):
    def first_bytes(polynomial):
        register = design(f"lfsr:{polynomial}")
        bits = register.starting_at([1] * register.order).bits(96)
        return np.packbits(bits, bitorder=bit_order).tobytes().hex()

    assert first_bytes(meant) == published
    assert first_bytes(printed) != published
