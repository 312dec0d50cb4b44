"""How often a clean patch of unknown orientation fits more than one place.

python benchmarks/ambiguity.py
"""

import random

import numpy as np

from dbac_model import decode, design

TRIALS = 500
CASES = [
    ("1024x1024:6x6", {}),
    ("1024x1024:6x6", {"codewords": range(1)}),
    ("262144x262144:6x6", {}),
    ("262144x262144:6x6", {"region": (100_000, 200_000, 1000, 1000)}),
]
SIDES = (6, 7, 8, 9, 10, 12, 18)


def ambiguous(code, side, scope, rng):
    top, left, height, width = scope.get("region", (0, 0, code.rows + side, code.columns + side))
    codeword = rng.choice(scope.get("codewords", range(code.size)))
    row, column = top + rng.randrange(height - side), left + rng.randrange(width - side)
    patch = np.rot90(code.tile(codeword, row, column, side, side), rng.randrange(4))
    return decode(code, patch, any_orientation=True, **scope).outcome != "found"


def main():
    print("| Code and search | " + " | ".join(f"{side}x{side}" for side in SIDES) + " |")
    print("|---" * (len(SIDES) + 1) + "|")
    for text, scope in CASES:
        code, rng = design(text), random.Random(1)
        counts = (sum(ambiguous(code, side, scope, rng) for _ in range(TRIALS)) for side in SIDES)
        name = f"`{text}`, " + {"codewords": "one codeword", "region": "1000x1000 cells"}.get(
            next(iter(scope), ""), "all"
        )
        print(f"| {name} | " + " | ".join(f"{count / TRIALS:.1%}" for count in counts) + " |")


if __name__ == "__main__":
    main()
