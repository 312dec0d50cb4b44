"""How fast frames are checked and explained. It prints the tables of docs/reference/card.md.

python benchmarks/frames.py [sound|faulty] [--size WxH]

Each row is a whole ``dbac check``, start-up included. Times are CPU times.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from dbac_model import design

DBAC = [sys.executable, "-m", "dbac_cli"]


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def measured(*words, stdin=None):
    """The command's CPU time, its peak memory in MB, and its lines."""
    with subprocess.Popen([*DBAC, *words], stdin=stdin, stdout=subprocess.PIPE, text=True) as child:
        lines = child.stdout.read().splitlines()
        _, _, usage = os.wait4(child.pid, 0)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, lines


def sound(name):
    row("Raw frames through a pipe", "Frames a second", "Peak memory")
    row("---", "---", "---")
    for count in 60, 300:
        words = [*DBAC, "generate", name, "--frames", f"0:{count}", "-o", "-"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as source:
            seconds, memory, lines = measured("check", name, "-", stdin=source.stdout)
        assert lines[0].startswith(f"ok: {count} frames"), lines
        row(count, f"{count / seconds:.0f}", f"{memory} MB")


def faulty_pictures(card):
    frame = card.frame(1002)
    half = card.height // 2
    rng = np.random.default_rng(1)
    pixels = np.delete(frame.reshape(-1, 3), half * card.width + 7, axis=0)
    yield "A dropped line", np.delete(frame, 40, axis=0)
    yield "A dropped pixel", np.concatenate([pixels, pixels[:1]]).reshape(frame.shape)
    yield "Torn", np.concatenate([frame[:half], card.frame(1003)[half:]])
    yield "Moved, with red and blue swapped", np.roll(frame, 3, axis=1)[..., ::-1]
    yield "Flipped, with a stuck bit", frame[::-1] | 4
    yield "Limited range", np.rint(16 + frame * (219 / 255)).astype(np.uint8)
    yield "Noise in 1% of the values", frame ^ (rng.random(frame.shape) < 0.01) * np.uint8(32)
    smaller = card.width * 2 // 3, card.height * 2 // 3
    yield "Scaled by 2/3", np.asarray(Image.fromarray(frame).resize(smaller))
    yield "Lines in random order", rng.permutation(frame)
    yield "No card", rng.integers(256, size=frame.shape, dtype=np.uint8)


def faulty(name):
    row("One faulty frame", "Seconds", "Diagnoses")
    row("---", "---", "---")
    with TemporaryDirectory() as folder:
        path = str(Path(folder) / "frame.npy")
        for title, picture in faulty_pictures(design(name)):
            np.save(path, picture)
            seconds, _, lines = measured("check", name, path)
            assert lines[0].startswith("FAILED"), lines
            row(title, f"{seconds:.1f}", ", ".join({x.split(":")[0]: 1 for x in lines[2:]}))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("table", nargs="?", choices=["sound", "faulty"])
    parser.add_argument("--size", default="1920x1080")
    arguments = parser.parse_args()
    for table in sound, faulty:
        if arguments.table in (None, table.__name__):
            table(f"card:{arguments.size}")
            print()
