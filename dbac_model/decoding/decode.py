"""The place of a patch. The cheap search comes first, and tells how much of a proof is needed."""

from contextlib import suppress

from numpy.typing import ArrayLike

from ..codes.code import Code
from ..errors import DbacError
from ..keywords import also_takes
from ..patterns import Crowded, Pattern
from .chance import MAX_CHANCE, checked_chance
from .correlation import exhaust
from .fits import Fits
from .patch import patch_weights, views
from .proof import Proof
from .scope import Scope
from .search import climb, search, within_reach
from .verdict import Decoding, Judge

# A search is so small that comparing every place beats looking windows up, if it has at most:
_FEW_CELLS = 1 << 17
_FEW_COMPARISONS = 1 << 22  # of a cell of the patch with a cell of a place


@also_takes("design", for_parameter="code")
def decode(
    code: Code | Pattern,
    patch: ArrayLike,
    *,
    any_orientation: bool = False,
    codewords: range | None = None,
    region: tuple[int, int, int, int] | None = None,
    wrap: bool = True,
    likely: bool = False,
    max_chance: float = MAX_CHANCE,
) -> Decoding:
    """Find a patch of any size that may have misread cells and unknown ones.

    Args:
        code: The code or the pattern that the patch is part of.
        patch: A string such as ``01?/110``, or an array with -1 or NaN for unknown cells. Its cells
            may be bits, probabilities of being 1, or grey levels such as 0 to 255.
        any_orientation: The patch may be turned or mirrored.
        codewords, region: Search only places wholly within what was printed. A region is
            (row, column, height, width).
        wrap: Without it the arrays are flat, and no patch crosses an edge.
        likely: Accept the best place that a search finds, without a proof.
        max_chance: The patch is foreign if more places than this would fit a random one as well.
            An exact match, or one with few enough errors to be corrected for certain, never is.

    >>> decode(design("16x32:3x3"), "010/110/001").match
    Match(errors=0, codeword=0, row=12, column=2, rotation=0, mirrored=False)
    """
    if not isinstance(code, Code | Pattern):
        raise DbacError("only a code can locate a patch, and a 1D register is none")
    scope = Scope(code, codewords, region, wrap)
    weights = patch_weights(patch)
    fitting = [view for view in views(weights, any_orientation) if scope.size(view.shape)]
    if not fitting:
        raise DbacError("the patch is larger than the region that it should lie in")
    fits = Fits(scope, fitting)
    judge = Judge(fits, checked_chance(max_chance))

    cells = max(scope.cells(view.shape) for view in fitting)
    comparisons = weights.size * sum(scope.size(view.shape) for view in fitting)
    can_exhaust = cells <= scope.lookup.comparable_cells
    if cells > _FEW_CELLS and comparisons > _FEW_COMPARISONS:
        with suppress(Crowded):
            if result := _by_windows(judge, likely, last_resort=not can_exhaust):
                return result
    if can_exhaust:
        exhaust(fits)

    result = judge.proved()
    in_doubt = result.outcome == "undecided" or (fits.soft and not result.match)
    if likely and in_doubt and (can_exhaust or within_reach(fits)):
        return judge.likely()
    return result


def _by_windows(judge: Judge, likely: bool, last_resort: bool) -> Decoding | None:
    """Look windows up, from the cheapest way on. A result is a place, or ties that are proved.

    ``last_resort`` says that comparing every place is out of reach, so wider searches are worth it.
    """
    fits = judge.fits
    proof = Proof(fits)
    proof.glance()
    if fits.settled and not fits.soft:
        return judge.proved()

    search(fits)
    if last_resort and not judge.convincing():
        search(fits, wide=True)
    linear = fits.scope.lookup.linear_form  # its search is blind to windows
    if last_resort and not linear and not judge.plausible():
        met_better = proof.sweep()
        if met_better:
            climb(fits)

    if likely and not fits.settled and within_reach(fits):
        result = judge.likely()
        if result.match:
            return result
    proof.complete()
    result = judge.proved()
    return result if result.match else None
