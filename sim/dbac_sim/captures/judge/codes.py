"""A code as the reference: in its own order, or by its register's rule alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from math import log2

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import DbacError
from dbac_model.interface import CodeFormat
from dbac_model.ints import UNKNOWN, Bits, checked_int

from ..reading import Claim
from .reference import NEAR, Beats, Cursor, Place, Reference

_VOTING_COLUMNS = 48
_VOTING_ROWS = 8
_FINALISTS = 6
_SEARCHED_BITS = 1 << 23  # a stream that is searched from end to end for a short run


def _lanes(beats: CodeFormat, packed: Bits) -> Bits:
    return np.unpackbits(packed, axis=1, count=beats.width, bitorder="little")


def _within(beats: CodeFormat, beat: int) -> str:
    part = beat % beats.parts
    return f", beat {part}" if part else ""


def _known(beats: CodeFormat, bits: Bits) -> Bits:
    """The bits of the beats proper, with 0 for unknown."""
    return bits[:, : beats.width] & np.uint8(1)


def _columns(beats: CodeFormat, bits: Bits) -> Bits:
    """Whole columns from their beats, each as a row."""
    lanes = bits[: len(bits) - len(bits) % beats.parts, : beats.width]
    lanes = lanes[:, ::-1] if beats.msb_first else lanes
    return lanes.reshape(-1, beats.parts * beats.width)[:, : beats.design.rows]


@dataclass(frozen=True)
class CodeCursor(Cursor):
    beats: CodeFormat = field(compare=False)
    beat: int

    def __str__(self) -> str:
        return "codeword {}, column {}".format(*self.place(0)) + _within(self.beats, self.beat)

    def expect(self, seen: Bits, count: int) -> Beats:
        beats = self.beats
        columns = beats.design.stream(*beats.columns(self.beat, count))
        packed = beats.from_columns(columns, self.beat, count)
        return Beats(_lanes(beats, packed), beats.last(self.beat, count))

    def moved(self, beats: int, seen: Bits | None = None) -> "CodeCursor":
        total = self.beats.design.size * self.beats.per_codeword
        return replace(self, beat=(self.beat + beats) % total)

    def place(self, beat: int) -> Place:
        return Place(*self.beats.place(self.beat + beat))

    def as_start(self, claim: Claim) -> Claim | None:
        column, part = divmod(self.beat, self.beats.parts)
        return None if part else replace(claim, start=column)

    def steps_to(self, other: Cursor) -> int | None:
        assert isinstance(other, CodeCursor)
        columns = (other.beat - self.beat) // self.beats.parts
        return columns if abs(columns) <= min(NEAR, 2 * self.beats.design.columns) else None


class CodeReference(Reference):
    origin: CodeCursor

    def __init__(self, beats: CodeFormat, start: int) -> None:
        code = beats.design
        self.beats = beats
        self.width = beats.width
        self.total = code.size * beats.per_codeword
        # A window across the end of a codeword is none, so a whole one may be m - 1 columns off.
        self.span = 2 * code.shape.m * beats.parts
        self._zero = CodeCursor(beats, 0)
        self.origin = self._zero.moved(checked_int(start, "--start") * beats.parts)

    def sought(self, target: int) -> Cursor:
        return self._zero.moved(target * self.beats.per_codeword)

    def guesses(self, bits: Bits, home: Cursor) -> Iterator[Cursor]:
        """The windows that vote come from several rows, in case one is stuck."""
        rows = self.beats.design.rows
        votes = self._votes(bits, range(0, rows, max(rows // _VOTING_ROWS, 1)), _VOTING_COLUMNS)
        starts = [start for start, _ in votes.most_common(_FINALISTS)]
        # The earliest windows count too, in case most beats come after a slip.
        earliest = list(votes)[: 2 * _FINALISTS]
        yield from map(self._zero.moved, [*starts[:1], *earliest, *starts[1:]])
        if len(bits) < self.span and self.can_place(len(bits)):
            yield from map(self._zero.moved, self._searched(bits))

    def exact_guesses(self, bits: Bits) -> Iterable[Cursor]:
        if len(bits) < 2 * self.span:
            return self.guesses(bits, self.origin)
        votes = self._votes(bits, range(1), 0)
        return [self._zero.moved(start) for start, _ in votes.most_common(_FINALISTS)]

    def _votes(self, bits: Bits, tops: range, more_columns: int) -> Counter[int]:
        """Each window with its top in one of these rows names the run's first beat."""
        beats, code = self.beats, self.beats.design
        n, m = code.window
        rows = (np.array(tops)[:, None] + np.arange(n)) % code.rows  # (top, n)
        votes: Counter[int] = Counter()
        for skip in range(min(beats.parts, len(bits))):  # the beats before the first whole column
            columns = _columns(beats, bits[skip : skip + (2 * m + more_columns) * beats.parts])
            if len(columns) < m:
                continue
            windows = sliding_window_view(columns[:, rows], m, axis=0)  # (left, top, n, m)
            found = code.locate(windows & 1)
            sound = (found.row == np.array(tops)) & (windows != UNKNOWN).all(axis=(2, 3))
            for left, top in np.argwhere(sound).tolist():
                column = int(found.codeword[left, top]) * code.columns + int(
                    found.column[left, top]
                )
                votes[((column - left) * beats.parts - skip) % self.total] += 1
        return votes

    def _searched(self, bits: Bits) -> list[int]:
        """The best starts for a run that is shorter than a window, from all of the stream."""
        stream = self._zero.expect(bits, self.total + len(bits)).bits
        wrong = np.zeros(self.total, np.int64)
        for index, beat in enumerate(bits):
            wrong += (stream[index : index + self.total] != beat[: self.width]).sum(axis=1)
        best = np.flatnonzero(wrong == wrong.min())
        # Places that fit as well differ at most in where their codewords end.
        _, firsts = np.unique(best % self.beats.per_codeword, return_index=True)
        starts: list[int] = best[firsts].tolist()
        return starts

    def can_place(self, count: int) -> bool:
        return count >= self.span or self.total * self.width <= _SEARCHED_BITS

    def evidence(self, count: int, anchored: bool) -> float:
        cells = count * self.beats.design.rows / self.beats.parts
        return cells if anchored else cells - log2(self.total)


