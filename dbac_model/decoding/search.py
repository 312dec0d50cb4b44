"""The cheap search. It proves nothing, but reaches far past what can be proved.

Overlapping windows are looked up with their likeliest errors undone, and the places with the most
votes are compared. The best of those is often a near twin of the true place. So the search climbs:
it starts again from that place's own cells, which are close to all its twins.

A pseudo-random code is searched by information sets instead. It has no near twins, but may be its
own mirror image, and the climb meets that.
"""

from math import isqrt

import numpy as np

from ..codes.pseudorandom.code import PseudorandomCode
from ..ints import Bits, IntArray, mix
from .fits import Fits
from .information_sets import SETS, fixes_a_place, likely_places
from .patch import View, Weights
from .windows import Windows, likeliest

_LOOKUPS = 1 << 12  # for each orientation
_WIDE_LOOKUPS = 1 << 15
_COMPARED = 128  # places with the most votes
_COMPARED_CELLS = 1 << 21  # fewer places, if they have more cells than this
_SETS = 256  # information sets, unless the search is wide
_RIVALS = 8  # places taken from those, if none can lie outside the scope
_CLIMBS = 8


def search(fits: Fits, wide: bool = False) -> None:
    linear = fits.scope.lookup.linear_form
    for number, view in enumerate(fits.views):
        if linear:
            _by_sets(fits, linear, number, view.weights, SETS if wide else _SETS)
        else:
            _vote(fits, number, view.weights, _WIDE_LOOKUPS if wide else _LOOKUPS)
    climb(fits)


def climb(fits: Fits) -> None:
    """Compare the twins of the best place in every orientation, until it stays the best."""
    for _ in range(_CLIMBS):
        best = fits.cheapest()
        if best is None or best == fits.climbed:
            return
        fits.climbed = best
        twins(fits, fits.tile(best))


def twins(fits: Fits, tile: Bits) -> None:
    """Compare the places that are close to these cells, and may fit the patch as well.

    Such a place sides with the patch against the tile in many cells. So the two are averaged: a
    cell in which they disagree becomes unknown, and is filled in both ways.
    """
    linear = fits.scope.lookup.linear_form
    seen = 2 * tile.astype(np.float64) - 1
    for number, view in enumerate(fits.views):
        signs = View.of(seen, view.rotation, view.mirrored).weights
        if linear:
            _by_sets(fits, linear, number, signs * (view.weights != 0), _SETS)
        else:
            _vote(fits, number, (signs + view.weights) / 2, _LOOKUPS)


def within_reach(fits: Fits) -> bool:
    """Whether each orientation has a window whose unknown cells can be filled in every way."""
    linear = fits.scope.lookup.linear_form
    if linear:
        # Of places that tie, that search gives only a few, which may lie outside the scope.
        if fits.scope.whole and fits.views[0].weights.any():
            return True
        return all(fixes_a_place(linear, view.weights) for view in fits.views)

    for view in fits.views:
        fewest_unknown = float(Windows(np.sign(view.weights), fits.scope.window).doubts().min())
        if 2 ** (fewest_unknown + 1) > _afforded(fits, _WIDE_LOOKUPS):
            return False
    return True


def _by_sets(fits: Fits, code: PseudorandomCode, view: int, weights: Weights, sets: int) -> None:
    scope = fits.scope
    places = likely_places(code, weights, _RIVALS if scope.whole else _COMPARED, sets)
    fits.compare(view, places[:, scope.inside(places, fits.views[view].shape)])


def _afforded(fits: Fits, lookups: int) -> int:
    """Words of over 62 bits are Python's own integers, and far slower."""
    n, m = fits.scope.window
    if fits.scope.code._dtype is object:
        return lookups * 16 // (n * m)
    return lookups


def _vote(fits: Fits, view: int, weights: Weights, lookups: int) -> None:
    """Look up the likeliest words of the surest windows, and compare the places that most name."""
    lookups = _afforded(fits, lookups)
    windows = Windows(weights, fits.scope.window)
    corners = _surest_corners(windows, 8 * isqrt(lookups))
    words, sure = windows.at(corners)
    owners, words = likeliest(words, sure, windows.bits, lookups)
    one_each = np.ones(len(words), np.int64)
    places, votes = fits.scope.votes(words, corners[owners], one_each, fits.views[view].shape)
    most = min(_COMPARED, _COMPARED_CELLS // weights.size + 4)
    fits.compare(view, places[:, np.argsort(-votes, kind="stable")[:most]])


def _surest_corners(windows: Windows, count: int) -> IntArray:
    """Of shape (count, 2). Among equally sure windows, a scattered choice meets more clean ones."""
    doubts = windows.doubts()
    scatter = (mix(np.arange(doubts.size)) >> np.uint64(48)) / (1 << 22)  # under half a step
    order = np.argsort(doubts.ravel() + scatter)[:count]
    return np.stack(np.divmod(order, doubts.shape[1]), axis=1)
