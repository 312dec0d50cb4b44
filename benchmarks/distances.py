"""The cells in which a patch differs from the nearest other place that a search finds.

python benchmarks/distances.py

These are upper bounds on the least distance. docs/reference/pseudorandom.md has the table.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import design
from dbac_model.codes.pseudorandom.choice import lightest

SIDES = 8, 12, 18, 24
PATCHES, ROUNDS = 50, 64


def by_linearity(code, side):
    """Two patches differ by a third, so the search is for the patch with the fewest ones."""
    forms = code.fold.forms(side, side).ravel()
    return min(lightest(forms, code.fold.bits, number) for number in range(ROUNDS))


def by_flips(code, side):
    """From random patches, the places that one of their windows has with one cell flipped."""
    rng, (n, m), least = np.random.default_rng(1), code.window, side * side
    flips = np.eye(n * m, dtype=np.uint8).reshape(-1, n, m)
    for _ in range(PATCHES):
        patch = code.tile(
            *(rng.integers(x) for x in (code.size, code.rows, code.columns)), side, side
        )
        windows = sliding_window_view(patch, (n, m))
        codeword, row, column = code.locate(windows[:, :, None] ^ flips)
        top, left, _ = np.indices(row.shape)
        places = np.stack([codeword, (row - top) % code.rows, (column - left) % code.columns])
        places, votes = np.unique(places.reshape(3, -1), axis=1, return_counts=True)
        for place in places.T[np.argsort(-votes)[:100]].tolist():
            least = min(least, int((code.tile(*place, side, side) != patch).sum()))
    return least


if __name__ == "__main__":
    print(f"| Code | {' | '.join(f'{x}x{x}' for x in SIDES)} |\n{'|---' * (1 + len(SIDES))}|")
    for text, search in (
        ("1024x1024:6x6", by_flips),
        ("262144x262144:6x6", by_flips),
        ("256595x267813:6x6", by_linearity),
    ):
        found = (search(design(text), side) for side in SIDES)
        print(f"| `{text}` | {' | '.join(map(str, found))} |", flush=True)
