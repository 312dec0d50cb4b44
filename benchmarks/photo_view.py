"""The view that ``locate --photo`` needs of the codes of ``choose``: docs/reference/printing.md.

python benchmarks/photo_view.py
"""

import sys
from pathlib import Path

import cv2
import numpy as np

from dbac_model import design, locate_photo
from dbac_model.choosing.choose import SIZES

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from synthetic_camera import photograph

VIEWS = 8, 10, 12, 16  # cells a side
PICTURES = 10  # of each code
SHEET = 40  # cells a side


def is_placed(code, view, pixels, seed):
    """Whether a square picture of so many cells gets the right cell for its first corner."""
    row, column = np.random.default_rng(seed).integers([code.rows, code.columns]).tolist()
    sheet = code.tile(0, row, column, SHEET, SHEET)
    photo = photograph(sheet, cell=pixels, tilt=20, seed=seed, size=(view * pixels,) * 2)
    points = locate_photo(code, photo.pixels).points
    if not points:
        return False
    x, y, _, at_row, at_column = points[0]
    truth = photo.where([[(at_column - column) % code.columns, (at_row - row) % code.rows]])
    return np.linalg.norm(truth[0] - (x, y)) < pixels / 2


def main():
    cv2.setNumThreads(1)
    codes = [design(str(size)) for size in SIZES] * PICTURES
    for pixels in 3, 4, 8, 24:
        counts = []
        for view in VIEWS:
            placed = [is_placed(code, view, pixels, seed) for seed, code in enumerate(codes)]
            counts.append(str(sum(placed)))
        print(f"| {pixels} | {' | '.join(counts)} |", flush=True)


if __name__ == "__main__":
    main()
