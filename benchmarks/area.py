"""LUTs, flip-flops and Fmax of the cores: the tables of docs/reference/area.md.

make area
python benchmarks/area.py [TABLE ...]

The tables are registers, columns, rasters, cards and checkers.
"""

import sys
from functools import cache, partial
from typing import NamedTuple

from plain_register import PlainRegister

from dbac_hdl import Locator, Lookup, Raster, RasterLocator, checker, generator, measure
from dbac_model import design

SEEDS = 1, 2, 3
BOARDS = {"UP5K": "icebreaker", "ECP5 12F": "ulx3s-12f"}
MEASURED = "LUTs", "Flip-flops", "Fmax, MHz"

PAGES = "1024x1024:6x6"
TORUS = "262144x262144:6x6"
LARGEST = "4294967296x4294967296:8x8"
LINEAR = "256595x267813:6x6"
CARD = "card:1920x1080"
FULL_HD = Raster((261500, 261000, 1080, 1920))  # across the seams, and the torus's wrap

CORES = {
    "generator": generator,
    "generator, 4 pixels a beat": partial(generator, width=4),
    "generator, 64 bits": partial(generator, width=64),
    "raster": partial(generator, raster=FULL_HD),
    "raster, 8 pixels a beat": partial(generator, raster=FULL_HD, width=8),
    "lookup": Lookup,
    "locator": Locator,
    "raster locator": partial(RasterLocator, raster=FULL_HD),
    "checker": checker,
    "checker with status": partial(checker, status=True),
    "checker, 64 bits": partial(checker, width=64),
    "checker with status, 64 bits": partial(checker, width=64, status=True),
    "raster checker": partial(checker, raster=FULL_HD),
}

SENDER_TO = {
    "checker": "generator",
    "checker with status": "generator",
    "checker, 64 bits": "generator, 64 bits",
    "checker with status, 64 bits": "generator, 64 bits",
    "raster checker": "raster",
}


class Job(NamedTuple):
    text: str
    core: str = "generator"
    fpga: str = "UP5K"


REGISTERS = [
    Job("ccr:8"),
    Job("debruijn:32"),
    Job("galois:16:0xB400"),
    Job("prbs31"),
    Job("prbs31", "generator, 64 bits"),
]

COLUMNS = [
    "4x4:3x3@csr",
    "8x8:5x7@csr",
    "16x16:5x15@csr",
    "16x16:8x15@csr",
    "16x16:15x15@csr",
    "4x8:3x4@ccr",
    "16x8:5x4@ccr",
    "32x8:6x4@ccr",
    "16x16:8x8@ccr",
    "32x16:20x8@ccr",
    "16x16:8x8@ccr+join:20",
    "16x16:8x8@ccr+join:40",
    "16x16:8x8@ccr+join:56",
    "8x4:5x1@columns",
    "8x16:3x3@shifts",
    "4x8:3x5@linear",
    "8x4:5x2@ccr+lift-debruijn",
    "4x4:3x3@csr+lift",
    "4x4:3x3@csr+lift-odd",
    "4x4:3x3@csr+lift-odd-wide",
    "4x4:3x3@csr+lift-odd+lift-factor",
    "4x4:3x3@csr+lift-odd+lift-wide",
    "4x4:3x3@csr+lift-odd+lift-half",
    "4x8:3x4@ccr+transpose",
    "16x32:3x3",
    "256x256:4x4",
    "256x256:6x6",
    "1024x512:4x5",
    "7x9:3x2",
    "17x257:4x4",
    "255x257:4x4",
]

RASTERS = [
    Job("512x1024:5x4", "raster"),
    Job(PAGES, "raster"),
    Job(TORUS, "raster"),
    Job(LARGEST, "raster"),
    Job(TORUS, "raster, 8 pixels a beat"),
    Job(LINEAR, "raster"),
    Job(LINEAR, "raster, 8 pixels a beat"),
    Job(TORUS, "raster", "ECP5 12F"),
    Job(TORUS, "lookup"),
    Job("4x4:3x3@csr", "locator"),
    Job("16x8:5x4@ccr", "locator"),
    Job(PAGES, "locator", "ECP5 12F"),
    Job(TORUS, "locator", "ECP5 12F"),
    Job(TORUS, "raster locator", "ECP5 12F"),
]

CARDS = [
    Job(CARD, "generator"),
    Job(CARD, "generator", "ECP5 12F"),
    Job("card:3840x2160:rgb101010", "generator, 4 pixels a beat", "ECP5 12F"),
    Job(CARD, "checker"),
    Job(CARD, "checker with status"),
    Job(CARD, "checker with status", "ECP5 12F"),
]

CHECKERS = [
    Job("prbs31", "checker"),
    Job("prbs31", "checker with status"),
    Job("prbs31", "checker, 64 bits"),
    Job("prbs31", "checker with status, 64 bits"),
    Job("4x4:3x3@csr", "checker"),
    Job("8x8:5x7@csr", "checker"),
    Job("16x8:5x4@ccr", "checker"),
    Job("16x16:8x8@ccr", "checker"),
    Job("16x32:3x3", "checker"),
    Job("256x256:4x4", "checker"),
    Job(TORUS, "raster checker"),
    Job("7x9:3x2", "checker"),
    Job(LINEAR, "raster checker"),
]


def median_placement(make, fpga="UP5K"):
    placements = [measure(make(), BOARDS[fpga], seed=seed) for seed in SEEDS]
    placements.sort(key=lambda found: found.fmax_mhz)
    return placements[len(placements) // 2]


@cache
def placed(job):
    return median_placement(partial(CORES[job.core], job.text), job.fpga)


def figures(found):
    return found.luts, found.flip_flops, round(found.fmax_mhz)


def ratio(found, baseline):
    return f"{found.fmax_mhz / baseline.fmax_mhz:.2f}"


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def head(*names):
    print()
    row(*names)
    print("|---" * len(names) + "|")


def codewords(code):
    if code.rows % 2:
        return code.size
    return f"2^{code.size.bit_length() - 1}"


def registers():
    head("Register", "Core", *MEASURED)
    for job in REGISTERS:
        row(f"`{job.text}`", job.core, *figures(placed(job)))


def columns():
    head("Design", "Codewords", *MEASURED, "Of the baseline's rate")
    plain = median_placement(partial(PlainRegister, 16))
    row("Baseline: a plain register", "", *figures(plain), "")
    for text in COLUMNS:
        found = placed(Job(text))
        row(f"`{text}`", codewords(design(text)), *figures(found), ratio(found, plain))


def on_each_fpga(subject, jobs):
    head(subject, "Core", "FPGA", *MEASURED)
    for job in jobs:
        row(f"`{job.text}`", job.core, job.fpga, *figures(placed(job)))


def checkers():
    head("Design", "Core", *MEASURED, "Of its generator's rate")
    for job in CHECKERS:
        found = placed(job)
        sender = placed(job._replace(core=SENDER_TO[job.core]))
        row(f"`{job.text}`", job.core, *figures(found), ratio(found, sender))


TABLES = {
    "registers": registers,
    "columns": columns,
    "rasters": partial(on_each_fpga, "Design", RASTERS),
    "cards": partial(on_each_fpga, "Card", CARDS),
    "checkers": checkers,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        TABLES[name]()
