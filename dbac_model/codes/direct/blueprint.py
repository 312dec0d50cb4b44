"""A register code spelled out for someone to build. docs/reference/registers.md has the rules."""

from typing import NamedTuple, Self

from ...factors.affine import AffineFactor
from ...factors.factor import PerfectFactor
from ...factors.symbol_cycles import SymbolCycles
from ...ints import from_word, spell
from ...registers.fsr2d import design_string, spell_sum
from ..answers import Details, amount

# More cycles than this are not listed, and longer ones are not shown at all.
_LISTED_CYCLES = 16
_LISTED_LENGTH = 256

Terms = list[tuple[int, str]]  # each a weight and an expression; "" is a field of no bits


class Cell(NamedTuple):
    """Two expressions, each taken modulo the range of its field."""

    cycle: str
    shift: str


class Blueprint(NamedTuple):
    """``start`` gives each cell from q, a codeword's number. q[5:3] is its bits 5 down to 3.

    Cycles are spelled from row 0 down. ``cycles`` lists them if they are few. ``basis`` is cycle 0
    and then what each bit of an index adds to it. Either may be empty. ``phase`` names the factor
    that the lowest bit follows in place of the feedback, once joins have spliced its cycles.
    """

    cycle_bits: int
    shift_bits: int
    feedback: Cell
    start: list[Cell]
    cycles: list[str]
    basis: list[str]
    phase: str | None

    @classmethod
    def of(cls, factor: PerfectFactor, symbols: SymbolCycles) -> Self:
        """The register whose columns are these symbols. With joins, q counts its laps."""
        cycles: list[str] = []
        basis: list[str] = []
        if factor.length <= _LISTED_LENGTH:
            if factor.size <= _LISTED_CYCLES:
                cycles = [spell(cycle) for cycle in factor]
            if isinstance(factor, AffineFactor):
                basis = [spell(from_word(word, factor.length)) for word in factor.basis]
        return cls(
            cycle_bits=factor.n - factor.k,
            shift_bits=factor.k,
            feedback=_feedback(factor, symbols),
            start=_start(factor, symbols),
            cycles=cycles,
            basis=basis,
            phase=None if symbols.phase.plain else repr(symbols.phase),
        )

    def details(self, *, has_later_steps: bool) -> Details:
        facts = self._asdict()
        facts["feedback"] = self.feedback._asdict()
        facts["start"] = [cell._asdict() for cell in self.start]
        lines = [
            f"register: cells x1 to x{len(self.start)}, each a cycle modulo "
            f"{amount(1 << self.cycle_bits)} and a shift modulo {amount(1 << self.shift_bits)}; "
            "x1 is the output",
            f"  feedback: cycle {self.feedback.cycle}; shift {self.feedback.shift}",
        ]
        if self.phase:
            lines.append(
                f"  but its lowest bit follows a cycle of the {self.phase}, from a counter"
            )
        lines += self._factor_lines()
        codeword = "codeword q of step 1" if has_later_steps else "codeword q"
        lines.append(f"  start of {codeword}:")
        for number, cell in enumerate(self.start, 1):
            lines.append(f"    x{number}: cycle {cell.cycle}; shift {cell.shift}")
        return Details({"register": facts}, lines)

    def _factor_lines(self) -> list[str]:
        if self.cycles:
            lines = ["  cycles, from row 0 down:"]
            for index, cycle in enumerate(self.cycles):
                lines.append(f"    {index}: {cycle}")
            return lines
        if self.basis:
            lines = [
                "  cycle 0 from row 0 down, and what each bit of a cycle's index XORs into it:"
            ]
            names = ["0", *(f"bit {bit}" for bit in range(self.cycle_bits))]
            for name, word in zip(names, self.basis, strict=True):
                lines.append(f"    {name:>6}: {word}")
            return lines
        return ["  the cycles are too long to show; dbac factor prints them"]


