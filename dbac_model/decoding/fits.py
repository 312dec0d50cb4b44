"""The best places that a patch has been compared with so far."""

from typing import NamedTuple

import numpy as np

from ..ints import Bits
from .patch import View, clear
from .scope import Places, Scope

KEPT = 32  # of one batch, by each measure
_BATCH_CELLS = 1 << 22


class Fit(NamedTuple):
    cost: float  # the weight of all cells that disagree
    errors: int  # the number of clear cells that do
    place: tuple[int, int, int]
    view: int  # its number in ``Fits.views``


class Fits:
    """What each stage of the decoder adds to, and what the verdict is read from.

    ``floor`` is proved: no place that was left out has fewer errors. ``soft`` says that some cells
    are grey, so that cost and errors differ.
    """

    def __init__(self, scope: Scope, views: list[View]) -> None:
        self.scope = scope
        self.views = views
        self.floor = 0
        self.climbed: Fit | None = None  # the last one whose twins were compared
        self.soft = not np.array_equal(views[0].weights, clear(views[0].weights))
        self._fits: set[Fit] = set()

    @property
    def patch_cells(self) -> int:
        return self.views[0].weights.size

    def compare(self, view: int, places: Places) -> None:
        """Hold one view against these places, and keep the best by cost and by errors."""
        weights = self.views[view].weights
        # (cells, 2): what a cell that disagrees adds to the cost, and to the errors.
        measures = np.abs([weights, clear(weights)]).reshape(2, -1).T.astype(np.float32)
        at_once = max(_BATCH_CELLS // weights.size, 1)
        for start in range(0, places.shape[1], at_once):
            batch = places[:, start : start + at_once]
            differ = self.scope.tiles(batch, self.views[view].shape) != (weights > 0)
            differ = differ.reshape(len(differ), -1)  # (places, cells)
            totals = np.einsum("ij,jk->ki", differ, measures, dtype=float)  # (2, places)
            costs, errors = totals
            best = np.argsort(totals, kind="stable")[:, :KEPT]
            for i in set(best.ravel().tolist()):
                codeword, row, column = map(int, batch[:, i])
                self._fits.add(Fit(float(costs[i]), int(errors[i]), (codeword, row, column), view))

    def cheapest(self) -> Fit | None:
        return min(self._fits, default=None)

    def by_cost(self) -> list[Fit]:
        return sorted(self._fits)

    def by_errors(self) -> list[Fit]:
        return sorted(self._fits, key=lambda fit: (fit.errors, fit))

    def tile(self, fit: Fit) -> Bits:
        """The cells at a place, turned as the patch was given."""
        view = self.views[fit.view]
        return view.as_seen(self.scope.tile(fit.place, view.shape))

    def fewest_errors(self) -> tuple[int, bool] | None:
        """Those of the best place so far, and whether another has as few."""
        ranked = self.by_errors()
        if not ranked:
            return None
        least = ranked[0].errors
        return least, len(ranked) > 1 and ranked[1].errors == least

    @property
    def settled(self) -> bool:
        """Whether the fewest errors are proved, and also whether two places have them."""
        fewest = self.fewest_errors()
        if fewest is None:
            return False
        least, tied = fewest
        return least <= self.floor if tied else least < self.floor
