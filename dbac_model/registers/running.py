"""Long runs of a 1D register, by the fastest method that its feedback allows.

=====================================  ===========================================
Feedback                               Method
=====================================  ===========================================
Linear or affine, in a long run        Whole blocks of bits at once, in numpy
Nonlinear, in a long run, with numba   A compiled loop on a word of up to 64 cells
Any that multiplies out                The same loop in Python
Any other                              Its tree, evaluated for each bit
=====================================  ===========================================
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..ints import Bits, to_word
from ..linear.matrices import Words
from .feedback import Feedback, Product

_COMPILED_FROM = 1 << 20  # bits; a shorter run is over before numba has compiled
_WIDEST_SPREAD = 1 << 16


class _Sum(NamedTuple):
    """A feedback as the XOR of some cells, a constant and some tests of several cells."""

    linear: int  # a mask, with x1 in bit 0
    constant: int
    tests: list[tuple[int, int]]  # (cells, wanted) is 1 when state & cells == wanted

    @classmethod
    def of(cls, products: Iterable[Product]) -> "_Sum":
        linear = constant = 0
        tests = []
        for ones, zeros in sorted(products):
            cells = ones | zeros
            if cells.bit_count() > 1:
                tests.append((cells, ones))
                continue
            linear ^= cells
            if not ones:  # the constant 1, or a cell plus 1
                constant ^= 1
        return cls(linear, constant, tests)


def run(feedback: Feedback, state: Bits, count: int) -> Bits:
    """The state, followed by the next ``count`` feedback bits."""
    if feedback.products is None:
        return _run_tree(feedback, state, count)
    parts = _Sum.of(feedback.products)
    # Each doubling of the blocks takes a call for each cell and tap, which only a long run repays.
    if not parts.tests and count > 8 * len(state) * parts.linear.bit_count():
        return _run_linear(parts, state, count)
    if parts.tests and count >= _COMPILED_FROM and len(state) <= 64:
        kernel = _compiled()
        if kernel:
            return _run_compiled(kernel, parts, state, count)
    return _run_words(parts, state, count)


def _run_tree(feedback: Feedback, state: Bits, count: int) -> Bits:
    bits = state.tolist()
    for place in range(count):
        bits.append(feedback(bits[place:]))
    return np.array(bits, np.uint8)


def _run_linear(parts: _Sum, state: Bits, count: int) -> Bits:
    """Squaring the polynomial spreads the taps, so that ever longer blocks follow at once.

    From s(i) = s(i - 7) + s(i - 6) follow 6 bits at once. Its square is s(i) = s(i - 14) +
    s(i - 12), which gives 12 once 14 are known, and so on.
    """
    order = len(state)
    delays = [order - cell for cell in range(order) if (parts.linear >> cell) & 1]
    shortest = min(delays, default=order)
    constant = parts.constant
    bits = np.empty(order + count, np.uint8)
    bits[:order] = state
    known = order
    spread = 1
    while known < len(bits):
        if known >= 2 * spread * order and spread < _WIDEST_SPREAD:
            spread *= 2
            if len(delays) % 2:  # the square has the constant once, and once more for each tap
                constant = 0
        block = bits[known : known + shortest * spread]
        block[:] = constant
        for delay in delays:
            start = known - delay * spread
            block ^= bits[start : start + len(block)]
        known += len(block)
    return bits


def _run_words(parts: _Sum, state: Bits, count: int) -> Bits:
    linear, constant, tests = parts
    word = to_word(state)
    newest = 1 << (len(state) - 1)
    bits = bytearray(count)
    for place in range(count):
        total = constant + (word & linear).bit_count()
        for cells, wanted in tests:
            total += (word & cells) == wanted
        word >>= 1
        if total & 1:
            word |= newest
            bits[place] = 1
    return np.concatenate([state, np.frombuffer(bits, np.uint8)])


def _run_compiled(kernel: Callable[..., None], parts: _Sum, state: Bits, count: int) -> Bits:
    order = len(state)
    bits = np.concatenate([state, np.full(count, parts.constant, np.uint8)])
    cells, wanted = np.array(parts.tests, np.uint64).T.copy()
    word = np.uint64(to_word(state))
    kernel(bits[order:], word, np.uint64(parts.linear), np.uint64(order - 1), cells, wanted)
    return bits


@cache
def _compiled() -> Callable[..., None] | None:
    """Each bit of a nonlinear register needs the one before, so only compiled code is fast."""
    try:
        from numba import njit
    except ImportError:
        return None
    return njit(nogil=True)(_kernel)


def _kernel(
    bits: Bits, word: np.uint64, linear: np.uint64, top: np.uint64, cells: Words, wanted: Words
) -> None:
    """The loop of ``_run_words``, for numba. ``bits`` comes filled with the constant.

    Every operand is a uint64, since numba gives a mixture with signed ints another type.
    """
    one = np.uint64(1)
    for place in range(len(bits)):
        folded = word & linear
        for shift in (32, 16, 8, 4, 2, 1):  # its parity ends up in bit 0
            folded ^= folded >> np.uint64(shift)
        bit = (folded & one) ^ np.uint64(bits[place])
        for i in range(len(cells)):
            bit ^= np.uint64((word & cells[i]) == wanted[i])
        bits[place] = bit
        word = (word >> one) | (bit << top)
