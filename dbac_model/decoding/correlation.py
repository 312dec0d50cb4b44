"""Comparing a patch with every place of a scope, by Fourier transforms.

The sum of the patch's weights over a place's white cells is a correlation, and the higher it is,
the less that place costs. The scope is cut into blocks, and only the best places of each block are
then compared cell by cell.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..ints import IntArray
from .fits import KEPT, Fits
from .patch import STEPS, Shape, Weights, clear

_SIDE = 512  # of one transform, unless the patch needs more
_BLOCK_CELLS = 1 << 18
_FAST_SIDES = sorted(2**a * 3**b * 5**c for a, b, c in product(range(25), range(3), range(2)))


@dataclass
class _Kernel:
    """The transform of one view's weights, or of its clear cells."""

    view: int
    spectrum: NDArray[np.complex128]
    reached: float = -np.inf  # an agreement that ``KEPT`` places have reached


def exhaust(fits: Fits) -> None:
    """Afterwards no place that was left out is better than those in ``fits``."""
    for shape in {view.shape for view in fits.views}:
        _exhaust(fits, shape)
    fits.floor = fits.patch_cells + 1


def _exhaust(fits: Fits, shape: Shape) -> None:
    """The views of one shape share the transform of each block."""
    scope = fits.scope
    code = scope.code
    height, width = shape
    rows, columns = scope.room(shape)
    sides = _side(rows, height), _side(columns, width)
    kernels = _kernels(fits, shape, sides)

    # The codewords, rows and columns at which a patch starts in one block.
    deep = max(_BLOCK_CELLS // (sides[0] * sides[1]), 1)
    down = sides[0] - height + 1
    across = sides[1] - width + 1
    blocks = product(range(0, scope.count, deep), range(0, rows, down), range(0, columns, across))
    for q, r, c in blocks:
        codewords = scope.codewords[q : q + deep]
        top = scope.origin[0] + r
        left = scope.origin[1] + c
        tops = min(down, rows - r)
        lefts = min(across, columns - c)
        cells = code.tiles(codewords, top, left, tops + height - 1, lefts + width - 1)
        spectrum = np.fft.rfft2(cells.astype(np.float64), sides)
        for kernel in kernels:
            cyclic = np.fft.irfft2(spectrum * kernel.spectrum, sides)
            agreement = np.rint(cyclic[:, :tops, :lefts])  # (codewords, tops, lefts)
            best = _highest(agreement.ravel(), kernel.reached)
            if len(best) == KEPT:
                kernel.reached = agreement.ravel()[best].min()
            places = np.array(np.unravel_index(best, agreement.shape)).astype(code._dtype)
            places[0] += codewords.start
            places[1] = (places[1] + top) % code.rows
            places[2] = (places[2] + left) % code.columns
            fits.compare(kernel.view, places)


def _kernels(fits: Fits, shape: Shape, sides: Shape) -> list[_Kernel]:
    """Weights are scaled to whole numbers, so that rounding makes each agreement exact."""
    kernels = []
    for number, view in enumerate(fits.views):
        if view.shape != shape:
            continue
        measures = [view.weights]
        if fits.soft:
            measures.append(clear(view.weights))
        for weights in measures:
            kernels.append(_Kernel(number, np.fft.rfft2(weights * STEPS, sides).conj()))
    return kernels


def _side(starts: int, patch: int) -> int:
    """A side that transforms fast, and that covers the starts in equal parts.

    A patch of 24 cells with 1,000 starts takes three parts of 334, and so 357 cells or more.

    >>> _side(1000, 24)
    360
    """
    parts = -(-starts // max(_SIDE - patch, patch))
    needed = -(-starts // parts) + patch - 1
    side: int = next(side for side in _FAST_SIDES if side >= needed)
    return side


def _highest(values: Weights, least: float) -> IntArray:
    """The indices of the ``KEPT`` highest values above ``least``. Of equal ones, the first."""
    above = np.flatnonzero(values > least)
    if len(above) > KEPT:
        lowest_kept = np.partition(values[above], -KEPT)[-KEPT]
        above = above[values[above] >= lowest_kept]
    return above[np.argsort(-values[above], kind="stable")[:KEPT]]
