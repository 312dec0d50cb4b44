import pickle
import random

import numpy as np
import pytest

from dbac_model import DbacError, PseudorandomCode, Size, design, join, lift, transpose
from judge import windows

# One array and many; an irreducible polynomial and products of two, three and eight; one row.
SMALL = ["3x5:2x2", "7x9:3x2", "13x45:3x4", "17x257:4x4", "7x9:3x4", "3x7:2x6", "1x15:1x4"]
SMALL += ["7x9:3x6", "7x1:6x1", "5x3:4x2"]
LARGE = ["1801x18631:5x5", "256595x267813:6x6", "1095x2071:6x6", "15x17:8x8", "49x127:7x9"]
LARGE += ["3570783445x5166021507:8x8", "641x65537:8x8", f"1x{2**64 - 1}:1x64", "1023x1025:5x8"]


def test_the_classic_folded_m_sequence():
    """MacWilliams and Sloane's array: the sequence of x^4+x+1, written down the diagonals."""
    array = np.zeros((3, 5), np.uint8)
    for t, bit in enumerate("000100110101111"):
        array[t % 3, t % 5] = int(bit)
    for spelling in "x^4+x+1", "1 + x + x⁴", "0x13":
        code = design(f"3x5:2x2@pseudorandom:{spelling}")
        assert code.recipe == "3x5:2x2@pseudorandom:0x13"
        assert np.array_equal(code.codeword(0), array)


def test_a_folded_sequence_is_that_of_the_galois_register():
    bits = design("galois:x^10+x^3+1").bits(1023)
    array = design("31x33:5x2@pseudorandom:x^10+x^3+1").codeword(0)
    assert np.array_equal(array[np.arange(1023) % 31, np.arange(1023) % 33], bits)


@pytest.mark.parametrize("text", SMALL)
def test_every_window_is_located_where_it_is(text):
    code = design(text)
    arrays = code.arrays()
    assert arrays.size == (1 << (code.shape.n * code.shape.m)) - 1
    assert np.array_equal(code.locate(windows(arrays, *code.window)), np.indices(arrays.shape))
    assert np.array_equal(code._cells(*np.indices(arrays.shape)), arrays)


@pytest.mark.parametrize("text", SMALL + LARGE)
def test_the_closed_form_the_register_and_locate_agree(text):
    code, rng = design(text), random.Random(text)
    ends = code.size - 1, code.rows - 1, code.columns - 1
    for place in (0, 0, 0), ends, tuple(rng.randint(0, end) for end in ends):
        tile = code.tile(*place, 11, 70)
        assert np.array_equal(tile, code.stepped_tile(*place, 11, 70))
        window = tile[: code.shape.n, : code.shape.m]
        assert code.locate(window) == place
        assert [int(x[0]) for x in code.locate(window[None])] == list(place)
        assert code._cells(*place) == tile[0, 0]
    if code.rows < 2000:
        start = 2 * code.size * code.columns - 9
        assert np.array_equal(code.stream(start, 40), code.stepped_stream(start, 40))


def test_tiles_of_several_strips_and_codewords():
    code = design("1095x2071:6x6")
    tiles = code.tiles(range(30000, 5, -9000), -2, -5, 3, 17003)
    for tile, codeword in zip(tiles, range(30000, 5, -9000), strict=True):
        rows, columns = np.ogrid[-2:1, -5:16998]
        assert np.array_equal(tile, code._cells(codeword, rows % 1095, columns % 2071))
    assert code.tiles(range(2), 0, 0, 0, 9).shape == (2, 0, 9)


@pytest.mark.parametrize("text", ["3x5:2x2", "1x5:1x4", "7x9:3x4", *LARGE[:3], LARGE[5]])
def test_long_rows_equal_their_short_pieces(text):
    """Strips that follow each other, one that does not, and a caller that writes over them."""
    code, width, half = design(text), 140_003, 70_008
    last = range(code.size - 1, code.size)
    for top, height in (3, 100), (103, 1), (104, 450), (9, 300), (309, 5):
        strip = code.packed_tiles(last, top, -7, height, width)
        pieces = (-7, half), (half - 7, width - half)
        expected = [code.packed_tiles(last, top, left, height, wide) for left, wide in pieces]
        assert np.array_equal(strip, np.dstack(expected))
        strip[...] = 0
    both = range(min(code.size, 2))
    assert np.array_equal(code.tiles(both, 3, 0, 2, width)[-1], code.tile(both[-1], 3, 0, 2, width))


def test_the_zero_window_is_absent():
    code = design("7x9:3x2")
    with pytest.raises(DbacError, match="zero window is absent"):
        code.locate("00/00/00")
    stack = np.stack([np.zeros((3, 2), int), code.tile(0, 4, 5, 3, 2)])
    assert np.array_equal(code.locate(stack), [[-1, 0], [-1, 4], [-1, 5]])


def test_a_logarithm_out_of_reach_is_refused():
    code = design(f"1x{2**61 - 1}:1x61")
    with pytest.raises(DbacError, match="prime factor of 61 bits"):
        code.locate(code.tile(0, 0, 12345, 1, 61))


