"""The cycles of a 2D register of your own, as a code.

The order is fixed for good. Write each state as (c1, c2, s2 ... cm, sm), with shifts relative to
x1, and compare states in dictionary order. A codeword begins at the least state of its cycle, with
x1 at shift 0. The codewords stand in the order of those states.
"""

import numpy as np

from ... import limits
from ...errors import DbacError
from ...ints import Bits, IntArray, log2
from ...logic.budget import CheckFailed
from ...registers.diagram import States
from ...registers.fsr2d import Register2D
from ...registers.states import moves, successors
from ...registers.survey import survey, uncounted
from ..code import Code, Step
from ..size import Size
from .listed import Listed

STEP = "code"  # in a design string, after the register


class CycleCode(Listed):
    """The arrays are listed, so its cores are those of any listed code."""

    @property
    def steps(self) -> tuple[Step, ...]:
        return (Step(self._name, self.shape, "the cycles of a 2D register, listed"),)


def code_of_cycles(register: Register2D) -> Code:
    """The code that the cycles of an ``fsr2d:`` register are. If they are none, it says why.

    >>> code = code_of_cycles(design("fsr2d:3,2:3:1+c1+c2+c3,s2+s3+c3"))
    >>> code.size, str(code.shape)
    (8, '4x16:3x3')
    """
    if too_many := unlisted(register):
        raise DbacError(
            f"the cycles of this register cannot be listed: {too_many}; "
            "generate --cycles C gives its columns"
        )
    found = survey(register)
    if found.flaw:
        raise DbacError(
            f"the cycles of this register are no code: {found.flaw.words}; "
            "generate --cycles C gives its columns"
        )
    assert found.width
    window = register.factor.n, register.span
    arrays = _arrays(register, found.width)
    name = f"{register.recipe}+{STEP}"
    try:
        return CycleCode(arrays, window, name)
    except DbacError as error:  # it counts the windows
        raise CheckFailed(f"its cycles have one length and no net shift, yet {error}") from None


def unlisted(register: Register2D) -> str | None:
    """Why its cycles are too large to be held as arrays, or None."""
    cells = register.factor.n * register.span
    if (1 << cells) > limits.LISTED_CELLS:
        return f"its 2^{cells} cells are past the limit of 2^{log2(limits.LISTED_CELLS)}"
    return uncounted(register)


def code_size(register: Register2D, width: int) -> Size:
    """Of its code, if that has so many columns."""
    return Size(register.rows, width, register.factor.n, register.span)


def _arrays(register: Register2D, width: int) -> Bits:
    states = _in_order(successors(register), width)  # (codewords, columns)
    steps = moves(register, states)
    shifts = (np.cumsum(steps, axis=1) - steps) & (register.rows - 1)
    cycles = states >> (register.factor.n * (register.span - 1))
    twice = np.tile(np.array(list(register.factor)), 2)  # so a column is a plain run of cells
    runs = np.lib.stride_tricks.sliding_window_view(twice, register.rows, axis=1)
    arrays: Bits = runs[cycles, shifts].swapaxes(1, 2)
    return arrays


def _in_order(table: States, width: int) -> IntArray:
    """The states of each cycle from its least, with shape (cycles, width). Both passes double."""
    numbers = np.arange(len(table), dtype=table.dtype)
    least = numbers
    jump = table
    for _ in range(log2(width)):
        least = np.minimum(least, least[jump])
        jump = jump[jump]
    states: IntArray = numbers[least == numbers][:, None]
    jump = table
    for _ in range(log2(width)):
        states = np.concatenate([states, jump[states]], axis=1)
        jump = jump[jump]
    return states
