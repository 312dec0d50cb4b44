"""The one sequence of bits from which every card is cut. Its constants are fixed for good.

    s[t + 54] = s[t + 39] ^ s[t + 24] ^ s[t + 18] ^ s[t + 16] ^ s[t + 1] ^ s[t]

The *state* at time t has s[t + i] in bit i. Frame f begins at time f * STRIDE, and each pixel takes
one step. A *form* is a mask, and its value is the parity of those bits of a state. Each plane is a
form, and so is the same sequence again, from another time.

docs/reference/card.md says what the constants were chosen for.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..errors import DbacError
from ..ints import IntArray, mask
from ..linear.fields import Field
from ..linear.matrices import Matrix, Span, Words, multiplier, transposed
from ..linear.polynomials import X

BITS = 54
TAPS = (0, 1, 16, 18, 24, 39)
POLYNOMIAL = (1 << BITS) | sum(1 << tap for tap in TAPS)
START = 0x243F6A8885A308  # the first digits of pi's fraction, for a first line that looks random
PERIOD = mask(BITS)

FRAME_BITS = 18  # the frames' first states are the nonzero words of a space of this dimension
FRAMES = mask(FRAME_BITS)
STRIDE = PERIOD // FRAMES
FRAME_POLYNOMIAL = 0x61E19  # the least one that has x^STRIDE as a root

# The three bits of the state that make each plane, from a channel's top bit down.
# fmt: off
PLANES = {
    "red": (
        (7, 27, 49), (18, 33, 41), (0, 32, 36), (19, 25, 53), (11, 35, 52), (5, 22, 34),
        (29, 36, 44), (35, 42, 45), (8, 36, 45), (2, 23, 45), (21, 22, 27), (13, 35, 46),
    ),
    "green": (
        (20, 26, 41), (29, 35, 40), (19, 42, 51), (7, 11, 22), (2, 15, 29), (37, 43, 50),
        (9, 35, 41), (7, 21, 45), (27, 33, 46), (27, 35, 37), (21, 42, 47), (24, 50, 51),
    ),
    "blue": (
        (13, 32, 42), (17, 45, 50), (3, 6, 34), (21, 31, 32), (22, 27, 40), (9, 10, 43),
        (32, 48, 53), (0, 3, 27), (22, 36, 53), (26, 38, 46), (11, 32, 44), (13, 19, 53),
    ),
    "gray": (
        (7, 35, 39), (11, 26, 51), (0, 25, 27), (6, 16, 27), (8, 24, 27), (17, 32, 49),
        (40, 45, 47), (10, 21, 38), (6, 26, 36), (0, 3, 32), (8, 27, 44), (17, 21, 48),
        (28, 30, 49), (18, 30, 41), (2, 13, 14), (6, 29, 46),
    ),
}
# fmt: on

LATER = multiplier(X, POLYNOMIAL)  # takes a form to the one that gives its next value
NEXT_FRAME = multiplier(X, FRAME_POLYNOMIAL)  # the *word* of frame f is x^f modulo that polynomial

_LARGEST_SCALE = 1 << 12  # at which all that ``extend`` reads still fits a processor's cache


@cache
def step() -> Matrix:
    """Takes a state to the next."""
    return LATER.transposed


@cache
def first_state() -> Matrix:
    """Takes a frame's word to its first state."""
    return Matrix(step().power(STRIDE).run(START, FRAME_BITS).tolist())


def evaluator(forms: Sequence[int]) -> Matrix:
    """Takes a state to a word with the value of form i in bit i."""
    return Matrix(transposed(forms, BITS))


def times_of(states: Words) -> Words:
    """For each of a row of nonzero states, the steps from ``START`` to it."""
    return _field().logarithms(_as_power()(states))


def leads_of(forms: Sequence[int]) -> Words:
    """For each form, by how many steps its values are ahead of the sequence."""
    return _field().logarithms(np.array(forms, np.uint64))


@cache
def _field() -> Field:
    return Field(POLYNOMIAL)  # its generator is x, since the polynomial is primitive


@cache
def _as_power() -> Matrix:
    """Takes the state at time t to x^t."""
    return Matrix(step().run(START, BITS).tolist()).inverse


def extend(values: IntArray, known: int) -> None:
    """Fill an array along its first axis, from ``known`` entries, which must be 54 or more.

    Every bit of an entry obeys the sequence's rule. The square of a polynomial over GF(2) has its
    exponents doubled, so the rule also holds with all its distances scaled by a power of two. That
    gives 15 times the scale in new entries at once.
    """
    scale = 1
    while known < len(values):
        while 2 * scale * BITS <= known and scale < _LARGEST_SCALE:
            scale *= 2
        new = values[known : known + (BITS - TAPS[-1]) * scale]
        oldest = known - BITS * scale
        first, second, *others = (values[oldest + tap * scale :][: len(new)] for tap in TAPS)
        np.bitwise_xor(first, second, out=new)
        for term in others:
            new ^= term
        known += len(new)


class Reader:
    """Finds states from a few words, where bit i of word k is the value of ``forms[k][i]``.

    It reads the first 54 forms that are independent, and checks nothing. A form of 0 is left out.
    """

    def __init__(self, forms: Sequence[Sequence[int]]) -> None:
        span = Span()
        chosen = []
        for word, of_word in enumerate(forms):
            for bit, form in enumerate(of_word):
                if span.add(form):
                    chosen.append((word, bit))
        if len(span) < BITS:
            raise DbacError(
                f"these pixels tell only {len(span)} of the {BITS} bits of a state; "
                "take more pixels, or more planes"
            )
        solution = evaluator([forms[word][bit] for word, bit in chosen]).inverse
        last_word = chosen[-1][0]
        columns = [[0] * len(of_word) for of_word in forms[: last_word + 1]]
        for (word, bit), column in zip(chosen, solution.columns, strict=True):
            columns[word][bit] = column
        self._shares = [Matrix(of_word) for of_word in columns]

    def __call__(self, words: Words) -> Words:
        """From shape (count, words) to (count,)."""
        states = np.zeros(len(words), np.uint64)
        for index, share in enumerate(self._shares):
            states ^= share(words[:, index])
        return states
