"""LUTs, flip-flops and Fmax of the cores: the tables of docs/area.md.

make area
"""

from functools import partial
from multiprocessing import Pool
from typing import NamedTuple

from dbac_hdl import Locator, Lookup, Raster, RasterLocator, checker, generator, measure
from dbac_model import design

PAGES = "1024x1024:6x6"
TORUS = "262144x262144:6x6"
LARGEST = "4294967296x4294967296:8x8"
LINEAR = "256595x267813:6x6"
CARD = "card:1920x1080"
FULL_HD = Raster((261500, 261000, 1080, 1920))  # across the seams, and the torus's wrap
BOARDS = {"UP5K": "icebreaker", "ECP5 12F": "ulx3s-12f"}

GENERATORS = [
    "ccr:8",
    "debruijn:32",
    "galois:16:0xB400",
    "4x4:3x3@csr",
    "8x8:5x7@csr",
    "16x16:8x15@csr",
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
    "7x9:3x2",
    "17x257:4x4",
    "255x257:4x4",
]

CORES = {
    "raster": partial(generator, raster=FULL_HD),
    "raster, 8 pixels a beat": partial(generator, raster=FULL_HD, width=8),
    "lookup": Lookup,
    "locator": Locator,
    "raster locator": partial(RasterLocator, raster=FULL_HD),
    "generator": generator,
    "generator, 4 pixels a beat": partial(generator, width=4),
    "checker": checker,
    "checker with status": partial(checker, status=True),
}


class ByRule(NamedTuple):
    text: str
    core: str
    fpga: str = "UP5K"


BY_RULE = [
    ByRule(PAGES, "raster"),
    ByRule(TORUS, "raster"),
    ByRule(LARGEST, "raster"),
    ByRule(TORUS, "raster, 8 pixels a beat"),
    ByRule(LINEAR, "raster"),
    ByRule(LINEAR, "raster, 8 pixels a beat"),
    ByRule(TORUS, "raster", "ECP5 12F"),
    ByRule(TORUS, "lookup"),
    ByRule("4x4:3x3@csr", "locator"),
    ByRule("16x8:5x4@ccr", "locator"),
    ByRule(PAGES, "locator", "ECP5 12F"),
    ByRule(TORUS, "locator", "ECP5 12F"),
    ByRule(TORUS, "raster locator", "ECP5 12F"),
]

CARDS = [
    ByRule(CARD, "generator"),
    ByRule(CARD, "generator", "ECP5 12F"),
    ByRule("card:3840x2160:rgb101010", "generator, 4 pixels a beat", "ECP5 12F"),
    ByRule(CARD, "checker"),
    ByRule(CARD, "checker with status"),
    ByRule(CARD, "checker with status", "ECP5 12F"),
]


class Checked(NamedTuple):
    text: str
    width: int | None = None
    raster: Raster | None = None
    status: bool = False

    @property
    def label(self):
        words = [f"`{self.text}`"]
        if self.width:
            words.append(f"{self.width} bits")
        if self.raster:
            words.append("raster")
        if self.status:
            words.append("with status")
        return ", ".join(words)


CHECKED = [
    Checked("prbs31"),
    Checked("prbs31", width=64),
    Checked("prbs31", width=64, status=True),
    Checked("4x4:3x3@csr"),
    Checked("8x8:5x7@csr"),
    Checked("16x8:5x4@ccr"),
    Checked("16x16:8x8@ccr"),
    Checked("16x32:3x3"),
    Checked("256x256:4x4"),
    Checked(TORUS, raster=FULL_HD),
    Checked("7x9:3x2"),
    Checked(LINEAR, raster=FULL_HD),
]


def figures(found):
    return found.luts, found.flip_flops, round(found.fmax_mhz)


def generator_row(text):
    subject = design(text)
    count = getattr(subject, "size", "")
    if count and subject.rows % 2 == 0:
        count = f"2^{count.bit_length() - 1}"
    return f"`{text}`", count, *figures(measure(generator(subject)))


def rule_row(job):
    found = measure(CORES[job.core](job.text), BOARDS[job.fpga])
    return f"`{job.text}`", job.core, job.fpga, *figures(found)


def middle(make):
    """The median of three placements. A ratio of two single ones moves by a tenth with the seed."""
    placements = [measure(make(), seed=seed) for seed in (1, 2, 3)]
    return sorted(placements, key=lambda found: found.fmax_mhz)[1]


def checker_row(job):
    beats = {"width": job.width, "raster": job.raster}
    sender = middle(partial(generator, job.text, **beats))
    receiver = middle(partial(checker, job.text, status=job.status, **beats))
    ratio = f"{receiver.fmax_mhz / sender.fmax_mhz:.2f}"
    return job.label, *figures(receiver), sender.luts, round(sender.fmax_mhz), ratio


def print_table(head, rows):
    print(f"| {' | '.join(head)} |\n{'|---' * len(head)}|")
    for cells in rows:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print()


def main():
    measured = "LUTs", "Flip-flops", "Fmax, MHz"
    compared = "Generator's LUTs", "Its Fmax", "Ratio"
    with Pool() as pool:
        print_table(("Design", "Codewords", *measured), pool.imap(generator_row, GENERATORS))
        print_table(("Design", "Core", "FPGA", *measured), pool.imap(rule_row, BY_RULE))
        print_table(("Card", "Core", "FPGA", *measured), pool.imap(rule_row, CARDS))
        print_table(("Checker of", *measured, *compared), pool.imap(checker_row, CHECKED))


if __name__ == "__main__":
    main()
