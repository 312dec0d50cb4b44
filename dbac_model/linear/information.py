"""Information sets of a linear code whose cells are parities of a state of up to 64 bits.

An information set is as many cells as the state has bits, and their values fix the state. The
codewords that differ from a given word in at most two cells of a set are few, and among them is
the nearest codeword if that agrees with the word in the rest of the set.

Say that a state has the bits a and b, and the cells are a, b, a + b, a and b. The first two cells
of 1 1 1 1 0 spell the state a = b = 1, whose codeword 1 1 0 1 1 differs in two cells. With b
flipped it is 1 0 1 1 0, which differs in one:

>>> sets = InformationSets(np.array([1, 2, 3, 1, 2], np.uint64), 2, np.array([[0, 1, 2, 3, 4]]))
>>> residues = sets.residues(np.array([1, 1, 1, 1, 0], np.uint8))
>>> sets.weights(residues)[:, 0].tolist()  # after flipping both, a, b and neither
[4, 3, 1, 2]
>>> sets.states(residues, flips=np.array([2]), sets=np.array([0])).tolist()
[1]

Many sets are worked on at once, along the last axis of each array.
"""

import numpy as np
from numpy.typing import NDArray

from ..ints import Bits, IntArray, mix
from .matrices import Words, bit_planes


def draws(first: int, sets: int, cells: int) -> Words:
    """A random-looking word for each cell of each set, the same in every release."""
    return mix(np.arange(first * cells, (first + sets) * cells)).reshape(sets, cells)


def packed_words(cells: Bits) -> Words:
    """The cells of the last axis in words of 64, along a new first axis."""
    spare = -cells.shape[-1] % 64
    if spare:
        cells = np.concatenate([cells, np.zeros((*cells.shape[:-1], spare), np.uint8)], axis=-1)
    words = np.packbits(cells.ravel(), bitorder="little").view("<u8")
    return np.moveaxis(words.reshape(*cells.shape[:-1], -1), -1, 0)


class InformationSets:
    """Each row of ``orders`` lists cells, and its set is the first independent ones.

    Cell c is the parity of the state's bits in ``forms[c]``. The listed cells are packed in words.

    Attributes:
        orders: Of shape (sets, listed cells).
        rows: Of shape (words + 1, bits, sets). ``rows[:, i, s]`` is the codeword that is 1 in
            member i of set s alone: the words of its listed cells, and then its state.
        pivots: Of shape (words, bits, sets). ``pivots[:, i, s]`` has one bit, that member's.
    """

    def __init__(self, forms: Words, bits: int, orders: IntArray) -> None:
        self.orders = orders
        # Start from the codewords of the states that have one bit.
        cells = packed_words(bit_planes(forms, bits).take(orders, axis=1))
        states = np.uint64(1) << np.arange(bits, dtype=np.uint64)
        self.rows = np.empty((len(cells) + 1, bits, len(orders)), np.uint64)
        self.rows[:-1] = cells
        self.rows[-1] = states[:, None]
        self.pivots = np.zeros(cells.shape, np.uint64)
        for i in range(bits):
            self._eliminate(i)

    def _eliminate(self, i: int) -> None:
        """A step of Gauss and Jordan: the first 1 of row i is cleared from every other row."""
        rows = self.rows
        row = rows[:, i].copy()  # (words + 1, sets)
        pivot = self.pivots[:, i]  # a view, of shape (words, sets)
        pivot[:] = row[:-1] & -row[:-1]  # the lowest 1 of each word
        if pivot[0].all():  # the usual case: each pivot lies in the first word
            pivot[1:] = 0
            touched = rows[0] & pivot[0]  # (bits, sets)
        else:
            none_before = np.cumsum(pivot != 0, axis=0)[:-1] == 0
            pivot[1:] *= none_before
            touched = np.bitwise_or.reduce(rows[:-1] & pivot[:, None], axis=0)
        rows ^= row[:, None] * np.minimum(touched, 1)
        rows[:, i] = row

    def residues(self, cells: Bits) -> Words:
        """For each set, where these cells differ from the codeword that they spell in the set.

        Of shape (words + 1, sets). The last word is that codeword's state.
        """
        words = packed_words(cells.take(self.orders))  # (words, sets)
        members = np.bitwise_or.reduce(self.pivots & words[:, None], axis=0)  # (bits, sets)
        residues: Words = np.bitwise_xor.reduce(self.rows * np.minimum(members, 1), axis=1)
        residues[:-1] ^= words
        return residues

    def flips(self) -> tuple[IntArray, IntArray]:
        """Each way to flip at most two members. The number ``bits`` stands for no member."""
        bits = self.rows.shape[1]
        first, second = np.triu_indices(bits + 1, 1)
        return np.append(first, bits), np.append(second, bits)

    def weights(self, residues: Words) -> NDArray[np.uint16]:
        """For each of ``flips`` and each set, the listed cells that differ after those flips."""
        _, bits, sets = self.rows.shape
        weights = np.empty((bits * (bits + 1) // 2 + 1, sets), np.uint16)
        no_member = np.zeros_like(self.rows[:-1, :1])
        rows = np.concatenate([self.rows[:-1], no_member], axis=1)  # (words, bits + 1, sets)
        flipped_once = rows ^ residues[:-1, None]
        done = 0
        for first in range(bits + 1):
            seconds = slice(min(first + 1, bits), None)
            counts = np.bitwise_count(flipped_once[:, seconds] ^ rows[:, first, None])
            counts.sum(axis=0, dtype=np.uint16, out=weights[done : done + counts.shape[1]])
            done += counts.shape[1]
        return weights

    def states(self, residues: Words, flips: IntArray, sets: IntArray) -> Words:
        """The state of each of these sets, after the entry of ``flips`` that is given with it."""
        states = np.concatenate([self.rows[-1], np.zeros_like(self.rows[-1, :1])])
        first, second = self.flips()
        found: Words = residues[-1, sets] ^ states[first[flips], sets] ^ states[second[flips], sets]
        return found
