"""The figures of docs/reference/photographs.md, from the seeded camera of the tests.

    python benchmarks/photographs.py places [PICTURES]     dbac, under each condition
    python benchmarks/photographs.py views [PICTURES]      dbac, on pictures of few cells
    python benchmarks/photographs.py peers [PICTURES]      needs: pip install calib-targets
    python benchmarks/photographs.py negatives [PICTURES]  things that must get no place
    python benchmarks/photographs.py large                 the whole command on 12 megapixels

Times are CPU times, with one thread.
"""

import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

from dbac_model import design, locate_photo

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import other_sheets
from synthetic_camera import photograph

DE_BRUIJN = design("1024x1024:6x6")
PSEUDORANDOM = design("256595x267813:6x6")
RELATED = design("262144x262144:6x6")  # it has many small patches in common with DE_BRUIJN

CONDITIONS = {
    "3; 15°": {"cell": 3, "tilt": 15},
    "4; 30°": {"cell": 4, "tilt": 30},
    "6; 50°": {"cell": 6, "tilt": 50},
    "8; 30°": {"cell": 8, "tilt": 30},
    "24; 30°": {"cell": 24, "tilt": 30},
    "40; 15°": {"cell": 40, "tilt": 15},
    "40; 50°": {"cell": 40, "tilt": 50},
    "8; 30°, 40% covered": {"cell": 8, "covered": 0.4},
    "24; 30°, 40% covered": {"cell": 24, "covered": 0.4},
    "40; 30°, 40% covered": {"cell": 40, "covered": 0.4},
    "8; 30°, a wavy sheet": {"cell": 8, "bend": 0.2},
    "12; 30°, gamma 1, sharpened": {"cell": 12, "gamma": 1, "sharpening": 1.5},
}
LEAST_CORNERS = 4  # at their right cells, for a picture to count as placed
MEASURED = """
import resource, subprocess, sys
words = "-m dbac_cli locate 1024x1024:6x6 a.jpg --photo -o a.csv".split()
subprocess.run([sys.executable, *words])
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"{used.ru_utime + used.ru_stime:.1f} s, {used.ru_maxrss >> 10} MB")
"""


class Board:
    """A sheet of ``side`` x ``side`` cells, and the reader that belongs to it.

    ``read`` takes a picture. It gives the pixels (n, 2) of the corners, and the (column, row) that
    it claims for each.
    """

    dots = 1  # of ``sheet`` in a cell


class Dbac(Board):
    """The two codes take turns. The reader is told nothing but the code."""

    def __init__(self, side, seed):
        random = np.random.default_rng(seed)
        self.code = PSEUDORANDOM if seed % 2 else DE_BRUIJN
        self.codeword = int(random.integers(self.code.size))
        self.origin = int(random.integers(self.code.rows)), int(random.integers(self.code.columns))
        self.sheet = self.code.tile(self.codeword, *self.origin, side, side)

    def read(self, picture):
        pixels = [np.zeros((0, 2))]
        cells = [np.zeros((0, 2))]
        for piece in locate_photo(self.code, picture).pieces:
            claimed = piece.object_points(origin=self.origin)[:, :2]
            if piece.codeword != self.codeword:
                claimed[:] = -1
            pixels.append(piece.pixels)
            cells.append(claimed)
        return np.vstack(pixels), np.vstack(cells)


class Charuco(Board):
    """OpenCV's, with its smallest markers. Their 1,000 fill 44x44 squares.

    A marker takes 0.6 of its square, which placed more pictures than 0.5 or 0.7.
    """

    dots = 60

    def __init__(self, side, seed):
        side = min(side, 44)
        markers = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_1000)
        self.board = cv2.aruco.CharucoBoard((side, side), 1, 0.6, markers)
        self.sheet = self.board.generateImage((side * self.dots, side * self.dots))

    def read(self, picture):
        pixels, numbers, _, _ = cv2.aruco.CharucoDetector(self.board).detectBoard(picture)
        if numbers is None:
            return np.zeros((0, 2)), np.zeros((0, 2))
        return pixels.reshape(-1, 2), self.board.getChessboardCorners()[numbers.ravel(), :2]


class PuzzleBoard(Board):
    """That of calib-targets, read with the sweep of settings that it offers for hard pictures."""

    dots = 24

    def __init__(self, side, seed):
        import calib_targets as peer

        side = min(side, 160)
        inches = 25.4 * side
        size = peer.PageSize.custom(inches, inches)
        document = peer.puzzleboard_document(
            side,
            side,
            25.4,
            page=peer.PageSpec(size=size, margin_mm=0),
            render=peer.RenderOptions(png_dpi=self.dots),
        )
        png = np.frombuffer(peer.render_target_bundle(document).png_bytes, np.uint8)
        self.sheet = cv2.imdecode(png, cv2.IMREAD_GRAYSCALE)
        self.settings = peer.PuzzleBoardParams.sweep_for_board(peer.PuzzleBoardSpec(side, side, 1))
        self.detect = peer.detect_puzzleboard_best

    def read(self, picture):
        try:
            corners = self.detect(picture, self.settings).corners
        except RuntimeError:  # its way to say that it found nothing
            corners = []
        pixels = np.reshape([corner.position for corner in corners], (-1, 2))
        return pixels, np.reshape([corner.target_position for corner in corners], (-1, 2))


