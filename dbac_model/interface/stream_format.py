"""A design's output as the beats of a stream. Each kind of design has its format."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from .. import limits
from ..cards.card import Card
from ..codes.code import Code
from ..decoding.blind_spots import BlindSpot, of_columns
from ..decoding.register_blind_spots import of_register
from ..errors import DbacError
from ..ints import Bits, checked_int, spell
from ..recipes.parse import design
from ..registers.base import Register1D
from ..registers.fsr2d import Register2D, spell_state

Design = Code | Register1D | Register2D | Card

_WALKED_STATES = 1 << 14  # of a 2D register, to find where it repeats


def every(period: int, phase: int, start: int, count: int) -> slice:
    """Of ``count`` beats from ``start``, those whose number is ``phase`` modulo ``period``.

    The slice is kept within ``count``, since a period may be too long for numpy.

    >>> list(range(10, 20))[every(4, 3, 10, 10)]
    [11, 15, 19]
    """
    return slice(min((phase - start) % period, count), None, min(period, count + 1))


@dataclass(frozen=True)
class StreamFormat(ABC):
    """How a design is cut into beats of ``width`` bits. Beats are held as rows of bytes.

    With ``msb_first`` the bits of each beat stand in the other order.
    """

    design: Design
    width: int
    msb_first: bool = False

    flat: ClassVar[bool] = False  # the output is one sequence of bits, and no array
    video: ClassVar[bool] = False  # it is a ``VideoFormat``, with marks for frames and lines

    @staticmethod
    def of(
        source: Design | str, width: int | None = None, msb_first: bool = False
    ) -> "StreamFormat":
        """By default a beat is a whole column, or one bit of a 1D register."""
        subject: Design = design(source) if isinstance(source, str) else source
        for kind, form in FORMATS.items():
            if isinstance(subject, kind):
                return form(subject, 1, bool(msb_first)).with_lanes(width)
        raise DbacError(f"expected a code or a register, not {type(subject).__name__}")

    def with_lanes(self, lanes: int | None) -> Self:
        """The same format for a value of --width, or for none."""
        if lanes is None:
            lanes = self.usual_lanes
        lanes = checked_int(lanes, "--width", 1, self.most_lanes)
        return replace(self, width=lanes * self.lane_bits)

    @property
    def usual_lanes(self) -> int:
        return 1

    @property
    def most_lanes(self) -> int:
        return limits.STEPS_A_CLOCK // self.lane_bits

    @property
    def lane_bits(self) -> int:
        """The bits of one lane: 1, or in video those of a pixel."""
        return 1

    @property
    def bytes(self) -> int:
        return (self.width + 7) // 8

    @property
    def lanes(self) -> int:
        """The value of --width. In video it counts pixels."""
        return self.width // self.lane_bits

    @property
    def read_bits(self) -> slice:
        """The bits of a beat that a receiver looks at."""
        return slice(None)

    @property
    def parts(self) -> int:
        """The beats in a column."""
        return 1

    @property
    def per_codeword(self) -> int | None:
        """The beats in a codeword, if the design has codewords."""
        return None

    @property
    def code(self) -> Code | None:
        """The design, if it has codewords and windows."""
        return None

    @property
    def free_register(self) -> Register2D | None:
        """The design, if it is a 2D register that runs freely."""
        return None

    @property
    def summary(self) -> list[str]:
        """What a reader of an exported file needs beside the recipe."""
        warnings = [f"Where only the data is checked, {spot}." for spot in self.blind_spots()]
        return self._description + warnings

    @property
    def _description(self) -> list[str]:
        return []

    def blind_spots(self) -> tuple[BlindSpot, ...]:
        """The inverted and rotated buses that carry this same stream, from another place."""
        spots = self._blind_spots()
        if self.msb_first:
            return tuple(replace(spot, rotation=-spot.rotation % self.width) for spot in spots)
        return spots

    def _blind_spots(self) -> tuple[BlindSpot, ...]:
        """Without ``msb_first``."""
        return ()

    @abstractmethod
    def run(self, start: int, count: int) -> Bits:
        """The beats from number ``start`` on."""

    def first(self, count: int) -> Bits:
        """The beats from reset."""
        return self.run(0, count)

    @abstractmethod
    def place(self, beat: int) -> tuple[int | None, int]:
        """The codeword and column of a beat. A register has no codewords, only outputs."""

    def row(self, beat: int) -> int | None:
        """The row of a beat, if it has only one."""
        return None

    @abstractmethod
    def array_shape(self, transfers: int) -> tuple[int, int, int]:
        """The shape of the arrays that so many beats make."""

    def full_run(self, limit: int) -> int | None:
        """The beats that show all there is to see, if that takes at most ``limit`` words."""
        return None

    def last(self, start: int, count: int) -> Bits:
        """1 for each beat that ends a codeword."""
        flags = np.zeros(count, np.uint8)
        if period := self.per_codeword:
            flags[every(period, period - 1, start, count)] = 1
        return flags

    def from_bits(self, bits: Bits) -> Bits:
        """Bits in the order of sending, as beats."""
        if self.width == 1:
            return bits.reshape(-1, 1)
        words = bits.reshape(-1, self.width)
        return np.packbits(words[:, ::-1] if self.msb_first else words, axis=1, bitorder="little")

    def to_bits(self, beats: Bits) -> Bits:
        """Whole columns as rows of bits; for a 1D register, each beat's bits."""
        words = np.unpackbits(beats, axis=1, count=self.width, bitorder="little")
        return words[:, ::-1] if self.msb_first else words


