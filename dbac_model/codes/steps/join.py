"""Joining: merge codewords in pairs, into half as many that are twice as wide.

Two codewords have *companion states* where m - 1 whole columns of one stand in the other too.
Leaving the first there, going once round the second and coming back keeps every window, since no
window is wide enough to see both sides of those columns.
"""

from ...errors import DbacError
from ...ints import checked_int, log2
from ..code import Code
from ..power_of_two import with_power_of_two_sides
from .matched import matched_join


def join(code: Code, times: int = 1) -> Code:
    """Join ``times`` times: by the construction's own rule while it has one, then by matching.

    Args:
        code: A code of at least 2^times codewords.
        times: Each join halves their number and doubles their width.

    >>> torus = join(design("4x4:3x3@csr"), 5)
    >>> torus.size, torus.columns
    (1, 128)
    """
    times = checked_int(times, "the number of joins")
    if not times:
        return code
    code = with_power_of_two_sides(code, "join")
    if times > log2(code.size):
        raise DbacError(
            f"{code.recipe} has 2^{log2(code.size)} codewords, "
            f"so it can be joined at most {log2(code.size)} times, not {times}"
        )
    if by_rule := min(times, code._joins_left):
        code = code._joined(by_rule)
    for _ in range(times - by_rule):
        code = matched_join(code)
    return code
