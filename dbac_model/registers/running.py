"""Long runs of a 1D register, by the fastest method that its feedback allows."""

import numpy as np

from ..errors import DbacError
from ..ints import Bits, from_word, mask, to_word
from .feedback import Feedback


def run(feedback: Feedback, state: Bits, count: int) -> Bits:
    """The state, followed by the next ``count`` feedback bits."""
    try:
        terms = feedback.terms()
    except DbacError:
        return _run_tree(feedback, state, count)
    if all(term & term - 1 == 0 for term in terms):
        taps = sorted(term.bit_length() - 1 for term in terms if term)
        return _run_linear(taps, int(0 in terms), state, count)
    return _run_tree(feedback, state, count)


def _run_linear(taps: list[int], constant: int, state: Bits, count: int) -> Bits:
    """Squaring the polynomial spreads the taps, so that ever longer blocks follow at once."""
    order = len(state)
    bits = np.empty(order + count, np.uint8)
    bits[:order] = state
    known, spread = order, 1
    while known < len(bits):
        if known >= 2 * spread * order and spread < 1 << 16:
            spread *= 2
            constant &= len(taps) + 1
        block = bits[known : known + (order - max(taps, default=0)) * spread]
        block[:] = constant
        for tap in taps:
            start = known - (order - tap) * spread
            block ^= bits[start : start + len(block)]
        known += len(block)
    return bits


def _run_tree(feedback: Feedback, state: Bits, count: int) -> Bits:
    """As many bits a step as there are cells after the last one that the feedback reads."""
    order = len(state)
    last = max(feedback.cells, default=1)
    stride = order - last + 1
    word, steps, ones = to_word(state), [], mask(stride)
    for _ in range(-(-count // stride)):
        steps.append(feedback([word >> i for i in range(last)], ones) & ones)
        word = word >> stride | steps[-1] << order - stride
    return np.concatenate([state, *(from_word(step, stride) for step in steps)])[: order + count]
