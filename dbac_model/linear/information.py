"""Information sets of a linear code whose cells are parities of a state of up to 64 bits.

An information set is as many cells as the state has bits, and their values fix the state. The
codewords that differ from a given word in at most two cells of a set are few, and among them is
the nearest codeword if that agrees with the word in the rest of the set.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ints import Bits, mix
from .matrices import Words, bit_planes


def draws(first: int, sets: int, cells: int) -> Words:
    """A random-looking word for each cell of each set, the same in every release."""
    return mix(np.arange(first * cells, (first + sets) * cells)).reshape(sets, cells)


def packed_words(cells: Bits) -> Words:
    """The cells of the last axis in words of 64, along a new first axis."""
    if spare := -cells.shape[-1] % 64:
        cells = np.concatenate([cells, np.zeros((*cells.shape[:-1], spare), np.uint8)], axis=-1)
    words = np.packbits(cells.ravel(), bitorder="little").view("<u8")
    return np.moveaxis(words.reshape(*cells.shape[:-1], -1), -1, 0)


class InformationSets:
    """Each row of ``orders`` lists cells, and its set is the first independent ones.

    Cell c is the parity of the state's bits in ``forms[c]``. ``rows[:, i, s]`` is the codeword that
    is 1 in member i of set s alone, as words of the listed cells and then the state that gives it.
    """

    def __init__(self, forms: Words, bits: int, orders: NDArray[Any]) -> None:
        self.orders = orders
        cells = packed_words(bit_planes(forms, bits).take(orders, axis=1))
        states = np.uint64(1) << np.arange(bits, dtype=np.uint64)
        self.rows = rows = np.empty((len(cells) + 1, bits, len(orders)), np.uint64)
        rows[:-1], rows[-1] = cells, states[:, None]
        self.pivots = np.zeros(cells.shape, np.uint64)
        for i in range(bits):
            row, pivot = rows[:, i].copy(), self.pivots[:, i]
            pivot[:] = row[:-1] & -row[:-1]
            if pivot[0].all():  # the usual case: each pivot lies in the first word
                pivot[1:] = 0
                touched = rows[0] & pivot[0]
            else:
                pivot[1:] *= np.cumsum(pivot != 0, axis=0)[:-1] == 0
                touched = np.bitwise_or.reduce(rows[:-1] & pivot[:, None], axis=0)
            rows ^= row[:, None] * np.minimum(touched, 1)
            rows[:, i] = row

    def residues(self, cells: Bits) -> Words:
        """For each set, where these cells differ from the codeword that they spell in the set."""
        words = packed_words(cells.take(self.orders))
        spelled = np.minimum(np.bitwise_or.reduce(self.pivots & words[:, None], axis=0), 1)
        residues: Words = np.bitwise_xor.reduce(self.rows * spelled, axis=1)
        residues[:-1] ^= words
        return residues

    def flips(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each way to flip at most two members. The number ``bits`` stands for no member."""
        bits = self.rows.shape[1]
        first, second = np.triu_indices(bits + 1, 1)
        return np.append(first, bits), np.append(second, bits)

    def weights(self, residues: Words) -> NDArray[np.uint16]:
        """For each of ``flips`` and each set, the listed cells that differ after those flips."""
        _, bits, sets = self.rows.shape
        weights, done = np.empty((bits * (bits + 1) // 2 + 1, sets), np.uint16), 0
        rows = np.concatenate([self.rows[:-1], np.zeros_like(self.rows[:-1, :1])], axis=1)
        once = rows ^ residues[:-1, None]
        for i in range(bits + 1):
            counts = np.bitwise_count(once[:, min(i + 1, bits) :] ^ rows[:, i, None])
            counts.sum(axis=0, dtype=np.uint16, out=weights[done : done + counts.shape[1]])
            done += counts.shape[1]
        return weights

    def states(self, residues: Words, flips: NDArray[Any], sets: NDArray[Any]) -> Words:
        """The state of each of these sets, after the entry of ``flips`` that is given with it."""
        states = np.concatenate([self.rows[-1], np.zeros_like(self.rows[-1, :1])])
        first, second = self.flips()
        found: Words = residues[-1, sets] ^ states[first[flips], sets] ^ states[second[flips], sets]
        return found
