"""``Trial``: some clocks at a core's pins, and how a fixed pipeline spreads its items over them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import Bits, mix

# The bits of a trial's flags.
LAST = 1
USER = 2
TAKING = 4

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

    def words(self, count: int) -> Numbers:
        """Numbers of 62 bits."""
        self._next += count
        return (mix(np.arange(self._next - count, self._next)) >> np.uint64(2)).astype(np.int64)

    def below(self, limit: int) -> int:
        raw = self.words(limit.bit_length() // 56 + 2).astype("<u8").tobytes()
        return int.from_bytes(raw, "little") % limit

    def pauses(self, count: int) -> Numbers:
        """Half are 0, a quarter 1, and so on up to 8: the zeros at the low end of a word."""
        words = self.words(count) | (1 << 8)
        lowest_bits = words & -words
        return np.asarray(np.bitwise_count(lowest_bits - 1), np.int64)

    def noise(self, count: int, size: int) -> Bits:
        """(count, size) bytes."""
        return self.words(count * size).astype(np.uint8).reshape(count, size)


def packed(*fields: Bits) -> Bits:
    """Rows of bits side by side, as rows of bytes."""
    return np.packbits(np.hstack(fields).astype(np.uint8), axis=1, bitorder="little")


def number(row: Bits) -> int:
    """A row of bytes, the lowest first."""
    return int.from_bytes(row.tobytes(), "little")


def number_bits(values: Sequence[int] | Numbers, width: int) -> Bits:
    """Each number as a row of bits, the lowest first.

    >>> number_bits([1, 6], 3).tolist()
    [[1, 0, 0], [0, 1, 1]]
    """
    numbers = np.asarray(values, object if width > 62 else np.int64)
    places = np.arange(width).astype(numbers.dtype)
    return np.asarray((numbers[:, None] >> places) & 1, np.uint8)


def through_pipeline(
    given: Bits, taken: Bits, answered: Bits, answers: Bits, latency: int, dice: Dice | None
) -> Trial:
    """Offer each row of ``given`` until the pipeline moves, and then let the pipeline drain.

    ``taken`` flags the rows on which the core says ready, and ``answered`` those that give the next
    of ``answers``, ``latency`` moves later. With ``dice`` there are gaps and stalls. Here are two
    rows with a gap between them, a latency of 1, and one stall::

        move      0  1  1  2  3
        strobe    1  0  0  1  0
        valid     0  1  1  0  1
        ready     ?  0  1  ?  1
    """
    # A gap, with noise on the port, may stand only where the row before was taken.
    gaps = np.zeros(len(given), np.int64)
    if dice:
        gaps = dice.pauses(len(given)) * np.append(1, taken[:-1])
    entering = np.cumsum(gaps + 1) - 1  # the move of each row
    leaving = entering[answered.astype(bool)] + latency  # and of each answer
    moves = int(entering[-1]) + 1 + latency

    # These have an entry for each move.
    strobe = np.zeros(moves, np.uint8)
    strobe[entering] = 1
    rows = (dice or Dice(0)).noise(moves, given.shape[1])
    rows[entering] = given
    taking = np.full(moves, taken[0], np.uint8)
    taking[entering] = taken
    valid = np.zeros(moves, np.uint8)
    valid[leaving] = 1
    data = np.zeros((moves, answers.shape[1]), np.uint8)
    data[leaving] = answers

    # Only a waiting answer stalls the pipeline. Without one, ready may be anything.
    stalls = dice.pauses(moves) if dice else np.zeros(moves, np.int64)
    move = np.repeat(np.arange(moves), 1 + stalls * valid)  # of each clock
    moving = np.append(move[1:] != move[:-1], True)
    return Trial(
        strobe=strobe[move],
        ready=np.where(valid[move], moving, stalls[move] == 0).astype(np.uint8),
        given=rows[move],
        valid=valid[move],
        flags=(taking[move] & moving) * np.uint8(TAKING),
        data=data[move],
        items=len(answers),
    )
