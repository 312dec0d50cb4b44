"""Whole frames at the FPGA's pins, through the tests' own monitor."""

import numpy as np
import pytest

import monitor
from dbac_hdl import Raster
from dbac_model import design
from monitor import STANDARDS, BadSignal
from video_bench import board_design, record

pytestmark = pytest.mark.needs("c++")

# Digilent's manual has red and blue on J1, and green, HS and VS on J2. These are the iCEBreaker's
# package pins for them, from bit 0 up, with J1 in PMOD1A and J2 in PMOD1B. Pin 11 is the LED.
VGA = [*("4", "2", "47", "45"), *("43", "38", "34", "31"), *("3", "48", "46", "44"), "42", "36"]
# The ULX3S's gpdi_dp[3], [0], [1] and [2]: clock, blue, green and red.
GPDI = ["A17", "A16", "A14", "A12"]
CODE = "256x256:6x6"
SETTLED = 3000


def locks(mode, frames):
    """A PLL that locks, loses the lock in the middle of a picture, and then holds it."""
    _, across, down, _ = STANDARDS[mode]
    false_start = [0] * 50 + [1] * (40 * across[3] + 333) + [0] * SETTLED
    return false_start + [1] * (frames * across[3] * down[3] + 100), len(false_start)


def expected(dbac, design, mode, region, codewords, cell):
    """What ``generate`` gives, enlarged, on a black screen."""
    words = "--region", ",".join(map(str, region)), "--codewords", codewords
    assert dbac("generate", design, *words, "-o", "cells.npy").status == 0
    cells = np.load("cells.npy").reshape(-1, *region[2:]).repeat(cell, 1).repeat(cell, 2)
    _, (width, *_), (height, *_), _ = STANDARDS[mode]
    return np.pad(cells, ((0, 0), (0, height), (0, width)))[:, :height, :width, None]


def flipped(samples, where):
    changed = samples.copy()
    changed[where] ^= 1
    return changed


def vga_pins(design, mode, raster, frames):
    lock, start = locks(mode, frames)
    *pins, led = record(board_design(design, "icebreaker", mode, raster), [*VGA, "11"], lock)
    waiting = slice(start - SETTLED + 10, start)
    assert not np.any([pin[waiting] for pin in pins[:12]])
    assert all((pin[waiting] != STANDARDS[mode][3]).all() for pin in pins[12:])
    assert led[waiting].all() and not led[start + 10 :].any()  # it is lit when low
    return pins[12][start:], pins[13][start:], np.stack(pins[:12], axis=1)[start:]


@pytest.mark.long
def test_vga_fills_the_screen_with_each_codeword_in_turn(dbac):
    # 7 divides neither side, so the last row and the last column of cells are cut.
    hsync, vsync, colours = vga_pins(CODE, "640x480", Raster(None, range(5, 7), 7), 3)
    standard = STANDARDS["640x480"]
    pictures = expected(dbac, CODE, "640x480", (0, 0, 69, 92), "5:7", 7)
    assert (pictures[0] != pictures[1]).any()
    seen = monitor.frames(standard, hsync, vsync, colours)
    assert seen.shape == (3, 480, 640, 12)
    assert (seen == pictures[[0, 1, 0]]).all()

    # The same recording with faults planted in it.
    corner = np.flatnonzero(vsync == 0)[0] + 35 * 800 + 144
    wrong = monitor.frames(standard, hsync, vsync, flipped(colours, (corner + 803, 6)))
    assert np.argwhere(wrong != seen).tolist() == [[0, 1, 3, 6]]
    for complaint, signal in {
        "hsync width": (flipped(hsync, corner - 48), vsync, colours),
        "hsync period": (np.delete(hsync, corner), vsync, colours),
        "vsync width": (hsync, 1 - vsync, colours),
        "does not begin with": (hsync, np.roll(vsync, 1), colours),
        "blanking": (hsync, vsync, np.roll(colours, 1, axis=0)),
    }.items():
        with pytest.raises(BadSignal, match=complaint):
            monitor.frames(standard, *signal)


def test_vga_puts_a_small_region_on_black(dbac):
    region = 250, 201, 333, 517  # it wraps round both edges of the codeword
    signal = vga_pins("255x257:4x4", "800x600", Raster(region), 1)
    seen = monitor.frames(STANDARDS["800x600"], *signal)
    assert seen.shape == (1, 600, 800, 12)
    assert (seen == expected(dbac, "255x257:4x4", "800x600", region, "0", 1)).all()


@pytest.mark.long
@pytest.mark.parametrize(
    ("design", "mode", "region", "codeword", "cell"),
    [
        ("262144x262144:6x6", "640x480", (70_001, 123_456, 120, 160), 0, 4),
        (CODE, "800x600", (9, 77, 190, 250), 777, 3),
    ],
)
def test_dvi_bit_by_bit(dbac, design, mode, region, codeword, cell):
    lock, start = locks(mode, 1)
    plan = board_design(design, "ulx3s", mode, Raster(region, range(codeword, codeword + 1), cell))
    clock, blue, green, red = (pin[10 * start :] for pin in record(plan, GPDI, lock))
    seen = monitor.dvi_frames(STANDARDS[mode], clock, blue, green, red)
    assert (len(seen), seen.shape[3]) == (1, 3)
    assert (seen == 255 * expected(dbac, design, mode, region, codeword, cell)).all()
    if mode == "640x480":
        with pytest.raises(BadSignal, match="out of step"):
            monitor.dvi_frames(STANDARDS[mode], clock, blue, green, np.roll(red, 10))
        with pytest.raises(BadSignal):
            monitor.dvi_frames(STANDARDS[mode], np.roll(clock, 1), blue, green, red)


@pytest.mark.long
def test_vga_shows_a_card_in_colour():
    card = design("card:600x400:rgb565")
    seen = monitor.frames(STANDARDS["640x480"], *vga_pins(card, "640x480", None, 2))
    shades = seen.reshape(2, 480, 640, 3, 4) @ [1, 2, 4, 8]
    due = np.stack([card.frame(0), card.frame(1)]) >> [1, 2, 1]
    assert (shades == np.pad(due, ((0, 0), (0, 80), (0, 40), (0, 0)))).all()


@pytest.mark.long
def test_dvi_shows_a_card_in_colour():
    lock, start = locks("640x480", 1)
    pins = record(board_design("card:640x480", "ulx3s", "640x480"), GPDI, lock)
    (seen,) = monitor.dvi_frames(STANDARDS["640x480"], *(pin[10 * start :] for pin in pins))
    blue_green_red = design("card:640x480").frame(0)[..., ::-1]
    assert (seen == blue_green_red).all()
