"""What any square patch of a pseudo-random code is proved to tell, wherever it lies.

**Upright.** Two places differ in each of a patch's d disjoint windows. So the decoder corrects
(d - 1) // 2 misread cells.

**Turned or mirrored.** A patch is linear in the state of its place. So the XOR of any patch and any
flipped patch is a word of one linear code, which has the bits of both states. If its words have at
least w ones, no flipped patch comes within w cells of an upright one. If some states give the zero
word, a flipped patch fits a second place exactly.
"""

from dataclasses import dataclass

import numpy as np

from ..codes.pseudorandom.code import PseudorandomCode
from ..ints import mix
from ..linear.matrices import transposed

_BLOCK = 32  # a larger patch is split into blocks, whose distances add up


@dataclass(frozen=True)
class Guarantee:
    """What is proved for every patch of ``side`` x ``side`` cells, in the whole code.

    ``decode`` finds its place with up to ``misread`` wrong cells. If ``orientation_certain``, it
    does so however the patch is turned or mirrored. If not, that holds for an upright patch, and
    some turned or mirrored patch fits two places of the code.
    """

    side: int
    misread: int
    orientation_certain: bool


def guarantee(code: PseudorandomCode, side: int) -> Guarantee | None:
    """None if such a patch holds no window."""
    n, m = code.window
    windows = (side // n) * (side // m)
    if not windows:
        return None
    flipped = flipped_distance(code, side)
    distance = min(windows, flipped) if flipped else windows
    return Guarantee(side, (distance - 1) // 2, orientation_certain=flipped > 0)


def flipped_distance(code: PseudorandomCode, side: int) -> int:
    """A lower bound on the cells in which a turned or mirrored patch differs from any patch."""
    blocks = -(-side // _BLOCK)  # along one side
    block = side // blocks
    forms = code.fold.forms(block, block)
    # The turn by 270 degrees is left out: it undoes that by 90, and so has the same distance.
    flips = [np.rot90(forms), np.rot90(forms, 2)]
    flips += [np.rot90(forms.T, turns) for turns in range(4)]

    # Neighbouring cells often depend on each other. Scattered ones give more information sets.
    scattered = np.argsort(mix(np.arange(forms.size)))
    upright = transposed(forms.ravel()[scattered].tolist(), code.fold.bits)
    distances = []
    for flip in flips:
        flipped = transposed(flip.ravel()[scattered].tolist(), code.fold.bits)
        distances.append(least_weight(upright + flipped))
    return blocks**2 * min(distances)


def least_weight(generators: list[int]) -> int:
    """A lower bound on the ones in a XOR of some of these words. It is 0 only if such a XOR is.

    Elimination finds an information set: a bit for each row, which that row alone has. It is
    repeated on the bits that no set has taken. A XOR is either one of the rows at some stage, or
    has two ones or more in every set.

    >>> least_weight([0b110110, 0b011011]), least_weight([0b110, 0b011, 0b101])
    (4, 0)
    """
    rows = list(generators)
    taken = 0
    lightest_rows: list[int] = []  # the least weight of a row, for each set
    while True:
        for number in range(len(rows)):
            row = rows[number]
            free = row & ~taken
            if not free:
                return min([2 * len(lightest_rows), *lightest_rows])
            pivot = free & -free
            taken |= pivot
            rows = [other ^ row if other & pivot else other for other in rows]
            rows[number] = row
        lightest_rows.append(min(row.bit_count() for row in rows))