@dataclass(frozen=True)
class RuleCursor(Cursor):
    """At beat ``phase`` of some codeword, after the beats ``before``."""

    beats: CodeFormat = field(compare=False)
    phase: int
    before: Bits = field(compare=False)

    def __str__(self) -> str:
        return f"column {self.place(0)[1]} of a codeword" + _within(self.beats, self.phase)

    def expect(self, seen: Bits, count: int) -> Beats:
        beats, code = self.beats, self.beats.design
        lanes = np.concatenate([self.before, _known(beats, seen[: count + beats.parts])])
        lanes = np.pad(lanes, ((0, max(len(self.before) + count - len(lanes), 0)), (0, 0)))
        skip = (len(self.before) - self.phase) % beats.parts
        # The part of a column at either end of a run can be held against nothing.
        columns = _columns(beats, lanes[skip:])
        if len(columns):
            first = (self.phase - len(self.before) + skip) // beats.parts
            packed = np.packbits(code.by_rule(columns, first), axis=1, bitorder="little")
            ruled = _lanes(beats, beats.from_columns(packed, 0, len(columns) * beats.parts))
            lanes[skip : skip + len(ruled)] = ruled
        return Beats(lanes[len(self.before) :][:count], beats.last(self.phase, count))

    def moved(self, beats: int, seen: Bits | None = None) -> "RuleCursor":
        form = self.beats
        before = self.before[:0]
        if seen is not None:
            kept = (form.design.shape.m + 1) * form.parts
            before = np.concatenate([self.before, _known(form, seen[:beats][-kept:])])[-kept:]
        return RuleCursor(form, (self.phase + beats) % form.per_codeword, before)

    def place(self, beat: int) -> Place:
        return Place(None, self.beats.place(self.phase + beat)[1])

    def as_start(self, claim: Claim) -> Claim | None:
        column, part = divmod(self.phase, self.beats.parts)
        return None if part else replace(claim, start=column)

    def steps_to(self, other: Cursor) -> int | None:
        assert isinstance(other, RuleCursor)
        half = self.beats.per_codeword // 2
        beats = (other.phase - self.phase + half) % self.beats.per_codeword - half
        return beats // self.beats.parts


class RuleReference(Reference):
    """Each codeword obeys the feedback. They may come in any order, and from any state."""

    origin: RuleCursor
    unit = "column"

    def __init__(self, beats: CodeFormat, start: int) -> None:
        if not beats.design.has_rule:
            raise DbacError(
                "--rule-only takes @pseudorandom, or @csr, @ccr or @linear with no further step"
            )
        self.beats = beats
        self.width = beats.width
        self.span = beats.per_codeword
        self._zero = RuleCursor(beats, 0, np.zeros((0, beats.width), np.uint8))
        self.origin = self._zero.moved(checked_int(start, "--start") * beats.parts)

    def sought(self, target: int) -> Cursor:
        return self._zero

    def guesses(self, bits: Bits, home: Cursor) -> Iterator[Cursor]:
        return map(self._zero.moved, range(self.span))

    def can_place(self, count: int) -> bool:
        return True

    def evidence(self, count: int, anchored: bool) -> float:
        """Only the columns that the feedback gives, of those codewords that surely are whole."""
        rows, columns, _, m = self.beats.design.shape
        fed_cells = (columns - m) * rows
        if anchored:
            return count // self.span * fed_cells
        whole = max(count - (self.span - 1), 0) // self.span
        return whole * fed_cells - log2(self.span)
