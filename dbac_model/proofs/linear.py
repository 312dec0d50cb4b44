"""That a pseudo-random code has no window twice, by exact linear algebra on its matrices.

A place has the state G^a D^r R^c h, for the steps G to the next codeword, D down and R to the
right, and a head h. Its cell is one linear form of that state.

The claim follows from two others: a window tells its state, and no two places have one state. The
checks below take nothing from how the matrices were chosen.
"""

from math import gcd

import numpy as np
from numpy.typing import NDArray

from ..codes.pseudorandom.code import PseudorandomCode
from ..ints import Bits, mask
from ..linear.matrices import Matrix, Span
from ..linear.periods import is_primitive, prime_factors
from ..linear.polynomials import degree
from ..logic.budget import CheckFailed

Numbers = NDArray[np.integer]


def linear_cells(code: PseudorandomCode, codeword: Numbers, row: Numbers, column: Numbers) -> Bits:
    """The cells that the proof is about, at places that broadcast together."""
    fold, numbering = code.fold, code.numbering
    runs, turns = np.divmod(codeword.astype(np.uint64), np.uint64(numbering.run))
    heads = numbering.from_digits(numbering.heads(runs))
    first_states = numbering.onward.jump(heads, turns)
    states = fold.down.jump(first_states, row.astype(np.uint64))
    # The steps to the right are taken by the form, so that they are not taken for each row.
    forms = fold.right.transposed.jump(np.array([fold.form], np.uint64), column.astype(np.uint64))
    cells: Bits = np.bitwise_count(states & forms) & 1
    return cells


def check_algebra(code: PseudorandomCode) -> None:
    """Raises ``CheckFailed`` with the first step of the proof that does not hold."""
    for digit in range(code.fold.bits // code.numbering.digit):
        _check_steps(code, digit)
        _check_heads(code, digit)
    _check_window(code)


def _check_window(code: PseudorandomCode) -> None:
    """The cells of a window are independent forms of its state, and so tell it."""
    fold = code.fold
    window = fold.patch(*code.window)
    if len(Span(window.columns)) < fold.bits:
        raise CheckFailed("the cells of its window are not independent")
    if window.columns != fold.window.columns:
        raise CheckFailed("the matrix that locates a window is not that of its steps")


def _check_steps(code: PseudorandomCode, digit: int) -> None:
    """G^a D^r R^c takes a nonzero value of one digit of the state to each other one just once.

    If G has a primitive polynomial, its powers are the units of a field, and whatever commutes
    with G lies in that field. D and R then span the one subgroup of order rs, whose cosets the
    first powers of G pick.
    """
    bits = code.numbering.digit
    onward = _on_digit(code, code.numbering.onward, digit)
    polynomial = onward.minimal_polynomial()
    if degree(polynomial) != bits or not is_primitive(polynomial):
        raise CheckFailed("its step from codeword to codeword does not reach every state")
    for matrix, side in (code.fold.down, code.rows), (code.fold.right, code.columns):
        step = _on_digit(code, matrix, digit)
        if (step @ onward).columns != (onward @ step).columns:
            raise CheckFailed("its steps do not commute")
        shorter = [side // prime for prime in prime_factors(bits) if side % prime == 0]
        if step.jump(1, side) != 1 or any(step.jump(1, period) == 1 for period in shorter):
            raise CheckFailed(f"a step does not have the period {side}")
    places_in_a_run = code.numbering.run * code.rows * code.columns
    if gcd(code.rows, code.columns) > 1 or places_in_a_run != mask(bits):
        raise CheckFailed("its sides do not fit its field")


def _on_digit(code: PseudorandomCode, step: Matrix, digit: int) -> Matrix:
    """What a step does to one digit of the state. It must keep that digit apart from the others."""
    bits = code.numbering.digit
    low = digit * bits
    columns = code.numbering.in_digits(step).columns[low : low + bits]
    if any(column & ~(mask(bits) << low) for column in columns):
        raise CheckFailed("a step mixes the digits of its state")
    return Matrix(column >> low for column in columns)


def _check_heads(code: PseudorandomCode, digit: int) -> None:
    """The top digit of a head is 1. So that digit of a state tells a, r and c, and so the head.

    With digits of 4 bits, the 16 heads whose top digit is the second are 0x10 to 0x1F.
    """
    bits = code.numbering.digit
    low = digit * bits
    first_run = mask(low) // mask(bits)
    last_run = first_run + mask(low)
    heads = code.numbering.heads
    if (heads(first_run), heads(last_run)) != (1 << low, mask(low + 1)):
        raise CheckFailed("its heads are not those with a top digit of 1")
