"""The checker of a certificate that no odd-weight factor exists.

It works from the definition of a perfect factor, and shares no code with any search.
"""

from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

from .. import limits
from ..errors import DbacError
from ..ints import checked_int


class _Choice(NamedTuple):
    """A cycle, and the n-tuples that are taken once it is chosen."""

    cycle: str
    taken: frozenset[str]


def odd_certificate_fault(n: int, k: int, certificate: Iterable[str]) -> str | None:
    """Why a certificate fails to show that no PF(n, k) has only odd cycles. None if it shows that.

    A certificate is a tree of cases, listed depth first. A case is an n-tuple that none of the
    cycles chosen above it holds. It has one branch for each odd cycle that starts with that tuple,
    repeats no n-tuple and shares none with the chosen cycles, in ascending order. A factor would
    have to follow some branch at every case, so a tree that ends everywhere rules all factors out.

    Args:
        n: The length of the tuples.
        k: The cycles have 2^k bits.
        certificate: The tuple of each case, as text.

    >>> odd_certificate_fault(14, 4, ["00000000000000"]) is None
    True
    >>> odd_certificate_fault(15, 4, ["000000000000000"])
    'the certificate ends with no case for the cycle 0000000000000001'
    """
    n = checked_int(n, "n", 1, limits.WINDOW_SIDE)
    length = 1 << checked_int(k, "k", n.bit_length(), limits.WINDOW_SIDE)
    if length - n > limits.CERTIFICATE_TAIL:
        raise DbacError(f"a certificate needs 2^k - n of at most {limits.CERTIFICATE_TAIL}")
    if isinstance(certificate, str) or not isinstance(certificate, Iterable):
        raise DbacError(f"a certificate is a list of tuples, not {type(certificate).__name__}")

    @cache
    def choices(word: str) -> list[_Choice]:
        return _odd_cycles_from(word, length)

    # The branches that have no case yet, the next one last. Each has taken the tuples of all the
    # cycles that were chosen on the way to it. The root has chosen none.
    branches = [_Choice("", frozenset())]
    for number, word in enumerate(certificate, 1):
        if not isinstance(word, str) or len(word) != n or word.strip("01"):
            return f"case {number} is not a tuple of {n} bits"
        if not branches:
            return f"case {number} belongs to no branch"
        taken = branches.pop().taken
        if word in taken:
            return f"case {number} is {word}, which a chosen cycle already holds"
        for choice in reversed(choices(word)):
            if taken.isdisjoint(choice.taken):
                branches.append(_Choice(choice.cycle, taken | choice.taken))
    if not branches:
        return None
    if not branches[-1].cycle:
        return "it is empty"
    return f"the certificate ends with no case for the cycle {branches[-1].cycle}"


def _odd_cycles_from(word: str, length: int) -> list[_Choice]:
    """The odd cycles that start with an n-tuple and repeat none, in ascending order."""
    n = len(word)
    found = []
    for tail in product("01", repeat=length - n):
        cycle = word + "".join(tail)
        if cycle.count("1") % 2 == 0:
            continue
        twice = cycle + cycle
        tuples = frozenset(twice[place : place + n] for place in range(length))
        if len(tuples) == length:
            found.append(_Choice(cycle, tuples))
    return found
