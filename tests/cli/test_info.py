"""What info prints of a 2D register is enough to build its code."""

import random
import re
from types import SimpleNamespace

import numpy as np
import pytest

from dbac_model import design


class Number(int):
    """q[5:3] is bits 5 down to 3."""

    def __getitem__(self, bits):
        high, low = (bits.start, bits.stop) if isinstance(bits, slice) else (bits, bits)
        return (self >> low) % (2 << (high - low))


def cell(register, expressions, names):
    values = {
        field: Number(eval(expressions[field], names) % (1 << register[f"{field}_bits"]))
        for field in ("cycle", "shift")
    }
    return SimpleNamespace(**values)


def built(register, codeword, columns):
    cells = [cell(register, start, {"q": Number(codeword)}) for start in register["start"]]
    while len(cells) < columns:
        names = {f"x{i}": x for i, x in enumerate(cells[-len(register["start"]) :], 1)}
        cells.append(cell(register, register["feedback"], names))
    return np.array([np.roll(cycle(register, x.cycle), -x.shift) for x in cells]).T


def cycle(register, index):
    if register["cycles"]:
        return list(map(int, register["cycles"][index]))
    first, *rows = np.array([list(map(int, word)) for word in register["basis"]])
    return (first + sum(row * index[bit] for bit, row in enumerate(rows))) % 2


@pytest.mark.parametrize(
    "text",
    [
        *("4x4:3x3@csr", "8x8:5x7@csr", "32x32:20x31@csr", "4x4:3x3@csr:0001/0111", "4x2:3x1@ccr"),
        *("16x8:5x4@ccr", "32x16:20x8@ccr", "64x4:8x2@ccr", "4x8:3x4@ccr:0111/0010"),
        *("4x8:3x5@linear", "8x16:7x11@linear", "8x4:3x3@shifts", "16x8:4x6@shifts"),
    ],
)
def test_the_printed_register_gives_the_code(dbac, text):
    code, register = design(text), dbac("info", text, "--json").json["register"]
    for codeword in 0, code.size - 1, *(random.Random(i).randrange(code.size) for i in range(4)):
        twice = code.tile(codeword, 0, 0, code.rows, 2 * code.columns)
        assert np.array_equal(built(register, codeword, 2 * code.columns), twice)
    printed = dbac("info", text).out
    cells = re.findall(r"x\d+: cycle (.*); shift (.*)", printed)
    assert cells == [(start["cycle"], start["shift"]) for start in register["start"]]
    assert all(word in printed for word in register["cycles"] or register["basis"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("4x4:3x3", "a clock: the paper's 2D complemented summing register\n"),
        ("4x8:3x4@ccr+join+transpose", "cycling register; a lap counter; a buffer"),
        ("16x32:3x3", "with no 2D register: a ROM; a column accumulator\n"),
        ("256x256:4x4", "with no 2D register"),
        ("8x4:5x1", "with no 2D register: a counter and an XOR network"),
        ("4x8:3x7@csr+join:14", "its lowest bit follows a cycle of the PF(7,5)"),
        ("512x4:10x2@ccr", "too long to show"),
        ("262144x262144:6x6", "cores: raster generator, checker, lookup, locator\n"),
        ("262144x262144:6x6", "no column generator: a column of 2^18 bits"),
        ("4x4:3x3@csr+lift-odd+join", "cores: none\n"),
    ],
)
def test_the_kind_of_hardware(dbac, text, said):
    assert said in dbac("info", text).out


@pytest.mark.slow
@pytest.mark.parametrize("text", ["16x32:3x3", "16384x16:5x4", "4x4:3x3@csr+lift-odd+join"])
def test_the_cores_that_it_lists_are_those_that_export(dbac, text):
    facts, raster = dbac("info", text, "--json").json, ("--raster", "--region", "0,0,8,8")
    flags = {"column generator": (), "raster generator": raster, "checker": ("--checker", *raster)}
    for role in *facts["exports"], *facts["obstacles"]:
        done = dbac("export", text, *flags.get(role, [f"--{role}"]), "-o", "core.il")
        assert done.status == (0 if role in facts["exports"] else 2)
