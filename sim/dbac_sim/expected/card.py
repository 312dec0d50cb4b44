"""A card by its definition alone: a jump to a line, and then its shift register, bit by bit.

It shares the constants with the model, and none of its matrices or tables.
"""

import numpy as np

from dbac_model.interface import CardFormat, card_sequence
from dbac_model.ints import Bits, mask, parity
from dbac_model.linear.polynomials import X, power

_BITS = card_sequence.BITS
_AT_ONCE = _BITS - max(card_sequence.TAPS)  # new bits that do not depend on each other


def stepped_beats(beats: CardFormat, start: int, count: int) -> Bits:
    """Beats as rows of bytes."""
    first_line, skipped = divmod(start, beats.parts)
    end_line = -(-(start + count) // beats.parts)
    blocks = []
    while first_line < end_line:
        frame, line = divmod(first_line, beats.lines)
        lines = min(end_line - first_line, beats.lines - line)
        blocks.append(_lines(beats, frame, line, lines))
        first_line += lines
    return np.concatenate(blocks)[skipped : skipped + count]


def _lines(beats: CardFormat, frame: int, line: int, lines: int) -> Bits:
    pixel = beats.design.pixel
    count = lines * beats.pixels
    sequence = _sequence(frame * card_sequence.STRIDE + line * beats.pixels, count + _BITS)
    bits = np.zeros((lines, beats.parts * beats.lanes, pixel.bits), np.uint8)
    for plane, (channel, bit) in enumerate(pixel.planes):
        from_top = card_sequence.PLANES[pixel.channels[channel]]
        a, b, c = (sequence[tap:][:count] for tap in from_top[pixel.depths[channel] - 1 - bit])
        bits[:, : beats.pixels, plane] = (a ^ b ^ c).reshape(lines, beats.pixels)
    return np.packbits(bits.reshape(-1, beats.width), axis=1, bitorder="little")


def _sequence(time: int, count: int) -> Bits:
    """Bit t is the parity of the first state under x^t, modulo the polynomial."""
    form = power(X, time, card_sequence.POLYNOMIAL)
    register = 0
    for place in range(_BITS):
        register |= parity(form & card_sequence.START) << place
        form <<= 1
        if form >> _BITS:
            form ^= card_sequence.POLYNOMIAL

    sent = []
    for _ in range(0, count, _AT_ONCE):
        sent.append(register & mask(_AT_ONCE))
        feedback = 0
        for tap in card_sequence.TAPS:
            feedback ^= register >> tap
        register = (register | (feedback & mask(_AT_ONCE)) << _BITS) >> _AT_ONCE
    octets = np.array(sent, "<u2").view(np.uint8).reshape(-1, 2)
    return np.unpackbits(octets, axis=1, count=_AT_ONCE, bitorder="little").ravel()[:count]
