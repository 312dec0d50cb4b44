"""What the comparisons allow us to say. Best is not the same as plausible, nor as certain."""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import exp, inf, log2
from typing import Literal, NamedTuple

import numpy as np

from ..patterns import Crowded, Pattern
from ..verify.count import count_windows
from .chance import log2_luck, odds_per_weight
from .fits import Fit, Fits
from .patch import View, Weights, clear
from .plain import plain_bits
from .repeats import folded_patch
from .scope import Scope
from .search import twins
from .votes import Ballot

_DOUBT = 0.01  # the odds that all rivals together may have against a likely place
_OUTDONE = 1e-4  # odds at which a place yields to its twin outside the search
_TIES = 8

Reason = Literal["chance", "plain", "elsewhere"]


class Match(NamedTuple):
    """A place, and the number of known cells that disagree with it.

    The patch is the tile there, mirrored left to right if ``mirrored``, then turned clockwise by
    ``rotation`` degrees.
    """

    errors: int
    codeword: int
    row: int
    column: int
    rotation: int
    mirrored: bool


@dataclass(frozen=True)
class Decoding:
    """The result of ``decode``. It has a ``match`` only if ``outcome`` is "found" or "likely".

    If "found", every other place has at least ``margin`` more errors. If "likely", no search met a
    rival, but there is no proof. If "ambiguous", ``ties`` has some of the places that fit about
    equally well. If "undecided", the patch is too damaged to rule out a better place than the ones
    tried. If "foreign", the ``reason`` is that its best fit may be "chance", that the patch is too
    "plain" to tell anything, or that it lies "elsewhere" than was searched.

    ``chance`` is the expected number of places that would fit a random patch as well as the best.
    A cell of the code that the patch shows several times counts once.
    """

    outcome: Literal["found", "likely", "ambiguous", "undecided", "foreign"]
    match: Match | None = None
    margin: int = 0
    ties: tuple[Match, ...] = ()
    chance: float | None = None
    reason: Reason | None = None


class _Reading(NamedTuple):
    """An upright patch, and how far it is from one place."""

    weights: Weights
    cost: float
    errors: int

    @property
    def exact(self) -> bool:
        return not self.errors and self.cost < 1  # grey cells may differ a little


