"""Wires of a bus that have changed places or polarity, found by putting them right."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from dbac_model.ints import UNKNOWN, Bits

from .reference import Beats, Reference

_SWAPPED_BLINDLY = 8  # bits of a bus on which one swap may spoil every window
_BLIND_BITS = 80  # that tell a place; with more, each swap takes too long to try
_LEAST_EVIDENCE = 24  # bits, beside those that it takes to say which wires
_LISTED = 8


class Diagnosis(NamedTuple):
    """``is_certain``: the reading is right, so that another could only hide the fault."""

    kind: str | None
    sentence: str
    is_certain: bool = False


class _Wiring(NamedTuple):
    """The design's bit i arrives on bit ``places[i]`` of the bus, inverted if in ``inverted``."""

    places: list[int]
    inverted: list[int]

    def undone(self, bits: Bits) -> Bits:
        mended = bits.copy()
        mended[:, : len(self.places)] = bits[:, self.places]
        mended[:, self.inverted] ^= mended[:, self.inverted] != UNKNOWN
        return mended


def miswiring_in_place(expected: Bits, seen: Bits) -> Diagnosis | None:
    """Where the beats are known to begin as ``expected``."""
    width = expected.shape[1]
    wirings = [*_of_the_whole_bus(width), _matched(expected, seen[:, :width])]
    if expected.size < _LEAST_EVIDENCE + width * np.log2(width) or seen[:, width:].any():
        return None
    for wiring in wirings:
        if wiring and np.array_equal(wiring.undone(seen)[:, :width], expected):
            return _described(wiring)
    return None


def miswiring_anywhere(reference: Reference, seen: Beats) -> Diagnosis | None:
    """Where the fault may have hidden their place."""
    if reference.evidence(len(seen.bits), False) < _LEAST_EVIDENCE:
        return None
    stretch = seen.part(0, 2 * reference.sure_length)
    wirings = _of_the_whole_bus(reference.width)
    if reference.width <= _SWAPPED_BLINDLY and reference.span * reference.width <= _BLIND_BITS:
        wirings += _swaps(reference.width)
    for wiring in wirings:
        if not reference.place_exactly(Beats(wiring.undone(stretch.bits), stretch.last)):
            continue
        cursor = reference.place_exactly(Beats(wiring.undone(seen.bits), seen.last))
        if cursor and reference.is_alive(cursor):
            return _described(wiring)
    return None


def _of_the_whole_bus(width: int) -> list[_Wiring]:
    straight = list(range(width))
    wirings = [_Wiring(straight, straight)]
    if width > 1:
        wirings += [_Wiring(straight[::-1], []), _Wiring(straight[::-1], straight)]
    if width > 8 and width % 8 == 0:
        wirings.append(_Wiring(_bytes_reversed(width), []))
    return wirings


def _swaps(width: int) -> Iterator[_Wiring]:
    for low, high in combinations(range(width), 2):
        places = list(range(width))
        places[low], places[high] = high, low
        yield _Wiring(places, [])


def _bytes_reversed(width: int) -> list[int]:
    places: list[int] = np.arange(width).reshape(-1, 8)[::-1].ravel().tolist()
    return places


def _matched(expected: Bits, seen: Bits) -> _Wiring | None:
    """For each wrong wire, the one that carries what it should."""
    wiring = _Wiring(list(range(expected.shape[1])), [])
    wrong = np.flatnonzero((expected != seen).any(axis=0)).tolist()
    carriers = {seen[:, bit].tobytes(): bit for bit in wrong}
    for bit in wrong:
        wanted = expected[:, bit]
        if wanted.tobytes() in carriers:
            wiring.places[bit] = carriers.pop(wanted.tobytes())
        elif np.array_equal(seen[:, bit], wanted ^ 1):
            wiring.inverted.append(bit)
        else:
            return None
    return wiring if wrong else None


def _described(wiring: _Wiring) -> Diagnosis:
    width = len(wiring.places)
    moved = [bit for bit, place in enumerate(wiring.places) if place != bit]
    is_reversed = width > 1 and wiring.places == list(range(width))[::-1]
    if len(wiring.inverted) == width:
        order = " and in the other order" if is_reversed else ""
        return Diagnosis("inverted", f"the data is inverted{order}")
    if not moved:
        verb = "is" if len(wiring.inverted) == 1 else "are"
        return Diagnosis("inverted", f"{_named(wiring.inverted)} {verb} inverted")
    if is_reversed:
        return Diagnosis("reversed", "the bits of each word are in the other order")
    if width % 8 == 0 and wiring.places == _bytes_reversed(width):
        return Diagnosis("reversed", "the bytes of each word are in the other order")
    return Diagnosis("lanes", f"{_named(moved)} have changed places", is_certain=True)


def _named(bits: list[int]) -> str:
    if len(bits) == 1:
        return f"bit {bits[0]}"
    last = f"{len(bits) - _LISTED + 1} others" if len(bits) > _LISTED else bits[-1]
    return f"bits {', '.join(map(str, bits[:_LISTED][:-1]))} and {last}"
