"""From where each item came from, to what was done: a move, drops, repeats and swaps.

The items are the lines of a frame or the pixels of a line. What fills the gap after a move or a
drop is no further fault.
"""

from bisect import bisect
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ..shot import runs_of
from .align import NOWHERE

Kind = Literal["dropped", "repeated", "swapped", "misplaced", "foreign"]


class Edit(NamedTuple):
    """``items`` are numbered as in the original, and ``at`` as in the capture.

    ``other`` is the second half of a swap, or what a repeated or foreign item took the place of.
    Foreign items have no number in the original, so theirs are those of the capture.
    """

    kind: Kind
    items: range
    at: int
    other: range | None = None


class Story(NamedTuple):
    """Everything moved on by ``shift``, and then the ``edits`` were made.

    ``kept`` is the part of the capture that is no filling, and ``shown`` the part of the original
    from its first item there to its last.
    """

    shift: int
    edits: list[Edit]
    kept: range
    shown: range


class _Piece(NamedTuple):
    """Consecutive items of the original, from number ``at`` of the capture."""

    at: int
    items: range

    @property
    def stop(self) -> int:
        return self.at + len(self.items)


def story_of(origins: IntArray, size: int) -> Story:
    """``origins`` are below ``size``, or ``NOWHERE``.

    >>> story = story_of(np.array([-1, 0, 1, 3, 4, 5]), 6)
    >>> story.shift, story.edits
    (1, [Edit(kind='dropped', items=range(2, 3), at=3, other=None)])
    """
    if (origins == NOWHERE).all():
        return Story(0, [], range(0), range(0))
    origins = origins.copy()
    begin, lowest = _beginning(origins, size)
    end = _end(origins, size, begin, lowest)
    origins[:begin] = origins[end:] = NOWHERE
    kept = range(begin, end)
    shown = range(lowest, int(origins.max()) + 1)

    edits = list(_undo_swaps(origins, kept, lowest))
    extra = _repeats(origins, size)
    firsts = np.where(extra, NOWHERE, origins)
    edits += _misplaced(firsts)
    missing = set(np.setdiff1d(np.array(shown), firsts).tolist())
    repeats = _pieces(np.where(extra, origins, NOWHERE))
    surplus: list[tuple[Kind, _Piece]] = [("repeated", piece) for piece in repeats]
    for run in runs_of(begin + np.flatnonzero(origins[begin:end] == NOWHERE)):
        surplus.append(("foreign", _Piece(run.start, run)))
    for kind, piece in surplus:
        hole = _hole(firsts, piece, kept, lowest)
        is_vacant = all(item in missing or shown.stop <= item < size for item in hole)
        if is_vacant:
            missing -= set(hole)
        edits.append(Edit(kind, piece.items, piece.at, hole if is_vacant else None))
    for run in runs_of(sorted(missing)):
        edits.append(Edit("dropped", run, int(np.argmax(firsts >= run.stop))))
    edits.sort(key=lambda edit: edit.at)

    # A repeat may have pushed the last item out before a drop or a move made room for filling.
    room = max(lowest - begin, 0) + sum(len(x.items) for x in edits if x.kind == "dropped")
    last = edits[-1] if edits else None
    if last and last.kind == "foreign" and last.items.stop == end and len(last.items) <= room:
        kept = range(begin, edits.pop().at)
    return Story(begin - lowest, edits, kept, shown)


def _beginning(origins: IntArray, size: int) -> tuple[int, int]:
    """Where the picture begins in the capture, and with which item of the original."""
    starts = np.flatnonzero((origins[:-1] == 0) & (origins[1:] == 1))
    if len(starts):
        start = int(starts[0])
        lead = origins[:start]
        is_filling = (lead <= 0) | (lead >= max(size - start, size // 2))
        if is_filling.all() and (start <= size // 2 or (lead <= 0).all()):
            return start, 0
    first = int(np.argmax(origins != NOWHERE))
    item = int(origins[first])
    later = origins[first : first + size - item]
    following = origins[first + 1 :]
    goes_on = bool((following[following != NOWHERE][:1] > item).all())
    comes_back = ((later >= 0) & (later < item))[: len(later) // 2 + 1].any()
    if item == first or not goes_on or comes_back:
        return 0, 0
    return first, item


def _end(origins: IntArray, size: int, begin: int, lowest: int) -> int:
    """Where the filling begins: after the original's last item, if nothing new follows it."""
    lasts = begin + np.flatnonzero(origins[begin:] == size - 1)
    if not len(lasts):
        return len(origins)
    end = int(lasts[0]) + 1
    tail = origins[end:]
    if len(origins) > size:  # then only a border is filling, and a repeat is one more item
        return end if (tail == NOWHERE).all() else len(origins)
    is_new = (tail >= lowest) & ~np.isin(tail, origins[begin:end])
    return len(origins) if is_new.any() else end


def _pieces(origins: IntArray) -> list[_Piece]:
    placed = origins != NOWHERE
    joins = placed[:-1] & (np.diff(origins) == 1)
    starts = np.flatnonzero(placed & ~np.append(False, joins))
    lasts = np.flatnonzero(placed & ~np.append(joins, False))
    ends = zip(starts.tolist(), origins[starts].tolist(), origins[lasts].tolist(), strict=True)
    return [_Piece(at, range(first, last + 1)) for at, first, last in ends]


def _undo_swaps(origins: IntArray, kept: range, lowest: int) -> Iterator[Edit]:
    """Two pieces of one length, each where the other belongs. They are put back in ``origins``."""
    pieces = _pieces(origins)
    by_items = {piece.items: piece for piece in pieces}
    for piece in pieces:
        due = lowest if piece.at == kept.start else int(origins[piece.at - 1]) + 1
        other = by_items.get(range(due, due + len(piece.items)))
        if other is None or other.at <= piece.at or due >= piece.items.start:
            continue
        if other.at == piece.stop or origins[other.at - 1] + 1 == piece.items.start:
            origins[piece.at : piece.stop] = other.items
            origins[other.at : other.stop] = piece.items
            yield Edit("swapped", other.items, piece.at, piece.items)


def _repeats(origins: IntArray, size: int) -> IntArray:
    """Marks the second showing of each item. The one in the longer piece counts as the first."""
    extra = np.zeros(len(origins), bool)
    taken = np.zeros(size, bool)
    for piece in sorted(_pieces(origins), key=lambda piece: -len(piece.items)):
        items = slice(piece.items.start, piece.items.stop)
        extra[piece.at : piece.stop] = taken[items]
        taken[items] = True
    return extra


def _misplaced(origins: IntArray) -> Iterator[Edit]:
    """The pieces that are out of order with the longer ones."""
    in_order: list[_Piece] = []  # as they lie in the capture
    for piece in sorted(_pieces(origins), key=lambda piece: -len(piece.items)):
        index = bisect(in_order, piece.at, key=lambda other: other.at)
        neighbours = in_order[max(index - 1, 0) : index + 1]
        if all((x.at < piece.at) == (x.items.start < piece.items.start) for x in neighbours):
            in_order.insert(index, piece)
        else:
            yield Edit("misplaced", piece.items, piece.at)


def _hole(origins: IntArray, piece: _Piece, kept: range, lowest: int) -> range:
    """The items that were due where a piece is."""
    due = lowest
    before = np.flatnonzero(origins[kept.start : piece.at] != NOWHERE)
    if len(before):
        due = int(origins[kept.start + before[-1]]) + 1
    return range(due, due + len(piece.items))
