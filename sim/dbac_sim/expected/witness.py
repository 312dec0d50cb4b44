"""What the hardware should emit, computed by the model in each way that it has."""

import numpy as np

from dbac_model.interface import (
    BitFormat,
    CardFormat,
    CodeFormat,
    RasterFormat,
    Register2DFormat,
    StreamFormat,
    linear_mask,
)
from dbac_model.ints import Bits

from .card import stepped_beats

_CLOSED = "closed form"
_STEPPED = "stepped register"


class Witnesses:
    """A design's beats, counted from codeword ``first``. Reads must not go backwards.

    This class has the one witness that every format has. The subclasses know more.
    """

    def __init__(self, beats: StreamFormat, first: int) -> None:
        self.beats = beats
        self.offset = first * (beats.per_codeword or 0)

    @staticmethod
    def of(beats: StreamFormat, first: int = 0) -> "Witnesses":
        return _WITNESSES.get(type(beats), Witnesses)(beats, first)

    def data(self, start: int, count: int) -> dict[str, Bits]:
        """Beats as rows of bytes, by the name of the method that computed them."""
        return {_CLOSED: self.beats.run(self.offset + start, count)}

    def place(self, beat: int) -> tuple[int | None, int]:
        return self.beats.place(self.offset + beat)


class _OfBits(Witnesses):
    beats: BitFormat

    def __init__(self, beats: StreamFormat, first: int) -> None:
        super().__init__(beats, first)
        self._register = self.beats.design
        self._steps = 0  # that it has taken

    def data(self, start: int, count: int) -> dict[str, Bits]:
        register = self.beats.design
        first_bit, bits = start * self.beats.width, count * self.beats.width
        found = {_STEPPED: self._stepped(first_bit, bits)}
        closed = register.closed_form(first_bit, bits)
        if closed is not None:
            found[_CLOSED] = closed
        elif linear_mask(register):
            found["jump ahead"] = register.advanced(first_bit).bits(bits)
        return {name: self.beats.from_bits(output) for name, output in found.items()}

    def _stepped(self, start: int, count: int) -> Bits:
        _, at_start = self._register.stepped(start - self._steps)
        # The next read may start at this one's last beat, which a stall leaves on the stream.
        earlier, self._register = at_start.stepped(count - self.beats.width)
        self._steps = start + len(earlier)
        last_beat, _ = self._register.stepped(self.beats.width)
        return np.append(earlier, last_beat)


class _OfRegister2D(Witnesses):
    beats: Register2DFormat

    def __init__(self, beats: StreamFormat, first: int) -> None:
        super().__init__(beats, first)
        self._register = self.beats.design
        self._steps = 0

    def data(self, start: int, count: int) -> dict[str, Bits]:
        column, columns = self.beats.columns(start, count)
        self._register = self._register.advanced(column - self._steps)
        self._steps = column
        packed = self._register.stream(0, columns)
        return {_STEPPED: self.beats.from_columns(packed, start, count)}


class _OfCode(Witnesses):
    beats: CodeFormat

    def data(self, start: int, count: int) -> dict[str, Bits]:
        found = super().data(start, count)
        start += self.offset
        stepped = self.beats.design.stepped_stream(*self.beats.columns(start, count))
        if stepped is not None:
            found[_STEPPED] = self.beats.from_columns(stepped, start, count)
        return found


class _OfRaster(Witnesses):
    beats: RasterFormat

    def data(self, start: int, count: int) -> dict[str, Bits]:
        found = super().data(start, count)
        if self.beats.design.has_stepped_tile:
            found[_STEPPED] = self.beats.run(start, count, self.beats.design.stepped_tile)
        return found


class _OfCard(Witnesses):
    beats: CardFormat

    def data(self, start: int, count: int) -> dict[str, Bits]:
        return {**super().data(start, count), _STEPPED: stepped_beats(self.beats, start, count)}


_WITNESSES: dict[type[StreamFormat], type[Witnesses]] = {
    BitFormat: _OfBits,
    Register2DFormat: _OfRegister2D,
    CodeFormat: _OfCode,
    RasterFormat: _OfRaster,
    CardFormat: _OfCard,
}
