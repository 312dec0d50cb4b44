"""The wide register: the linear one, with its phase bits added into the shift.

A *lap* is T = 2^t columns, for the least such T above m. The cycles repeat after a lap. The shifts
obey the linear register's recurrence plus a *drive*: the phase bit of x1, or if m is a power of
two the product of those of x1 and x2. Each lap therefore adds one fixed *gain* to the shifts:

    s(j T + i) = s(i) + j gain(i)

The gain has odd and even values, so only 2^k laps close the cycle. The proof is in
docs/reference/registers.md.

In 4x16:3x3@wide, where s(x + 3) = s(x) - s(x + 1) + s(x + 2) + phase(x):

    phase       0 0 0 1   0 0 0 1   0 0 0 1   0 0 0 1
    shift       0 0 0 0   0 0 1 1   0 0 2 2   0 0 3 3

>>> [design("4x16:3x3@wide")._column(0, x).shift for x in range(16)]
[0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 2, 2, 0, 0, 3, 3]

The first m shifts of a lap are its *head*. ``_count`` is a sum over a head that ignores a constant,
and is odd for the gain. So it tells the lap, and a codeword starts where it is 0. That fixes the
shift of one cell, ``tied``. From its lowest bit, a codeword's number holds the other shifts from
x2 on, then each cell's cycle without its phase bit, then the index of a cycle of the phase.
"""

from dataclasses import dataclass

from ...factors.affine import AffineFactor, perfect_factor
from ...factors.factor import Column
from ...ints import Ints, is_power_of_two, is_symbolic, mask, pack, pick
from ...registers.fsr2d import design_string, spell_sum
from ...sequences.recurrence import Recurrence
from ...values import cached_property
from ..answers import Details
from ..size import Size
from .factor_code import FactorCode
from .register_code import needs_two_cycles


