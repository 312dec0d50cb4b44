"""Faults of wiring that turn a design's stream into the same stream at another place.

A checker that finds its place from the data cannot see them. The complement of 16x32:3x3 is that
code 16 columns on, so an inverted bus passes.

The start of the faulty stream names the only places at which it can fit. Each of those is then
compared with it: everywhere if the stream is short, and else in a sample.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from random import Random

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..codes.code import Code
from ..ints import Bits, as_array

Numbers = NDArray[np.int64] | NDArray[np.object_]
BitsAt = Callable[[Numbers, Numbers], Bits]  # of a stream, at these beats and these bits of the bus

WHOLE_BITS = 1 << 16  # a stream that is compared everywhere
_SAMPLES = (16, 1 << 12)  # bits of a longer one; the few turn most suspects away


@dataclass(frozen=True)
class BlindSpot:
    """A bus whose bits are ``inverted``, and moved ``rotation`` places up and round, passes.

    With ``keeps_last`` the ends of the codewords stay in place, so that only a reset or a seek
    gives it away. ``sampled`` says that only part of the stream was compared.
    """

    inverted: bool
    rotation: int
    keeps_last: bool = True
    sampled: bool = False

    def __str__(self) -> str:
        bus = "an inverted bus" if self.inverted else "a bus"
        if self.rotation:
            bits = "1 bit" if self.rotation == 1 else f"{self.rotation} bits"
            bus += f" that is rotated up by {bits}"
        if self.sampled:
            return f"{bus} may pass: in a sample of the stream, it is a shift of the design's own"
        return f"{bus} would pass: its stream is a shift of the design's own"


def miswired(words: Bits, fault: BlindSpot) -> Bits:
    """What a bus with that fault makes of words of the shape (..., bit)."""
    return np.roll(words, fault.rotation, axis=-1) ^ np.uint8(fault.inverted)


def of_columns(code: Code, width: int) -> tuple[BlindSpot, ...]:
    """The blind spots of a bus that carries a code's columns, ``width`` rows a beat."""
    parts = -(-code.rows // width)
    per_codeword = code.columns * parts
    total = code.size * per_codeword

    def bits_at(beat: Numbers, bit: Numbers) -> Bits:
        column = beat // parts
        row = beat % parts * width + bit
        cells = cells_at(code, column // code.columns, row, column)
        return np.where(row < code.rows, cells, np.uint8(0))

    suspects = (
        (replace(fault, keeps_last=shift % per_codeword == 0), shift % total)
        for fault, shift in _column_suspects(code, width, parts)
    )
    return confirmed(suspects, bits_at, total, width)


def _column_suspects(code: Code, width: int, parts: int) -> Iterator[tuple[BlindSpot, int]]:
    """Faults, each with the beat at which its stream would begin.

    A window occurs once, so a rotation alone passes only if it tears every window apart. That
    takes a bus of under 2n bits. On a wider one, the row of an inverted window tells the rotation.
    """
    n, m = code.window
    narrow = parts > 1 and width < 2 * n
    faults = [BlindSpot(False, rotation) for rotation in range(1, width)] if narrow else []
    if code.rows % 2 == 0:  # a code with odd sides lacks the complement of the window of ones
        faults += [BlindSpot(True, rotation) for rotation in range(width if narrow else 1)]
    if not faults:
        return
    # Wherever these windows are moved, one of them does not lie across two codewords.
    offsets = [0, m - 1] if code.columns >= 2 * m else list(range(m))
    rows = np.arange(-(-n // width) * width if narrow else n)[None, :]
    columns = np.arange(2 * m - 1)[:, None]
    head = cells_at(code, columns // code.columns, rows, columns)  # (column, row)
    head = np.where(rows < code.rows, head, np.uint8(0))
    words = head.reshape(len(head), -1, width if narrow else n)
    for fault in faults:
        top = miswired(words, fault).reshape(head.shape)[:, :n]
        found = code.locate(sliding_window_view(top, m, axis=0)[offsets])
        for offset, codeword, row, left in zip(offsets, *found, strict=True):
            part, rotation = divmod(int(row), width)
            column = int(codeword) * code.columns + int(left) - offset
            if not narrow:
                yield replace(fault, rotation=rotation), column * parts + part
            elif rotation == 0:
                yield fault, column * parts + part


def cells_at(code: Code, codeword: Numbers, row: Numbers, column: Numbers) -> Bits:
    """The cells at places that broadcast together, and wrap round."""
    places = np.broadcast_arrays(codeword, row, column)
    sides = code.size, code.rows, code.columns
    wrapped = [
        (place.astype(object) % side).astype(code._dtype)
        for place, side in zip(places, sides, strict=True)
    ]
    cells = as_array(code._cells(*wrapped))
    return np.broadcast_to(cells, places[0].shape).astype(np.uint8)


def confirmed(
    suspects: Iterable[tuple[BlindSpot, int]], bits_at: BitsAt, total: int, width: int
) -> tuple[BlindSpot, ...]:
    """Those faults under which a stream of ``total`` beats is itself, so many beats on."""
    sampled = total * width > WHOLE_BITS

    def fits(fault: BlindSpot, shift: int, places: Numbers) -> bool:
        beat, bit = places // width, places % width
        moved = bits_at((beat + shift) % total, (bit + fault.rotation) % width)
        return np.array_equal(bits_at(beat, bit) ^ np.uint8(fault.inverted), moved)

    def passes(fault: BlindSpot, shift: int) -> bool:
        few, many = _SAMPLES
        if not fits(fault, shift, _spread(few, total * width)):
            return False
        places = _spread(many, total * width) if sampled else np.arange(total * width)
        return fits(fault, shift, places)

    found = (fault for fault, shift in dict.fromkeys(suspects) if passes(fault, shift))
    return simplest(replace(fault, sampled=sampled) for fault in found)


def _spread(count: int, stop: int) -> Numbers:
    """Numbers below ``stop`` in which no digit follows a pattern, always the same."""
    chooser = Random(count)
    return np.array([chooser.randrange(stop) for _ in range(count)], object)


def simplest(spots: Iterable[BlindSpot]) -> tuple[BlindSpot, ...]:
    """The first without inversion and the first with it. Sums of rotations need no mention."""
    first: dict[bool, BlindSpot] = {}
    for spot in spots:
        first.setdefault(spot.inverted, spot)
        if spot.inverted:  # those come last
            break
    return tuple(first.values())
