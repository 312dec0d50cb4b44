"""``locate_photo`` against the synthetic camera, which knows where every corner is."""

import cv2
import numpy as np
import pytest

import other_sheets
from dbac_model import DbacError, Pattern, design, locate_photo
from synthetic_camera import photograph

pytestmark = pytest.mark.slow

DE_BRUIJN = design("1024x1024:6x6")
PSEUDORANDOM = design("256595x267813:6x6")
CODEWORD, ORIGIN = 31337, (300, 400)
SMALL = (320, 240)

cv2.setNumThreads(1)


def page(side=100, codeword=CODEWORD):
    return DE_BRUIJN.tile(codeword, *ORIGIN, side, side)


def errors(photo, piece, origin=ORIGIN):
    """Each corner's distance from the true pixel of the cell that it names."""
    truth = photo.where(piece.object_points(origin=origin)[:, :2])
    return np.linalg.norm(piece.pixels - truth, axis=1)


def assert_accurate(photo, found, least, origin=ORIGIN):
    assert found.outcome == "found"
    distances = np.concatenate([errors(photo, piece, origin) for piece in found.pieces])
    assert len(distances) >= least
    assert np.median(distances) < 0.1
    assert distances.max() < 1.5


@pytest.mark.parametrize(
    ("settings", "least"),
    [
        ({"cell": 3, "tilt": 15}, 30000),
        ({"cell": 6, "tilt": 50}, 8000),
        ({"cell": 40, "tilt": 50}, 200),
        ({"cell": 8, "covered": 0.4}, 2000),
        ({"cell": 8, "bend": 0.2}, 5000),
        ({"cell": 12, "gamma": 1, "sharpening": 1.5}, 2000),
        ({"cell": 12, "gamma": 3, "blur": 1.5}, 2000),
    ],
    ids=str,
)
def test_corners_are_found_to_a_tenth_of_a_pixel(settings, least):
    photo = photograph(page(400), seed=1, **settings)
    found = locate_photo(DE_BRUIJN, photo.pixels)
    assert {piece.codeword for piece in found.pieces} == {CODEWORD}
    assert_accurate(photo, found, least)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", [1006, 1009, 1012])
def test_large_cells_that_are_covered_so_that_no_window_is_whole(seed):
    code = PSEUDORANDOM if seed % 2 else DE_BRUIJN
    codeword = CODEWORD % code.size
    photo = photograph(code.tile(codeword, *ORIGIN, 40, 40), cell=40, covered=0.4, seed=seed)
    (piece,) = locate_photo(code, photo.pixels).pieces
    assert piece.codeword == codeword
    assert errors(photo, piece).max() < 1.5


@pytest.mark.long
@pytest.mark.parametrize("code", [DE_BRUIJN, PSEUDORANDOM], ids=["de Bruijn", "pseudo-random"])
def test_any_scale_and_tilt(code):
    for seed in range(40):
        random = np.random.default_rng(seed)
        cell = 3 * (40 / 3) ** random.random()
        tilt = random.uniform(0, 50 if cell >= 6 else 20)
        origin = tuple(random.integers(1000, size=2).tolist())
        photo = photograph(code.tile(0, *origin, 400, 400), cell=cell, tilt=tilt, seed=seed)
        (piece, *_) = locate_photo(code, photo.pixels).pieces
        assert np.quantile(errors(photo, piece, origin), 0.9) < 0.4


@pytest.mark.parametrize(
    ("name", "origin"),
    [
        ("256595x267813:6x6", (256550, 267800)),  # the page wraps round both edges
        ("4294967296x4294967296:8x8", (10**9, 3 * 10**9)),
        ("16x32:3x3", (0, 0)),
    ],
)
def test_other_codes(name, origin):
    code = design(name)
    cells = code.tile(0, *origin, min(code.rows, 60), min(code.columns, 60))
    photo = photograph(cells, cell=8, size=SMALL, seed=2)
    found = locate_photo(code, photo.pixels, region=(*origin, *cells.shape))
    assert_accurate(photo, found, 350, origin)
    assert all(point.row < code.rows and point.column < code.columns for point in found.points)