class Judge:
    def __init__(self, fits: Fits, max_chance: float) -> None:
        self.fits, self._weights = fits, fits.views[0].weights
        self._allowed = log2(max_chance) if max_chance else -inf
        self._places = log2(sum(fits.scope.size(view.shape) for view in fits.views))

    def plausible(self) -> bool:
        """Whether the best fit so far is too good for luck."""
        return any(self._luck(fit) <= self._allowed for fit in self.fits.by_cost()[:1])

    def convincing(self) -> bool:
        """Whether it also stands clear of its rivals."""
        ranked = self.fits.by_cost()
        return self.plausible() and sum(self._odds(ranked[0], ranked[1:])) <= _DOUBT

    def proved(self) -> Decoding:
        """The verdict on clear cells, which stands only if the grey ones do not contradict it."""
        fits, ranked = self.fits, self.fits.by_errors()
        if not fits.settled or (fits.soft and fits.by_cost()[0].errors > ranked[0].errors):
            return self.undecided()
        best = ranked[0]
        if (ties := [fit for fit in ranked if fit.errors == best.errors])[1:]:
            return self._checked(best, Decoding("ambiguous", ties=self._matches(ties)))
        runner_up = min([fits.floor, self._weights.size + 1, *(fit.errors for fit in ranked[1:2])])
        return self._checked(
            best, Decoding("found", self._matches([best])[0], runner_up - best.errors)
        )

    def likely(self) -> Decoding:
        """The verdict if the search has missed nothing."""
        if not (ranked := self.fits.by_cost()):
            return Decoding("foreign", reason="chance")
        best, odds = ranked[0], self._odds(ranked[0], ranked)
        if sum(odds[1:]) <= _DOUBT:
            return self._checked(best, Decoding("likely", self._matches([best])[0]))
        near = ranked[: max(sum(each > _DOUBT for each in odds), 2)]
        return self._checked(best, Decoding("ambiguous", ties=self._matches(near)))

    def undecided(self) -> Decoding:
        ranked = self.fits.by_cost()
        return Decoding("undecided", chance=self._chance(ranked[0]) if ranked else None)

    def _checked(self, best: Fit, result: Decoding) -> Decoding:
        reason = self._objection(best)
        if reason:
            result = Decoding("foreign", reason=reason)
        return replace(result, chance=self._chance(best))

    def _objection(self, best: Fit) -> Reason | None:
        """Why a fit is no evidence of its place.

        It must hold for the patch as it is, where repeats show the noise, and for each cell once.
        """
        seen, once = self._readings(best)
        if self._luck_of(seen) > self._allowed and not self._certain(seen):
            return "chance"
        if self._luck_of(once) > self._allowed and not self._certain(once):
            return "chance"
        if not once.exact:
            plain = self._luck_of(once) + plain_bits(once.weights) > self._allowed
            if plain and not self._certain(once):
                return "plain"
        if not seen.exact and self._has_better_twin(best) and not self._certain(seen):
            return "elsewhere"
        return None

    def _readings(self, fit: Fit) -> tuple[_Reading, _Reading]:
        """The patch as it is, and with each cell of the codeword once."""
        code, view = self.fits.scope.code, self.fits.views[fit.view]
        seen = _Reading(view.weights, fit.cost, fit.errors)
        if view.shape[0] <= code.rows and view.shape[1] <= code.columns:
            return seen, seen
        weights = folded_patch(view.weights, code.rows, code.columns)
        place = np.array(fit.place, code._dtype)[:, None]
        differ = self.fits.scope.tiles(place, View(weights).shape)[0] != (weights > 0)
        cost = float(np.abs(weights[differ]).sum())
        return seen, _Reading(weights, cost, int(np.count_nonzero(clear(weights)[differ])))

    def _has_better_twin(self, best: Fit) -> bool:
        """A patch of another page may well fit a near twin on this one."""
        scope = self.fits.scope
        if scope.whole or self._allowed == inf:
            return False
        everywhere = Fits(Scope(scope.code), self.fits.views)
        with suppress(Crowded):
            twins(everywhere, self.fits.tile(best))
        return any(self._odds(fit, [best])[0] < _OUTDONE for fit in everywhere.by_cost()[:1])

    def _certain(self, reading: _Reading) -> bool:
        """Whether it is exact, or within the guarantee that distinct windows give."""
        if reading.exact:
            return True
        scope, code = self.fits.scope, self.fits.scope.code
        whole = np.count_nonzero(Ballot(scope, View(reading.weights)).unknown == 0)
        if 2 * reading.errors >= whole:
            return False
        return not isinstance(code, Pattern) or (
            count_windows(code._arrays, code.window, at_most_once=True, wrap=scope.wrap).ok
        )

    def _odds(self, best: Fit, rivals: list[Fit]) -> list[float]:
        """How likely each is beside the best, if cells fail as often as they do there."""
        slope = odds_per_weight(self._weights, best.cost + 1)
        return [exp(min(slope * (best.cost - fit.cost), 0)) for fit in rivals]

    def _luck(self, fit: Fit) -> float:
        """log2 of the chance."""
        seen, once = self._readings(fit)
        if once is seen:
            return self._luck_of(seen)
        return max(self._luck_of(seen), self._luck_of(once))

    def _luck_of(self, reading: _Reading) -> float:
        luck = log2_luck(reading.weights, reading.cost)
        if self.fits.soft:
            luck = min(luck, log2_luck(clear(reading.weights), reading.errors))
        return self._places + luck

    def _chance(self, fit: Fit) -> float:
        return float(2 ** min(self._luck(fit), 1000))

    def _matches(self, fits: list[Fit]) -> tuple[Match, ...]:
        views = self.fits.views
        return tuple(sorted(Match(f.errors, *f.place, *views[f.view][1:]) for f in fits[:_TIES]))
