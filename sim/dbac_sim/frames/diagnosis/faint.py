"""Which frame of a card a picture is, when its pixels are in place but none is exact.

The first states of all frames lie in a space of 18 dimensions, and frames 0 to 17 are a basis. So
a pixel's bit in any frame is the parity of ``mask & u``: the mask holds that bit in those 18
frames, and u says which of them add up to this one. Each pixel votes with its brightness, and one
Walsh-Hadamard transform counts the votes for every u at once.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dbac_model import Card
from dbac_model.interface import card_sequence
from dbac_model.ints import IntArray

from ..original import CardOriginal

CORNER = 160  # the side of the square that votes
_LEAST_PEAK = 7.0  # standard deviations; the best of 2^18 wrong answers has about 5
_BASIS = np.arange(card_sequence.FRAME_BITS)


def faint_frame(original: CardOriginal, levels: NDArray[np.float32]) -> int | None:
    """``levels`` is the brightness of the card's pixels, from its top left corner."""
    card = original.card
    masks = _masks(card)[: levels.shape[0], : levels.shape[1]]
    levels = levels[: masks.shape[0], : masks.shape[1]]
    votes = np.bincount(masks.ravel(), (levels - levels.mean()).ravel(), 1 << len(_BASIS))
    counts = np.abs(_transformed(votes.astype(np.float32)))
    best = int(counts.argmax())
    if counts[best] <= _LEAST_PEAK * np.sqrt(np.square(votes).sum()) or best == 0:
        return None
    state = np.bitwise_xor.reduce(card.state(_BASIS[(best >> _BASIS) & 1 == 1]))
    return int(card.place(state).frame)


@lru_cache(maxsize=2)
def _masks(card: Card) -> IntArray:
    """Of the plane that weighs most in the brightness: green's top bit. Shape (lines, pixels)."""
    height, width = min(CORNER, card.height), min(CORNER, card.width)
    channel = 0 if card.pixel.is_gray else 1
    masks = np.zeros((height, width), np.int64)
    for frame in _BASIS.tolist():
        values = card.region(frame, 0, 0, height, width).reshape(height, width, -1)[..., channel]
        masks |= (values >> (card.pixel.depths[channel] - 1)).astype(np.int64) << frame
    return masks


def _transformed(votes: NDArray[np.float32]) -> NDArray[np.float32]:
    """The Walsh-Hadamard transform. Each round takes the lowest bit of the index to the top."""
    for _ in _BASIS:
        even, odd = votes[0::2], votes[1::2]
        votes = np.concatenate([even + odd, even - odd])
    return votes
