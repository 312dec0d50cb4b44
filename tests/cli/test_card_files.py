"""``info`` and ``generate`` for a test card."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from dbac_model import design
from dbac_model.cards.pixels import DEPTHS


def test_info(dbac):
    facts = dbac("info", "card:640x480:rgb565", "--json").json
    assert (facts["width"], facts["planes"], facts["frames"]) == (640, 16, 262143)
    assert "{red[7:0], blue[7:0], green[7:0]}" in dbac("info", "card:8x8", "--order", "rbg").out


@pytest.mark.parametrize("name", DEPTHS)
def test_each_file_holds_the_frames(dbac, name):
    text = f"card:13x9:{name}"
    card = design(text)
    pixel = card.pixel
    due = np.stack([card.frame(7), card.frame(8)])
    for ending in "npy", "rgb", "hex", "png", "ppm":
        assert dbac("generate", text, "--frames", "7:9", "-o", f"card.{ending}").status == 0

    assert np.array_equal(np.load("card.npy"), due)
    raw = np.fromfile("card.rgb", pixel.dtype).reshape(due.shape)
    assert (pixel.from_samples(raw) == due).all()
    words = [int(line, 16) for line in Path("card.hex").read_text().split()]
    assert words == pixel.pack(due).ravel().tolist()
    assert Path("card.ppm").read_bytes().endswith(raw[1].byteswap().tobytes())

    with Image.open("card-000008.png") as png, Image.open("card.ppm") as ppm:
        if pixel.sample_bits == 16 and not pixel.is_gray:  # Pillow reads these as 8 bits
            assert (np.asarray(png) == raw[1] >> 8).all()
        else:
            assert (np.asarray(png) == raw[1]).all()
            assert (np.asarray(ppm) == raw[0]).all()


def test_words_of_several_pixels_in_another_order(dbac):
    dbac("generate", "card:9x8", "--width", 2, "--order", "rbg", "-o", "card.hex")
    pixels = [bytes([r, b, g]).hex() for r, g, b in design("card:9x8").frame(0)[0]]
    lines = Path("card.hex").read_text().split()
    assert (len(lines), lines[0], lines[4]) == (40, pixels[1] + pixels[0], "000000" + pixels[8])


def test_standard_output_is_raw():
    words = [sys.executable, "-m", "dbac_cli", "generate", "card:8x8", "--frames", "3", "-o", "-"]
    done = subprocess.run(words, capture_output=True, check=True)
    assert done.stdout == design("card:8x8").frame(3).tobytes()


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("generate card:8x8", "needs -o"),
        ("generate card:8x8 -o a.svg", ".png, .ppm"),
        ("generate card:8x8 -o a.png --start 0", "no --start"),
        ("generate card:8x8 -o a.png --width 2", "is for .hex"),
        ("generate card:8x8 -o a.png --frames 5:5", "0:262143"),
        ("generate 4x4:2x2 --frames 1", "is for a card"),
        ("info prbs7 --order rbg", "is for a card"),
        ("info card:8x8 --order bgr", "rgb or rbg"),
        ("locate card:8x8 01/10", "locate takes no card"),
    ],
)
def test_refusals(dbac, words, phrase):
    assert dbac(*words.split()).refused(phrase)