@pytest.mark.parametrize("turns", range(4))
def test_the_first_pixels_centre_is_the_origin(turns):
    drawing = page(24).repeat(10, axis=0).repeat(10, axis=1)
    found = locate_photo(DE_BRUIJN, np.rot90(drawing, turns))
    x, y, _, rows, columns = np.array(found.points).T
    for _ in range(turns):
        x, y = 239 - y, x
    assert np.abs(x - (10 * (columns - ORIGIN[1]) - 0.5)).max() < 0.2
    assert np.abs(y - (10 * (rows - ORIGIN[0]) - 0.5)).max() < 0.2


def test_a_flat_array_of_ones_own():
    cells = np.random.default_rng(3).integers(0, 2, (21, 25))
    photo = photograph(np.pad(cells, 4, constant_values=1), cell=7, size=SMALL, seed=3)
    assert_accurate(
        photo, locate_photo(Pattern(cells, (5, 5)), photo.pixels, wrap=False), 400, (-4, -4)
    )


def test_an_array_that_holds_the_view_several_times_is_ambiguous():
    cells = np.random.default_rng(4).integers(0, 2, (60, 60))
    photo = photograph(cells, cell=12, tilt=10, size=SMALL)
    copies = Pattern(20 * [cells], (5, 5))
    assert locate_photo(copies, photo.pixels).outcome == "ambiguous"
    assert locate_photo(copies, photo.pixels, codewords=range(11, 13)).outcome == "ambiguous"
    assert_accurate(photo, locate_photo(copies, photo.pixels, codewords=range(9, 10)), 350, (0, 0))


def test_a_near_twin_is_told_by_cells_far_from_the_seed(monkeypatch):
    cells = np.random.default_rng(4).integers(0, 2, (40, 40))
    twin = cells.copy()
    twin[4:12:3, 4:12:3] ^= 1
    pattern = Pattern([twin, cells], (5, 5))
    picture = photograph(cells, cell=5, tilt=10, size=SMALL).pixels
    assert [piece.codeword for piece in locate_photo(pattern, picture).pieces] == [1]
    assert locate_photo(pattern, picture, codewords=range(1)).outcome == "foreign"
    monkeypatch.setattr("dbac_model.vision.search.second_look", lambda mesh: None)
    assert locate_photo(pattern, picture, codewords=range(1)).outcome == "found"


def test_a_small_piece_between_blots_is_not_taken_for_its_twin():
    cells = DE_BRUIJN.tile(58445, 916, 891, 67, 67)
    photo = photograph(cells, cell=24, covered=0.4, seed=1078)
    assert [piece.codeword for piece in locate_photo(DE_BRUIJN, photo.pixels).pieces] == [58445] * 2


def test_several_pages_of_different_scales():
    left = photograph(page(codeword=5000), cell=5, size=SMALL, seed=5)
    right = photograph(page(), cell=13, size=SMALL, seed=6)
    found = locate_photo(DE_BRUIJN, np.hstack([left.pixels, right.pixels]))
    assert [piece.codeword for piece in found.pieces] == [5000, CODEWORD]
    found.pieces[1].pixels[:, 0] -= SMALL[0]
    assert np.median(errors(left, found.pieces[0])) < 0.1
    assert np.median(errors(right, found.pieces[1])) < 0.1


def test_a_page_that_is_cut_in_two_gives_each_corner_once():
    photo = photograph(page(), cell=6, tilt=10, size=SMALL, seed=7)
    photo.pixels[:, 120:200] = 128
    found = locate_photo(DE_BRUIJN, photo.pixels)
    assert len(found.pieces) == 2
    assert_accurate(photo, found, 1200)
    assert len({point[2:] for point in found.points}) == len(found.points)
    assert not any(122 < point.x < 198 for point in found.points)


def test_a_small_page_in_the_midst_of_text():
    sheet, dots = other_sheets.text(np.random.default_rng(8))
    sheet[60 * dots : 80 * dots, 60 * dots : 80 * dots] = 255 * np.kron(page(20), np.ones((8, 8)))
    photo = photograph(sheet, dots=dots, cell=5, tilt=15, seed=8)
    origin = ORIGIN[0] - 60, ORIGIN[1] - 60
    assert_accurate(photo, locate_photo(DE_BRUIJN, photo.pixels), 250, origin)


