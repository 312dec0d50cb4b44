"""De Bruijn sequences and their relatives. Each starts with its longest run of zeros."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from .. import limits
from ..errors import DbacError, Undecided
from ..ints import Bits, IntArray, checked_int, log2, mix
from .complexity import games_chan
from .operators import antiderivative, least_shift, merge_or_split, preimages
from .subcube import least_complexity_cycle

_LISTED_SPAN = 5  # all sequences up to this span are tried
_WALKED_SPAN = 10  # and some up to this one,
_NEAR_TOP = 8  # for a complexity this close to the greatest; lower ones are too rare
_TRIES = 1 << 13


def de_bruijn(span: int, alphabet: int = 2) -> IntArray:
    """The least de Bruijn sequence over 0 .. alphabet - 1: the Lyndon words in order.

    A Lyndon word is less than each of its other rotations. Those whose length divides the span
    count: for span 3 they are 0, 001, 011 and 1.

    >>> de_bruijn(3).tolist()
    [0, 0, 0, 1, 0, 1, 1, 1]
    """
    span = checked_int(span, "the span", 1, 64)
    alphabet = checked_int(alphabet, "the alphabet's size", 2)
    if alphabet**span > limits.SCAN_CELLS:
        raise DbacError(f"{alphabet}^{span} symbols are past the limit of {limits.SCAN_CELLS}")
    word = [0]
    symbols = []
    while word:
        if span % len(word) == 0:
            symbols += word
        # The next Lyndon word: repeat this one, drop the greatest symbols at its end, and add 1.
        word = (word * span)[:span]
        while word and word[-1] == alphabet - 1:
            word.pop()
        if word:
            word[-1] += 1
    return np.array(symbols, np.min_scalar_type(alphabet - 1))


def shortened_de_bruijn(span: int, alphabet: int = 2) -> IntArray:
    """A cycle that holds every nonzero word of this length once."""
    return de_bruijn(span, alphabet)[1:]


def half_de_bruijn(span: int) -> Bits:
    """A cycle that holds one of each two complementary words of this length."""
    return antiderivative(de_bruijn(checked_int(span, "the span", 3) - 1))


def greatest_complexity_de_bruijn(span: int) -> Bits:
    """A binary de Bruijn sequence of linear complexity 2^span - 1, by Lempel's recursion."""
    span = checked_int(span, "the span", 3, log2(limits.SCAN_CELLS))
    cycle = de_bruijn(3)
    for n in range(4, span + 1):
        # The two running sums hold 0101... and its companion, one each.
        alternating = np.arange(n) & 1
        (cycle,) = merge_or_split(preimages([cycle]), alternating)
    return least_shift(cycle)


def least_complexity_de_bruijn(span: int) -> Bits:
    """A binary de Bruijn sequence of linear complexity 2^(span - 1) + span."""
    span = checked_int(span, "the span", 3, limits.LEAST_SPAN)
    return least_shift(least_complexity_cycle(span))


def de_bruijn_of_complexity(span: int, complexity: int, *, strict: bool = False) -> Bits | None:
    """A binary de Bruijn sequence of this linear complexity, or None if none was found.

    Between the extremes it searches: exhaustively up to span 5, and near the top beyond. With
    ``strict``, None means that none exists, and a search that only gives up raises ``DbacError``.

    >>> print(de_bruijn_of_complexity(5, 22, strict=True))
    None
    """
    span = checked_int(span, "the span", 3, 64)
    complexity = checked_int(complexity, "the complexity", None)
    least = (1 << (span - 1)) + span
    if not least <= complexity < (1 << span) or complexity == least + 1:
        return None  # the paper's theorem rules these out
    found = _searched(span, complexity)
    if found is None and strict and span > _LISTED_SPAN:
        raise Undecided(
            f"no de Bruijn sequence of span {span} and complexity {complexity} was found, "
            "but the paper's Conjecture 1 says that there is one"
        )
    return found


def _searched(span: int, complexity: int) -> Bits | None:
    greatest = (1 << span) - 1
    least = (1 << (span - 1)) + span
    if complexity == greatest:
        return greatest_complexity_de_bruijn(span)
    if complexity == least and span <= limits.LEAST_SPAN:
        return least_complexity_de_bruijn(span)
    if complexity == least:
        return None
    if span <= _LISTED_SPAN:
        candidates = _all_de_bruijn(span)
    elif span <= _WALKED_SPAN and complexity >= greatest - _NEAR_TOP:
        candidates = _some_de_bruijn(span)
    else:
        return None
    return next((cycle for cycle in candidates if games_chan(cycle) == complexity), None)


def _all_de_bruijn(span: int) -> Iterator[Bits]:
    """Every path from 0 through all states. A state has its oldest bit at the top."""
    states = 1 << span

    def extend(path: list[int]) -> Iterator[Bits]:
        if len(path) == states:
            yield (np.array(path) >> (span - 1)).astype(np.uint8)
        for bit in (0, 1):
            following = (2 * path[-1] + bit) % states
            if following not in path:
                yield from extend([*path, following])

    return extend([0])


def _some_de_bruijn(span: int) -> Iterator[Bits]:
    """A walk over de Bruijn sequences: split one at a state, and merge it at another."""
    seeds = count()

    def random_state() -> IntArray:
        return (mix(np.array([next(seeds)])) >> np.arange(span, dtype=np.uint64)) & 1

    cycles = [de_bruijn(span)]
    for _ in range(_TRIES):
        halves = merge_or_split(cycles, random_state())
        cycles = halves
        while len(cycles) != 1:
            cycles = merge_or_split(halves, random_state())
        yield least_shift(cycles[0])
