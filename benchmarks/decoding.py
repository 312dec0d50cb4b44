"""How often the decoder is right, refuses, or is wrong: the tables of docs/reference/decoding.md.

python benchmarks/decoding.py [errors|targets|grey|noise|repeats|array ...]
    [--trials N] [--only TEXT]

Patches are seeded, and each row has a generator of its own. Times are CPU times.
"""

import argparse
import random
import resource
import subprocess
import sys
import time
from collections import Counter
from itertools import product
from math import erfc, sqrt
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from dbac_model import Pattern, decode, decode_run, design, identify

PAGES, TORUS, LINEAR = "1024x1024:6x6", "262144x262144:6x6", "256595x267813:6x6"
RATES = (0.02, 0.05, 0.1, 0.2)
NOISE_SIDES = (12, 13, 16, 18, 24)
PAGE = {"codewords": range(31337, 31338), "region": (0, 0, 120, 90)}


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def misread(rate, unknown=0.0):
    def camera(tile, rng):
        patch = (tile ^ (rng.random(tile.shape) < rate)).astype(int)
        patch[rng.random(tile.shape) < unknown] = -1
        return patch

    return camera


def measure(code, side, camera, trials, **options):
    """Percentages of right, refused and wrong, and the mean milliseconds an orientation."""
    picker = random.Random(1)
    rng = np.random.default_rng(1)
    orientations = 8 if options.get("any_orientation") else 1
    counts = Counter()
    seconds = 0
    decode(code, camera(code.tile(0, 0, 0, side, side), rng), **options)  # prepares the tables
    for _ in range(trials):
        place = tuple(map(picker.randrange, (code.size, code.rows, code.columns)))
        turns, mirrored = divmod(picker.randrange(8) % orientations, 2)
        patch = camera(code.tile(*place, side, side), rng)
        patch = np.rot90(np.fliplr(patch) if mirrored else patch, -turns)
        start = time.process_time()
        match = decode(code, patch, **options).match
        seconds += time.process_time() - start
        if match is None:
            counts["refused"] += 1
        elif match[1:] == (*place, 90 * turns, bool(mirrored)):
            counts["right"] += 1
        else:
            counts["wrong"] += 1
    shares = (round(100 * counts[kind] / trials, 1) for kind in ("right", "refused", "wrong"))
    return " / ".join(f"{share:g}" for share in shares), 1e3 * seconds / trials / orientations


def errors(trials, only):
    head("Code", "Patch", "Search", *(f"{rate:.0%}" for rate in RATES))
    for text in filter(only, (PAGES, LINEAR)):
        code = design(text)
        for side, likely in product((12, 18, 24), (False, True)):
            cells = []
            for rate in RATES:
                shares, _ = measure(code, side, misread(rate), trials or 200, likely=likely)
                cells.append(shares)
            row(f"`{text}`", f"{side}x{side}", "`--likely`" if likely else "proved", *cells)


def targets(trials, only):
    head("Code", "Patch", "Misread", "Patches", "Right / refused / wrong, %", "An orientation")

    def target(text, side, rate, hard=False):
        if not only(text):
            return
        patch = f"{side}x{side}"
        if hard:
            patch += ", turned, a tenth unknown"
        count = trials or (100 if hard else 1000)
        camera = misread(rate, unknown=0.1 if hard else 0)
        shares, ms = measure(design(text), side, camera, count, likely=True, any_orientation=hard)
        row(f"`{text}`", patch, f"{rate:.0%}", f"{count:,}", shares, f"{ms:.0f} ms")

    target(PAGES, 18, 0.1)
    target(PAGES, 24, 0.1)
    target(TORUS, 18, 0.1)
    target(TORUS, 24, 0.1)
    target(TORUS, 24, 0.1, hard=True)
    target(LINEAR, 24, 0.2)
    target(LINEAR, 24, 0.2, hard=True)


def grey_levels(spread):
    """Black and white are 900 and 1100, with normal noise of ``spread`` times 100."""

    def camera(tile, rng):
        return 1000 + 100 * (2.0 * tile - 1 + rng.normal(0, spread, tile.shape)).clip(-9)

    return camera


def as_bits(camera):
    return lambda tile, rng: camera(tile, rng) > 1000


def grey(trials, only):
    head("Code", "Cells past the middle", "As bits", "As grey levels")
    for text, spread in (PAGES, 1.2), (LINEAR, 1.8):
        if not only(text):
            continue
        cells = []
        for camera in as_bits(grey_levels(spread)), grey_levels(spread):
            shares, _ = measure(design(text), 24, camera, trials or 100, likely=True)
            cells.append(shares)
        past_middle = erfc(1 / spread / sqrt(2)) / 2
        row(f"`{text}`", f"{past_middle:.0%}", *cells)


