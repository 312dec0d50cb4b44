"""The declarations of a VCD file. This is where writers bend the format."""

import re
from dataclasses import dataclass, field

from dbac_model import DbacError

from . import numerals
from .waves import Signal

# A section, or the start of the changes where $enddefinitions is missing, or a section's half.
_SECTION = re.compile(
    rb"(?<!\S)(?:(?P<changes>#[0-9]|\$dump)|(?P<keyword>\$\w+)(?P<text>.*?)(?<!\S)\$end(?!\S)|\$\w+)",
    re.DOTALL,
)
_SIGROK_RATE = re.compile(rb"(?:samplerate:|channels at) *([0-9.]+ *[kMG]?)")
_TIMESCALE = re.compile(r"(\d+)(?:\.0*)?([munpf]?s)")
_NOT_BITS = {b"string": b"string 1", b"event": b"event 1"} | dict.fromkeys(
    [b"real", b"realtime", b"shortreal", b"real_parameter"], b"real 64"
)


@dataclass
class VcdHeader:
    """A signal's net is the place of its code in ``codes``. A time step is ``factor`` units."""

    signals: list[Signal] = field(default_factory=list)
    codes: list[bytes] = field(default_factory=list)
    factor: int = 1
    unit: str = ""
    sample_rate: float | None = None
    is_litescope: bool = False
    end: int | None = None  # where the changes begin, if the text reached so far
    _nets: dict[bytes, int] = field(default_factory=dict)
    _types: dict[bytes, bytes] = field(default_factory=dict)

    @classmethod
    def read(cls, text: bytes, name: str) -> "VcdHeader":
        header = cls()
        scopes: list[str] = []
        for section in _SECTION.finditer(text):
            keyword = section["keyword"]
            if section["changes"]:
                header.end = section.start()
            elif keyword == b"$enddefinitions":
                header.end = section.end()
            if not keyword or header.end is not None:
                break
            words = section["text"].split()
            if keyword == b"$timescale":
                if scale := _TIMESCALE.fullmatch(b"".join(words).decode("latin-1")):
                    header.factor, header.unit = int(scale[1]), scale[2]
            elif keyword == b"$scope":
                scopes.append(b"".join(words[-1:]).decode(errors="replace"))
                header.is_litescope |= words == [b"dumped_signals"]
            elif keyword in (b"$upscope", b"$unscope"):
                del scopes[-1:]
            elif keyword == b"$var" and len(words) > 3:
                header._declare(scopes, words, name)
        if rate := _SIGROK_RATE.search(text, 0, header.end or 0):
            header.sample_rate = numerals.hertz(rate[1].decode())
        return header

    def _declare(self, scopes: list[str], words: list[bytes], file_name: str) -> None:
        kind, size, code, *name = words
        leaf = b"".join(name).decode(errors="replace").lstrip("\\").replace("$", "_")
        if not size.isdigit():
            raise DbacError(f"{file_name} gives {leaf[:40]} a width that is no number")
        if code not in self._nets:
            self._nets[code] = len(self.codes)
            self.codes.append(code)
        if kind in _NOT_BITS or not int(size):
            self._types[code] = _NOT_BITS.get(kind, b"wire 1")
            return
        self._types[code] = b"wire " + size
        self.is_litescope |= leaf == "scope_clk"
        full_name = ".".join(filter(None, [*scopes, leaf]))
        self.signals.append(Signal.declared(full_name, int(size), self._nets[code]))

    def plain(self) -> bytes:
        """The same declarations as any library takes them. Net 7 is called v7."""
        lines = [
            b"$var %b %b v%d $end\n" % (self._types[code], code, net)
            for net, code in enumerate(self.codes)
        ]
        return b"".join([*lines, b"$enddefinitions $end\n"])
