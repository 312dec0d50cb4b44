"""Each statement of ``choose``, held against the decoder or against counting."""

from itertools import product
from math import cos, radians, sin

import numpy as np
import pytest

from dbac_model import DbacError, Guarantee, Match, choose, decode, design
from dbac_model.choosing.choose import SIZES
from dbac_model.choosing.guarantee import flipped_distance, guarantee, least_weight

ORIENTATIONS = list(product([0, 90, 180, 270], [False, True]))


def seen(tile, rotation, mirrored):
    return np.rot90(np.fliplr(tile) if mirrored else tile, -rotation // 90)


def all_patches(code, side):
    """Of shape (places, side, side)."""
    cells = code.tile(0, 0, 0, code.rows + side - 1, code.columns + side - 1)
    return np.lib.stride_tricks.sliding_window_view(cells, (side, side)).reshape(-1, side, side)


def words(patches):
    """Patches of up to 64 cells as numbers."""
    bits = patches.reshape(len(patches), -1).astype(np.uint64)
    return bits @ (np.uint64(1) << np.arange(bits.shape[1], dtype=np.uint64))


def counted_distance(code, side):
    """From any flipped patch to any upright one."""
    patches = all_patches(code, side)
    upright = words(patches)
    distances = []
    for rotation, mirrored in ORIENTATIONS[1:]:
        flipped = words(seen(patches.transpose(1, 2, 0), rotation, mirrored).transpose(2, 0, 1))
        distances.append(np.bitwise_count(upright[:, None] ^ flipped).min())
    return min(distances)


@pytest.mark.parametrize(
    ("wanted", "size"),
    [
        ({"paper": "a4", "cell": "5mm"}, "91x45:4x3"),
        ({"paper": "a4", "view": "40mm"}, "825x1271:4x5"),
        ({"paper": "a4", "view": "20mm"}, "825x1271:4x5"),
        ({"screen": "1920x1080", "view": 600}, "825x1271:4x5"),
        ({"screen": (1920, 1080), "cell": 1, "view": 21}, "1801x18631:5x5"),
        ({"screen": "3840x2160", "cell": 1, "view": 26}, "256595x267813:6x6"),
    ],
)
def test_the_decoder_bears_that_many_misread_cells_in_every_orientation(wanted, size):
    choice = choose(**wanted)
    assert choice.design == size
    code = design(size)
    random = np.random.default_rng(1)
    assert choice.aligned.orientation_certain
    for proved in choice.aligned, choice.any_angle:
        for rotation, mirrored in ORIENTATIONS if proved.orientation_certain else [(0, False)]:
            row, column = random.integers(np.array(choice.region[2:]) - proved.side + 1).tolist()
            patch = code.tile(0, row, column, proved.side, proved.side).copy()
            spoil_windows(patch, code.window, proved.misread, random)
            result = decode(
                code,
                seen(patch, rotation, mirrored),
                any_orientation=proved.orientation_certain,
                region=choice.region if mirrored else None,
            )
            assert result.outcome == "found"
            assert result.match == Match(proved.misread, 0, row, column, rotation, mirrored)


def spoil_windows(patch, window, count, random):
    """One cell in each of so many disjoint windows, which leaves the decoder the fewest."""
    n, m = window
    corners = list(product(range(0, len(patch) - n + 1, n), range(0, len(patch) - m + 1, m)))
    for row, column in random.permutation(corners)[:count]:
        patch[row + random.integers(n), column + random.integers(m)] ^= 1


@pytest.mark.parametrize("size", ["11x93:2x5", "7x73:3x3", "15x17:2x4"])
@pytest.mark.parametrize("side", [5, 6, 8])
def test_the_flipped_distance_is_a_bound_and_is_zero_only_for_a_twin(size, side):
    code = design(size)
    counted = counted_distance(code, side)
    bound = flipped_distance(code, side)
    assert bound <= counted
    assert (bound == 0) == (counted == 0)


def test_blocks_add_up_to_a_bound(monkeypatch):
    code = design("7x9:3x2")
    monkeypatch.setattr("dbac_model.choosing.guarantee._BLOCK", 4)
    assert flipped_distance(code, 8) == 4 * flipped_distance(code, 4) <= counted_distance(code, 8)


def test_the_least_weight_of_random_codes():
    random = np.random.default_rng(2)
    tight = 0
    for length in range(4, 60):
        generators = random.integers(0, 1 << length, 6).tolist()
        sums = [0]
        for generator in generators:
            sums += [word ^ generator for word in sums]
        least = min(word.bit_count() for word in sums[1:])
        bound = least_weight(generators)
        assert min(least, 1) <= bound <= least
        tight += bound == least
    assert tight > 10


@pytest.mark.parametrize("view", ["25mm", "30mm", "35mm"])
def test_an_uncertain_orientation_has_a_patch_that_the_decoder_finds_ambiguous(view):
    choice = choose(paper="a4", cell="5mm", view=view)
    code = design(choice.design)
    patches = all_patches(code, choice.aligned.side)
    upright = words(patches)
    twins = []
    for rotation, mirrored in ORIENTATIONS[1:]:
        flipped = seen(patches.transpose(1, 2, 0), rotation, mirrored).transpose(2, 0, 1)
        twins += list(flipped[np.isin(words(flipped), upright)][:1])
    assert choice.aligned.orientation_certain == (not twins)
    for twin in twins:
        assert decode(code, twin, any_orientation=True).outcome == "ambiguous"


def test_a_mirror_image_of_itself_is_taken_only_for_a_view_too_small_for_better():
    assert not guarantee(design("255x257:4x4"), 100).orientation_certain
    narrow = choose(screen="1920x1080", view=40)
    assert narrow.design == "255x257:4x4"
    assert narrow.aligned == Guarantee(side=4, misread=0, orientation_certain=False)
    assert narrow.any_angle is None
    assert not narrow.photo_ready
    assert choose(screen="1920x1080", view=80).design == "825x1271:4x5"


def test_each_size_is_one_array():
    assert all(design(str(size)).size == 1 for size in SIZES)


@pytest.mark.parametrize("view", [80, 87, 99, 136])
def test_a_view_holds_its_patch_wherever_it_lies(view):
    choice = choose(screen="640x320", cell=8, view=view)
    for degrees, x, y in product([0, 10, 30, 45, 60], [0, 0.1, 4, 7.9], [0, 0.1, 4, 7.9]):
        side = choice.any_angle.side if degrees else choice.aligned.side
        # The corners of the square of cells whose centre is nearest to the view's, at (x, y).
        left, top = (8 * round(centre / 8 - side / 2) - centre for centre in (x, y))
        c, s = cos(radians(degrees)), sin(radians(degrees))
        for across, down in product([left, left + 8 * side], [top, top + 8 * side]):
            assert max(abs(c * across + s * down), abs(c * down - s * across)) <= view / 2


def test_a_view_counts_up_to_the_regions_shorter_side():
    choice = choose(paper="a4", view="1m")
    assert (choice.view, choice.aligned.side) == ("180mm", 89)


@pytest.mark.parametrize("cell", ["2mm", "7pt", "0.13in", "3.333333mm"])
def test_the_views_that_are_advised_do_suffice(cell):
    with pytest.raises(DbacError, match="take a --view of") as refusal:
        choose(paper="a4", cell=cell, view="1mm")
    least = str(refusal.value).partition("--view of ")[2].split()[0]
    assert choose(paper="a4", cell=cell, view=least).aligned.side == 4
    assert choose(paper="a4", cell=cell, view=choose(paper="a4", cell=cell).photo_view).photo_ready
