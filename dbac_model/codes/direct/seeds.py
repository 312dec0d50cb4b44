"""Six small stored codes, for the few sizes that no direct construction can be lifted to.

The four wide ones were found by a search over random 2D registers for one whose rows all have odd
weight, so that a lift across them doubles the width. Each is checked whenever it is used.
"""

from typing import NamedTuple

from ...errors import DbacError
from ...ints import binary
from ...sequences.complexity import Complexity
from ..code import Code
from ..size import Size
from .listed import Listed


class Seed(NamedTuple):
    """Its rows, with "/" between them, and their complexities for the planner."""

    codewords: tuple[str, ...]
    columns: Complexity
    rows: Complexity


def _odd(length: int) -> Complexity:
    return Complexity(length, length, True)


SEEDS = {
    Size(1, 1, 1, 1): Seed(("0", "1"), Complexity.unknown(1), Complexity.unknown(1)),
    Size(4, 4, 2, 2): Seed(("0001/0010/1011/0111",), _odd(4), _odd(4)),
    Size(4, 8, 3, 2): Seed(
        ("00011001/00101001/00001101/11000010", "11111110/10010111/10100001/00110111"),
        _odd(4),
        _odd(8),
    ),
    Size(4, 16, 3, 2): Seed(
        ("0011000010010111/0001101100111011/0001101100010110/1100111101000101",), _odd(4), _odd(16)
    ),
    Size(4, 16, 2, 3): Seed(
        ("0001011001001011/0000110110100000/1110100110110100/1111001001011111",),
        Complexity(4, 3, True),
        _odd(16),
    ),
    Size(4, 64, 2, 4): Seed(
        (
            "0000101100011110010010000110110111110101011010010101101100001111/"
            "0000101100110100011111100100111111000111010111000010110101100001/"
            "1111010011100001101101111001001000001010100101101010010011110000/"
            "1111010011001011100000011011000000111000101000111101001010011110",
        ),
        Complexity(4, 3, True),
        _odd(64),
    ),
}


def seed(size: Size) -> Code:
    if size not in SEEDS:
        raise DbacError(f"there is no {size} seed; the seeds are {', '.join(map(str, SEEDS))}")
    arrays = []
    for codeword in SEEDS[size].codewords:
        arrays.append([binary(row, "a seed") for row in codeword.split("/")])
    return Listed(arrays, (size.n, size.m), f"{size}@seed")
