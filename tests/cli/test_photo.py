"""``dbac locate --photo``, and the calibration example."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import ExifTags, Image

from dbac_model import design
from judge import ROOT
from synthetic_camera import photograph

NAME = "1024x1024:6x6"
PAGE = design(NAME).tile(31337, 0, 0, 120, 90)
COMMAND = "locate", NAME, "photo.jpg", "--photo"


@pytest.fixture
def photo(in_scratch_folder):
    """As a phone stores it: in colour, on its side, and with a tag that says so."""
    taken = photograph(PAGE, cell=9, size=(320, 240), sharpening=1, seed=1)
    tinted = (taken.pixels[:, :, None] * [1, 0.9, 0.6]).astype(np.uint8)
    tags = Image.Exif()
    tags[ExifTags.Base.Orientation] = 6
    Image.fromarray(np.rot90(tinted)).save("photo.jpg", exif=tags, quality=92)
    return taken


def test_points_as_json_and_csv(dbac, photo):
    done = dbac(*COMMAND, "--json", "-o", "points.csv")
    assert (done.status, done.json["outcome"], done.json["codeword"]) == (0, "found", 31337)
    points = np.array(done.json["points"])
    assert len(points) == done.json["pieces"][0]["corners"] > 800
    assert np.median(np.hypot(*(photo.where(points[:, [4, 3]]) - points[:, :2]).T)) < 0.1
    assert Path("points.csv").read_text().startswith("x,y,codeword,row,column\n")
    assert np.array_equal(np.loadtxt("points.csv", delimiter=",", skiprows=1), points)


@pytest.mark.slow
def test_points_on_standard_output(photo):
    done = subprocess.run(
        [sys.executable, "-m", "dbac_cli", *COMMAND, "-o", "-"], capture_output=True, text=True
    )
    assert {line.count(",") for line in done.stdout.splitlines()} == {4}
    assert "corners of codeword 31337" in done.stderr


def test_the_overlay_marks_the_corners(dbac, photo):
    done = dbac(*COMMAND, "--overlay", "found.png")
    assert re.match(r"codeword 31337, row 6[01], column 4[56] is at x 1\d\d\.\d\d, y ", done.out)
    drawn = np.asarray(Image.open("found.png")).astype(int)
    redness = drawn[..., 0] - drawn[..., 2]
    (x, y), (middle_x, middle_y) = np.rint(photo.where([[45, 68], [45.5, 68.5]])).astype(int)
    assert drawn.shape == (240, 320, 3)
    assert redness[y, x] > 100 > redness[middle_y, middle_x]


def test_no_place_leaves_no_stale_points(dbac):
    Image.new("L", (99, 99)).save("photo.jpg")
    Path("points.csv").write_text("old")
    done = dbac(*COMMAND, "--json", "-o", "points.csv")
    assert (done.status, done.json["outcome"], done.json["points"]) == (1, "no grid", [])
    assert Path("points.csv").read_text() == "x,y,codeword,row,column\n"


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        (f"{NAME} a.png --photo -o points.txt", ".csv"),
        (f"{NAME} a.png --photo --overlay found.gif", ".png"),
        (f"{NAME} a.png --photo --overlay ./a.png", "replace the photograph"),
        (f"{NAME} a.png --photo --cell 8", "no --cell"),
        (f"{NAME} a.png -o points.csv", "add --photo"),
        (f"{NAME} a.png --photo", "no picture"),
        (f"{NAME} empty.png --photo", "no picture"),
        (f"{NAME} absent.png --photo", "cannot read absent.png"),
        ("prbs7 a.png --photo", "1D registers"),
    ],
)
def test_refusals(dbac, words, phrase):
    Path("a.png").write_text("0101\n")
    Path("empty.png").touch()
    assert dbac("locate", *words.split()).refused(phrase)


def test_without_opencv_the_error_says_what_to_install(dbac, photo, monkeypatch):
    monkeypatch.setitem(sys.modules, "cv2", None)
    assert dbac(*COMMAND, "--overlay", "found.png").refused("OpenCV", "[vision]")


def test_nothing_else_loads_opencv():
    script = "import sys; from dbac_model import *; from dbac_cli.main import main; "
    script += "main(['locate', '16x32:3x3', '010/110/001']); sys.exit('cv2' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.slow
def test_the_calibration_example_recovers_the_camera(capsys):
    photos = [photograph(PAGE, cell=10, tilt=15 + 3 * seed, seed=seed) for seed in range(10)]
    files = [f"{number}.png" for number in range(10)]
    for photo, file in zip(photos, files, strict=True):
        Image.fromarray(photo.pixels).save(file)
    runpy.run_path(str(ROOT / "examples/calibration/calibrate.py"))["main"](NAME, "2", *files)
    numbers = [float(each) for each in re.findall(r"-?\d+\.\d+", capsys.readouterr().out)]
    assert numbers[:2] == pytest.approx([640, 640], rel=0.002)
    assert numbers[2:4] == pytest.approx([319.5, 239.5], abs=0.5)
    assert numbers[-1] == pytest.approx(-2 * photos[0].pose.eye[2], rel=0.002)
