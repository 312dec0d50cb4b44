"""``LockRule``: how much evidence gives a checker its lock, and how much takes it away.

The share of wrong bits cannot tell noise from a wrong prediction. A sparse stretch of a PRBS, or a
codeword's near twin, differs from the right stream in very few. But a window occurs only once, so a
prediction that is out of step has a wrong bit in *every* window, while noise leaves many windows
whole. So the lock watches blocks that hold a window and little more, and asks only which of them
are spoiled. However wide a beat is, it watches no more lanes than that takes.
"""

from dataclasses import dataclass
from math import ceil, log

from dbac_model.interface import CodeFormat, ColumnFormat

ERROR_RATE = 1e-2  # of a link on which the lock must hold
FALSE_LOSS = 1e-15  # the chance that such noise spoils enough blocks in a row to drop it

_ERRORS_A_BLOCK = 2  # the most that noise may give on average; this limits the rate of long blocks
_PIECE_BITS = 16
_UNCUT_BITS = 32  # a block this short is one piece
_LOCKING_BITS = 64  # random data passes an attempt with a chance of 2^-64
_LOCKING_BLOCKS = 3  # noise must undo a wrong prediction's errors in each of them


def spoiled_in_a_row(bits: int) -> int:
    """How many stretches of so many bits, all spoiled, noise cannot explain.

    Noise spoils 32 bits with a chance of 1 - 0.99^32 = 0.275, and 0.275^27 is below 1e-15.

    >>> [spoiled_in_a_row(bits) for bits in (16, 32, 64, 128, 4096)]
    [19, 27, 47, 107, 238]
    """
    rate = min(ERROR_RATE, _ERRORS_A_BLOCK / bits)
    spoiled = 1 - (1 - rate) ** bits
    return ceil(log(FALSE_LOSS) / log(spoiled))


@dataclass(frozen=True)
class LockRule:
    """Which bits the lock watches, and how it groups them.

    It watches ``lanes`` bits of a beat, in the first ``taken`` beats of every ``period``. So many
    watched beats make a ``piece``, and so many ``pieces`` a block. Either is spoiled by one wrong
    bit.

    ``to_lock`` whole blocks in a row give the lock. Until then a spoiled piece ends the attempt,
    unless the rule is ``patient``, for a checker whose next chance is far off. A run of spoiled
    blocks drops the lock. So does a run of spoiled pieces, which tells most slips sooner.
    """

    lanes: int
    piece: int
    pieces: int
    to_lock: int
    taken: int = 1
    period: int = 1
    patient: bool = False

    @staticmethod
    def covering(lanes: int, beats: int, taken: int = 1, period: int = 1) -> "LockRule":
        """The rule whose blocks have at least so many watched beats.

        >>> rule = LockRule.covering(8, 16)
        >>> rule.piece, rule.pieces, rule.to_lock, rule.pieces_to_lose, rule.blocks_to_lose
        (2, 8, 3, 19, 107)
        """
        piece = ceil(_PIECE_BITS / lanes)
        if lanes * beats <= _UNCUT_BITS:
            piece = max(piece, beats)
        pieces = ceil(beats / piece)
        to_lock = max(ceil(_LOCKING_BITS / (lanes * piece * pieces)), _LOCKING_BLOCKS)
        return LockRule(lanes, piece, pieces, to_lock, taken, period)

    @staticmethod
    def of_bits(order: int, width: int) -> "LockRule":
        """For a 1D register. A block has a bit more than a state, so no dead line matches it."""
        bits = max(order + 1, _PIECE_BITS)
        return LockRule.covering(min(width, bits), ceil(bits / width))

    @staticmethod
    def of_columns(beats: ColumnFormat, rows: int, columns: int) -> "LockRule":
        """A block is the top ``rows`` of so many columns."""
        rows = min(rows, beats.design.rows)
        taken = ceil(rows / beats.width)
        return LockRule.covering(min(rows, beats.width), columns * taken, taken, beats.parts)

    @staticmethod
    def of_code(beats: CodeFormat, *, seams: bool) -> "LockRule":
        """A block holds a window that crosses no seam of two codewords, and is never constant."""
        n, m = beats.design.window
        rows = n if beats.design.columns > 1 else n + 1
        return LockRule.of_columns(beats, rows, 2 * m if seams else m + 1)

    @property
    def block(self) -> int:
        """The watched beats of a block."""
        return self.piece * self.pieces

    @property
    def pieces_to_lose(self) -> int:
        return spoiled_in_a_row(self.lanes * self.piece)

    @property
    def blocks_to_lose(self) -> int:
        return spoiled_in_a_row(self.lanes * self.block)

    def span(self, watched: int) -> int:
        """The beats of the stream that hold so many watched ones."""
        return ceil(watched / self.taken) * self.period
