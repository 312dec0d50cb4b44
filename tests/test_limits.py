"""A request that is too large is refused at once. Large ones that are served stay small."""

import pytest

from dbac_hdl import generator, to_rtlil
from dbac_model import DbacError, ccr_2d, csr_2d, design, odd_factor, perfect_factor
from dbac_sim import cross_check

SMALL = csr_2d(perfect_factor(3, 2), 3)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (lambda: design("4x4:3x3").stream(0, 1 << 40), "too many"),
        (lambda: design("4x4:3x3+join").stream(0, 1 << 40), "too many"),
        (lambda: design(f"{2**40}x4:42x1").stream(0, 1), "too many"),
        (lambda: SMALL.stream(0, 1 << 40), "count must be from 1 to"),
        (lambda: SMALL.stream(1 << 40, 1), "steps must be from 0 to"),
        (lambda: SMALL.array(SMALL.start, 1 << 40), "columns must be from 1 to"),
        (lambda: ccr_2d(perfect_factor(41, 40), 2).stream(0, 1), "too long to list"),
        (lambda: generator(ccr_2d(perfect_factor(17, 16), 2)), "past the limit of 8192"),
        (lambda: generator(csr_2d(odd_factor(22, 5, seconds=0).factor, 3)), "ROM of over"),
        (lambda: generator("csr:4096", width=512), "take --width 64 or less"),
    ],
)
def test_refused(request_, cause):
    with pytest.raises(DbacError, match=cause):
        request_()


@pytest.mark.long
def test_many_steps_of_a_long_register_need_no_copy_of_it_for_each():
    one, many = (to_rtlil(generator("fsr:4096:x1+x4096", width=width)) for width in (1, 512))
    assert many.count("width 4096") == one.count("width 4096")
    assert cross_check("fsr:4096:x1+x4096", width=512, cycles=12, stall=True).ok


@pytest.mark.parametrize("text", ["256x256:64x64", "256x256:16x255"])
def test_the_largest_windows_simulate(text):
    size = design(text).size
    assert cross_check(text, codewords=range(size // 3, size), cycles=4).ok
