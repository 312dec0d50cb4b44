"""Whether a code's columns are all of even or all of odd weight, as a lift needs them."""

import numpy as np

from ... import limits
from ...errors import DbacError
from ...ints import log2
from ..power_of_two import PowerOfTwoCode

_FIRST_LOOK = 256  # columns; if the weights are mixed, it nearly always shows in these


def has_odd_columns(code: PowerOfTwoCode, step: str) -> bool:
    """True if all are odd, and False if all are even. ``step`` is what refuses any other code.

    Their linear complexity tells it if enough of that is known. Otherwise they are all weighed.
    """
    known = code._column_complexity
    if known.slack or known.odd:
        return known.odd
    if code.rows > limits.SCAN_CELLS:
        raise _unknown_weight(code)
    odd = bool(code.tile(0, 0, 0, code.rows, 1).sum() & 1)
    if other := _first_column(code, odd=not odd):
        codeword, column = other
        raise DbacError(
            f"{step} needs columns of one parity, but in {code.recipe} column 0 of codeword 0 "
            f"has {parity_name(odd)} weight and column {column} of codeword {codeword} has "
            f"{parity_name(not odd)} weight"
        )
    return odd


def parity_name(odd: bool) -> str:
    return "odd" if odd else "even"


def _first_column(code: PowerOfTwoCode, *, odd: bool) -> tuple[int, int] | None:
    """The codeword and the column of the first that has this parity, if any has."""
    total = code.size * code.columns
    affordable = min(total, limits.SCAN_CELLS // code.rows)
    for count in min(affordable, _FIRST_LOOK), affordable:
        columns = code.stream(0, count)  # (count, bytes)
        parities = np.bitwise_count(np.bitwise_xor.reduce(columns, axis=1)) & 1
        found = np.flatnonzero(parities == odd)
        if len(found):
            return divmod(int(found[0]), code.columns)
    if affordable < total:
        raise _unknown_weight(code)
    return None


def _unknown_weight(code: PowerOfTwoCode) -> DbacError:
    return DbacError(
        f"the weight of the columns of {code.recipe} follows from no rule, and over "
        f"2^{log2(limits.SCAN_CELLS)} cells are too many to check; ask for the size alone"
    )
