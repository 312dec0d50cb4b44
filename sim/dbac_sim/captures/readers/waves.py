"""``Waves``: named signals over time, whatever file they come from."""

import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import UNKNOWN, Bits

Times: TypeAlias = NDArray[np.int64 | np.float64]

_UNITS = ("s", "ms", "us", "ns", "ps", "fs", "as", "zs")
SECONDS = {unit: 1000.0**-place for place, unit in enumerate(_UNITS)}
_RANGE = re.compile(r"(.*?)\s*\[(-?\d+)(?::|\.\.)(-?\d+)\]")
# VHDL has weak levels too. All else, such as x, z and u, is unknown.
_KNOWN_LEVELS = {"0": 0, "l": 0, "1": 1, "h": 1}
_LEVELS = np.array([_KNOWN_LEVELS.get(chr(code).lower(), UNKNOWN) for code in range(256)], np.uint8)


class Signal(NamedTuple):
    """Several names may share one ``net``. The rightmost bit of a value is bit 0 of its row.

    That bit has the index ``right``, and ``ascending`` marks a range such as [0:15]. It is None for
    a VHDL vector whose direction the file does not give.
    """

    name: str
    width: int
    net: int
    right: int = 0
    ascending: bool | None = False

    @classmethod
    def declared(cls, text: str, width: int, net: int = 0) -> "Signal":
        """From a name that may end in its range.

        >>> Signal.declared("bus[4:11]", 8)
        Signal(name='bus', width=8, net=0, right=11, ascending=True)
        """
        match = _RANGE.fullmatch(text)
        if not match:
            return cls(text, width, net)
        left, right = int(match[2]), int(match[3])
        if abs(left - right) + 1 != width:
            return cls(match[1], width, net)
        return cls(match[1], width, net, right, left < right)


def declared_width(text: str) -> int | None:
    match = _RANGE.fullmatch(text)
    return abs(int(match[2]) - int(match[3])) + 1 if match else None


class Changes(NamedTuple):
    """One net's values, each from its time on. ``bits`` has the shape (changes, width)."""

    times: Times
    bits: Bits


class Chunk(NamedTuple):
    """The changes of each net in a stretch of time, which ends before ``end``.

    ``breaks`` are the times at which a recording goes on after a pause.
    """

    changes: list[Changes]
    end: float
    when: Callable[[float], str]
    breaks: Sequence[int] = ()


class Waves(ABC):
    """Without a clock there is a sample every ``step``, which is known once a chunk is read."""

    signals: list[Signal]
    step: Fraction | None = None
    seconds: float | None = None  # in one unit of its times
    is_table = False  # its rows are samples already, so it needs no clock
    rows_are_beats = False  # they were taken on the design's own clock, as far as it shows
    at_edge = False  # an analyser made up the clock, and each value belongs to the edge beside it
    still: frozenset[int] = frozenset()  # nets that do not change in the head, so are no clock

    def assumed(self, signals: list[Signal]) -> list[str]:
        """How these signals are read, where the file allows more than one way."""
        return []

    @abstractmethod
    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        """The changes of these signals, in their order."""


def bit_rows(values: Sequence[int | str], width: int) -> Bits:
    """Numbers, or strings of levels from the top bit down, as rows with bit 0 first.

    As in a VCD, a short value is filled up with zeros, unless it starts with an unknown.

    >>> bit_rows([6, "1", "x0"], 3).tolist()
    [[0, 1, 1], [1, 0, 0], [0, 2, 2]]
    """
    # The quick way takes only small numbers, and trying it costs less than looking.
    with suppress(TypeError, OverflowError):
        if width == 1:
            return np.frombuffer(bytearray(values), np.uint8)[:, None]  # type: ignore[arg-type]
        raw = np.frombuffer(array("Q", values), np.uint64).astype("<u8")  # type: ignore[type-var]
        return np.unpackbits(raw[:, None].view(np.uint8), axis=1, count=width, bitorder="little")
    rows = []
    for value in values:
        text = value if isinstance(value, str) else f"{value:b}"
        filler = "0" if text[0] in "01" else text[0]
        rows.append(text[-width:].rjust(width, filler))
    characters = np.frombuffer("".join(rows).encode("ascii", "replace"), np.uint8)
    return _LEVELS[characters].reshape(-1, width)[:, ::-1]


def spell_time(time: float | str, factor: int = 1, unit: str | None = None) -> str:
    """205000000 fs is 205 ns. A unit is left only for a whole number, or for a very long one."""
    value = Decimal(str(time)) * factor
    if unit not in _UNITS:
        return f"time {value.normalize():f}"
    at = _UNITS.index(unit)
    while 0 < abs(value) < 1 and at + 1 < len(_UNITS):
        value *= 1000
        at += 1
    while at and abs(value) >= 1000 and (value % 1000 == 0 or abs(value) >= 10**6):
        value /= 1000
        at -= 1
    return f"time {value.normalize():f} {_UNITS[at]}"
