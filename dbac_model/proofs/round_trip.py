"""That locating the window at a place gives that place back, proved a step of the recipe at a time.

Then no two places share a window, and ``located`` is the inverse of the closed form.

The induction is over the recipe. For each step, a ``Part`` shows how its cells come from its
parent's, and that its place follows from the parent's place and the rest of the window. At the
base, each column is a cycle of a perfect factor, and ``factor_part`` shows that n bits tell which.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import xor
from typing import NamedTuple

from ..codes.code import Code, Position
from ..codes.direct.factor_code import FactorCode
from ..codes.steps.lift import Lift
from ..codes.steps.transpose import Transpose
from ..codes.window import Window
from ..factors.factor import Column, PerfectFactor
from ..ints import Ints, mask, pack
from ..logic.budget import CheckFailed, Deadline, OutOfReach
from ..logic.decide import counterexample
from ..logic.gates import Gates, Wire
from ..logic.network import Network
from ..logic.trials import values_under
from ..logic.word import Word
from ..recipes.networks import base_of, bit_network, locator_obstacle
from .agreement import FailedAt
from .closed_form import Cells, closed_form
from .subject import Subject

Fields = tuple[Ints, Ints, Ints]


class Part(NamedTuple):
    """A claim that each of ``faults`` is 0, whatever the words of ``place`` are."""

    faults: list[Wire]
    place: list[Word]

    def failure(self, deadline: Deadline) -> list[int] | None:
        """A place at which it is false, or None once it is proved."""
        gates = self.place[0].gates
        ones = counterexample(gates, self.faults, deadline)
        if ones is None:
            return None
        return values_under(gates, ones, [word.wires for word in self.place])


class Factor(NamedTuple):
    """A perfect factor with the one network of its bits, which the parts and a count both read."""

    rule: PerfectFactor
    bits: Network

    def bit(self, cycle: Word, place: Word) -> Word:
        return self.bits.applied(cycle.gates, cycle=cycle, place=place)["bit"]


def located(code: Code, window: list[list[Word]]) -> Fields:
    """``locate``, put together from just the functions that the parts speak of."""
    columns = [list(column) for column in zip(*window, strict=True)]
    if isinstance(code, Transpose):
        codeword, column, row = located(code.parent, columns)
        return codeword, row, column
    if isinstance(code, Lift):
        derivative = [list(map(xor, above, below)) for above, below in pairwise(window)]
        found = code._from_parent(*located(code.parent, derivative), pack(window[0]))
    elif isinstance(code, FactorCode):
        found = code._place_of([_ranked(code.factor, _word_of(column)) for column in columns])
    else:
        cells = pack(cell for column in columns for cell in column)
        found = code._locate(Window(cells, *code.window, 1, code.shape.n))
    return _in_range(code, found)


def check_steps(subject: Subject, deadline: Deadline) -> Factor | None:
    """Prove the part of each step. Returns the base's factor, if it has one: that is left to do."""
    if obstacle := locator_obstacle(subject.code):
        raise OutOfReach(f"it has no locator as gates: {obstacle}")
    base = base_of(subject.code)
    factor = Factor(base.factor, bit_network(base.factor)) if isinstance(base, FactorCode) else None
    for code, part in _parts(subject, factor):
        place = part.failure(deadline)
        if place is not None:
            what = f"the round trip through the locator of {code.shape} fails"
            raise FailedAt(what, Position(*place))
    return factor


def check_factor(factor: Factor, deadline: Deadline) -> None:
    """Prove that a cycle's n bits from any shift on tell both the cycle and the shift."""
    n, k = factor.rule.n, factor.rule.k
    gates = Gates()
    cycle = Word.input(gates, n - k)
    shift = Word.input(gates, k)
    word = _word_of([factor.bit(cycle, shift + i) for i in range(n)])
    part = Part(_unequal([cycle, shift], _ranked(factor.rule, word)), [cycle, shift])
    place = part.failure(deadline)
    if place is not None:
        raise CheckFailed(
            f"the round trip through its factor fails at cycle {place[0]}, shift {place[1]}"
        )


