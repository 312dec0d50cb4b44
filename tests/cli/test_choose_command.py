"""``dbac choose``, and the command that it prints."""

import shlex

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from dbac_model import design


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
