"""What the comparisons allow us to say. Best is not the same as plausible, nor as certain."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from .evidence import Evidence, Reason
from .fits import Fit, Fits

_DOUBT = 0.01  # the odds that all rivals together may have against a likely place
_TIES = 8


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


class Judge:
    """Reads the outcome from the fits so far."""

    def __init__(self, fits: Fits, max_chance: float) -> None:
        self.fits = fits
        self._evidence = Evidence(fits, max_chance)

    def plausible(self) -> bool:
        """Whether the best fit so far is too good for luck."""
        best = self.fits.cheapest()
        return best is not None and self._evidence.beats_luck(best)

    def convincing(self) -> bool:
        """Whether it also stands clear of its rivals."""
        if not self.plausible():
            return False
        best, *rivals = self.fits.by_cost()
        return sum(self._evidence.odds(best, rivals)) <= _DOUBT

    def proved(self) -> Decoding:
        """The verdict on clear cells, which stands only if the grey ones do not contradict it."""
        fits = self.fits
        if not fits.settled:
            return self.undecided()
        best, *rivals = fits.by_errors()
        if fits.soft and fits.by_cost()[0].errors > best.errors:
            return self.undecided()
        if ties := [rival for rival in rivals if rival.errors == best.errors]:
            return self._ambiguous(best, ties)

        # The fewest errors that any other place may have, compared or not.
        runner_up = min(fits.floor, fits.patch_cells + 1)
        if rivals:
            runner_up = min(runner_up, rivals[0].errors)
        return self._checked(best, Decoding("found", self._match(best), runner_up - best.errors))

    def likely(self) -> Decoding:
        """The verdict if the search has missed nothing."""
        ranked = self.fits.by_cost()
        if not ranked:
            return Decoding("foreign", reason="chance")
        best, *rivals = ranked
        odds = self._evidence.odds(best, rivals)
        if sum(odds) <= _DOUBT:
            return self._checked(best, Decoding("likely", self._match(best)))
        near = sum(each > _DOUBT for each in odds)
        return self._ambiguous(best, rivals[: max(near, 1)])

    def undecided(self) -> Decoding:
        best = self.fits.cheapest()
        if best is None:
            return Decoding("undecided")
        return Decoding("undecided", chance=self._evidence.chance(best))

    def _ambiguous(self, best: Fit, rivals: list[Fit]) -> Decoding:
        ties = sorted(self._match(fit) for fit in [best, *rivals][:_TIES])
        return self._checked(best, Decoding("ambiguous", ties=tuple(ties)))

    def _checked(self, best: Fit, result: Decoding) -> Decoding:
        """The result with its chance, or "foreign" if the best fit is no evidence."""
        if reason := self._evidence.objection(best):
            result = Decoding("foreign", reason=reason)
        return replace(result, chance=self._evidence.chance(best))

    def _match(self, fit: Fit) -> Match:
        view = self.fits.views[fit.view]
        return Match(fit.errors, *fit.place, view.rotation, view.mirrored)