def check_round_trip(subject: Subject, deadline: Deadline) -> None:
    """Prove all of it with the solver, so that ``located`` is known to undo the closed form."""
    factor = check_steps(subject, deadline)
    if factor is not None:
        check_factor(factor, deadline)


def _parts(subject: Subject, factor: Factor | None) -> Iterator[tuple[Code, Part]]:
    """Each step from the last to the base. A parent's network is the next part's own."""
    code, network = subject.code, subject.network
    while isinstance(code, Transpose | Lift):
        gates = Gates()
        parents_network = closed_form(code.parent)
        cells = Cells(code, network, gates)
        parent = Cells(code.parent, parents_network, gates)
        if isinstance(code, Lift):
            yield code, _lift(code, cells, parent)
        else:
            yield code, _transpose(cells, parent)
        code, network = code.parent, parents_network
    cells = Cells(code, network, Gates())
    if isinstance(code, FactorCode) and factor is not None:
        yield code, _cycles_in_columns(code, cells, factor)
    else:
        yield code, _whole(code, cells)


def _transpose(cells: Cells, parent: Cells) -> Part:
    """A cell is the parent's, with row and column exchanged."""
    codeword, row, column = place = cells.any_place()
    turned = parent.at(codeword, column, row)
    return Part(_unequal([cells.at(*place)], [turned]), place)


def _lift(code: Lift, cells: Cells, parent: Cells) -> Part:
    """Two rows add up to the parent's, and the top row tells what the parent's place leaves."""
    codeword, row, column = place = cells.any_place()
    parents_place = _in_range(code.parent, (codeword >> code.indicators.children, row, column))
    derivative = cells.at(*place) ^ cells.at(codeword, row + 1, column)
    top_row = pack(cells.at(codeword, row, column + j) for j in range(code.shape.m))
    found = _in_range(code, code._from_parent(*parents_place, top_row))
    faults = _unequal([derivative], [parent.at(*parents_place)])
    return Part(faults + _unequal(place, found), place)


def _cycles_in_columns(code: FactorCode, cells: Cells, factor: Factor) -> Part:
    """A column is a cycle of the factor, and the cycles and shifts of m columns tell the place."""
    codeword, row, column = place = cells.any_place()
    cycles, shifts = [], []
    for j in range(code.shape.m):
        cycle, shift = code._column(codeword, (column + j) & (code.columns - 1))
        cycles.append(row.word(cycle) & (factor.rule.size - 1))
        shifts.append((row.word(shift) + row) & mask(factor.rule.k))
    found = _in_range(code, code._place_of(list(map(Column, cycles, shifts))))
    faults = _unequal([cells.at(*place)], [factor.bit(cycles[0], shifts[0])])
    return Part(faults + _unequal(place, found), place)


def _whole(code: Code, cells: Cells) -> Part:
    """The round trip itself, for a base that is listed or a class of the user's own."""
    place = cells.any_place()
    return Part(_unequal(place, located(code, cells.window(*place))), place)


def _word_of(bits: Sequence[Word]) -> Word:
    return bits[0].word(pack(bits))


def _ranked(factor: PerfectFactor, word: Word) -> Column:
    cycle, shift = map(word.word, factor._rank(word))
    return Column(cycle & (factor.size - 1), shift & mask(factor.k))


def _in_range(code: Code, place: Fields) -> Fields:
    codeword, row, column = place
    return codeword & (code.size - 1), row & (code.rows - 1), column & (code.columns - 1)


def _unequal(these: Sequence[Word], those: Sequence[Ints]) -> list[Wire]:
    """Wires that are 1 where the words differ."""
    wires = []
    for this, that in zip(these, those, strict=True):
        wires += (this ^ that).wires
    return wires
