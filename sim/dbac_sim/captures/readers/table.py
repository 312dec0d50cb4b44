"""CSV tables with a column for each signal, as logic analysers on and off the chip write them."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model import DbacError
from dbac_model.ints import Bits

from . import numerals
from .byte_stream import ByteStream
from .table_head import COMMENT, TIME, TableHead
from .waves import SECONDS, Changes, Chunk, Signal, Waves, bit_rows, declared_width, spell_time

_ROWS = 1 << 14
_ILA = ("sample in buffer", "sample in window", "trigger")


class _Row(NamedTuple):
    line: int
    fields: list[str]


@dataclass(frozen=True)
class _Column:
    """How one is read. A bus whose bits have columns too is read from those ``members``."""

    width: int
    radix: int = 2
    members: tuple[int, ...] = ()
    is_chips: bool = False
    guess: str = ""  # what was taken, if the values could be read in another way

    def value(self, token: str) -> int | str:
        if self.is_chips:
            return numerals.chip(token)
        return numerals.value(token, self.radix, self.width)


class _TimeColumn:
    """It holds times or dates, or else it counts samples."""

    def __init__(self, index: int, name: re.Match[str], first: str) -> None:
        self.index = index
        self.counts = not name["word"].lower().startswith("t") or name["word"].lower() == "tick"
        self.unit = (name["unit"] or "").lower().replace("μ", "u")
        self._first_date = numerals.date(first)
        if self._first_date:
            self.unit = "s"

    def value(self, text: str) -> float:
        if not self._first_date:
            return float(text.replace(",", "."))
        date = numerals.date(text)
        if not date:
            raise ValueError(text)
        # A float of the seconds since 1970 would lose the nanoseconds.
        return (date.whole - self._first_date.whole).total_seconds() + date.fraction

    def spelled(self, text: str) -> str | None:
        text = text.strip().replace(",", ".")
        if self.counts:
            return f"sample {text}"
        if self._first_date:
            return f"time {text}"
        with suppress(ArithmeticError):
            return spell_time(text, unit=self.unit)
        return None


class TableWaves(Waves):
    """A column whose name gives no width is as wide as its first values need, or as ``width``.

    A net is the number of a column. Times count rows, unless the table lists only the rows in which
    a channel changes.
    """

    is_table = True

    def __init__(self, stream: ByteStream, head: TableHead, width: int) -> None:
        self.name = stream.name
        self._head = head
        self._rows = self._read(stream)
        self._first_rows = list(islice(self._rows, _ROWS))

        lowered = [name.lower() for name in head.names]
        self._is_ila = _ILA[0] in lowered
        self._window = lowered.index(_ILA[1]) if _ILA[1] in lowered else None
        self._time = self._time_column()
        is_signaltap = any(name.startswith("time unit") for name in lowered)
        self.at_edge = is_signaltap or "scope_clk" in lowered

        self.signals = []
        self._columns: dict[int, _Column] = {}
        for index, name in enumerate(lowered):
            is_time = self._time is not None and index == self._time.index
            if name and not is_time and not (self._is_ila and name in _ILA):
                column = self._columns[index] = self._column(index, width)
                self.signals.append(Signal.declared(head.names[index], column.width, index))
        # An ILA samples with the design's clock, so a probe of that clock shows no edges.
        self.still = frozenset(
            x.net for x in self.signals if self._is_ila or len(self._tokens(x.net) - {"x"}) < 2
        )

        self.step = Fraction(1)
        self.rows_are_beats = True
        self._ticks: float | None = None  # in a list of changes, of one unit of its times
        if not self._is_ila and not self.at_edge and all(x.width == 1 for x in self.signals):
            self._find_timing()

    def _read(self, stream: ByteStream) -> Iterator[_Row]:
        skipped, count = self._head.skipped, len(self._head.names)
        lines = islice(stream.lines(), skipped, None)
        rows = csv.reader(lines, delimiter=self._head.delimiter, skipinitialspace=True)
        try:
            for row in rows:
                line = skipped + rows.line_num
                if not "".join(row).strip() or COMMENT.match(row[0]):
                    continue
                if len(row) < count or "".join(row[count:]).strip():
                    raise DbacError(f"{self.name}: line {line} has {len(row)} values, not {count}")
                yield _Row(line, row)
        except csv.Error as error:
            raise DbacError(f"{self.name}: line {skipped + rows.line_num}: {error}") from None

    def _time_column(self) -> _TimeColumn | None:
        for index, name in enumerate(self._head.names):
            match = TIME.fullmatch(name)
            if match and self._first_rows:
                return _TimeColumn(index, match, self._first_rows[0].fields[index])
        return None

    def _tokens(self, index: int) -> set[str]:
        return set(map(numerals.tidy, {row.fields[index] for row in self._first_rows}))

    def _column(self, index: int, wanted: int) -> _Column:
        head = self._head
        name = head.names[index]
        members = head.members.get(name)
        if members and set(members) <= set(head.names):
            return _Column(len(members), members=tuple(map(head.names.index, members)))
        tokens = self._tokens(index)
        width = declared_width(name) or head.widths.get(name)
        if width is None and numerals.are_chips(tokens):
            return _Column(1, is_chips=True, guess=numerals.CHIPS)

        radix = head.radixes.get(name)
        guess = ""
        if radix is None:
            usual = 16 if self._is_ila or self.at_edge else 10
            known_width = width or (1 if self._is_ila else None)
            radix = numerals.guess_radix(list(tokens), known_width, usual)
            if any(len(token) > 1 and token.isdecimal() for token in tokens):
                guess = f"{name} is {numerals.BASES[radix]}"
        if width is None:
            needed = max((_bits_needed(token, radix) for token in tokens), default=1)
            width = max(needed, wanted) if needed > 1 else 1
        return _Column(width, radix, guess=guess)

    def _find_timing(self) -> None:
        """Single channels with a rate or with times were sampled by an analyser's own clock.

        If the gaps are uneven and few rows repeat the one before, only changes are listed.
        """
        if self._head.sample_rate:
            self.rows_are_beats = False
            self.seconds = 1 / self._head.sample_rate
        if self._time is None:
            return
        states = [[row.fields[x.net] for x in self.signals] for row in self._first_rows[:-1]]
        repeats = sum(map(list.__eq__, states, states[1:]))
        always_changes = repeats <= len(states) / 10
        try:
            gaps = np.abs(np.diff(self._times(self._time, self._first_rows)))
        except DbacError:
            if always_changes and len(self.signals) == 1:  # then the times are all that it says
                raise
            return
        if not len(gaps) or not gaps.all():
            return
        unit = SECONDS.get(self._time.unit)
        if always_changes and gaps.max() > 1.5 * gaps.min():
            self._ticks = 1 if self._time.counts else 1000 / gaps.min()
            self.step = Fraction(1) if self._time.counts else None
            self.seconds = unit / self._ticks if unit else None
            self.rows_are_beats = False
        elif unit and not self._head.sample_rate:
            self.seconds = unit * gaps.mean()
            self.rows_are_beats = False

    def assumed(self, signals: list[Signal]) -> list[str]:
        guesses = dict.fromkeys(self._columns[signal.net].guess for signal in signals)
        return list(filter(None, guesses))

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        done, latest = 0, 0
        for rows in chain([self._first_rows], iter(lambda: list(islice(self._rows, _ROWS)), [])):
            if not rows:
                return
            times = done + np.arange(len(rows))
            done += len(rows)
            if self._time and self._ticks and not clocked:
                times = self._change_times(self._time, self._ticks, rows, latest)
            latest = int(times[-1])
            changes = [Changes(times, self._bits(rows, signal)) for signal in signals]
            end = latest + float(self.step or 0)
            yield Chunk(changes, end, _When(self._time, rows, times), self._breaks(rows, times))

    def _times(self, column: _TimeColumn, rows: list[_Row]) -> NDArray[np.float64]:
        times = []
        for line, fields in rows:
            try:
                times.append(column.value(fields[column.index]))
            except ValueError:
                times.append(np.nan)
            if not abs(times[-1]) < np.inf:
                text = fields[column.index][:40]
                raise DbacError(f"{self.name}: line {line} has a time that is no number: {text!r}")
        return np.array(times)

    def _change_times(
        self, column: _TimeColumn, ticks: float, rows: list[_Row], latest: int
    ) -> NDArray[np.int64]:
        """In ticks since the first row. None may lie before ``latest``."""
        origin = self._times(column, self._first_rows[:1])
        times = np.rint((self._times(column, rows) - origin) * ticks).astype(np.int64)
        backwards = np.diff(times, prepend=latest) < 0
        if backwards.any():
            raise DbacError(f"{self.name}: line {rows[backwards.argmax()].line} goes back in time")
        return times

    def _breaks(self, rows: list[_Row], times: NDArray[np.int64]) -> list[int]:
        """Where a window of an ILA begins."""
        if self._window is None:
            return []
        return list(times[[row.fields[self._window].strip() == "0" for row in rows]])

    def _bits(self, rows: list[_Row], signal: Signal) -> Bits:
        column = self._columns[signal.net]
        if column.members:
            tokens = ["".join(row.fields[i].strip() for i in column.members) for row in rows]
        else:
            tokens = [row.fields[signal.net] for row in rows]
        values = {}
        for token in dict.fromkeys(tokens):
            try:
                values[token] = column.value(numerals.tidy(token))
            except ValueError as error:
                place = f"line {rows[tokens.index(token)].line}, column {signal.name}"
                raise DbacError(f"{self.name}: {place}: {error}") from None
        return bit_rows([values[token] for token in tokens], signal.width)


class _When:
    """Names the row that holds at a time: by its own time if it has one, and else by its line."""

    def __init__(
        self, column: _TimeColumn | None, rows: list[_Row], times: NDArray[np.int64]
    ) -> None:
        self._column = column
        self._times = times
        self._lines = np.array([row.line for row in rows])
        self._texts = [row.fields[column.index] for row in rows] if column else []

    def __call__(self, time: float) -> str:
        row = max(int(np.searchsorted(self._times, time, "right")) - 1, 0)
        spelled = self._column.spelled(self._texts[row]) if self._column else None
        return spelled or f"line {self._lines[row]}"


def _bits_needed(token: str, radix: int) -> int:
    try:
        number = numerals.value(token.lstrip("-"), radix, 1 << 20)
    except ValueError:
        return 1
    if radix == 2:
        return len(token)
    return number.bit_length() if isinstance(number, int) else 1
