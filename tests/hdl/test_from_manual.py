"""Registers written from docs/reference/registers.md alone send the same columns as the model."""

import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.needs("iverilog")

SOURCES = Path(__file__).parent / "from_manual"


def capture(design, before, seek, after, change=None):
    """Write x.vcd: `before` columns from codeword 0, then `after` from codeword `seek`."""
    *sizes, kind = re.fullmatch(r"(\d+)x(\d+):(\d+)x(\d+)@(\w+)", design).groups()
    rows, columns, n, m = map(int, sizes)
    k, t = rows.bit_length() - 1, columns.bit_length() - 1
    bits = (n * m) - k - t
    assert seek < (1 << bits)
    text = (SOURCES / f"{kind}.v").read_text()
    if change:
        assert text.count(change[0]) == 1
        text = text.replace(*change)
    Path("register.v").write_text(text)
    values = {"N": n, "K": k, "M": m, "T": t, "BEFORE": before, "AFTER": after}
    values["SEEK"] = f"{bits}'h{seek:x}"
    command = ["iverilog", "-g2005", "-I", SOURCES, f"-DREGISTER={kind}", "-o", "x.vvp"]
    command += [f"-Pbench.{name}={value}" for name, value in values.items()]
    subprocess.run([*command, SOURCES / "bench.v", "register.v"], check=True, timeout=60)
    subprocess.run(["vvp", "-n", "x.vvp"], check=True, timeout=60)


@pytest.mark.parametrize(
    ("design", "before", "seek", "after"),
    [
        ("4x4:3x3@csr", (2 * 32 * 4) + 2, 27, 40),  # all 32 codewords, twice
        ("8x8:5x7@csr", 203, 0x1B6E_9D73, 200),
        ("16x16:9x15@csr", 203, 0x6B37_79B9_7F4A_7C15_F39C_C565_5CED_C834, 200),
        ("4x8:3x4@ccr", (128 * 8) + 11, 0b1_10_11_01, 200),  # all 128, and round to the first
        ("8x4:7x2@ccr", 203, 0b110_011_101, 200),
        ("32x16:20x8@ccr", 103, 0x5D_B7E1_5162_8AED_2A6A_BF71_58B9_9CF4_F3C7_62E7, 100),
    ],
)
def test_the_register_agrees_with_the_model(dbac, design, before, seek, after):
    capture(design, before, seek, after)
    outcome = dbac("check", design, "x.vcd", "--json")
    assert outcome.status == 0, outcome.out + outcome.err
    assert outcome.json["cycles"] == before + after

    # `check` finds its own place after a seek, so any codeword would pass above. With no column
    # before the seek, the place it reports shows that the number was cut into the right fields.
    capture(design, 0, seek, after)
    outcome = dbac("check", design, "x.vcd", "--json")
    assert outcome.status == 0, outcome.out + outcome.err
    assert outcome.json["cycles"] == after
    assert outcome.json["start"] == f"codeword {seek}, column 0"


@pytest.mark.parametrize(
    ("design", "seek", "change"),
    [
        ("8x8:5x7@csr", 0x1B6E_9D73, ("= 0 - shift_sum[M]", "= shift_sum[M]")),
        ("8x4:7x2@ccr", 0b110_011_101, ("= cycle[1] ^ 1", "= ~cycle[1]")),
    ],
)
def test_a_changed_feedback_is_caught(dbac, design, seek, change):
    capture(design, 100, seek, 100, change)
    assert dbac("check", design, "x.vcd", "--json").status == 1
