"""Periodic linear recurrences over the integers, evaluated at any place without stepping."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ints import Ints, lookup


@dataclass(frozen=True)
class Recurrence:
    """s(x + m) = sum of taps[i] * s(x + i), all of whose solutions repeat after ``period``."""

    taps: tuple[int, ...]
    period: int

    @classmethod
    def cycling(cls, span: int) -> "Recurrence":
        return cls((1,) + (0,) * (span - 1), span)

    @classmethod
    def summing(cls, span: int) -> "Recurrence":
        return cls((-1,) * span, span + 1)

    @classmethod
    def binomial(cls, span: int) -> "Recurrence":
        """(x - 1) times x^(2^b) + 1 for each set bit b of span - 1: (E + 1)^span modulo 2."""
        product = [int(i & span - 1 == i) for i in range(span)]
        taps = tuple(this - before for before, this in zip([0, *product], product, strict=False))
        return cls(taps, 1 << (span - 1).bit_length())

    @cached_property
    def weights(self) -> NDArray[Any]:
        """weights[i, x] is the share of s(i) in s(x)."""
        span = len(self.taps)
        rows = list(np.eye(span, dtype=np.int64))
        while len(rows) < self.period:
            rows.append(np.array(self.taps) @ np.array(rows[-span:]))
        return np.array(rows).T.copy()

    def extend(self, first: Sequence[Ints], x: Ints) -> Ints:
        """s(x) from s(0) .. s(m - 1). The caller reduces it by its modulus."""
        x = x & self.period - 1
        return sum(lookup(row, x) * value for row, value in zip(self.weights, first, strict=True))

    def extend_xor(self, first: Sequence[Ints], x: Ints) -> Ints:
        """The same for each bit of the values on its own, modulo 2."""
        x = x & self.period - 1
        total = 0
        for row, value in zip(self.weights, first, strict=True):
            total = total ^ (lookup(row, x) & 1) * value
        return total
