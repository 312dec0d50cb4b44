"""Arrays that really are a list, in ROM: a small stored base, or the user's file.

    column x = word (codeword * columns + x)

The latency is 2: one clock for the counter, and one for the ROM. For 4x4:2x2:

    clock         0  1  2  3  4  5
    start (in)    1  0  0  0  0  0
    place         .  0  1  2  3  .
    column        .  .  4  8  E  D
"""

from functools import partial

from amaranth import Cat, Module, Value
from amaranth.lib.memory import Memory

from dbac_model import Code
from dbac_model.ints import to_word

from ...parts.logic import registered
from ..core import Core


class Listed(Core):
    """One ROM word for each column, or if ``transposed`` for each row. See ``Core``."""

    def __init__(self, code: Code, *, transposed: bool = False) -> None:
        super().__init__(code, latency=2, transposed=transposed)
        arrays = code.arrays()  # (codewords, rows, columns)
        if not transposed:
            arrays = arrays.transpose(0, 2, 1)
        self.words = [to_word(line) for line in arrays.reshape(-1, self.rows)]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        rom: Memory[int, Value] = Memory(shape=self.rows, depth=len(self.words), init=self.words)
        m.submodules.rom = rom
        port = rom.read_port()
        place = self.place(m)
        number = registered(m, self.codeword, "number")
        m.d.comb += [
            port.addr.eq(Cat(place, number)),
            self.column.eq(port.data),
        ]
        return m


CORE = Listed
CORE_ACROSS = partial(Listed, transposed=True)