@dataclass(frozen=True, repr=False)
class Wide(FactorCode):
    """A plain register for every m >= 2, whose codewords are 2^k times as wide as a lap."""

    name = "wide"
    title = "2D wide register"

    @staticmethod
    def unmet(size: Size) -> str | None:
        if size.m < 2:
            return "a window at least 2 columns wide"
        columns = size.rows << size.m.bit_length()
        if size.columns != columns:
            return f"exactly {columns} columns"
        return needs_two_cycles(size)

    @cached_property
    def phase(self) -> AffineFactor:
        """What the lowest bits of the cycles follow."""
        return perfect_factor(self.base.m, self.base.m.bit_length())

    @cached_property
    def recurrence(self) -> Recurrence:
        return Recurrence.binomial(self.base.m)

    @property
    def drivers(self) -> int:
        """The drive is the product of the phase bits of so many cells, from x1 on."""
        return 2 if is_power_of_two(self.base.m) else 1

    @property
    def tied(self) -> int:
        """The cell, from 0, whose first shift follows from those before it by ``tie``.

        It is the number of derivatives that turn the gain into all ones, modulo 2.
        """
        m = self.base.m
        return m - 1 if is_power_of_two(m) else 2 * m - self.phase.length

    @property
    def tie(self) -> tuple[int, ...]:
        return Recurrence.binomial(self.tied).taps

    @property
    def has_register(self) -> bool:
        return True

    @property
    def fsr2d(self) -> str | None:
        """The design string of its register, running freely."""
        taps = list(enumerate(self.recurrence.taps, 1))
        cycle = "^".join(["1", *(f"c{cell}" for cell, tap in taps if tap)])
        drive = "&".join(f"c{cell + 1}" for cell in range(self.drivers))
        if self.factor.size > 2:
            drive += "&1"
        if "&" in drive:
            drive = f"({drive})"
        shift = spell_sum([*((tap, f"s{cell}") for cell, tap in taps[1:]), (1, drive)])
        return design_string(self.factor, self.base.m, f"{cycle},{shift}")

    def _base_details(self, *, has_later_steps: bool) -> Details:
        text = self.fsr2d
        return Details({"fsr2d": text}, [f"that register, to copy: {text}"] if text else [])

    def fields(self, codeword: Ints) -> tuple[list[Ints], list[Ints], Ints]:
        """The first m shifts and high parts of cycles, and the index of the phase's cycle."""
        n, m = self.window
        k = self.base.k
        shifts = [codeword & 0]
        for cell in range(1, m):
            if cell == self.tied:
                shifts.append(_weighted(self.tie, shifts) & mask(k))
            else:
                shifts.append(codeword & mask(k))
                codeword = codeword >> k
        highs = []
        for _ in range(m):
            highs.append(codeword & mask(n - k - 1))
            codeword = codeword >> (n - k - 1)
        return shifts, highs, codeword

    def _number(self, shifts: list[Ints], highs: list[Ints], index: Ints) -> Ints:
        """The reverse of ``fields``, for parts that are not yet reduced."""
        n, k = self.base.n, self.base.k
        number = index
        for high in reversed(highs):
            number = (number << (n - k - 1)) | (high & mask(n - k - 1))
        for cell in range(self.base.m - 1, 0, -1):
            if cell != self.tied:
                number = (number << k) | (shifts[cell] & mask(k))
        return number

    def _driven(self, index: Ints) -> list[Ints]:
        """The first T + m shifts that follow a head of zeros. The last m are the gain's head."""
        lap = self.phase.length
        phases = [self.phase._bits(index, x) for x in range(lap)]
        shifts = [index & 0] * self.base.m
        for x in range(lap):
            drive = phases[x] & phases[(x + self.drivers - 1) % lap]
            total = _weighted(self.recurrence.taps, shifts[x:]) + drive
            shifts.append(total & mask(self.base.k))
        return shifts

    def _count(self, head: list[Ints]) -> Ints:
        return (head[self.tied] - _weighted(self.tie, head[: self.tied])) & mask(self.base.k)

    def _after(self, laps: Ints, head: list[Ints], gain: list[Ints]) -> list[Ints]:
        """The head so many laps on."""
        pairs = zip(head, gain, strict=True)
        return [(shift + laps * step) & mask(self.base.k) for shift, step in pairs]

    def _extended(self, head: list[Ints], place: Ints) -> Ints:
        """The undriven shift at a place. A table in gates cannot hold the negative weights."""
        if not is_symbolic(place):
            return self.recurrence.extend(head, place)
        return pick([self.recurrence.extend(head, x) for x in range(self.phase.length)], place)

    def _column(self, codeword: Ints, column: Ints) -> Column:
        lap = self.phase.length
        place = column & (lap - 1)
        shifts, highs, index = self.fields(codeword)
        driven = self._driven(index)
        head = self._after(column >> self.phase.k, shifts, driven[lap:])
        shift = self._extended(head, place) + pick(driven[:lap], place)
        high = self.recurrence.extend(highs, place, xor=True)
        return Column((high << 1) | self.phase._bits(index, place), shift & mask(self.base.k))

    def _place_of(self, columns: list[Column]) -> tuple[Ints, Ints, Ints]:
        lap = self.phase.length
        k = self.base.k
        index, place = self.phase._rank(pack(column.cycle & 1 for column in columns))
        highs = self.recurrence.rewind([column.cycle >> 1 for column in columns], place, xor=True)
        driven = self._driven(index)
        undriven = []
        for i, column in enumerate(columns):
            undriven.append((column.shift - pick(driven[i : i + lap], place)) & mask(k))
        head = self.recurrence.rewind(undriven, place)
        gain = driven[lap:]
        laps = (self._count(head) * _inverse(self._count(gain), k)) & mask(k)
        first = self._after(-laps & mask(k), head, gain)
        row = first[0]
        codeword = self._number([shift - row for shift in first], highs, index)
        return codeword, row, (laps << self.phase.k) | place


def _weighted(taps: tuple[int, ...], values: list[Ints]) -> Ints:
    """For taps of -1, 0 and 1."""
    total = values[0] & 0
    for tap, value in zip(taps, values, strict=True):
        if tap:
            total = total + value if tap > 0 else total - value
    return total


def _inverse(odd: Ints, bits: int) -> Ints:
    """Modulo 2^bits. An odd number is its own inverse modulo 8, and Newton's step doubles that.

    >>> _inverse(3, 8)
    171
    """
    inverse = odd
    known = 3
    while known < bits:
        inverse = (inverse * ((2 - odd * inverse) & mask(bits))) & mask(bits)
        known *= 2
    return inverse
