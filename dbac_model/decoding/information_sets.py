"""The search for a noisy patch of a pseudo-random array code. It proves nothing.

A patch is a word of a linear code, and nm independent cells of it fix the place. So the search
takes many random sets of such cells, tries each with up to two cells flipped, and keeps the places
that fit the other cells best. At 20% misread cells, one set of 36 in 62 has at most two errors.
"""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..codes.pseudorandom.code import PseudorandomCode
from ..errors import DbacError
from ..ints import Bits, IntArray, checked_int, mix
from ..linear.information import InformationSets, draws
from ..linear.matrices import Span, Words, transposed
from .chance import chance
from .patch import Shape, Weights

SETS = 2048
_ROUND = 256  # sets that are tried at once
_LISTED = 192  # cells, a set's own among them, by which its candidates are sifted
_SIFTED = 4096  # candidates of a round, with repeats
_WEIGHED = 256  # different ones among them, which are held against all cells
_CELLS = 2048  # of a larger patch, only the surest so many are read
_SURE = 1e-12  # a fit with this chance ends the search

_Sureness: TypeAlias = NDArray[np.float32]  # the magnitude of each cell's weight


class _Misfit(NamedTuple):
    cost: float
    errors: int


def likely_places(
    code: PseudorandomCode, weights: ArrayLike, count: int = 8, sets: int = SETS
) -> IntArray:
    """The codewords, rows and columns of the best places found, as three rows, the best first.

    Args:
        weights: An upright patch: above 0 for a 1, below 0 for a 0, and 0 for an unknown cell.
            A place costs the magnitudes of the cells that disagree with it.
        count: The most places to give. If the known cells cannot tell places apart, some of the
            places that tie are among them.
        sets: The most sets to try. Sets are kept for the next patch that has the same known cells,
            if those are all equally sure.
    """
    signed = np.asarray(weights, np.float32)
    if signed.ndim != 2 or not np.isfinite(signed).all():
        raise DbacError("a patch's weights must be one rectangle of finite numbers")
    count = checked_int(count, "count", 1)
    sets = checked_int(sets, "sets", 1)
    read = _surest(np.abs(signed).ravel())
    if not len(read):
        return code.places(np.zeros(0, np.uint64))
    equations = _equations(code, signed.shape, read.tobytes())
    cells = (signed.ravel()[read] > 0).view(np.uint8)
    sure = np.abs(signed.ravel()[read])
    found: dict[int, _Misfit] = {}  # by the state at the patch's top left cell

    def weigh(states: Words) -> None:
        states = states[states != 0]
        differ = (
            np.bitwise_count(states[:, None] & equations.forms) & 1
        ) ^ cells  # (states, cells)
        costs = np.einsum("ij,j", differ, sure).tolist()
        errors = differ.sum(axis=1).tolist()
        found.update(zip(states.tolist(), map(_Misfit, costs, errors), strict=True))

    for number in range(-(-sets // _ROUND)):
        weigh(_sifted(equations.sets(number, sure), cells))
        if found and chance(equations.bits, len(cells), min(found.values()).errors) < _SURE:
            break
    if found:
        best = min(found, key=found.__getitem__)
        weigh(equations.unseen ^ np.uint64(best))  # the places that tie with it
    ranked = sorted(found, key=found.__getitem__)
    return code.places(np.array(ranked[:count], np.uint64))


def fixes_a_place(code: PseudorandomCode, weights: Weights) -> bool:
    """Whether no two places agree in all the cells that are read."""
    read = _surest(np.abs(weights).ravel().astype(np.float32))
    if not len(read):
        return False
    return not len(_equations(code, weights.shape, read.tobytes()).unseen)


def _surest(sure: _Sureness) -> NDArray[np.int64]:
    """The numbers of the cells that are read, in order."""
    known = np.flatnonzero(sure).astype(np.int64)
    if len(known) <= _CELLS:
        return known
    # Among equally sure cells, a scattered choice is the least likely to lie in one blot.
    surest_first = np.lexsort((mix(known), -sure[known]))
    return np.sort(known[surest_first[:_CELLS]])


class _Equations:
    """The cells that are read, in terms of the state at the patch's top left cell.

    Cell i is the parity of ``state & forms[i]``. ``unseen`` spans the changes of state that no cell
    shows. ``read`` is the cells' numbers as bytes, so that it can be the key of a cache.
    """

    def __init__(self, code: PseudorandomCode, shape: Shape, read: bytes) -> None:
        fold = code.fold
        rows, columns = np.divmod(np.frombuffer(read, np.int64), shape[1])
        tops = fold.right.transposed.run(fold.form, shape[1])[columns]
        self.forms = fold.down.transposed.jump(tops, rows.astype(np.uint64))
        self.bits = fold.bits
        self.unseen = self._unseen()
        self._prepared: dict[int, InformationSets] = {}

    def _unseen(self) -> Words:
        span = Span()
        unseen = []
        for bit, cells in enumerate(transposed(self.forms.tolist(), self.bits)):
            # The state's bit rides below the cells, so a word whose cells cancel names its bits.
            word = (cells << self.bits) | (1 << bit)
            rest = span.reduced(word)[0]
            if not rest >> self.bits:
                unseen.append(rest)
            span.add(word)
        return np.array(unseen, np.uint64)

    def sets(self, number: int, sure: _Sureness) -> InformationSets:
        """Those of one round. Where all cells are equally sure, they serve the next patch too."""
        if sure.min() < sure.max():
            return self._drawn(number, sure / sure.mean())
        if number not in self._prepared:
            self._prepared[number] = self._drawn(number, None)
        return self._prepared[number]

    def _drawn(self, number: int, sure: _Sureness | None) -> InformationSets:
        """The first set of a round is the surest cells, and each next one leaves more to luck."""
        drawn = draws(number * _ROUND, _ROUND, len(self.forms))
        luck = (drawn >> np.uint64(40)).astype(np.float32)  # (sets, cells), each under 2^24
        if sure is not None:
            scales = np.linspace(0, 2 / (1 << 24), _ROUND, dtype=np.float32)
            luck = luck * scales[:, None] - sure
        listed = np.argsort(luck)[:, :_LISTED].copy()
        return InformationSets(self.forms, self.bits, listed)


_equations = lru_cache(8)(_Equations)


def _sifted(sets: InformationSets, cells: Bits) -> Words:
    """The different candidates with the fewest errors. One may come from every set."""
    residues = sets.residues(cells)
    errors = sets.weights(residues).ravel()  # from (ways to flip, sets)
    most = min(_SIFTED, len(errors) - 1)
    picks = np.argpartition(errors, most)[:most]
    flips, which_set = np.divmod(picks, _ROUND)
    states, first = np.unique(sets.states(residues, flips, which_set), return_index=True)
    return states[np.argsort(errors[picks[first]], kind="stable")[:_WEIGHED]]
