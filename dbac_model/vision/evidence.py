"""Stage 6: whether a mesh is evidence of its place, and where it casts doubt on it.

A chessboard, a scale or a dark frame may fit some place of a de Bruijn code exactly. So a fit
counts only for the bits that it saves over any plain description of the same cells, and a cell of
the code that is seen several times counts once.
"""

import numpy as np

from ..decoding.chance import log2_luck
from ..decoding.patch import STEPS
from ..decoding.plain import plain_bits
from .mesh import Mesh, count_around
from .picture import Floats
from .seeds import CLEAR, Seed

_LEAST_SEED_BITS = 40
_LEAST_BITS = 30  # beyond those that name a place: luck gives so many once in 10^9 tries
# The share of a mesh's edges that may be unexplained, with no nodes and with many. Patches that
# two arrays have in common are small, and a large piece may well bear a logo.
_MANY_NODES = 24
_MOST_UNEXPLAINED = 0.1, 0.22
_SURE = 0.45  # how near to black or white a cell beside such an edge is
_WEIGHED = 48  # the side of the square of cells that is weighed
_SECOND_RADIUS = 12


def is_plain(cells: Floats) -> bool:
    """Whether a seed is stripes, a chessboard or the like, and so not worth decoding."""
    signs = np.sign(cells) * (np.abs(cells) > CLEAR)
    bits = int(np.count_nonzero(signs)) - plain_bits(signs.astype(np.float64))
    return bits < _LEAST_SEED_BITS


def is_evidence(mesh: Mesh) -> bool:
    """Whether the cells agree with their place far better than luck or plainness explains."""
    allowed = np.interp(len(mesh.nodes.offsets), (0, _MANY_NODES), _MOST_UNEXPLAINED)
    if _unexplained(mesh) > allowed:
        return False
    read = mesh.inner & mesh.known
    # How surely each cell is white or black, in the decoder's steps. A hidden one is often grey.
    weights = np.rint(mesh.seen.clip(-1, 1) * read * STEPS).astype(np.float64) / STEPS
    costs = np.maximum(-weights * mesh.signs, 0)

    # The square with the most edges, and no larger than a codeword.
    printed = mesh.anchor.printed
    edges = read & (mesh.signs != np.roll(mesh.signs, 1, axis=0))
    edges &= mesh.signs != np.roll(mesh.signs, 1, axis=1)
    height = min(_WEIGHED, printed.code.rows)
    width = min(_WEIGHED, printed.code.columns)
    busiest = count_around(edges, min(height, width)).argmax()
    row, column = np.unravel_index(busiest, read.shape)
    top = max(min(int(row) - height // 2, read.shape[0] - height), 0)
    left = max(min(int(column) - width // 2, read.shape[1] - width), 0)
    square = np.s_[top : top + height, left : left + width]

    saved = -log2_luck(weights[square], float(costs[square].sum()))
    return saved - plain_bits(weights[square]) - printed.log2_places >= _LEAST_BITS


def _unexplained(mesh: Mesh) -> float:
    """The share of the edges between a sure black and a sure white that the code does not have.

    Two arrays may have a patch in common, as related codes do, or the corners of two QR codes. The
    mesh reaches a few cells past that patch. There it meets cells that go on with the wrong edges,
    where a margin or a blot would show hardly any.
    """
    sure = np.sign(mesh.seen) * (mesh.known & (np.abs(np.abs(mesh.seen) - 1) < _SURE))
    edges = 0
    explained = 0
    for axis in 0, 1:
        rises = np.diff(sure, axis=axis)
        seen = np.abs(rises) == 2
        edges += int(np.count_nonzero(seen))
        explained += int(np.count_nonzero(seen & (rises == np.diff(mesh.signs, axis=axis))))
    return 1 - explained / max(edges, 1)


def second_look(mesh: Mesh) -> Seed | None:
    """A large seed from where the picture contradicts the code most, if it does anywhere.

    A de Bruijn code has near twins: places that differ in a few scattered cells. A seed with some
    cells hidden may fit the wrong twin best, and growth would not mind those few cells.
    """
    # Unlike those under a blot, such cells lie among ones that agree.
    on_sheet = mesh.inner & (count_around(mesh.agrees, 5) >= 18)
    contrary = on_sheet & (mesh.seen * mesh.signs < -2 * CLEAR)
    columns, rows = mesh.nodes.offsets.T
    counts = count_around(contrary, 2 * _SECOND_RADIUS)[rows, columns]
    if counts.max() < 2:
        return None
    node = counts.argmax()
    cells = np.pad(mesh.seen.clip(-1, 1) * on_sheet, _SECOND_RADIUS)
    side = 2 * _SECOND_RADIUS
    square = cells[rows[node] : rows[node] + side, columns[node] : columns[node] + side]
    return Seed(mesh.nodes.grids[node], square)
