"""Which state each codeword starts from, and the way back from a state to its place.

If h is irreducible, the states are a field and codeword q starts from g^q, for its least generator
g. Then there is one *run*, and the logarithm of a state tells codeword, row and column.

Otherwise h has k factors of degree d, and a state is k *digits*: its remainders by those factors,
the least factor lowest. g is the least generator in each digit. Each run starts from a *head*,
whose top nonzero digit is 1, and has the codewords head * g^a. The heads come in rising order. With
digits of 4 bits they are 0x1, then 0x10 to 0x1F, then 0x100 to 0x1FF.

So ``3x5:2x4`` has two such digits and 17 codewords, each a run of its own. ``17x257:4x4`` has one
digit of 16 bits, and one run of 15 codewords.
"""

from typing import NamedTuple, overload

import numpy as np

from ...ints import mask
from ...linear.fields import Field
from ...linear.matrices import Matrix, Words, multiplier
from ...linear.polynomials import X, divide, factors, power
from ...values import cached_property
from .fold import Fold


class Gap(NamedTuple):
    """Where the heads jump: run number ``run`` has the head ``high``, and not ``low``."""

    run: int
    low: int
    high: int


class Numbering:
    """``onward`` takes a codeword's first state to the next one's, within a run of ``run``.

    ``digit`` is the number of bits in a digit. The matrix ``digits`` takes a state to its digits,
    side by side in one word, and ``from_digits`` takes them back.
    """

    def __init__(self, fold: Fold) -> None:
        self.fold = fold
        self.period = fold.size.rows * fold.size.columns
        self.fields = [Field(factor) for factor, _ in sorted(factors(fold.polynomial))]
        self.digit = self.fields[0].bits
        self.run = mask(self.digit) // self.period
        self.digits = Matrix(self._remainders(1 << bit) for bit in range(fold.bits))
        self.from_digits = self.digits.inverse
        self.generator = self.from_digits(self._joined([x.generator for x in self.fields]))
        self.onward = multiplier(self.generator, fold.polynomial)

    def _remainders(self, state: int) -> int:
        return self._joined([divide(state, field.modulus)[1] for field in self.fields])

    def _joined(self, digits: list[int]) -> int:
        return sum(digit << (i * self.digit) for i, digit in enumerate(digits))

    def _runs_below(self, top: int) -> int:
        """How many heads have their top digit below this one."""
        return mask(top * self.digit) // mask(self.digit)

    @cached_property
    def gaps(self) -> list[Gap]:
        """With digits of 4 bits, run 1 has 0x10 for 0x2, and run 17 has 0x100 for 0x20."""
        gaps = []
        for top in range(1, len(self.fields)):
            after_the_last = 2 << ((top - 1) * self.digit)
            gaps.append(Gap(self._runs_below(top), after_the_last, 1 << (top * self.digit)))
        return gaps

    @overload
    def heads(self, runs: int) -> int: ...
    @overload
    def heads(self, runs: Words) -> Words: ...
    def heads(self, runs: int | Words) -> int | Words:
        """The head of one run, or of each of an array, in digits."""
        if isinstance(runs, int):
            return runs + 1 + sum(gap.high - gap.low for gap in self.gaps if runs >= gap.run)
        heads = runs + np.uint64(1)
        for gap in self.gaps:
            heads += (runs >= gap.run) * np.uint64(gap.high - gap.low)
        return heads

    @overload
    def first_states(self, codewords: int) -> int: ...
    @overload
    def first_states(self, codewords: Words) -> Words: ...
    def first_states(self, codewords: int | Words) -> int | Words:
        """The state at the top left of one codeword, or of each of an array."""
        if isinstance(codewords, int):
            run, step = divmod(codewords, self.run)
            return self.onward.jump(self.from_digits(self.heads(run)), step)
        runs, steps = np.divmod(codewords, np.uint64(self.run))
        return self.onward.jump(self.from_digits(self.heads(runs)), steps)

    def in_digits(self, matrix: Matrix) -> Matrix:
        """A map of states as a map of their digits."""
        return self.digits @ matrix @ self.from_digits

    @cached_property
    def squaring(self) -> Matrix:
        """Squaring is linear modulo 2. Hardware uses it to raise g to a codeword's number."""
        return Matrix(power(1 << bit, 2, self.fold.polynomial) for bit in range(self.fold.bits))

    def places(self, states: Words) -> Words:
        """Codewords, rows and columns, as three rows. The state 0 is given zeros."""
        found = np.zeros((3, len(states)), np.uint64)
        digits = self.digits(states)
        for top, field in enumerate(self.fields):
            leading = digits >> np.uint64(top * self.digit)
            which = np.flatnonzero((leading != 0) & (leading <= field.order))
            if len(which):
                places = self._places_by_top_digit(top, leading[which], states[which])
                found[0, which], found[1, which], found[2, which] = places
        return found

    def _places_by_top_digit(
        self, top: int, leading: Words, states: Words
    ) -> tuple[Words, Words, Words]:
        """For states whose top nonzero digit is number ``top``, and has the values ``leading``.

        That digit is 1 in the head, so it tells all steps since. If it is g^(a + run * b), the
        state lies in codeword a of its run, b *laps* along the diagonal. Those steps undone, the
        lower digits tell the run.
        """
        fold = self.fold
        laps, codewords = np.divmod(self.fields[top].logarithms(leading), np.uint64(self.run))
        rows = _scaled(laps, self._steps_a_lap[top], fold.size.rows)
        columns = _scaled(laps, self._steps_a_lap[top], fold.size.columns)
        if top:
            heads = self.onward.inverse.jump(states, codewords)
            heads = fold.down.inverse.jump(heads, rows)
            heads = fold.right.inverse.jump(heads, columns)
            runs = (self.digits(heads) & mask(top * self.digit)) + self._runs_below(top)
            codewords += runs * self.run
        return codewords, rows, columns

    @cached_property
    def _steps_a_lap(self) -> list[int]:
        """In each digit, the power of x that g^run is."""
        steps = []
        for field in self.fields:
            laps_a_step = int(field.logarithms(np.array([X], np.uint64))[0]) // self.run
            steps.append(pow(laps_a_step, -1, self.period))
        return steps


def _scaled(values: Words, factor: int, modulus: int) -> Words:
    """values * factor modulo a number of up to 64 bits."""
    if modulus >> 32:  # the product may not fit a word
        wide: Words = (values.astype(object) * factor % modulus).astype(np.uint64)
        return wide
    return values % np.uint64(modulus) * np.uint64(factor % modulus) % np.uint64(modulus)
