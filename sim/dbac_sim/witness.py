"""What the hardware should emit, computed by the model in each way that it has."""

from itertools import islice

import numpy as np

from dbac_model import Code, Column, Register
from dbac_model.codes.factor_code import LapCode
from dbac_model.ints import Bits, span

Design = Code | Register


class Witnesses:
    """The output of a design from codeword ``first`` on. Reads must not go backwards."""

    def __init__(self, design: Design, first: int = 0) -> None:
        self.design, self.first = design, first
        self._register, self._at = design, 0

    def data(self, start: int, count: int) -> dict[str, Bits]:
        """Beats as rows of bytes, by the name of the method that computed them."""
        design = self.design
        if isinstance(design, Register):
            found = {
                "stepped register": self._run(start, count),
                "closed form": design.closed_form(start, count),
            }
            return {name: bits[:, None] for name, bits in found.items() if bits is not None}
        start += self.first * design.columns
        columns = {"closed form": design.stream(start, count)}
        if isinstance(lap := design._lap, LapCode) and lap.register:
            columns["stepped register"] = _stepped(lap, start, count)
        return columns

    def last(self, start: int, count: int) -> Bits:
        """1 for each beat that ends a codeword."""
        flags = np.zeros(count, np.uint8)
        if isinstance(self.design, Code):
            flags[(-start - 1) % self.design.columns :: self.design.columns] = 1
        return flags

    def place(self, beat: int) -> tuple[int | None, int]:
        """The codeword and column of a beat. A 1D register has no codeword."""
        if isinstance(self.design, Register):
            return None, beat
        codeword, column = divmod(beat, self.design.columns)
        return (self.first + codeword) % self.design.size, column

    def _run(self, start: int, count: int) -> Bits:
        assert isinstance(self._register, Register)
        if start > self._at:
            self._register = self._register.run(start - self._at)[1]
        # The next read may start at this one's last beat, which a stall leaves on the stream.
        bits, self._register = self._register.run(count - 1)
        self._at = start + count - 1
        return np.append(bits, np.uint8(self._register.state[0]))


def _stepped(code: LapCode, start: int, count: int) -> Bits:
    """Step the register through many codewords at once, from the first m columns of each."""
    assert code.register
    first, skip = divmod(start, code.columns)
    numbers = span(first % code.size, -(-(skip + count) // code.columns), code._kind)
    numbers &= code.size - 1
    state = [code._column(numbers, numbers * 0 + x) for x in range(code.shape.m)]
    cycles, shifts = zip(*islice(code.register.run(state), code.columns), strict=True)
    packed = code.factor._packed(Column(np.stack(cycles, 1), np.stack(shifts, 1)))
    return packed.reshape(-1, packed.shape[2])[skip : skip + count]
