"""``Trial``: some clocks at a core's pins, and how a fixed pipeline spreads its items over them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import Bits, mix

TAKING = 4  # among the flags

Numbers = NDArray[np.int64]


class Trial(NamedTuple):
    """Each array has an entry for each clock, as it stands just before the rising edge.

    ``given``, ``data`` and ``care`` are rows of bytes, laid out as ``Pins`` says. ``flags`` and
    ``data`` count only while ``valid``, and of the data only the bits in ``care``, if there is one.
    ``items`` counts the questions that were answered, or the beats that were received.
    """

    strobe: Bits
    ready: Bits
    given: Bits
    valid: Bits
    flags: Bits
    data: Bits
    items: int
    care: Bits | None = None


class Dice:
    """Random numbers that depend on a seed alone, whatever the version of numpy."""

    def __init__(self, seed: int) -> None:
        self._next = (seed << 44) % (1 << 62)

    def words(self, count: int) -> NDArray[Any]:
        self._next += count
        return (mix(np.arange(self._next - count, self._next)) >> np.uint64(2)).astype(np.int64)

    def below(self, limit: int) -> int:
        raw = self.words(limit.bit_length() // 56 + 2).astype("<u8").tobytes()
        return int.from_bytes(raw, "little") % limit

    def pauses(self, count: int) -> NDArray[Any]:
        """Half are 0, a quarter 1, and so on."""
        words = self.words(count) | (1 << 8)
        return np.asarray(np.bitwise_count((words & -words) - 1), np.int64)

    def noise(self, count: int, size: int) -> Bits:
        return self.words(count * size).astype(np.uint8).reshape(count, size)


def packed(*fields: Bits) -> Bits:
    """Rows of bits side by side, as rows of bytes."""
    return np.packbits(np.hstack(fields).astype(np.uint8), axis=1, bitorder="little")


def number_bits(values: Any, width: int) -> Bits:
    """Each number as a row of bits, the lowest first."""
    numbers = np.asarray(values, object if width > 62 else np.int64)
    return ((numbers[:, None] >> np.arange(width).astype(numbers.dtype)) & 1).astype(np.uint8)


def through_pipeline(
    given: Bits, taken: Bits, answered: Bits, answers: Bits, latency: int, dice: Dice | None
) -> Trial:
    """Offer each row of ``given`` until the pipeline moves, and then let the pipeline drain.

    ``taken`` flags the rows on which the core says ready, and ``answered`` those that give the next
    of ``answers``, ``latency`` moves later. With ``dice`` there are gaps and stalls.
    """
    count = len(given)
    # A gap, with noise on the port, may stand only where the row before was taken.
    gaps = dice.pauses(count) * np.append(1, taken[:-1]) if dice else np.zeros(count, np.int64)
    moves = np.cumsum(gaps + 1) - 1
    length = int(moves[-1]) + 1 + latency
    strobe, valid = np.zeros((2, length), np.uint8)
    rows = (dice or Dice(0)).noise(length, given.shape[1])
    data, flags = (
        np.zeros((length, answers.shape[1]), np.uint8),
        np.full(length, taken[0], np.uint8),
    )
    out = moves[answered.astype(bool)] + latency
    strobe[moves], rows[moves], flags[moves], valid[out], data[out] = 1, given, taken, 1, answers
    # Only a waiting answer stalls the pipeline. Without one, ready may be anything.
    stalls = dice.pauses(length) if dice else np.zeros(length, np.int64)
    clocks = np.repeat(np.arange(length), 1 + stalls * valid)
    moving = np.append(clocks[1:] != clocks[:-1], True)
    ready = np.where(valid[clocks], moving, stalls[clocks] == 0).astype(np.uint8)
    flags = (flags[clocks] & moving) * np.uint8(TAKING)
    return Trial(
        strobe[clocks], ready, rows[clocks], valid[clocks], flags, data[clocks], len(answers)
    )