def misses(photo, pixels, cells):
    """How far each corner is from the truth: in pixels, and in cells along the worse axis."""
    truth = photo.where(cells)
    steps = [photo.where(cells + step) - truth for step in np.eye(2)]
    in_cells = np.linalg.solve(np.stack(steps, axis=2), (pixels - truth)[:, :, None])
    return np.linalg.norm(pixels - truth, axis=1), np.abs(in_cells).max(axis=(1, 2))


def measure(kind, settings, pictures):
    """One reader under one condition, as cells of a table."""
    placed = 0
    wrong = 0
    errors = []
    seconds = []
    board = None
    for seed in range(1000, 1000 + pictures):
        if board is None or kind is Dbac:
            board = kind(round(1600 / settings["cell"]), seed)
        photo = photograph(board.sheet, dots=board.dots, seed=seed, **settings)
        start = time.process_time()
        pixels, cells = board.read(photo.pixels)
        seconds.append(time.process_time() - start)
        in_pixels, in_cells = misses(photo, pixels, cells)
        placed += np.count_nonzero(in_cells < 0.5) >= LEAST_CORNERS
        wrong += np.count_nonzero(in_cells >= 0.5)
        errors.append(in_pixels)
    errors = np.concatenate(errors)
    median = f"{np.median(errors):.3f}" if len(errors) else ""
    corners = f"{wrong:,} of {len(errors):,}"
    return f"{placed} of {pictures} | {median} | {corners} | {np.median(seconds):.2f} s"


def table(kinds, pictures):
    print("| Pixels a cell; tilt | Reader | Placed | Median error | Wrong corners | Median time |")
    for name, settings in CONDITIONS.items():
        for kind in kinds:
            print(f"| {name} | {kind.__name__} | {measure(kind, settings, pictures)} |", flush=True)


def places(pictures=100):
    table([Dbac], pictures)


def peers(pictures=10):
    table([PuzzleBoard, Charuco], pictures)


def views(pictures=40):
    """Square pictures of so many cells a side, at 8 pixels a cell and a tilt of 20°."""
    for side in 10, 12, 14, 16:
        settings = {"cell": 8, "tilt": 20, "size": (8 * side, 8 * side)}
        print(f"| {side} | {measure(Dbac, settings, pictures)} |", flush=True)


def related_code(random):
    row, column = random.integers(RELATED.rows, size=2).tolist()
    return RELATED.tile(0, row, column, other_sheets.SIDE, other_sheets.SIDE), 1


def negatives(pictures=1000):
    """Each kind in turn, with cells of 5 to 30 pixels. Four in five are searched for DE_BRUIJN,
    whose plain places and near twins make it the likelier to be seen where it is not.
    """
    kinds = [
        other_sheets.random_array,
        other_sheets.chessboard,
        other_sheets.text,
        other_sheets.wall,
        other_sheets.periodic_scale,
        related_code,
    ]
    outcomes = {kind.__name__: Counter() for kind in kinds}
    start = time.process_time()
    for seed in range(pictures):
        random = np.random.default_rng([seed, 1])
        kind = kinds[seed % len(kinds)]
        sheet, dots = kind(random)
        cell = 5 * 6 ** random.random()
        photo = photograph(sheet, dots=dots, cell=cell, tilt=random.uniform(0, 45), seed=seed)
        found = locate_photo(DE_BRUIJN if seed % 5 else PSEUDORANDOM, photo.pixels)
        outcomes[kind.__name__][found.outcome] += 1
        if found.pieces:
            print(f"placed: picture {seed}, of a {kind.__name__}", flush=True)
    for name, counts in outcomes.items():
        print(name, dict(counts))
    print(f"{(time.process_time() - start) / pictures:.2f} s a picture")


def large():
    """Colour JPEGs of 4000x3000, from the command's start to its written points."""
    for cell, rows, columns in (20, 120, 90), (20, 700, 700), (6, 1024, 1024):
        sheet = DE_BRUIJN.tile(31337, 0, 0, rows, columns)
        photo = photograph(sheet, cell=cell, tilt=15, size=(4000, 3000), sharpening=1)
        with tempfile.TemporaryDirectory() as folder:
            cv2.imwrite(f"{folder}/a.jpg", cv2.cvtColor(photo.pixels, cv2.COLOR_GRAY2BGR))
            # Started from here, the command would inherit this process's peak memory.
            subprocess.run([sys.executable, "-c", MEASURED], cwd=folder, check=True)


if __name__ == "__main__":
    cv2.setNumThreads(1)
    jobs = {job.__name__: job for job in (places, views, peers, negatives, large)}
    if len(sys.argv) < 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[1]](*map(int, sys.argv[2:]))
