"""What a capture is held against: a design's output, and places in it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import Bits

from ..reading import Claim

NEAR = 1 << 12  # steps

Counts = NDArray[np.int64]


class Beats(NamedTuple):
    """A row of bits for each beat, and its ``last`` if that is known."""

    bits: Bits
    last: Bits | None

    def part(self, start: int, stop: int | None = None) -> "Beats":
        return Beats(self.bits[start:stop], None if self.last is None else self.last[start:stop])


class Place(NamedTuple):
    """With no codeword, ``column`` counts the reference's ``unit``."""

    codeword: int | None
    column: int


class Cursor(ABC):
    """A place in the output. Cursors at the same place are equal, and ``str`` says where it is."""

    @abstractmethod
    def expect(self, seen: Bits, count: int) -> Beats:
        """The next beats. Only a rule needs those that were ``seen``, and may look a column on."""

    @abstractmethod
    def moved(self, beats: int, seen: Bits | None = None) -> "Cursor | None":
        """So many beats on, or back. None if that cannot be told."""

    @abstractmethod
    def place(self, beat: int) -> Place:
        """That of a later beat."""

    @abstractmethod
    def as_start(self, claim: Claim) -> Claim | None:
        """The claim that the output begins here after a reset, if flags can say that."""

    def steps_to(self, other: "Cursor") -> int | None:
        """The bits or columns from here to a place near by; negative if that lies behind."""
        return None


class Reference(ABC):
    """Beats have ``width`` bits, and ``span`` of them in a row tell their place."""

    width: int
    span: int
    origin: Cursor
    unit = "bit"  # what a place counts where it has no codeword

    @property
    def sure_length(self) -> int:
        """So many beats in a row do not fit a wrong place by accident."""
        return 3 * self.span + -(-32 // self.width)

    @abstractmethod
    def sought(self, target: int) -> Cursor:
        """Where a seek with this payload leads."""

    @abstractmethod
    def guesses(self, bits: Bits, home: Cursor) -> Iterator[Cursor]:
        """Where these beats may begin, the likeliest first, on any cycle."""

    @abstractmethod
    def can_place(self, count: int) -> bool:
        """Whether ``guesses`` would hold the place of so many correct beats."""

    @abstractmethod
    def evidence(self, count: int, anchored: bool) -> float:
        """The bits of so many beats that luck cannot supply. ``anchored``: from a set place."""

    def exact_guesses(self, bits: Bits) -> Iterable[Cursor]:
        """Those guesses that are worth trying if the beats have no fault."""
        return self.guesses(bits, self.origin)

    def place_exactly(self, seen: Beats) -> Cursor | None:
        """The place, on any cycle, that these beats fit with no fault."""
        for cursor in self.exact_guesses(seen.bits):
            if not wrong_counts(cursor.expect(seen.bits, len(seen.bits)), seen).any():
                return cursor
        return None

    def is_alive(self, cursor: Cursor) -> bool:
        """False where the output stays as it is for ever."""
        return True

    def on_cycle(self, cursor: Cursor, home: Cursor) -> bool:
        """Whether the output comes to ``cursor`` from ``home``. It may raise ``Undecided``."""
        return True


def wrong_bits(expected: Beats, seen: Beats) -> Bits:
    """1 for each bit of data that differs. Beyond a beat's width the bus must be 0."""
    width = expected.bits.shape[1]
    wrong: NDArray[np.bool_] = seen.bits != 0
    wrong[:, :width] = seen.bits[:, :width] != expected.bits
    return wrong.view(np.uint8)


def wrong_counts(expected: Beats, seen: Beats) -> Counts:
    """For each beat, how many of its bits and ``last`` differ."""
    counts: Counts = wrong_bits(expected, seen).sum(axis=1, dtype=np.int64)
    if seen.last is not None:
        counts += seen.last != (0 if expected.last is None else expected.last)
    return counts
