"""The signals of a recording as the user may name them: whole, split into bits, or in part."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from dbac_model import DbacError

from ..events import Misread
from ..readers.waves import Signal
from ..reading import flag
from .names import Name

_SELECT = re.compile(r"(.*?)\s*\[(-?\d+)(?:\s*(?::|\.\.)\s*(-?\d+))?\]")
_SHOWN = 12


class Bit(NamedTuple):
    signal: Signal
    place: int  # in its value


class Wire(NamedTuple):
    """Bits from the lowest up, each a signal and a place in its value. ``indices`` name them."""

    text: str
    bits: tuple[Bit, ...]
    indices: tuple[int, ...]

    @property
    def name(self) -> Name:
        return Name.of(_SELECT.sub(r"\1", self.text.split(",")[0]))

    @property
    def nets(self) -> tuple[object, ...]:
        return tuple((signal.net, place) for signal, place in self.bits)


class Wires:
    def __init__(self, signals: list[Signal]) -> None:
        self.all: dict[str, Wire] = {}
        split: dict[str, dict[int, Bit]] = {}
        for signal in signals:
            wire = _whole(signal)
            one_of_many = _SELECT.fullmatch(signal.name) if signal.width == 1 else None
            known = self.all.get(signal.name)
            if one_of_many:
                split.setdefault(one_of_many[1], {})[int(one_of_many[2])] = wire.bits[0]
            elif known is None:
                self.all[signal.name] = wire
            elif set(wire.indices).isdisjoint(known.indices):  # one vector, declared in ranges
                parts = zip(known.indices + wire.indices, known.bits + wire.bits, strict=True)
                self.all[signal.name] = _joined(signal.name, dict(parts))
        for name, bits in split.items():
            self.all.setdefault(name, _joined(name, bits))

    def named(self, role: str, text: str) -> Wire:
        """By its full name or the end of it, with a bit or a range, or as bits a,b,c."""
        parts = [self._part(role, part.strip()) for part in text.split(",")]
        bits = tuple(bit for part in parts for bit in part.bits)
        return Wire(",".join(part.text for part in parts), bits, tuple(range(len(bits))))

    def _part(self, role: str, text: str) -> Wire:
        if wire := self._find(role, text):
            return wire
        match = _SELECT.fullmatch(text)
        wire = self._find(role, match[1]) if match else None
        if not match or not wire:
            raise self.lacking(role, f"there is no signal {text[:80]!r}")
        left, right = int(match[2]), int(match[3] or match[2])
        if not {left, right} <= set(wire.indices):
            raise DbacError(
                f"{wire.text} has the bits {wire.indices[-1]} to {wire.indices[0]}, so no {text}"
            )
        first, last = wire.indices.index(right), wire.indices.index(left)
        bits = wire.bits[first : last + 1] if first <= last else wire.bits[last : first + 1][::-1]
        return Wire(wire.text + text[len(match[1]) :].strip(), bits, ())

    def _find(self, role: str, text: str) -> Wire | None:
        if text in self.all:
            return self.all[text]
        for flags in 0, re.IGNORECASE:
            ending = re.compile(rf"(.*[./|])?{re.escape(text)}", flags)
            if found := only(role, [x for name, x in self.all.items() if ending.fullmatch(name)]):
                return found
        return None

    def lacking(self, role: str, cause: str) -> DbacError:
        fitting = [x for x in self.all.values() if role == "data" or len(x.bits) == 1]
        fitting.sort(key=lambda wire: role == "data" and len(wire.bits) == 1)
        none = "" if role == "data" else f" (or {flag(role)} none)"
        return Misread(f"{cause}; choose with {flag(role)}{none} from: {listing(fitting)}")


def outermost(wires: list[Wire]) -> list[Wire]:
    """Those with the fewest scopes round them. The names of one net are one signal."""
    depth = min((x.text.count(".") for x in wires), default=0)
    found: dict[object, Wire] = {}
    for wire in wires:
        if wire.text.count(".") == depth:
            found.setdefault(wire.nets, wire)
    return list(found.values())


def only(role: str, wires: list[Wire]) -> Wire | None:
    found = outermost(wires)
    if len(found) > 1:
        raise Misread(f"the {role} is ambiguous; choose with {flag(role)} from: {listing(found)}")
    return found[0] if found else None


def signals_of(wires: Iterable[Wire]) -> list[Signal]:
    """One for each net."""
    found = {}
    for wire in wires:
        for bit in wire.bits:
            found[bit.signal.net] = bit.signal
    return list(found.values())


def _whole(signal: Signal) -> Wire:
    step = -1 if signal.ascending else 1
    bits = tuple(Bit(signal, place) for place in range(signal.width))
    return Wire(signal.name, bits, tuple(signal.right + step * bit.place for bit in bits))


def _joined(name: str, parts: dict[int, Bit]) -> Wire:
    return Wire(name, tuple(parts[i] for i in sorted(parts)), tuple(sorted(parts)))


def listing(wires: list[Wire]) -> str:
    more = f" and {len(wires) - _SHOWN} more" if len(wires) > _SHOWN else ""
    return (", ".join(x.text for x in wires[:_SHOWN]) or "no signal of that width") + more
