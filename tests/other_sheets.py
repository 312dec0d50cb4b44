"""Things that a camera may see in place of a code, as sheets for ``synthetic_camera``.

Each function takes a random generator, and gives the sheet and how many of its pixels make a cell.
"""

import string

import cv2
import numpy as np

SIDE = 160  # cells


def random_array(random):
    return random.integers(0, 2, (SIDE, SIDE)), 1


def chessboard(random):
    rows, columns = np.indices((SIDE, SIDE))
    return (rows + columns) % 2, 1


def periodic_scale(random):
    """A random block of up to 8x8 cells, repeated."""
    block = random.integers(0, 2, random.integers(2, 9, 2))
    return np.tile(block, (SIDE, SIDE))[:SIDE, :SIDE], 1


def text(random):
    page = np.full((8 * SIDE, 8 * SIDE), 255, np.uint8)
    letters = list(string.ascii_letters + string.digits + 12 * " ")
    weight = int(random.integers(1, 4))
    for base in range(20, len(page), 22):
        line = "".join(random.choice(letters, 130))
        cv2.putText(page, line, (0, base), cv2.FONT_HERSHEY_SIMPLEX, 0.7, 0, weight, cv2.LINE_AA)
    return page, 8


def wall(random):
    """Rough bricks of many shades, each one cell high and two wide."""
    rows, columns = np.indices((6 * SIDE, 6 * SIDE))
    columns += 6 * (rows // 6 % 2)
    shades = random.uniform(20, 200, (SIDE, SIDE))[rows // 6, columns // 12]
    shades[(rows % 6 == 0) | (columns % 12 == 0)] = random.uniform(20, 230)
    return (shades + random.normal(0, 20, shades.shape)).clip(0, 255), 6
