"""The paper's two closing questions: cyclic orders of its sets Q3 and Q4.

Both hold the tuples over Z_q that have a given sum. The partial sums before the last are free, and
adding 1 to one of them adds 1 to a coordinate and takes 1 from the next. So a cyclic Gray code on
the partial sums gives neighbours that differ in exactly two adjacent coordinates.
"""

from collections.abc import Iterator
from itertools import pairwise

from .. import limits
from ..ints import checked_int, log2, mask
from .factor import check_exists


def q3_order(k: int, t: int, start: int = 0) -> Iterator[tuple[int, ...]]:
    """Q3, the shifts in a codeword of the 2D CSR: the first is 0, and so is their sum modulo 2^k.

    Neighbours differ in exactly two adjacent coordinates, as do the last and the first. There are
    2^(k(2^t - 2)) tuples, each made when it is asked for.

    Args:
        k: The shifts run from 0 to 2^k - 1.
        t: A tuple has 2^t of them.
        start: How many tuples to skip. That takes no time.

    >>> list(q3_order(1, 2))
    [(0, 0, 0, 0), (0, 1, 1, 0), (0, 1, 0, 1), (0, 0, 1, 1)]
    """
    k = checked_int(k, "k", 1, limits.WINDOW_SIDE)
    return ((0, *shifts) for shifts in _with_sum(0, k, _length(t) - 1, start))


def q4_order(n: int, k: int, t: int, start: int = 0) -> Iterator[tuple[int, ...]]:
    """Q4, the cycles in a codeword of the 2D CSR: their numbers sum to 1 modulo 2^(n-k).

    Neighbours differ in exactly two adjacent coordinates, as do the last and the first. There are
    2^((n-k)(2^t - 1)) tuples, each made when it is asked for.

    Args:
        n: The cycles are those of a PF(n, k).
        k: Their numbers run from 0 to 2^(n-k) - 1.
        t: A tuple has 2^t of them.
        start: How many tuples to skip. That takes no time.

    >>> list(q4_order(5, 3, 1))
    [(0, 1), (1, 0), (2, 3), (3, 2)]
    """
    n, k = check_exists(n, k)
    return _with_sum(1, n - k, _length(t), start)


def _length(t: int) -> int:
    return 1 << checked_int(t, "t", 1, log2(limits.WINDOW_SIDE))


def _with_sum(total: int, bits: int, length: int, start: int) -> Iterator[tuple[int, ...]]:
    """The tuples over Z_(2^bits) with this sum.

    Partial sum i is digit i of the tuple's number, less digit i + 1. Counting adds 1 to a run of
    low digits, so only the difference at the top of that run changes. In Z_4, the numbers 3 and 4
    have the digits 3, 0 and 0, 1, the partial sums 3, 0 and 3, 1, and with the sum 0 the tuples
    (3, 1, 0) and (3, 2, 3).
    """
    count = 1 << (bits * (length - 1))
    top = mask(bits)
    start = checked_int(start, "start", 0)

    def numbered(number: int) -> tuple[int, ...]:
        digits = [(number >> (bits * i)) & top for i in range(length)]
        sums = [0, *(low - high for low, high in pairwise(digits)), total]
        return tuple((after - before) & top for before, after in pairwise(sums))

    return map(numbered, range(start, count))