def copy_of(factor: PerfectFactor, symbols: SymbolCycles) -> str | None:
    """The ``fsr2d:`` string of a register whose phase is in its cycles. There s1 is 0."""
    taps = list(enumerate(symbols.recurrence.taps, 1))
    if symbols.summing:
        cycle = spell_sum([(1, ""), *((tap, f"c{cell}") for cell, tap in taps)])
    else:
        cycle = "^".join(["1", *(f"c{cell}" for cell, tap in taps if tap)])
    shift = spell_sum((tap, f"s{cell}") for cell, tap in taps[1:])
    return design_string(factor, symbols.span, f"{cycle},{shift}")


def _feedback(factor: PerfectFactor, symbols: SymbolCycles) -> Cell:
    """The new column, from the cells x1 to xm."""

    def tapped(field: str) -> Terms:
        taps = enumerate(symbols.recurrence.taps, 1)
        return [(tap, field.format(f"x{number}")) for number, tap in taps]

    one = (1, "1")
    if factor.size == 1:  # the phase is then the lowest bit of the shift
        phase = _xor([one, *tapped("{}.shift[0]")])
        turn = _sum(tapped("({}.shift >> 1)"))
        return Cell("0", _with_low_bit(turn, phase))
    add = _sum if symbols.summing else _xor
    return Cell(add([one, *tapped("{}.cycle")]), _sum(tapped("{}.shift")))


def _start(factor: PerfectFactor, symbols: SymbolCycles) -> list[Cell]:
    """The first m columns of codeword q.

    From its lowest bit, q has m digits and then the index of a phase cycle. A digit is a high
    field with a turn above it, but the first has no turn.
    """
    highs = [_field(start, symbols.high_bits) for start in symbols.offsets[:-1]]
    turns = [""]
    for end in symbols.offsets[2:]:
        turns.append(_field(end - symbols.turn_bits, symbols.turn_bits))

    # Bit x of each word tells whether its expression counts in the phase of column x.
    constant, *words = symbols.phase.head_basis(symbols.span)
    if symbols.paired:  # only even indices are used
        words = words[1:]
    phases = [(constant, "1")]
    for bit, word in enumerate(words):
        phases.append((word, _field(symbols.digit_bits + bit, 1)))

    add = _sum if symbols.summing else _xor
    recurrence = symbols.recurrence
    cells = []
    for x in range(symbols.span):
        weights = recurrence.responses[:, x % recurrence.period].tolist()  # of each digit
        phase = _xor([(word >> x, name) for word, name in phases])
        high = add(list(zip(weights, highs, strict=True)))
        turn = _sum(list(zip(weights, turns, strict=True)))
        if factor.size == 1:
            cells.append(Cell("0", _with_low_bit(turn, phase)))
        else:
            cells.append(Cell(_with_low_bit(high, phase), turn))
    return cells


def _field(low: int, count: int) -> str:
    """So many bits of q, from bit ``low`` up."""
    if count == 0:
        return ""
    if count == 1:
        return f"q[{low}]"
    return f"q[{low + count - 1}:{low}]"


def _xor(terms: Terms) -> str:
    names = [name for weight, name in terms if name and weight & 1]
    return " ^ ".join(names) or "0"


def _sum(terms: Terms) -> str:
    """For weights of -1, 0 and 1.

    >>> _sum([(-1, "a"), (0, "b"), (1, "c")]), _sum([(-1, "a")])
    ('c - a', '0 - a')
    """
    added = [name for weight, name in terms if name and weight > 0]
    subtracted = [name for weight, name in terms if name and weight < 0]
    return " - ".join([" + ".join(added) or "0", *subtracted])


def _with_low_bit(high: str, low: str) -> str:
    """2 * high + low, with no term that is 0."""
    if high == "0":
        return low
    if low == "0":
        return f"2 * {_bracketed(high)}"
    return f"2 * {_bracketed(high)} + {_bracketed(low)}"


def _bracketed(expression: str) -> str:
    return f"({expression})" if " " in expression else expression
