"""``dbac choose``, and the command that it prints."""

import shlex

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from dbac_model import design
from dbac_model.choosing.choose import PHOTO_PIXELS
from synthetic_camera import photograph


def run_command(dbac, choice):
    program, *words = shlex.split(choice["command"])
    assert program == "dbac"
    assert words[1:4] == [choice["design"], "--region", ",".join(map(str, choice["region"]))]
    code = design(choice["design"])
    assert choice["region"][2] <= code.rows
    assert choice["region"][3] <= code.columns
    return dbac(*words, "--json").json


@pytest.mark.parametrize(
    ("paper", "cell", "pages"),
    [
        ("a4", "2mm", 1),
        ("a4", "2mm", 2),
        ("A4", "0,3 cm", 6),
        ("a4", "30mm", 12),
        ("a4", "5mm", 7),
        ("letter", "0.1in", 1),
        ("letter", "13pt", 4),
        ("letter", "3mm", 13),
    ],
)
def test_the_command_fills_exactly_those_pages(dbac, paper, cell, pages):
    choice = dbac("choose", "--paper", paper, "--cell", cell, "--pages", pages, "--json").json
    written = run_command(dbac, choice)
    assert written["pages"] == len(pypdfium2.PdfDocument(written["files"][0])) == pages

    down, across = choice["pages"]
    _, _, rows, columns = choice["region"]
    one_more = {"region": [0, 0, rows + 1, columns + 1]}
    command = choice["command"].replace(f"0,0,{rows},{columns}", f"0,0,{rows + 1},{columns + 1}")
    larger = run_command(dbac, {**choice, **one_more, "command": command})
    assert larger["pages"] == (down + 1) * (across + 1)


@pytest.mark.parametrize(
    ("screen", "cell", "pixels"),
    [
        ("1920x1080", 8, (1920, 1080)),
        ("1920x1080", 1, (1920, 1080)),
        ("1080 X 1920", 1, (1080, 1920)),
        ("1366x768", 7, (1365, 763)),
        ("640x480", 40, (640, 480)),
    ],
)
def test_the_command_draws_exactly_those_pixels(dbac, screen, cell, pixels):
    words = ["choose", "--screen", screen, "--cell", cell]
    choice = dbac(*words, "--json").json
    with Image.open(run_command(dbac, choice)["files"][0]) as picture:
        assert picture.size == tuple(choice["pixels"]) == pixels
        cells = np.asarray(picture)[::cell, ::cell]
    assert np.array_equal(cells, design(choice["design"]).tile(0, *choice["region"]))
    lines = dbac(*words).out.splitlines()
    assert lines[0].endswith(f"in {pixels[0]}x{pixels[1]} pixels")
    assert lines[-1] == choice["command"]


def rendered(name, number, dots_a_mm):
    """One page of a PDF, in grey levels."""
    page = pypdfium2.PdfDocument(name)[number]
    # PDFium rounds the size up and stretches the page to it, so 1782.0001 dots would be 1783.
    scale = dots_a_mm * 25.4 / 72 * (1 - 1e-6)
    return page.render(scale=scale, grayscale=True).to_numpy().squeeze()


def located(dbac, choice, photo):
    """The points that the command finds, of shape (points, 5)."""
    Image.fromarray(photo.pixels).save("photo.png")
    region = ",".join(map(str, choice["region"]))
    result = dbac("locate", choice["design"], "photo.png", "--photo", "--region", region, "--json")
    assert (result.status, result.json["outcome"]) == (0, "found")
    return np.array(result.json["points"])


def pixel_errors(points, photo, corner):
    """How far each point is from the truth, if row 0 and column 0 start at ``corner`` (x, y)."""
    truth = photo.where(points[:, [4, 3]] + corner)
    return np.linalg.norm(points[:, :2] - truth, axis=1)


@pytest.mark.slow
def test_the_chosen_page_is_printed_photographed_and_located(dbac):
    choice = dbac("choose", "--paper", "a4", "--cell", "2mm", "--view", "120mm", "--json").json
    assert choice["photo_ready"]
    page = rendered(run_command(dbac, choice)["files"][0], 0, dots_a_mm=6)
    photo = photograph(page, dots=12, cell=8, tilt=30, seed=1)
    errors = pixel_errors(located(dbac, choice, photo), photo, corner=(15 / 2, 15 / 2))
    assert len(errors) > 3000
    assert np.median(errors) < 0.1
    assert errors.max() < 1


@pytest.mark.parametrize("pixels", [PHOTO_PIXELS, 12])
def test_the_least_view_for_a_photograph_is_located_on_a_second_page(dbac, pixels):
    choice = dbac("choose", "--paper", "letter", "--cell", "3mm", "--pages", 2, "--json").json
    assert (choice["view"], choice["pages"]) == (choice["photo_view"], [1, 2])
    page = rendered(run_command(dbac, choice)["files"][0], 1, dots_a_mm=4)
    first_column = choice["region"][3] - 61  # a page holds 61
    side = int(choice["view"].removesuffix("mm")) // 3 * pixels
    for seed in range(3):
        photo = photograph(page, dots=12, cell=pixels, tilt=20, seed=seed, size=(side, side))
        corner = 15 / 3 - first_column, 15 / 3
        assert pixel_errors(located(dbac, choice, photo), photo, corner).max() < pixels / 4


def test_a_narrow_view_is_promised_little(dbac):
    lines = dbac("choose", "--screen", "1920x1080", "--view", "48px").out.splitlines()
    assert lines[2].endswith("5x5 whole cells, bears 0 misread if upright, orientation not certain")
    assert "at any angle: nothing" in lines[3]
    assert "too few cells" in lines[4]


@pytest.mark.parametrize(
    ("words", "cause", "way_out"),
    [
        ("", "either a screen or a paper", "--paper a4"),
        ("--screen 640x480 --paper a4", "either a screen or a paper", "--screen 1920x1080"),
        ("--screen 1080p", "width x height", "1920x1080"),
        ("--screen 0x480", "width and height", "at least 1"),
        ("--screen 20000x20000", "2^28 pixels", "smaller --screen"),
        ("--screen 300000x100 --cell 1", "largest code", "larger --cell"),
        ("--screen 640x480 --cell 2mm", "whole number of pixels", "such as 8"),
        ("--screen 640x480 --cell 100", "only 4 rows and 6 columns", "smaller --cell"),
        ("--screen 640x480 --pages 2", "goes with --paper", "leave it out"),
        ("--screen 640x480 --view 4cm", "screen's pixels", "such as 200"),
        ("--screen 1920x1080 --view 39", "only 3x3 whole cells", "--view of 40 or more"),
        ("--screen 1920x1080 --view 0", "only 0x0 whole cells", "--view of 40 or more"),
        ("--paper a3", "unknown paper", "a4, letter"),
        ("--paper a4 --cell 8", "is a length", "such as 2mm"),
        ("--paper a4 --cell 1m", "is a length", "to 100cm"),
        ("--paper a4 --cell 90cm", "only 0 rows", "smaller --cell"),
        ("--paper a4 --view 200", "is a length", "such as 40mm"),
        ("--paper a4 --view -4mm", "is a length", "such as 40mm"),
        ("--paper a4 --pages 0", "--pages", "from 1 to 1000"),
        ("--paper a4 --cell 1mm --pages 1000", "2^24 cells", "fewer --pages"),
    ],
)
def test_refusals(dbac, words, cause, way_out):
    assert dbac("choose", *words.split()).refused(cause, way_out)
