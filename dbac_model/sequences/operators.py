"""The operators E, D and D^-1, and the plain properties of sequences.

A sequence is a string or an array of zeros and ones. It is a cycle unless ``cyclic=False`` makes
it a word, which E and D shorten and D^-1 lengthen.

>>> shift("0010").tolist(), derivative("0010").tolist(), antiderivative("0110").tolist()
([0, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 0])
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DbacError
from ..ints import Bits, checked_int
from .complexity import cycle_bits


def shift(sequence: ArrayLike, times: int = 1, *, cyclic: bool = True) -> Bits:
    """E^times: everything moves left. A cycle may also move right, by a negative count."""
    bits = cycle_bits(sequence)
    if cyclic:
        return np.roll(bits, -(checked_int(times, "the power", None) % len(bits)))
    return bits[checked_int(times, "the power of E on a word", 0, len(bits) - 1) :].copy()


def derivative(sequence: ArrayLike, times: int = 1, *, cyclic: bool = True) -> Bits:
    """D^times, where D = E + 1."""
    bits = cycle_bits(sequence).copy()
    times = checked_int(times, "the power of D", 0, None if cyclic else len(bits) - 1)
    for b in range(times.bit_length()):
        if (times >> b) & 1:  # D^(2^b) is E^(2^b) + 1
            moved = shift(bits, 1 << b, cyclic=cyclic)
            bits = moved ^ bits[: len(moved)]
    return bits


def antiderivative(sequence: ArrayLike, first: int = 0, *, cyclic: bool = True) -> Bits:
    """D^-1 with the given first bit: the running sum. A cycle of odd weight doubles in length."""
    bits = cycle_bits(sequence)
    if cyclic and bits.sum() & 1:
        bits = np.tile(bits, 2)
    first = checked_int(first, "the first bit", 0, 1)
    sums = np.bitwise_xor.accumulate(np.insert(bits, 0, first))
    return sums[:-1] if cyclic else sums


def images(sequences: Iterable[ArrayLike], times: int = 1, *, cyclic: bool = True) -> list[Bits]:
    """D^times of a set. Each cycle is listed once, cut to its period."""
    distinct: dict[bytes, Bits] = {}
    for sequence in sequences:
        image = derivative(sequence, times, cyclic=cyclic)
        if cyclic:
            image = least_shift(image[: period(image)])
        distinct[image.tobytes()] = image
    return list(distinct.values())


def preimages(sequences: Iterable[ArrayLike], times: int = 1, *, cyclic: bool = True) -> list[Bits]:
    """D^-times of a set: each step gives two sequences for one, or one for an odd cycle."""
    level = [cycle_bits(sequence) for sequence in sequences]
    for _ in range(checked_int(times, "the power of D^-1")):
        sums = []
        for bits in level:
            sums.append(antiderivative(bits, 0, cyclic=cyclic))
            # The two sums of an odd cycle are shifts of each other.
            if not (cyclic and bits.sum() & 1):
                sums.append(antiderivative(bits, 1, cyclic=cyclic))
        level = sums
    return level


def weight(sequence: ArrayLike) -> int:
    """The number of ones, over the whole length given."""
    return int(np.count_nonzero(cycle_bits(sequence)))


def period(cycle: ArrayLike) -> int:
    """The least shift that leaves a cycle as it is."""
    text = cycle_bits(cycle).tobytes()
    return (text + text).find(text, 1)


def equivalent(one: ArrayLike, other: ArrayLike) -> bool:
    """Whether two cycles are shifts of each other."""
    a, b = cycle_bits(one).tobytes(), cycle_bits(other).tobytes()
    return len(a) == len(b) and a in b + b


def is_self_dual(cycle: ArrayLike) -> bool:
    """Whether a cycle is a shift of its own complement."""
    return equivalent(cycle, cycle_bits(cycle) ^ 1)


def least_shift(cycle: ArrayLike) -> Bits:
    """The shift of a cycle that comes first in dictionary order."""
    bits = cycle_bits(cycle)
    starts = np.arange(period(bits))  # those whose bits so far are the least
    for offset in range(len(bits)):
        if len(starts) == 1:
            break
        seen = bits[(starts + offset) % len(bits)]
        starts = starts[seen == seen.min()]
    return np.roll(bits, -starts[0])


def merge_or_split(cycles: Iterable[ArrayLike], state: ArrayLike) -> list[Bits]:
    """Exchange the predecessors of a state and its companion, which differs in the last bit.

    If they lie on two cycles, those merge; if on one, it splits. The new cycles come last.

    >>> [cycle.tolist() for cycle in merge_or_split(["0001", "0111"], "010")]
    [[0, 1, 0, 0, 0, 1, 1, 1]]
    """
    given = [cycle_bits(cycle) for cycle in cycles]
    word = cycle_bits(state)
    companion = np.append(word[:-1], word[-1] ^ 1)
    i, here = _find(given, word)
    j, there = _find(given, companion)
    untouched = [cycle for index, cycle in enumerate(given) if index not in (i, j)]
    from_state = np.roll(given[i], -here)
    if i == j:
        return untouched + np.split(from_state, [(there - here) % len(from_state)])
    from_companion = np.roll(given[j], -there)
    return [*untouched, np.append(from_state, from_companion)]


def _find(cycles: list[Bits], word: Bits) -> tuple[int, int]:
    """The first cycle that holds a word, and the place."""
    for index, cycle in enumerate(cycles):
        unrolled = np.resize(cycle, len(cycle) + len(word) - 1)
        place = unrolled.tobytes().find(word.tobytes())
        if place >= 0:
            return index, place
    raise DbacError(f"no cycle holds the state {''.join(map(str, word))}")
