"""Numbers as tools and people write them: 0x1f, 8'h1F, 1Fh, 0b1_1111, or bare digits."""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

BASES = {2: "binary", 8: "octal", 10: "decimal", 16: "hexadecimal"}
CHIPS = "+1 is the bit 1, and -1 the bit 0"

NUMERAL = re.compile(
    r"[-+]?(0x|\d*'s?[bodh])?[0-9a-fxzu][0-9a-fxzu_]*h?"
    r"|[-+]?[0-9]*[.,][0-9]+(e[-+]?\d+)?"
    r"|[-+]?[0-9]+e[-+]\d+|true|false",
    re.IGNORECASE,
)
DATE = re.compile(
    r"(?P<whole>\d{4}-\d\d-\d\d[t ]\d\d:\d\d:\d\d)(?P<fraction>\.\d+)?(?P<zone>z|[-+][\d:]+)?",
    re.IGNORECASE,
)

_MARKED = re.compile(
    r"0x(?P<x>.+)|\d*'s?(?P<base>[bodh])(?P<digits>.+)|(?P<h>.+)h|0b(?P<b>[01xz]{3,})"
)
_RADIXES = {"b": 2, "o": 8, "d": 10, "h": 16}
_DIGITS = {2: "[01xzu]+", 8: "[0-7xzu]+", 10: "[0-9]+|[xzu]+", 16: "[0-9a-fxzu]+"}
_SPREADSHEET = {"true": "1", "false": "0"}
_CHIPS = {"1": 1, "+1": 1, "-1": 0}
_NO_FRACTION = re.compile(r"(?<=[0-9])([.,]0+(e[-+]0+)?|e[-+]0+)$")


def tidy(token: str) -> str:
    """
    >>> tidy(' ="1F_FF" '), tidy("TRUE"), tidy("-1.000e+00")
    ('1fff', '1', '-1')
    """
    token = token.strip().lstrip("=").strip("\"' ").lower().replace("_", "")
    return _SPREADSHEET.get(token) or _NO_FRACTION.sub("", token)


def guess_radix(tokens: Sequence[str], width: int | None, usual: int) -> int:
    """The radix of bare digits, from how they look together and how wide a word is.

    >>> [guess_radix(x.split(), 8, 16) for x in ("10 11", "10 1101", "10 200", "07 12")]
    [16, 2, 10, 16]
    """
    bare = [token for token in tokens if not _MARKED.fullmatch(token)]
    text = "".join(bare)
    longest = max(map(len, bare), default=0)
    fits_hex = width is None or longest <= (width + 3) // 4
    if not text.strip("01xzu"):
        return 2 if longest > 1 and (width is None or not fits_hex) else usual
    has_leading_zero = any(len(token) > 1 and token[0] == "0" for token in bare)
    if re.search("[a-f]", text) or has_leading_zero:
        return 16
    return usual if fits_hex and "-" not in text else 10


def value(token: str, radix: int, width: int) -> int | str:
    """A number, or a string of levels if some are unknown. A ValueError says what is wrong.

    >>> value("8'd31", 16, 8), value("-1", 10, 8), value("1x", 16, 8)
    (31, 255, '0001xxxx')
    """
    digits = token
    if match := _MARKED.fullmatch(token):
        radix = _RADIXES[match["base"] or ("b" if match["b"] else "h")]
        digits = match["x"] or match["digits"] or match["h"] or match["b"]
    if radix == 10 and re.fullmatch("-[0-9]+", digits) and -int(digits) <= (1 << (width - 1)):
        return int(digits) % (1 << width)
    if not re.fullmatch(_DIGITS[radix], digits):
        raise ValueError(f"{token[:24]!r} is no number in base {radix}")
    if re.search("[xzu]", digits):
        bits = radix.bit_length() - 1
        return "".join("x" * bits if x in "xzu" else f"{int(x, radix):0{bits}b}" for x in digits)
    number = int(digits, radix)
    if number >> width:
        room = "1 bit" if width == 1 else f"{width} bits"
        raise ValueError(f"{token[:24]!r} does not fit in {room}")
    return number


def are_chips(tokens: Collection[str]) -> bool:
    return "-1" in tokens and set(tokens) <= set(_CHIPS)


def chip(token: str) -> int:
    if token not in _CHIPS:
        raise ValueError(f"{token[:24]!r} is neither +1 nor -1")
    return _CHIPS[token]


def hertz(text: str) -> float | None:
    """A rate as sigrok writes it, which takes mHz for MHz too.

    >>> hertz("12.5 MHz"), hertz("1000"), hertz("unknown")
    (12500000.0, 1000.0, None)
    """
    match = re.match(r"\s*(\d+(?:\.\d*)?) *([kmg]?)", text.lower())
    if not match:
        return None
    return float(match[1]) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2]] or None


class Date(NamedTuple):
    whole: datetime
    fraction: float  # of a second, which may be finer than a datetime's


def date(text: str) -> Date | None:
    match = DATE.fullmatch(text.strip())
    if not match:
        return None
    try:
        whole = datetime.fromisoformat((match["whole"] + (match["zone"] or "")).upper())
    except ValueError:
        return None
    return Date(whole.replace(tzinfo=whole.tzinfo or UTC), float(match["fraction"] or 0))
