"""Every construction's generator, against the model."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbac_hdl import build, generator, to_rtlil
from dbac_model import DbacError, design, hardware_obstacle, write_arrays
from dbac_sim import cross_check, prove
from judge import paper_example
from strategies import NAMED, recipes

MORE = ["4x8:3x5@linear", "16x32:3x3", "256x256:4x4", "1x1:1x1", "4x4:2x2", "1x64:1x8", "4x32:1x7"]
MORE += ["4x8:3x4@ccr+transpose", "8x4:5x2@ccr+transpose+lift+transpose", "4x64:2x4@shifts"]
MORE += ["4x16:3x4@linear", "8x4:5x3@linear", "8x2:4x1@columns:00001111/00101101+transpose"]


@pytest.mark.sweep(every=9)
@pytest.mark.parametrize("text", [*NAMED, *MORE])
def test_whole_codes_and_their_windows(text):
    result = cross_check(text)
    assert (result.ok, result.sampled, result.windows.ok) == (True, False, True)


@pytest.mark.long
@pytest.mark.needs("c++")
def test_a_million_cycles_across_joins():
    code = design("16x16:8x8@ccr+join:40")
    result = cross_check(code, cycles=10**6, stall=True, backend="cxxrtl")
    assert (result.ok, result.cycles) == (True, 10**6)
    # Those columns pass through many of the codewords that were joined.
    far = code.tile(0, 0, 10**6 - 16, 8, 8)
    assert design("16x16:8x8@ccr").locate(far).codeword == 10**6 // 16 - 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "16x16:8x8@ccr+join:55",
        "8x8:4x7@csr+join:21",
        "1024x1024:6x6",
        "256x256:8x8",
        "8x8:6x7@csr+join:9",
        "16x16:15x15@csr",
    ],
)
def test_large_codes_after_a_seek(text):
    code = design(text)
    assert cross_check(code, codewords=range(code.size - 1, code.size), cycles=600, stall=True).ok


@settings(max_examples=60)
@given(
    recipes(bits=30, keep=lambda code: code.rows <= 256 and not hardware_obstacle(code)),
    st.lists(st.integers(0, 40), max_size=2),
    st.integers(0, 1 << 30),
    st.none() | st.integers(1, 9),
)
def test_random_recipes_under_random_stalls_and_resets(code, resets, seed, width):
    first, width = seed % code.size, width and min(width, code.rows)
    options = {"resets": resets, "stall": True, "seed": seed, "width": width}
    result = cross_check(code, codewords=range(first, code.size), cycles=200, **options)
    assert result.ok, result.first


@pytest.mark.sweep
@pytest.mark.needs("iverilog", "c++")
@pytest.mark.parametrize("backend", ["icarus", "cxxrtl", "netlist"])
@pytest.mark.parametrize("text", ["256x256:4x4", "4x4:3x3@csr+join:5+lift-odd-wide"])
def test_other_back_ends(text, backend):
    assert cross_check(text, backend=backend, stall=True).windows.ok


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("text", ["16x32:3x3", "4x8:3x4@ccr+join:2", "4x8:3x5@linear", "4x8:2x3"])
def test_proofs_of_other_constructions(text):
    assert prove(text).ok


def test_arrays_from_a_file_sit_in_rom():
    write_arrays("a\nendmodule.txt", paper_example())
    code = design("a\nendmodule.txt:3x3+lift-odd+transpose")
    assert cross_check(code).windows.ok
    assert not re.search("^endmodule", to_rtlil(generator(code)), re.MULTILINE)


def test_only_a_small_base_is_stored():
    memories = re.findall(r"memory width (\d+) size (\d+)", to_rtlil(generator("1024x1024:6x6")))
    assert [int(width) * int(size) for width, size in memories] == [16]


@pytest.mark.long
@pytest.mark.slow
def test_a_square_torus_on_the_icebreaker_with_no_block_ram():
    assert build("256x256:4x4", "icebreaker", "out").total.block_rams == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4x4:3x3@csr+lift-odd+join", r"step 3 \(join\)"),
        ("32x64:6x32@ccr+transpose+lift", r"step 2 \(transpose\)"),
        ("262144x262144:6x6", "past the limit"),
    ],
)
def test_a_recipe_with_no_hardware_form_names_the_step(text, cause):
    with pytest.raises(DbacError, match=cause):
        generator(text)


@pytest.mark.parametrize(("text", "width"), [("16x32:3x3", 8), ("16x4:6x2@ccr", 5), ("4x4:3x3", 1)])
def test_narrow_columns(text, width):
    code = design(text)
    result = cross_check(code, width=width, stall=True, output="hw.npy")
    assert result.cycles == code.size * code.columns * -(-code.rows // width)
    assert result.ok
    assert np.array_equal(np.load("hw.npy"), code.arrays())


@pytest.mark.parametrize(
    ("text", "width"), [("debruijn:7", 8), ("ccr:4", 11), ("fsr:5:x1+x2*x5", 3)]
)
def test_several_steps_of_a_1d_register_a_clock(text, width):
    assert cross_check(text, width=width, cycles=50, stall=True, output="hw.npy").ok
    assert np.array_equal(np.load("hw.npy"), design(text).bits(50 * width))


def test_long_adders_in_the_seed_of_a_linear_register():
    code = design("128x8:8x5@linear")
    assert cross_check(code, codewords=range(code.size // 3, code.size // 3 + 3)).ok
