"""Finding the signals of a video interface by their usual names."""

import re
from dataclasses import dataclass, field

from dbac_model import DbacError

from ...captures.binding.wires import Wire, Wires, listing, outermost
from ...captures.events import Misread
from ...captures.reading import Reading, flag

_WORDS = {
    "user": "t?user|sof|sop",
    "vsync": "vsync|vs|vsyncn|vsn|fv|fval",
    "hsync": "hsync|hs|hsyncn|hsn",
    "de": "de|den|active|activevideo|href|lv|lval|blankn?|nblank",
    "red": "r|red",
    "green": "g|grn|green",
    "blue": "b|blu|blue",
    "bus": r"rgb\d*|pix|pixel|pixels|video|gray|grey|luma",
}
_OUTWARDS = {"o", "out", "output", "m", "tx"}


@dataclass(frozen=True)
class VideoReading:
    """How to read frames from signals: the flags of any capture, and those of the marks."""

    stream: Reading = field(default_factory=Reading)
    user: str | None = None
    de: str | None = None
    vsync: str | None = None
    hsync: str | None = None

    @property
    def marks(self) -> dict[str, str | None]:
        return {"user": self.user, "de": self.de, "vsync": self.vsync, "hsync": self.hsync}

    @property
    def arguments(self) -> list[str]:
        words = self.stream.arguments
        for role, text in self.marks.items():
            if text:
                words += [flag(role), text]
        return words

    def refuse_signals(self, name: str) -> None:
        for role, text in (self.stream.names | self.marks).items():
            if text and text != "none":
                raise DbacError(f"{name} has no named signals; leave out {flag(role)}")


def words_of(wire: Wire) -> list[str]:
    """Those of its own name, with v_sync as one."""
    leaf = re.sub("(?<=[a-z])(?=[A-Z])", "_", wire.name.leaf).lower()
    return re.findall(r"[a-z]+\d*", re.sub("(?<![a-z])([hv])_(?=sync)", r"\1", leaf))


def is_active_low(enable: Wire) -> bool:
    """As de_n and blank are, and blank_n is not."""
    words = words_of(enable)
    is_negated = bool({"n", "b", "blankn", "nblank"} & set(words))
    return is_negated != any("blank" in word for word in words)


class VideoNames:
    def __init__(self, wires: Wires) -> None:
        self._wires = wires

    def channels(self) -> list[Wire]:
        """Red, green and blue, or nothing. Of an input and an output, it is the output."""
        reds = [
            x for x in self._called("red") if self.beside(x, "green") and self.beside(x, "blue")
        ]
        red = self._chosen(reds)
        found = [red, self.beside(red, "green"), self.beside(red, "blue")] if red else []
        return [wire for wire in found if wire]

    def bus(self) -> Wire | None:
        """All of a pixel in one signal, under a name that only video has."""
        is_more = {"x", "y", "count", "cnt", "index", "clk", "clock"}
        return self._chosen(
            [x for x in self._called("bus") if len(x.bits) > 1 and not is_more & set(words_of(x))]
        )

    def mark(self, role: str, text: str | None, data: Wire) -> Wire | None:
        """The one bit that the user named, or that goes with the data. tuser's is its lowest."""
        if text == "none":
            return None
        wire = self._wires.named(role, text) if text else self.beside(data, role)
        if wire is None or len(wire.bits) == 1:
            return wire
        if role == "user":
            return self._wires.named(role, f"{wire.text}[{wire.indices[0]}]")
        if text:
            raise DbacError(f"{flag(role)} must be one bit, but {wire.text} has {len(wire.bits)}")
        return None

    def beside(self, leader: Wire, role: str) -> Wire | None:
        """In the leader's scope, with the fewest other words that the two do not share."""
        own = _others(leader)
        near = [x for x in self._called(role) if x.name.scope == leader.name.scope]
        near = [x for x in near if _others(x) <= own or own <= _others(x) or role != "user"]
        return min(near, key=lambda wire: len(own ^ _others(wire)), default=None)

    def _called(self, role: str) -> list[Wire]:
        wires = self._wires.all.values()
        return [x for x in wires if any(re.fullmatch(_WORDS[role], w) for w in words_of(x))]

    def _chosen(self, wires: list[Wire]) -> Wire | None:
        wires = outermost(wires)
        wires = [x for x in wires if _OUTWARDS & set(words_of(x))] or wires
        if len(wires) > 1:
            raise Misread(
                "the pixels are ambiguous; choose with --data, as a bus or as blue,green,red, "
                f"from: {listing(wires)}"
            )
        return wires[0] if wires else None


def _others(wire: Wire) -> set[str]:
    """The words that name its interface, and not its role."""
    roles = "|".join([*_WORDS.values(), "t?data|n"])
    return {word for word in words_of(wire) if not re.fullmatch(roles, word)}
