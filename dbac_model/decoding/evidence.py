"""Whether a fit is evidence of its place, or is also explained by luck or by a plain picture."""

from contextlib import suppress
from math import exp, inf, log2
from typing import Literal, NamedTuple

import numpy as np

from ..patterns import Crowded
from .chance import LARGEST_EXPONENT, log2_luck, odds_per_weight
from .fits import Fit, Fits
from .patch import View, Weights, clear
from .plain import plain_bits
from .repeats import folded_patch
from .scope import Scope
from .search import twins
from .votes import Ballot

_OUTDONE = 1e-4  # odds at which a place yields to its twin outside the search

Reason = Literal["chance", "plain", "elsewhere"]


class _Reading(NamedTuple):
    """An upright patch, and how far it is from one place."""

    weights: Weights
    cost: float
    errors: int

    @property
    def exact(self) -> bool:
        return not self.errors and self.cost < 1  # grey cells may differ a little


class Evidence:
    """Weighs the fits of one patch against a limit on their chance."""

    def __init__(self, fits: Fits, max_chance: float) -> None:
        self._fits = fits
        self._log2_limit = log2(max_chance) if max_chance else -inf
        self._log2_places = log2(sum(fits.scope.size(view.shape) for view in fits.views))

    def chance(self, fit: Fit) -> float:
        """The expected number of places that would fit a random patch as well."""
        return float(2 ** min(self._log2_chance(fit), LARGEST_EXPONENT))

    def beats_luck(self, fit: Fit) -> bool:
        return self._log2_chance(fit) <= self._log2_limit

    def odds(self, best: Fit, rivals: list[Fit]) -> list[float]:
        """How likely each is beside the best, if cells fail as often as they do there."""
        # One error more than was seen, or a clean patch would rule out every rival.
        slope = odds_per_weight(self._fits.views[0].weights, best.cost + 1)
        return [exp(min(slope * (best.cost - rival.cost), 0)) for rival in rivals]

    def objection(self, fit: Fit) -> Reason | None:
        """Why a fit is no evidence of its place.

        It must hold for the patch as it is, where repeats show the noise, and for each cell once.
        """
        readings = self._readings(fit)
        for reading in readings:
            if self._may_be_luck(reading) and not self._certain(reading):
                return "chance"
        seen, once = readings[0], readings[-1]
        if self._is_plain(once) and not self._certain(once):
            return "plain"
        if not seen.exact and self._has_better_twin(fit) and not self._certain(seen):
            return "elsewhere"
        return None

    def _readings(self, fit: Fit) -> list[_Reading]:
        """The patch as it is. If it is larger than a codeword, then also with each cell once."""
        scope = self._fits.scope
        view = self._fits.views[fit.view]
        seen = _Reading(view.weights, fit.cost, fit.errors)
        height, width = view.shape
        if height <= scope.code.rows and width <= scope.code.columns:
            return [seen]
        weights = folded_patch(view.weights, scope.code.rows, scope.code.columns)
        differ = scope.tile(fit.place, View(weights).shape) != (weights > 0)
        cost = float(np.abs(weights[differ]).sum())
        errors = int(np.count_nonzero(clear(weights)[differ]))
        return [seen, _Reading(weights, cost, errors)]

    def _may_be_luck(self, reading: _Reading) -> bool:
        return self._log2_chance_of(reading) > self._log2_limit

    def _is_plain(self, reading: _Reading) -> bool:
        """Whether it may be luck, without the bits that a plain picture explains as well."""
        if reading.exact:
            return False
        return self._log2_chance_of(reading) + plain_bits(reading.weights) > self._log2_limit

    def _has_better_twin(self, fit: Fit) -> bool:
        """A patch of another page may well fit a near twin on this one."""
        scope = self._fits.scope
        if scope.whole or self._log2_limit == inf:
            return False
        everywhere = Fits(Scope(scope.code), self._fits.views)
        with suppress(Crowded):
            twins(everywhere, self._fits.tile(fit))
        twin = everywhere.cheapest()
        return twin is not None and self.odds(twin, [fit])[0] < _OUTDONE

    def _certain(self, reading: _Reading) -> bool:
        """Whether it is exact, or within the guarantee that distinct windows give."""
        if reading.exact:
            return True
        scope = self._fits.scope
        whole_windows = np.count_nonzero(Ballot(scope, View(reading.weights)).unknown == 0)
        if 2 * reading.errors >= whole_windows:
            return False
        return scope.lookup.windows_are_distinct(scope.wrap)

    def _log2_chance(self, fit: Fit) -> float:
        return max(self._log2_chance_of(reading) for reading in self._readings(fit))

    def _log2_chance_of(self, reading: _Reading) -> float:
        luck = log2_luck(reading.weights, reading.cost)
        if self._fits.soft:  # the exact figure for the clear cells may beat the bound for all
            luck = min(luck, log2_luck(clear(reading.weights), reading.errors))
        return self._log2_places + luck