def test_a_print_with_a_tenth_of_its_cells_wrong():
    cells = PSEUDORANDOM.tile(0, *ORIGIN, 60, 60)
    cells ^= np.random.default_rng(9).random(cells.shape) < 0.1
    photo = photograph(cells, cell=8, size=SMALL, seed=9)
    found = locate_photo(PSEUDORANDOM, photo.pixels)
    assert errors(photo, found.pieces[0]).max() < 1


def test_mirror_images_and_negatives_are_found_only_if_asked_for():
    code = Pattern(page(), (6, 6))
    picture = photograph(page(), size=SMALL).pixels
    assert locate_photo(code, picture[:, ::-1]).outcome == "foreign"
    assert locate_photo(code, picture[:, ::-1], any_orientation=True).pieces[0].mirrored
    assert not locate_photo(code, picture, any_orientation=True).pieces[0].mirrored
    assert locate_photo(code, 255 - picture, invert=True).outcome == "found"


def test_only_what_was_printed_is_given():
    picture = photograph(page(), size=SMALL).pixels
    found = locate_photo(DE_BRUIJN, picture, region=(*ORIGIN, 50, 100))
    assert max(point.row for point in found.points) == ORIGIN[0] + 49
    assert locate_photo(DE_BRUIJN, picture, codewords=range(CODEWORD)).outcome == "foreign"


@pytest.mark.parametrize(
    "kind",
    [
        other_sheets.random_array,
        other_sheets.chessboard,
        other_sheets.periodic_scale,
        other_sheets.text,
        other_sheets.wall,
    ],
)
def test_other_things_get_no_place(kind):
    sheet, dots = kind(np.random.default_rng(10))
    found = locate_photo(DE_BRUIJN, photograph(sheet, dots=dots, size=SMALL).pixels)
    assert (found.pieces, found.points) == ((), [])


@pytest.mark.parametrize("kind", [other_sheets.chessboard, other_sheets.periodic_scale])
def test_repeats_are_no_evidence_even_where_the_array_has_them(kind):
    repeats, _ = kind(np.random.default_rng(11))
    cells = np.random.default_rng(11).integers(0, 2, (80, 80))
    cells[20:44, 20:44] = repeats[:24, :24]
    photo = photograph(repeats[:24, :24], cell=8, tilt=10, size=SMALL)
    assert not locate_photo(Pattern(cells, (5, 5)), photo.pixels).pieces


def test_a_patch_in_common_with_another_array_is_no_place():
    mine, other = np.random.default_rng(12).integers(0, 2, (2, 40, 40))
    other[13:27, 13:27] = mine[13:27, 13:27]
    pattern = Pattern(mine, (5, 5))
    assert not locate_photo(pattern, photograph(other, size=SMALL).pixels).pieces
    assert locate_photo(pattern, photograph(mine[13:27, 13:27], size=SMALL).pixels).pieces


@pytest.mark.parametrize("picture", [np.zeros((90, 90)), np.ones((1, 1)), np.eye(300)[:20]])
def test_a_blank_or_tiny_picture_has_no_grid(picture):
    assert locate_photo(DE_BRUIJN, picture).outcome == "no grid"


@pytest.mark.parametrize(
    ("code", "picture", "phrase"),
    [
        (design("prbs7"), np.eye(50), "1D register"),
        (Pattern(np.eye(50, dtype=int), (40, 2)), np.eye(50), "32 cells a side"),
        (DE_BRUIJN, np.zeros(50), "shape"),
        (DE_BRUIJN, np.zeros((9, 9, 2)), "shape"),
        (DE_BRUIJN, [[1, 2], [3]], "equally long"),
        (DE_BRUIJN, None, "real numbers"),
        (DE_BRUIJN, np.full((9, 9), np.nan), "finite"),
        (DE_BRUIJN, np.zeros((1, 40000)), "scale it down"),
        (DE_BRUIJN, "absent.jpg", "cannot read absent.jpg"),
    ],
)
def test_bad_input(code, picture, phrase):
    with pytest.raises(DbacError, match=phrase):
        locate_photo(code, picture)
