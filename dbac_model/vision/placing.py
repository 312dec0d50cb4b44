"""Stage 3: propose where a seed's cells may lie. The cells further out will confirm it or not.

Most seeds have a window with no misread cell, so looking their windows up is enough, and takes a
few milliseconds. The decoder bears far more damage, but is slow to give up. It is the last resort.
"""

from typing import NamedTuple

import numpy as np

from ..decoding.decode import decode
from ..decoding.patch import View, views
from ..decoding.scope import Scope
from ..decoding.verdict import Match
from ..decoding.windows import Windows
from ..patterns import Crowded
from .picture import Floats
from .printed import Anchor, Printed
from .seeds import CLEAR, Seed

_MOST_WRONG = 0.15  # of a seed's clear cells
_CELLS_A_WINDOW = 6  # so many of a seed's cells pay for one look-up
_COMPARED = 5  # places with the most votes
_SMALL = 250  # clear cells
_CLOSE = 1  # errors by which a rival may trail the best place

# From the (column, row, 1) of a tile to those of its image.
_MIRROR = np.diag(np.array([-1, 1, 1], np.float32))
_CLOCKWISE = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]], np.float32)


class Proposal(NamedTuple):
    """A grid whose origin may be this anchor, and whose columns and rows are then the code's."""

    anchor: Anchor
    grid: Floats


class _Candidate(NamedTuple):
    votes: float
    place: tuple[int, int, int]
    view: View


def looked_up(printed: Printed, seed: Seed) -> list[Proposal]:
    """The places that fit a seed best, of those that its windows vote for.

    The whole code is searched, so that a page which was not asked for is not taken for a near twin
    on one that was.
    """
    return _proposals(printed, seed, _voted_for(printed, seed))


def decoded(printed: Printed, seed: Seed) -> list[Proposal]:
    """The same by the decoder, which also weighs how grey each cell is."""
    matches = []
    for view in _views(printed, seed):
        matches += _decoded(printed, view)
    return _proposals(printed, seed, matches)


def reconsidered(printed: Printed, seed: Seed) -> list[Proposal]:
    """The same for an upright seed, whose place may be a near twin of the true one.

    A small seed may have no clean window that tells the two apart, but the decoder seeks twins out.
    """
    matches = _voted_for(printed, seed)
    if seed.clear_cells < _SMALL:
        matches += _decoded(printed, View(seed.cells.astype(np.float64)))
    return _proposals(printed, seed, matches)


def _voted_for(printed: Printed, seed: Seed) -> list[Match]:
    everywhere = Scope(printed.code)
    candidates = []
    for view in _views(printed, seed):
        candidates += _candidates(everywhere, printed.scope, view)
    candidates.sort(key=lambda candidate: -candidate.votes)

    return [_match(printed, each.place, each.view) for each in candidates[:_COMPARED]]


def _decoded(printed: Printed, view: View) -> list[Match]:
    result = decode(printed.code, (view.weights + 1) / 2, likely=True)
    best = [result.match] if result.match else result.ties
    return [_match(printed, (each.codeword, each.row, each.column), view) for each in best]


def _match(printed: Printed, place: tuple[int, int, int], view: View) -> Match:
    """With the number of clear cells that disagree with the place."""
    codeword, row, column = place
    tile = printed.code.tiles(range(codeword, codeword + 1), row, column, *view.shape)[0]
    errors = int(np.count_nonzero(np.where(tile, view.weights, -view.weights) < -CLEAR))
    return Match(errors, *place, view.rotation, view.mirrored)


def _views(printed: Printed, seed: Seed) -> list[View]:
    """The seed's cells set upright, for each way in which they may have been turned."""
    every = views(seed.cells.astype(np.float64), any_orientation=True)
    return [view for view in every if printed.mirrors or not view.mirrored]


def _candidates(everywhere: Scope, asked: Scope, view: View) -> list[_Candidate]:
    """The places that most of the surest windows vote for. Of equals, those in ``asked``."""
    windows = Windows(view.weights, everywhere.window)
    doubts = windows.doubts()
    # Chance scatters equally sure windows, so that one misread cell is not in them all.
    doubts += np.random.default_rng(0).random(doubts.shape) * 2
    surest = np.argsort(doubts, axis=None)[: view.weights.size // _CELLS_A_WINDOW]
    corners = np.stack(np.unravel_index(surest, doubts.shape), axis=1)
    words, sureness = windows.at(corners)
    try:
        places, votes = everywhere.votes(words, corners, sureness.mean(axis=1), view.shape)
    except Crowded:
        return []
    middles = places + np.array([0, len(view.weights) // 2, len(view.weights) // 2])[:, None]
    votes = votes + 1e-6 * asked.inside(middles, (1, 1))
    candidates = []
    for number in np.argsort(-votes)[:_COMPARED].tolist():
        codeword, row, column = places[:, number].tolist()
        candidates.append(_Candidate(votes[number], (codeword, row, column), view))
    return candidates


def _proposals(printed: Printed, seed: Seed, matches: list[Match]) -> list[Proposal]:
    """The best match and those that are nearly as good, unless even it is poor."""
    if not matches:
        return []
    most_errors = _MOST_WRONG * seed.clear_cells
    most_errors = min(most_errors, min(matches).errors + _CLOSE)
    radius = len(seed.cells) // 2
    proposals = []
    for match in sorted(set(matches)):
        if match.errors > most_errors:
            continue
        top_left = Anchor(printed, match.codeword, match.row, match.column)
        grid = seed.grid @ np.linalg.matrix_power(_CLOCKWISE, match.rotation // 90)
        if match.mirrored:
            grid = grid @ _MIRROR
        proposals.append(Proposal(top_left.moved(radius, radius), grid))
    return proposals
