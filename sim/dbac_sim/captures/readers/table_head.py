"""The lines of a CSV table before its values: names, and what each tool says beside them.

Vivado's ILA    Sample in Buffer,Sample in Window,TRIGGER,data[7:0]
                Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX
SignalTap       data[1..0] =, data[1], data[0],  hex
                time unit: ns, data[1..0], data[1], data[0],
sigrok          ; Channels (2/8): D0, D1
                ; Samplerate: 200 kHz
                microseconds,logic,logic
LiteScope       data,scope_clk,
                8,1,
Saleae          Time [s],Channel 0
"""

import csv
import re
from dataclasses import dataclass, field

from . import numerals

TIME = re.compile(
    r"(?i)(?P<word>time(stamp)?|t|samples?|index|cycle|tick)\b(.*?\b(?P<unit>[munpμ]?s)\b)?.*"
)
COMMENT = re.compile(r"\s*(; |;$|#(?![A-Z/0]+[!?A])|//|```|META )")  # but not #N/A or #DIV/0!

_RADIXES = {"hex": 16, "bin": 2, "oct": 8, "uns": 10, "sig": 10, "dec": 10}
_RADIX = re.compile("hex(adecimal)?|bin(ary)?|oct(al)?|(un)?signed|dec(imal)?|ascii")
_UNIT = re.compile(r"(?i)[\[(]?([mnpuμ]?[sv]|volts?|seconds?|bits?|-|)[\])]?")
_SIGROK_TIMES = {
    "samples": "sample",
    "milliseconds": "time [ms]",
    "microseconds": "time [us]",
    "nanoseconds": "time [ns]",
    "picoseconds": "time [ps]",
}
_SIGROK_UNITS = {"logic", "trigger", *_SIGROK_TIMES}
_LONGEST_LINE = 1 << 16
_MOST_LINES = 4096


@dataclass
class TableHead:
    """``skipped`` lines come before the first row of values. The dictionaries go by name."""

    delimiter: str
    names: list[str] = field(default_factory=list)
    radixes: dict[str, int] = field(default_factory=dict)
    widths: dict[str, int] = field(default_factory=dict)
    members: dict[str, list[str]] = field(default_factory=dict)  # a bus's bits, from the top
    channels: list[str] = field(default_factory=list)  # as sigrok lists them
    sample_rate: float | None = None
    skipped: int = 0
    is_certain: bool = False  # something beside the names shows that this is a table


def table_head(text: str, one_column: bool) -> TableHead | None:
    """None unless a line of names is followed by as many values.

    One name over one column may as well be a title, so that is a table only with ``one_column``.
    """
    lines = text.splitlines()[:_MOST_LINES]
    for delimiter in ",;\t":
        head = _read(lines, delimiter)
        if head and (head.is_certain or sum(map(bool, head.names)) > 1):
            return head
    head = _read(lines, ",")
    if one_column and head and {x.strip() for x in lines[head.skipped : -1]} <= {"0", "1"}:
        return head
    return None


def _read(lines: list[str], delimiter: str) -> TableHead | None:
    head = TableHead(delimiter)
    for number, line in enumerate(lines):
        fields = _fields(line, delimiter)
        if _take_sigrok(head, line, fields) or _take_group(head, fields):
            continue
        if not fields or COMMENT.match(line) or _take_radixes(head, fields):
            continue
        if not _are_values(fields, head.names) or TIME.fullmatch(
            fields[0]
        ):  # channels may be numbered
            are_units = len(fields) == len(head.names) and all(map(_UNIT.fullmatch, fields))
            if not are_units:
                head.names = fields
        elif head.widths or not _take_widths(head, fields, lines[number + 1 : number + 4]):
            head.skipped = number
            return head if _fits(head, fields, line) else None
    return None


def _fields(line: str, delimiter: str) -> list[str]:
    if len(line) >= _LONGEST_LINE:
        return []
    row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    fields = [text.strip() for text in row]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _are_values(fields: list[str], names: list[str]) -> bool:
    """Names such as D0 read as hex too, but a row of values has one that starts like a number."""
    found = [numerals.tidy(x) for x in fields if x and x[0] != "#"]
    numbers = [x for x in found if numerals.NUMERAL.fullmatch(x) or numerals.DATE.fullmatch(x)]
    is_under_times = len(names) == len(fields) and TIME.fullmatch(names[0])
    are_enough = is_under_times or 2 * len(numbers) > len(found)
    return bool(are_enough) and any(re.match("[-+.0-9]|x+$", x) for x in numbers)


def _fits(head: TableHead, values: list[str], line: str) -> bool:
    """Whether the names are those of these values, and not a line of hex words themselves."""
    may_be_words = all(map(numerals.NUMERAL.fullmatch, head.names)) and not head.is_certain
    if may_be_words and set(values) - {"0", "1"}:
        return False
    return len(values) <= len(head.names) <= line.count(head.delimiter) + 1


def _take_radixes(head: TableHead, fields: list[str]) -> bool:
    stated = [re.sub(r"(?i)radix\W*", "", text).lower() for text in fields]
    if not head.names or 2 * sum(bool(_RADIX.fullmatch(x)) for x in stated) <= len(fields):
        return False
    for name, word in zip(head.names, stated, strict=False):
        if word[:3] in _RADIXES:
            head.radixes[name] = _RADIXES[word[:3]]
    head.is_certain = True
    return True


def _take_group(head: TableHead, fields: list[str]) -> bool:
    """SignalTap's line for a bus."""
    if len(fields) < 3 or not fields[0].endswith(" ="):
        return False
    name, radix = fields[0].removesuffix(" ="), fields[-1][:3].lower()
    head.members[name] = fields[1:-1]
    head.widths[name] = len(fields) - 2
    if radix in _RADIXES:
        head.radixes[name] = _RADIXES[radix]
    return True


def _take_widths(head: TableHead, fields: list[str], following: list[str]) -> bool:
    """LiteScope's second row, which the lengths of the binary values after it bear out."""
    values = next(filter(None, (_fields(line, head.delimiter) for line in following)), [])
    widths = {}
    for name, width, value in zip(head.names, fields, values, strict=False):
        if re.fullmatch("[01x]+", value) and width == str(len(value)):
            widths[name] = len(value)
        elif numerals.NUMERAL.fullmatch(value):
            return False
    if "scope_clk" not in widths and max(widths.values(), default=1) == 1:
        return False
    head.widths = widths
    head.radixes = dict.fromkeys(widths, 2)
    return True


def _take_sigrok(head: TableHead, line: str, fields: list[str]) -> bool:
    """Its comments, or its row of units, in which each channel is only called logic."""
    channels = re.match(r'"?; Channels \(.*?\): (.*)', line)
    rate = re.match(r'(?i)"?(?:;|META) samplerate: (.*)', line)
    units = [text.lower() for text in fields]
    are_units = "logic" in units and (head.channels or set(units) <= _SIGROK_UNITS)
    if channels:
        head.channels = re.findall(r'[^,;\t" ][^,;\t"]*', channels[1].strip())
        head.names = head.channels
        head.is_certain = True
    elif rate:
        head.sample_rate = numerals.hertz(rate[1])
    elif are_units:
        names = iter(head.channels or [f"D{number}" for number in range(units.count("logic"))])
        head.names = [_SIGROK_TIMES.get(unit) or next(names, unit) for unit in units]
        head.is_certain = True
    return bool(channels or rate or are_units)