def noise(trials, only):
    """Whatever gets a place without --likely gets one with it, so only those are tried twice."""
    head("Search", "Random patches", "Placed", "Placed with `--likely`")
    field = Pattern(np.random.default_rng(0).integers(0, 2, (150, 200)), (5, 5))
    cases = {
        f"`{PAGES}`, a page of 120x90": (design(PAGES), PAGE),
        "`256x256:4x4`": (design("256x256:4x4"), {}),
        "`255x257:4x4`": (design("255x257:4x4"), {}),
        "A flat random array of 150x200": (field, {"wrap": False}),
        f"`{PAGES}`, whole": (design(PAGES), {}),
        f"`{LINEAR}`": (design(LINEAR), {}),
    }
    count = trials or 10_000
    for name in filter(only, cases):
        code, scope = cases[name]
        rng = np.random.default_rng(1)
        patches = (rng.integers(0, 2, (side, side)) for side in np.resize(NOISE_SIDES, count))
        placed = [patch for patch in patches if decode(code, patch, likely=True, **scope).match]
        proved = sum(bool(decode(code, patch, **scope).match) for patch in placed)
        row(name, f"{count:,}", proved, len(placed))


def tiled_block(rng, block, shape):
    """A random block, repeated to fill a shape, with 3% of the cells misread."""
    cells = rng.integers(0, 2, block)
    rows, columns = np.indices(shape)
    return misread(0.03)(cells[rows % block[0], columns % block[1]], rng)


def slanted_scale(rng, shape):
    """Grey bars with a random pitch and direction, and normal noise."""
    pitch = rng.uniform(2, 8)
    angle = rng.uniform(0, np.pi)
    rows, columns = np.indices(shape)
    turns = (rows * np.sin(angle) + columns * np.cos(angle)) / pitch + rng.random()
    return 1000 + 100 * np.sin(2 * np.pi * turns) + rng.normal(0, 20, shape)


def repeats(trials, only):
    """Inputs that repeat, and are not of the design."""

    def run_placed(text, period, length):
        register = design(text)
        return lambda rng: (
            decode_run(register, tiled_block(rng, (1, period), (1, length))).outcome == "found"
        )

    def identified(period, length):
        return lambda rng: (
            identify(np.resize(rng.integers(0, 2, period), length)).outcome == "found"
        )

    def placed(text, picture, *sizes):
        code = design(text)
        return lambda rng: bool(decode(code, picture(rng, *sizes), likely=True).match)

    small, middle = "16x32:3x3", "256x256:4x4"
    cases = [
        ("`prbs7`", "127 bits, 16 times", run_placed("prbs7", 127, 2032)),
        ("`prbs7`", "254 bits, 10 times", run_placed("prbs7", 254, 2540)),
        ("`prbs15`", "14 bits, 5 times", run_placed("prbs15", 14, 70)),
        ("`identify`", "127 bits, 16 times", identified(127, 2032)),
        (f"`{small}`", "16x32 to 64x128", placed(small, tiled_block, (16, 32), (64, 128))),
        (f"`{small}`", "5x7 to 48x48", placed(small, tiled_block, (5, 7), (48, 48))),
        (f"`{small}`", "A scale of 96x96", placed(small, slanted_scale, (96, 96))),
        (f"`{middle}`", "64x64 to 128x128", placed(middle, tiled_block, (64, 64), (128, 128))),
        (f"`{middle}`", "32x32 to 64x64", placed(middle, tiled_block, (32, 32), (64, 64))),
        (f"`{middle}`", "A scale of 96x96", placed(middle, slanted_scale, (96, 96))),
    ]
    head("Search", "Input", "Inputs", "Placed")
    count = trials or 200
    for name, given, is_placed in cases:
        if only(name):
            rng = np.random.default_rng(1)
            row(name, given, count, sum(is_placed(rng) for _ in range(count)))


def array(trials, only):
    """The whole command, on a random array of 4096x4096."""
    head("Patch", "Time", "Peak memory so far")
    rng = np.random.default_rng(1)
    field = rng.integers(0, 2, (4096, 4096), np.uint8)
    with TemporaryDirectory() as folder:
        whole, part = Path(folder, "field.npy"), Path(folder, "patch.npy")
        np.save(whole, field)
        for side, rate in (12, 0), (24, 0.25):
            np.save(part, misread(rate)(field[3000 : 3000 + side, 77 : 77 + side], rng))
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            command = [sys.executable, "-m", "dbac_cli", "locate", f"{whole}:6x6", part]
            assert b"row 3000, column 77" in subprocess.check_output(command)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
            name = f"{side}x{side}, {rate:.0%} misread"
            row(name, f"{seconds:.1f} s", f"{after.ru_maxrss / 1024:.0f} MB")


def main():
    tables = {table.__name__: table for table in (errors, targets, grey, noise, repeats, array)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="|".join(tables))
    parser.add_argument("--trials", type=int, help="patches for each figure")
    parser.add_argument("--only", default="", help="rows whose first cell has this text")
    arguments = parser.parse_args()
    for name in arguments.tables or tables:
        tables[name](arguments.trials, lambda text: arguments.only in text)


if __name__ == "__main__":
    main()
