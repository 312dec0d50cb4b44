"""Stage 4: spread a proposed place over the sheet, as far as the picture bears it out.

A node is a small grid of its own, and there is one at every fourth corner. Each predicts its
neighbours, which are fitted to the edges that the code expects there, and kept if the picture
shows the code's cells. No model of the lens or the sheet is needed, so both may be bent. Growth
goes round whatever hides the sheet, and stops at its edge.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .claims import Claims
from .grids import aligned, moved, narrow_sides, scan, uncovered
from .picture import Floats
from .placing import Proposal
from .printed import Anchor
from .pyramid import Pyramid
from .seeds import NARROWEST

STRIDE = 4  # cells between nodes
RADIUS = 4  # of the cells that a node reads
_LEAST_CORRELATION = 0.7  # between those and the code
_LEAST_CELLS = 24  # of them that are printed and in the picture
_TRIES = 2  # of one node, from different neighbours
_BESIDE = [(STRIDE, 0), (-STRIDE, 0), (0, STRIDE), (0, -STRIDE)]
_DIAGONAL = [(STRIDE, STRIDE), (STRIDE, -STRIDE), (-STRIDE, STRIDE), (-STRIDE, -STRIDE)]


class Nodes(NamedTuple):
    offsets: NDArray[np.intp]  # (n, 2): the column and row of each, from the anchor
    grids: Floats  # (n, 3, 3)


class _Surroundings:
    """The code's cells round an anchor. Many are fetched at once, since each fetch has its cost."""

    def __init__(self, anchor: Anchor) -> None:
        self._anchor = anchor
        self._reach = 0  # the furthest offset of a node that is provided for
        self._squares = np.zeros(0, np.float32)

    def of(self, offsets: NDArray[np.intp]) -> Floats:
        """The signs that each node should see: (n, 8, 8)."""
        furthest = int(np.abs(offsets).max())
        if furthest > self._reach:
            self._reach = 2 * furthest + 24
            half = self._reach + RADIUS
            signs = self._anchor.signs(-half, -half, 2 * half, 2 * half)
            self._squares = sliding_window_view(signs, (2 * RADIUS, 2 * RADIUS))
        columns, rows = (offsets + self._reach).T
        return np.asarray(self._squares[rows, columns])


def grow(pyramid: Pyramid, proposal: Proposal, claims: Claims) -> Nodes:
    """All nodes that can be reached, a wave at a time. There may be none."""
    offsets = np.array([(0, 0), *_BESIDE])
    wave = Nodes(offsets, moved(np.stack([proposal.grid] * len(offsets)), offsets))
    tries = Counter((column, row) for column, row in offsets.tolist())
    surroundings = _Surroundings(proposal.anchor)
    waves = []
    while len(wave.offsets):
        kept = _fitted(pyramid, wave, surroundings.of(wave.offsets), claims)
        waves.append(kept)
        for column, row in kept.offsets.tolist():
            tries[column, row] = _TRIES
        wave = _neighbours(kept, tries)
    return Nodes(
        np.concatenate([each.offsets for each in waves]),
        np.concatenate([each.grids for each in waves]),
    )


def _fitted(pyramid: Pyramid, wave: Nodes, signs: Floats, claims: Claims) -> Nodes:
    """Those nodes that show the code once they are fitted."""
    grids = wave.grids
    for _ in range(2):
        seen = uncovered(pyramid, grids, scan(pyramid, grids, RADIUS))
        grids = aligned(grids, seen, signs)
    correlation = _correlation(seen.cells, signs)
    good = (correlation > _LEAST_CORRELATION) & (narrow_sides(grids) > NARROWEST)
    good &= ~claims.hold(grids[:, 0, 2], grids[:, 1, 2])
    return Nodes(wave.offsets[good], grids[good])


def _correlation(grey: Floats, signs: Floats) -> Floats:
    """Pearson's, for each node, over the cells that are both printed and seen."""
    known = np.isfinite(grey) & (signs != 0)
    count = known.sum(axis=(1, 2), keepdims=True)

    def centred(values: Floats) -> Floats:
        values = np.where(known, values, 0)
        mean = values.sum(axis=(1, 2), keepdims=True) / np.maximum(count, 1)
        return np.asarray((values - mean) * known, np.float32)

    grey = centred(grey)
    signs = centred(signs)
    spread = np.sqrt((grey * grey).sum(axis=(1, 2)) * (signs * signs).sum(axis=(1, 2)))
    correlation = (grey * signs).sum(axis=(1, 2)) / (spread + 1)
    return np.asarray(correlation * (count.ravel() >= _LEAST_CELLS), np.float32)


def _neighbours(nodes: Nodes, tries: Counter[tuple[int, int]]) -> Nodes:
    """The next wave. Each is predicted by a node that is nearest, and counted in ``tries``."""
    parents: dict[tuple[int, int], int] = {}
    places = nodes.offsets.tolist()
    for right, down in _BESIDE + _DIAGONAL:
        for number, (column, row) in enumerate(places):
            neighbour = column + right, row + down
            if neighbour not in parents and tries[neighbour] < _TRIES:
                parents[neighbour] = number
                tries[neighbour] += 1
    offsets = np.array(list(parents), np.intp).reshape(-1, 2)
    numbers = np.array(list(parents.values()), np.intp)
    return Nodes(offsets, moved(nodes.grids[numbers], offsets - nodes.offsets[numbers]))