@pytest.mark.parametrize("text", [*SMALL, "255x257:4x4", "35x117:3x4"])
def test_symmetries_are_those_that_the_arrays_have(text):
    code = design(text)
    array, found = code.codeword(code.size - 1), []
    flips = {"left-right mirror": (1,), "top-bottom mirror": (0,), "half turn": (0, 1)}
    for name, axes in flips.items():
        flipped = [np.flip(each, axes) for each in (array, *code.arrays(range(min(code.size, 9))))]
        places = [code.locate(each[: code.shape.n, : code.shape.m]) for each in flipped]
        pairs = zip(places, flipped, strict=True)
        if all(np.array_equal(code.tile(*place, *array.shape), each) for place, each in pairs):
            found.append(name)
    assert list(code.symmetries) == found


def test_a_transposed_code_is_the_code_of_the_transposed_size():
    code = design("7x9:3x4")
    assert transpose(code) == design("9x7:4x3") == design("7x9:3x4+transpose")
    assert np.array_equal(transpose(code).arrays(), code.arrays().transpose(0, 2, 1))
    assert design("3x5:2x2@pseudorandom:x^4+x+1+transpose").recipe == "5x3:2x2@pseudorandom:0x13"


def test_a_code_is_a_value():
    code = design("13x45:3x4")
    code.locate(code.tile(3, 1, 2, 3, 4))
    same = pickle.loads(pickle.dumps(code)), design(code.recipe), design("13x45:3x4@pseudorandom")
    assert {code, *same, PseudorandomCode((13, 45, 3, 4), np.int64(code.polynomial))} == {code}
    assert isinstance(code.shape, Size)


@pytest.mark.parametrize("step", [join, lift])
def test_steps_that_need_powers_of_two_refuse(step):
    with pytest.raises(DbacError, match="needs sides that are powers of two, not 13x45:3x4"):
        step(design("13x45:3x4"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3x5:2x2@pseudorandom:x^4+x^3+x^2+x+1", "must have the period 15, but .* has 5"),
        ("3x5:2x2@pseudorandom:x^4+x^2+1", r"x\^2\+x\+1 is repeated"),
        ("3x5:2x2@pseudorandom:x^5+x^2+1", r"begins with x\^4"),
        ("3x5:2x2@pseudorandom:x^4+x", "ends in 1"),
        ("3x5:2x2@pseudorandom:0x0", "ends in 1"),
        ("3x5:2x2@pseudorandom:x^4+x+x+1", "stands twice"),
        ("3x5:2x2@pseudorandom:19", "cannot read the polynomial"),
        ("3x5:2x2@pseudorandom:", "cannot read the polynomial"),
        ("3x5:2x2@pseudorandom:x^4+x+1+one", "unknown step 'one'"),
        ("3x5:2x2@pseudorandon", "did you mean pseudorandom"),
        ("7x9:2x3@pseudorandom:x^6+x+1", "only 5 of a window's 6 cells are independent"),
        ("4x4:2x2@pseudorandom:x^4+x+1", "sides must be odd"),
        ("4x4:2x2@pseudorandom", "sides must be odd"),
        ("7x9:3x2@csr", "no 7x9:3x2 de Bruijn array code"),
        ("3x3:2x2", "coprime.*4x4:2x2.*pseudo-random: 3x5:2x2"),
        ("7x9:2x3", "first and last of a window's 3 columns.*pseudo-random: 9x7:2x3"),
        ("31x33:2x5", "own left-right mirror image"),
        ("15x17:9x9", "81 cells, and the limit is 64"),
        ("1080x1920:4x4", "covers 1080x1920: 2048x2048:5x5, 1801x18631:5x5$"),
        ("1081x1921:6x6", r"must divide 2\^36 - 1.*1024x2048:6x6.*pseudo-random: 1095x2071:6x6"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(DbacError, match=cause):
        design(text)


@pytest.mark.parametrize("text", ["3x5:2x2", "3x5:2x2@pseudorandom:0x13"])
def test_there_is_no_factor_to_replace(text):
    with pytest.raises(DbacError, match="takes no --factor"):
        design(text, factor=["0001", "0111"])


@pytest.mark.parametrize("text", ["7x9:3x4", "1095x2071:6x6", "3570783445x5166021507:8x8"])
@pytest.mark.parametrize(
    ("count", "height", "width"),
    [(1, 70_001, 131), (1, 5003, 8), (50, 101, 1000), (1, 301, 40_003)],
)
def test_bands_and_both_threads_paint_what_the_formula_gives(text, count, height, width):
    code = design(text)
    codewords = range(min(count, code.size))
    tiles = code.tiles(codewords, 5, -3, height, width)
    rng = np.random.default_rng(1)
    rows = np.append(rng.integers(height, size=300), [0, height // 2, height - 1])[:, None]
    columns = np.append(rng.integers(width, size=60), [0, width - 1])
    places = (rows + 5) % code.rows, (columns - 3) % code.columns
    assert np.array_equal(tiles[-1, rows, columns], code._cells(codewords[-1], *places))
