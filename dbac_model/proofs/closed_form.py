"""A code's closed form as a network: the formula of ``tile``, run on wires."""

from .. import limits
from ..codes.code import Code
from ..ints import Ints, is_power_of_two, log2, lookup
from ..logic.budget import OutOfReach
from ..logic.gates import Gates
from ..logic.network import Network
from ..logic.word import Word
from ..recipes.networks import lookup_obstacle, place_bits
from ..recipes.table import construction


def closed_form(code: Code) -> Network:
    """From ``codeword``, ``row`` and ``column`` to ``cell``.

    A code with no formula for gates is listed in a table, if it is small enough for that.
    """
    if not (is_power_of_two(code.rows) and is_power_of_two(code.columns)):
        raise OutOfReach("its sides are not powers of two")
    if construction(code) is None:
        try:
            return _of_formula(code)
        except (TypeError, AttributeError, IndexError, ValueError) as error:
            # A class of the user's own may do anything with a place, which wires cannot.
            return _of_table(code, str(error))
    if obstacle := lookup_obstacle(code):
        return _of_table(code, obstacle)
    return _of_formula(code)


def _of_formula(code: Code) -> Network:
    return Network.of(lambda *place: [code._cells(*place)], place_bits(code), {"cell": 1})


def _of_table(code: Code, obstacle: str) -> Network:
    if code.size * code.rows * code.columns > limits.TABLE_BITS:
        raise OutOfReach(
            f"it has over 2^{log2(limits.TABLE_BITS)} cells and no formula as gates: {obstacle}"
        )
    table = code.arrays().ravel()

    def cell(codeword: Ints, row: Ints, column: Ints) -> list[Ints]:
        return [lookup(table, (codeword * code.rows + row) * code.columns + column)]

    return Network.of(cell, place_bits(code), {"cell": 1})


class Cells:
    """A code's closed form, built into other ``gates`` at places that are words there."""

    def __init__(self, code: Code, network: Network, gates: Gates) -> None:
        self.code = code
        self.gates = gates
        self._network = network

    def any_place(self) -> list[Word]:
        """An unknown codeword, row and column."""
        return [Word.input(self.gates, bits) for bits in place_bits(self.code).values()]

    def at(self, codeword: Ints, row: Ints, column: Ints) -> Word:
        """Each field is taken modulo its range."""
        return self._network.applied(self.gates, codeword=codeword, row=row, column=column)["cell"]

    def window(self, codeword: Word, row: Word, column: Word) -> list[list[Word]]:
        """The rows of the window that starts at a place."""
        n, m = self.code.window
        rows = [row + i for i in range(n)]
        columns = [column + j for j in range(m)]
        return [[self.at(codeword, i, j) for j in columns] for i in rows]
