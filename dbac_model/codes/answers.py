"""What a family of codes answers when it is asked for its cores, or for its part of ``info``."""

from typing import NamedTuple

_NO_CORE = "its family has no such core"


class OwnCores(NamedTuple):
    """The cores of a family that brings its own, where other codes chain a core for each step.

    Each ``no_`` field says why there is no such core, and is None if there is one. A lookup and a
    locator are the code's own ``_cells`` and ``_locate`` run on wires, so they need formulas with
    no branch, and sides that are powers of two.
    """

    column_logic: str = ""  # what sends the columns, in words for ``dbac info``
    no_columns: str | None = _NO_CORE
    no_raster: str | None = _NO_CORE
    no_lookup: str | None = _NO_CORE
    no_locator: str | None = _NO_CORE


class Details(NamedTuple):
    """What ``dbac info`` adds for one family: fields of its JSON, and lines for a person."""

    facts: dict[str, object]
    lines: list[str]


def amount(count: int) -> str:
    """A count with separators, or as a power of two when that is easier to read.

    >>> amount(65536), amount(1 << 36)
    ('65,536', '2^36')
    """
    if count >= 1 << 24 and count.bit_count() == 1:
        return f"2^{count.bit_length() - 1}"
    return f"{count:,}"
