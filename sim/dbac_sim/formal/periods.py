"""A design's output as periods of beats, each a formula of one number.

For a code that number is the codeword. For a register it is the state, and a period is one step.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from dbac_model import Column, GaloisRegister, Register
from dbac_model.interface import (
    BitFormat,
    CheckFailed,
    CodeFormat,
    ColumnFormat,
    Matrix,
    PseudorandomCode,
    Register2DFormat,
    StreamFormat,
    Word,
    bit_network,
)
from dbac_model.ints import Ints, from_word, log2, mask, pack

from .linear import Corners, image
from .run import Bench


class Periods(ABC):
    """The hardware holds the number in ``registers``, of these widths from bit 0 up.

    It starts with ``first``. A period has ``length`` beats.
    """

    registers: dict[str, int]
    first: Ints
    length: int
    seeks_at_once = True  # a seek port loads the number, and does not work it out
    loads_first = False  # the registers may take ``first`` as late as the last idle clock
    has_last = False  # the final beat of a period is marked

    def __init__(self, bench: Bench, beats: StreamFormat) -> None:
        self.bench = bench
        self.beats = beats

    @abstractmethod
    def following(self, number: Word) -> Word:
        """The number of the next period."""

    @abstractmethod
    def compared(self, number: Word, beat: int, data: Word) -> tuple[Ints, Ints]:
        """Some of the data of a beat, which may be any part of it, and what that should be."""

    def last(self, beat: int) -> int:
        return int(self.has_last and beat == self.length - 1)

    def held(self, number: Word) -> Word:
        """What the registers hold for that number."""
        return number

    def payload(self, number: Word) -> Ints:
        """What the seek port takes for that number."""
        return number


class _InColumns(Periods):
    """One unknown bit of a beat stands for all of them."""

    def __init__(self, bench: Bench, beats: ColumnFormat) -> None:
        super().__init__(bench, beats)
        self._rows = beats.design.rows
        self._bit = bench.unknown((beats.width - 1).bit_length())

    @abstractmethod
    def cell(self, number: Word, row: Word, column: int) -> Ints:
        """Of that period."""

    def compared(self, number: Word, beat: int, data: Word) -> tuple[Ints, Ints]:
        column, part = divmod(beat, self.beats.parts)
        row = self._bit + part * self.beats.width
        padding = row.at_least(self._rows) | self._bit.at_least(self.beats.width)
        return (data >> self._bit) & 1, padding.select(0, self.cell(number, row, column))


class Codewords(_InColumns):
    """A code with a closed form."""

    has_last = True

    def __init__(self, bench: Bench, beats: CodeFormat) -> None:
        super().__init__(bench, beats)
        self.cells = bench.cells()
        self.code = self.cells.code
        self.registers = {"codeword.count": log2(self.code.size)}
        self.first = 0
        self.length = self.code.columns * beats.parts

    def following(self, number: Word) -> Word:
        return (number + 1) & (self.code.size - 1)

    def cell(self, number: Word, row: Word, column: int) -> Ints:
        return self.cells.at(number, row, column)


class FoldedCodewords(Periods):
    """A pseudo-random code. Its cells are linear in the number, so each beat is compared whole."""

    has_last = True

    def __init__(self, bench: Bench, beats: CodeFormat, code: PseudorandomCode) -> None:
        super().__init__(bench, beats)
        self.code = code
        self.corners = Corners(self.code, range(self.code.size))
        self.registers = self.corners.registers
        self.first = self.corners.first
        self.length = self.code.columns * beats.parts
        self.seeks_at_once = self.code.size == 1
        self._column_of_state = self.code.fold.patch(self.code.rows, 1)

    def following(self, number: Word) -> Word:
        return self.corners.following(number, self.corners.is_last(number))

    def compared(self, number: Word, beat: int, data: Word) -> tuple[Ints, Ints]:
        column, part = divmod(beat, self.beats.parts)
        to_column = self.code.fold.right.power(column) @ self.code.numbering.from_digits
        cells = self._column_of_state @ to_column
        low = part * self.beats.width
        in_beat = Matrix((each >> low) & mask(self.beats.width) for each in cells.columns)
        return data, image(in_beat, self.corners.corner(number))


class FreeColumns(_InColumns):
    """A 2D register that runs freely. The number has x1 lowest, and a shift below its cycle."""

    def __init__(self, bench: Bench, beats: Register2DFormat) -> None:
        super().__init__(bench, beats)
        self.register = beats.design
        self.factor = self.register.factor
        self.registers = {}
        for cell in range(1, self.register.span + 1):
            self.registers[f"x{cell}_shift"] = self.factor.k
            self.registers[f"x{cell}_cycle"] = self.factor.n - self.factor.k
        self.first = self._packed(self.register.start)
        self.length = beats.parts
        self._bits = bit_network(self.factor)

    def _packed(self, cells: Iterable[Column]) -> Ints:
        number: Ints = 0
        for place, (cycle, shift) in enumerate(cells):
            number |= ((cycle << self.factor.k) | shift) << (place * self.factor.n)
        return number

    def _cells(self, number: Word) -> list[Column]:
        n, k = self.factor.n, self.factor.k
        words = [(number >> (n * place)) & mask(n) for place in range(self.register.span)]
        return [Column(word >> k, word & mask(k)) for word in words]

    def following(self, number: Word) -> Word:
        try:
            return number.word(self._packed(self.register.step(self._cells(number))))
        except (TypeError, ValueError, AttributeError, IndexError, AssertionError):
            raise CheckFailed("its feedback is no formula of + - * ^ & | ~ << >> alone") from None

    def cell(self, number: Word, row: Word, column: int) -> Ints:
        cycle, shift = self._cells(number)[0]
        return self._bits.applied(self.bench.gates, cycle=cycle, place=row + shift)["bit"]


class GaloisStep:
    """The step of a Galois register on a word with its output cell in bit 0.

    It is affine, so what it does to 0 and to each single cell tells all of it.
    """

    def __init__(self, register: GaloisRegister) -> None:
        self._register = register
        self._direction = 1 if register.shifts_left else -1
        self.start = pack(register.state[:: self._direction])
        self.of_zero = self._stepped(0)
        self.matrix = Matrix(self._stepped(1 << i) ^ self.of_zero for i in range(register.order))

    def _stepped(self, word: int) -> int:
        cells = from_word(word, self._register.order)[:: self._direction]
        return pack(self._register.step(cells)[:: self._direction])


class Steps(Periods):
    """A 1D register. The number has x1, the output, in bit 0."""

    loads_first = True

    def __init__(self, bench: Bench, beats: BitFormat) -> None:
        super().__init__(bench, beats)
        self.register = beats.design
        name = "inverted_cells" if self.register.invert else "cells"
        self.registers = {name: self.register.order}
        self.length = 1
        self._galois = None
        self._seeks_backwards = False
        self.first = pack(self.register.state)
        if isinstance(self.register, GaloisRegister):
            self._galois = GaloisStep(self.register)
            self._seeks_backwards = self.register.shifts_left
            self.first = self._galois.start

    def _step(self, number: Word) -> Word:
        if self._galois:
            return image(self._galois.matrix, number) ^ self._galois.of_zero
        cells = [(number >> i) & 1 for i in range(self.register.order)]
        assert isinstance(self.register, Register)
        entering: Ints = self.register.feedback(cells) & 1
        return (number >> 1) | (entering << (len(cells) - 1))

    def _states(self, number: Word) -> list[Word]:
        """Before each bit of a beat, and after the last."""
        states = [number]
        for _ in range(self.beats.width):
            states.append(self._step(states[-1]))
        return states

    def following(self, number: Word) -> Word:
        return self._states(number)[-1]

    def compared(self, number: Word, beat: int, data: Word) -> tuple[Ints, Ints]:
        inverted = int(self.register.invert)
        return data, pack((state & 1) ^ inverted for state in self._states(number)[:-1])

    def held(self, number: Word) -> Word:
        return number ^ mask(self.register.order) if self.register.invert else number

    def payload(self, number: Word) -> Ints:
        if self._seeks_backwards:
            return Word(self.bench.gates, reversed(number.low(self.register.order)))
        return number
