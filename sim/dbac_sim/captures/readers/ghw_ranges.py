"""The index ranges that a GHW file declares, which pywellen does not pass on.

Without them a ``downto`` vector with its bits reversed could not be told from a sound ``to`` one.
The file begins with a table of strings, one of VHDL types, and the tree of scopes and signals.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import prod
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import Literal

from .fields import Fields
from .waves import Signal

# GHDL's numbers for the kinds of types
_ENUMERATIONS = (22, 23)
_FLOAT = 27
_PHYSICAL = (28, 29)
_ARRAY = 31
_RECORD = 32
_SCALAR_SUBTYPE = 34
_BOUNDED_SUBTYPES = (35, 38)
_OPEN_SUBTYPES = (37, 39)
# and for the entries of the tree
_FOR_GENERATE = 5
_SCOPE_END = 15
_FIRST_SIGNAL = 16


@dataclass(frozen=True)
class _Type:
    """An array has one part, its element. A dimension's range is None until a subtype sets it."""

    kind: int
    parts: tuple[tuple[str, "_Type"], ...] = ()
    ranges: tuple[range | None, ...] = ()

    @property
    def is_open(self) -> bool:
        return None in self.ranges or any(part.is_open for _, part in self.parts)

    @property
    def scalars(self) -> int:
        each = sum(part.scalars for _, part in self.parts) if self.parts else 1
        return each * prod(len(indices or ()) for indices in self.ranges)

    def vectors(self, name: str) -> Iterator[Signal]:
        if self.kind == _RECORD:
            for field, part in self.parts:
                yield from part.vectors(field)
        elif len(self.ranges) == 1 and self.ranges[0]:
            indices = self.ranges[0]
            element = self.parts[0][1]
            if element.kind in _ENUMERATIONS:
                yield Signal.declared(f"{name}[{indices[0]}:{indices[-1]}]", len(indices))
            elif element.parts:
                for index in indices:
                    yield from element.vectors(f"[{index}]")


def ghw_vectors(path: Path) -> Iterator[Signal]:
    """Each vector of levels under its bare name, in the file's order."""
    with path.open("rb") as file, mmap(file.fileno(), 0, access=ACCESS_READ) as raw:
        yield from _Header(Fields(raw)).vectors()


class _Header:
    def __init__(self, fields: Fields) -> None:
        self.fields = fields
        head = fields.take(16)
        self.version = head[11]
        self.order: Literal["little", "big"] = "little" if head[12] == 1 else "big"
        self.strings = [""]  # both tables count from 1
        self.types = [_Type(0)]

    def vectors(self) -> Iterator[Signal]:
        fields = self.fields
        while True:
            section = fields.take(8)[:3]
            if section == b"HIE":
                yield from self._hierarchy()
                return
            if section == b"STR":
                self._strings()
            elif section == b"TYP":
                for _ in range(self._count()):
                    self.types.append(self._definition())
                fields.take(1)
            elif section == b"WKT":
                while fields.byte():
                    self._type()
            else:
                return

    def _hierarchy(self) -> Iterator[Signal]:
        fields = self.fields
        fields.take(12)  # three counts
        while kind := fields.byte():
            name = self._name() if kind != _SCOPE_END else ""
            if kind == _FOR_GENERATE:
                self._scalar(self._type().kind)
            elif kind >= _FIRST_SIGNAL:
                declared = self._type()
                yield from declared.vectors(name)
                for _ in range(declared.scalars):
                    fields.unsigned()

    def _count(self) -> int:
        return int.from_bytes(self.fields.take(4), self.order)

    def _name(self) -> str:
        return self.strings[self.fields.unsigned()]

    def _type(self) -> _Type:
        return self.types[self.fields.unsigned()]

    def _strings(self) -> None:
        """Each ends in control bytes that say how much of it the next one begins with."""
        count = self._count()
        self._count()  # their total length
        text = ""
        for _ in range(count):
            byte = self.fields.byte()
            while byte & 0x60:
                text += chr(byte)
                byte = self.fields.byte()
            self.strings.append(text)
            shared = byte & 0x1F  # five bits a byte, from the low end
            shift = 5
            while byte & 0x80:
                byte = self.fields.byte()
                shared |= (byte & 0x1F) << shift
                shift += 5
            text = text[:shared]
        self.fields.take(4)

    def _scalar(self, kind: int) -> int:
        if kind == _FLOAT:
            return int.from_bytes(self.fields.take(8))
        return self.fields.byte() if kind in _ENUMERATIONS else self.fields.signed()

    def _range(self) -> range:
        downto, kind = divmod(self.fields.byte(), 0x80)
        left = self._scalar(kind)
        right = self._scalar(kind)
        step = -1 if downto else 1
        return range(left, right + step, step)

    def _definition(self) -> _Type:
        fields = self.fields
        kind = fields.byte()
        self._name()
        if kind == _ARRAY:
            element = self._type()
            dimensions = [self._type() for _ in range(fields.unsigned())]
            return _Type(kind, (("", element),), (None,) * len(dimensions))
        if kind == _RECORD:
            parts = tuple((self._name(), self._type()) for _ in range(fields.unsigned()))
            return _Type(kind, parts)
        if kind in _BOUNDED_SUBTYPES:
            return self._bounded(self._type())
        if kind in _OPEN_SUBTYPES:
            return self._type()
        if kind == _SCALAR_SUBTYPE:
            base = self._type()
            self._range()
            return base
        if kind in _ENUMERATIONS or (kind in _PHYSICAL and self.version):
            for _ in range(fields.unsigned()):  # literals, or units with their values
                self._name()
                if kind in _PHYSICAL:
                    fields.signed()
        return _Type(kind)

    def _bounded(self, base: _Type) -> _Type:
        ranges = tuple(self._range() for _ in base.ranges)
        parts = tuple((name, self._bounded(x) if x.is_open else x) for name, x in base.parts)
        return replace(base, parts=parts, ranges=ranges)
