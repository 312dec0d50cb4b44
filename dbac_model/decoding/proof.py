"""Rounds of votes, which raise the floor under the errors of every place not yet compared.

A round of radius r looks up each disjoint window with up to r cells flipped. That bounds the errors
of every place from below, as ``votes.py`` shows. Places are compared in the order of their bounds,
so the bound of the first that was not compared holds for all the rest. It becomes ``Fits.floor``.
"""

import numpy as np

from .fits import Fits
from .votes import Ballot

_LOOKUPS = 1 << 18  # in one round
_UNFLIPPED_LOOKUPS = 8 * _LOOKUPS  # in a round of radius 0
_GLANCE_LOOKUPS = 1 << 13  # for each orientation
_GLANCE = 64  # places compared in a round that may well prove nothing
_COMPARED = 1 << 25  # cells compared in any other round
_RUNNERS_UP = 8


class Proof:
    def __init__(self, fits: Fits) -> None:
        self._fits = fits
        self._ballots = [Ballot(fits.scope, view) for view in fits.views]
        n, m = fits.scope.window
        self._window_cells = n * m

    def glance(self) -> None:
        """Look the windows up as they are. That settles a patch with few errors."""
        if self._cost(0) <= _GLANCE_LOOKUPS * len(self._ballots):
            self._round(0, _GLANCE)

    def sweep(self) -> bool:
        """The widest round, for errors so evenly spread that no window is nearly clean.

        Tells whether it met a better place.
        """
        if not self._affordable(0):
            return False
        radius = 0
        while radius < self._window_cells and self._affordable(radius + 1):
            radius += 1
        before = self._fits.cheapest()
        self._round(radius, _GLANCE)
        return self._fits.cheapest() != before

    def complete(self) -> None:
        """One round so wide that a place with no vote is worse than the best, if that can be.

        With 9 windows and 20 errors at best, that is radius 2: no vote means 27 errors or more.
        """
        windows = self._floor(0)
        fewest = self._fits.fewest_errors()
        if not windows or fewest is None or self._fits.settled:
            return
        least, tied = fewest
        needed = least if tied else least + 1  # for a tie, no better is enough
        radius = min((needed - 1) // windows, self._window_cells)
        if self._affordable(radius):
            self._round(radius)

    def _cost(self, radius: int) -> int:
        return self._fits.scope.effort * sum(ballot.cost(radius) for ballot in self._ballots)

    def _floor(self, radius: int) -> int:
        """The errors of a place with no vote, in any orientation."""
        return min(ballot.floor(radius) for ballot in self._ballots)

    def _affordable(self, radius: int) -> bool:
        return 0 < self._cost(radius) <= (_LOOKUPS if radius else _UNFLIPPED_LOOKUPS)

    def _round(self, radius: int, most: int = _COMPARED) -> None:
        """Compare about ``most`` places, the most promising first, until the bounds decide."""
        fits = self._fits
        unvoted = self._floor(radius)
        most = min(most, _COMPARED // fits.patch_cells)

        # The places of all orientations, each with its bound and the number of its view.
        votes = [ballot.votes(radius) for ballot in self._ballots]
        places = np.concatenate([places for places, _ in votes], axis=1)
        bounds = np.concatenate([bounds for _, bounds in votes])
        view = np.repeat(np.arange(len(votes)), [len(bounds) for _, bounds in votes])

        order = np.argsort(bounds, kind="stable")
        done = 0
        while True:
            batch = order[done : 2 * done + _RUNNERS_UP]
            done = 2 * done + _RUNNERS_UP
            for number in range(len(votes)):
                fits.compare(number, places[:, batch[view[batch] == number]])
            untried = unvoted
            if done < len(order):
                untried = min(unvoted, int(bounds[order[done]]))
            fits.floor = max(fits.floor, untried)
            if untried == unvoted or fits.settled or done > most:
                return
