"""The faults of a video link, planted in one-bit rasters."""

import numpy as np
import pytest

import video
from dbac_model import design
from dbac_model.interface import Raster
from dbac_sim import check

CODE = design("256595x267813:6x6")


def raster_of(cell):
    shown = Raster((1000, 2000, 120 // cell, 160 // cell), cell=cell)
    return shown, CODE.tile(0, *shown.region).repeat(cell, 0).repeat(cell, 1)


@pytest.mark.parametrize(
    ("cell", "change", "diagnosis", "sentence"),
    [
        (4, lambda x: video.without(x, 41), "dropped", "one of lines 40 to 43 was dropped"),
        (1, lambda x: video.without(x, 41), "dropped", "line 41 was dropped"),
        (4, lambda x: video.doubled(x, 41), "repeated", "one of lines 40 to 43 was repeated"),
        (4, lambda x: video.swapped(x, 39, 40), "reordered", "lines 39 and 40 changed places"),
        (
            4,
            lambda x: video.without(x, 81, axis=1),
            "dropped",
            "one of columns 80 to 83 was dropped",
        ),
        (
            4,
            lambda x: np.concatenate([x[:100], x[:20]]),
            "torn",
            "from line 100 on it shows the top of the frame again",
        ),
        (4, lambda x: video.moved(x, -2, 3), "shifted", "moved 3 pixels right and 2 lines up"),
        (4, lambda x: x[10:90, 21:141], "shifted", "cropped to 120x80, from line 10, column 21"),
        (2, lambda x: x[:, ::-1], "mirrored", "flipped left to right"),
        (4, lambda x: 1 - x, "inverted", "the picture is inverted"),
        (4, lambda x: x[::2, ::2], "dropped", "scaled from 160x120 to 80x60"),
        (
            4,
            lambda x: x ^ (np.arange(x.size).reshape(x.shape) == 50 * 160 + 70),
            "noise",
            "1 wrong pixel, at line 50, column 70",
        ),
        (1, lambda x: CODE.tile(0, 5000, 5000, 120, 160), None, "the picture is no raster"),
    ],
)
def test_faults_of_a_raster(cell, change, diagnosis, sentence):
    shown, picture = raster_of(cell)
    assert check(CODE, picture, raster=shown).ok
    result = check(CODE, change(picture), raster=shown)
    assert [fault.diagnosis for fault in result.faults] == [diagnosis], result.explanation
    assert sentence in result.explanation


def test_noise_on_a_raster_is_no_swap():
    shown, picture = raster_of(1)
    flips = np.random.default_rng(0).random(picture.shape) < 0.03
    result = check(CODE, picture ^ flips, raster=shown)
    assert result.explanation.startswith(f"{flips.sum()} wrong pixels, the first at line 0")


def test_two_faults_of_a_raster():
    shown, picture = raster_of(4)
    result = check(CODE, video.doubled(video.swapped(picture, 19, 20), 61)[:, ::-1], raster=shown)
    assert [fault.sentence for fault in result.faults] == [
        "flipped left to right",
        "lines 19 and 20 changed places",
        "one of lines 60 to 63 was repeated",
    ]


def test_a_raster_of_many_codewords_tells_its_frames():
    code = design("32x32:4x4")
    frames = [code.tile(number, 0, 0, 32, 32) for number in (20, 21, 23, 24)]
    frames[3] = video.without(frames[3], 9)
    result = check(code, frames, raster=Raster(codewords=range(10, 60)))
    assert result.explanation == "frame 22 was dropped; frame 24: line 9 was dropped"