@dataclass(frozen=True)
class BitFormat(StreamFormat):
    """A 1D register gives ``width`` bits a beat, the oldest in bit 0."""

    design: Register1D

    flat = True

    @property
    def _description(self) -> list[str]:
        return [f"Start state, from the top bit: {spell(self.design.state)}"]

    def _blind_spots(self) -> tuple[BlindSpot, ...]:
        return of_register(self.design, self.width)

    def run(self, start: int, count: int) -> Bits:
        register = self.design.advanced(start * self.width) if start else self.design
        return self.from_bits(register.bits(count * self.width))

    def place(self, beat: int) -> tuple[int | None, int]:
        return None, beat * self.width

    def array_shape(self, transfers: int) -> tuple[int, int, int]:
        return 1, 1, transfers * self.width

    def full_run(self, limit: int) -> int | None:
        period = self.design.until_repeat(min(limit, 1 << 22))
        # The extra bits show the first repeated state whole.
        return None if period is None else -(-(period + self.design.order) // self.width)


@dataclass(frozen=True)
class ColumnFormat(StreamFormat):
    """A column takes ``parts`` beats, low rows first and the last one padded with zeros."""

    design: Code | Register2D

    @property
    def usual_lanes(self) -> int:
        return self.design.rows

    @property
    def most_lanes(self) -> int:
        return self.design.rows

    @property
    def parts(self) -> int:
        return -(-self.design.rows // self.width)

    def columns(self, start: int, count: int) -> tuple[int, int]:
        """The first column, and the number of columns, that these beats touch."""
        first, part = divmod(start, self.parts)
        return first, -(-(part + count) // self.parts)

    def from_columns(self, columns: Bits, start: int, count: int) -> Bits:
        """The beats, from the packed columns that they touch."""
        if self.parts == 1 and not self.msb_first:
            return columns
        bits = np.unpackbits(columns, axis=1, count=self.parts * self.width, bitorder="little")
        return self.from_bits(bits)[start % self.parts :][:count]

    def to_bits(self, beats: Bits) -> Bits:
        bits = super().to_bits(beats[: len(beats) - len(beats) % self.parts])
        return bits.reshape(-1, self.parts * self.width)[:, : self.design.rows]

    def run(self, start: int, count: int) -> Bits:
        return self.from_columns(self.design.stream(*self.columns(start, count)), start, count)

    def place(self, beat: int) -> tuple[int | None, int]:
        return None, beat // self.parts

    def array_shape(self, transfers: int) -> tuple[int, int, int]:
        return 1, self.design.rows, transfers // self.parts


@dataclass(frozen=True)
class Register2DFormat(ColumnFormat):
    """The columns of a 2D register that runs freely from its start state."""

    design: Register2D

    @property
    def free_register(self) -> Register2D:
        return self.design

    @property
    def _description(self) -> list[str]:
        return [f"Start state, as cycle:shift from x1 on: {spell_state(self.design.start)}"]

    def full_run(self, limit: int) -> int | None:
        words = self.parts * -(-self.width // 64)
        states = self.design.until_repeat(min(limit // words, _WALKED_STATES))
        # The extra columns show the first repeated state whole.
        return (states + self.design.span) * self.parts if states else None


@dataclass(frozen=True)
class CodeFormat(ColumnFormat):
    """The columns of codeword 0, 1, 2 ... and round again."""

    design: Code

    @property
    def code(self) -> Code:
        return self.design

    @property
    def per_codeword(self) -> int:
        return self.design.columns * self.parts

    @property
    def _description(self) -> list[str]:
        rows, columns, n, m = self.design.shape
        return [f"{self.design.size} codewords of {rows}x{columns}; window {n}x{m}."]

    def _blind_spots(self) -> tuple[BlindSpot, ...]:
        return of_columns(self.design, self.width)

    def place(self, beat: int) -> tuple[int | None, int]:
        codeword, column = divmod(beat // self.parts, self.design.columns)
        return codeword % self.design.size, column

    def array_shape(self, transfers: int) -> tuple[int, int, int]:
        """Whole codewords if the run ends with one; otherwise all columns as one array."""
        count, spare = divmod(transfers // self.parts, self.design.columns)
        if spare or not count:
            return super().array_shape(transfers)
        return count, self.design.rows, self.design.columns

    def full_run(self, limit: int) -> int | None:
        beats = self.design.size * self.per_codeword
        return beats if beats * -(-self.width // 64) <= limit else None


FORMATS: dict[type[Design], type[StreamFormat]] = {
    Register1D: BitFormat,
    Register2D: Register2DFormat,
    Code: CodeFormat,
}
