"""The paper's cyclic list of codewords, in which neighbours can be joined."""

from collections.abc import Iterator

import numpy as np

from ...errors import DbacError
from ...factors.gray import companion_walk
from ...factors.symbol_cycles import Symbol
from ...ints import Bits, as_int, checked_ints, mask
from ...sequences import binomial
from ..code import Code, Position
from .ccr import Ccr
from .csr import Csr


def companion_order(code: Code) -> Iterator[int]:
    """Every codeword once, each with a companion of a state of the next, and the last of the first.

    For the 2D CCR, and for the 2D CSR over a factor of two cycles. Any run of the list can be
    merged into one cycle.
    """
    if (
        not isinstance(code, Ccr | Csr)
        or code.joins
        or (code.symbols.summing and code.symbols.high_bits)
    ):
        raise DbacError(
            f"the ordered list is known for @ccr, and for @csr with n - k = 1, not {code.recipe}"
        )
    return _order(code, companion_walk(code.shape.m))


def _order(code: Ccr | Csr, walk: list[int]) -> Iterator[int]:
    """``walk`` orders the phase cycles. Within each, a Gray code goes through the digits.

    It runs forwards and backwards by turns, so the digits stay as they are where the phase changes.
    """
    symbols = code.symbols
    last = mask(symbols.digit_bits)
    for number, state in enumerate(walk):
        phases = binomial.values(state, code.columns).tolist()
        steps = range(last, -1, -1) if number % 2 else range(last + 1)
        for step in steps:
            digits = symbols._digits(step ^ (step >> 1))
            head = [Symbol(phases[x], *symbols._respond(*digits, x)) for x in range(symbols.span)]
            codeword, _, _ = symbols.rank(head)
            yield as_int(codeword)


def companion_states(code: Code, one: int, other: int) -> tuple[Position, Position] | None:
    """A place in each of two codewords from which m - 1 whole columns agree, or None."""
    one, other = checked_ints((one, other), "the codewords")
    if one == other:
        raise DbacError("companion states are looked for in two different codewords")
    n, m = code.window
    height = code.rows
    # Twice round, so that a strip from any row is a plain slice.
    first = code.tile(one, 0, 0, 2 * height + n, code.columns + m)
    second = code.tile(other, 0, 0, 2 * height + n, code.columns + m)

    def strip(cells: Bits, row: int, column: int) -> bytes:
        return cells[row : row + height, column : column + m - 1].tobytes()

    strips = {strip(first, 0, column): column for column in range(code.columns)}
    for row, column in np.ndindex(height, code.columns):
        found = strips.get(strip(second, row, column))
        if found is not None:
            return Position(one, 0, found), Position(other, row, column)
    return None
