"""Repeats are not evidence: a patch or a run, with each cell or step of the design once.

A patch that is larger than a codeword shows some cells several times. So does a run that goes round
its register's cycle. Whatever fits the first time fits again if the input merely repeats, so chance
is weighed after folding: the repeats of a cell vote, and the outcome counts as one cell.
"""

import numpy as np

from ..ints import UNKNOWN, Bits
from ..registers.base import Register1D
from ..registers.orbits import until_repeat
from .patch import Weights


def folded_patch(weights: Weights, rows: int, columns: int) -> Weights:
    """An upright patch, wrapped onto a codeword of these sides. No cell weighs more than 1.

    >>> folded_patch(np.array([[1, -1, 0.25, 1, 1, 0.25, -1]]), 4, 3).tolist()
    [[1.0, 0.0, 0.5]]
    """
    height, width = weights.shape
    rows = min(rows, height)
    columns = min(columns, width)
    padded = np.pad(weights, [(0, -height % rows), (0, -width % columns)])
    # (laps down, rows, laps across, columns)
    laps = padded.reshape(-1, rows, padded.shape[1] // columns, columns)
    totals: Weights = laps.sum(axis=(0, 2))
    return totals.clip(-1, 1)


def folded_run(register: Register1D, run: Bits) -> Bits:
    """A run that begins at the register's start, with one bit for each state that it passes.

    That bit is the majority of its repeats, or ``UNKNOWN`` for a tie.

    >>> folded_run(design("lfsr:2,1"), np.array([0, 1, 1, 0, 1, 0, 1], np.uint8)).tolist()
    [0, 1, 2]
    """
    lengths = until_repeat(register.bits(len(run) - 1 + register.order), register.order)
    if lengths is None:
        return run
    tail, period = lengths
    cycling = run[tail:]
    padded = np.pad(cycling, (0, -len(cycling) % period), constant_values=UNKNOWN)
    laps = padded.reshape(-1, period)
    ones = np.count_nonzero(laps == 1, axis=0)
    zeros = np.count_nonzero(laps == 0, axis=0)
    majority = np.where(ones == zeros, UNKNOWN, ones > zeros).astype(np.uint8)
    return np.concatenate([run[:tail], majority])
