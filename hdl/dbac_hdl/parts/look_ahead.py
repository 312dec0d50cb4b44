"""How a counter of any width gets by with two LUTs between registers.

The count is cut into segments. One counts on when all below it are full. That is a wide AND, but
the upper segments change seldom, so it can take its time in a tree of registers::

    count        | segment 3 | segment 2 | segment 1 | segment 0 |
                                   |           |           |
    a clock later                full 2      full 1        |
                                   |           |           |
    and one more for each    all_below: 2 and 1, 1         about to wrap
    level of the tree              |           |           |
                                   +--- AND ---+--- AND ---+
                                         |           |
    carries                         to segment 3  to segment 2

``Counter`` and ``SlowCounter`` differ in what gives the tree that time.
"""

import operator
from typing import TypeVar

from amaranth import Cat, Value

from dbac_model.ints import mask, tree

RADIX = 4  # flags that one LUT combines

Flags = TypeVar("Flags", int, Value)


def counted_on(count: Value, step: Value) -> Value:
    """count + step in gates. On an iCE40 a clock enable that must let a reset in is slower."""
    return count ^ Cat(step & count[:bit].all() for bit in range(len(count)))


def all_below(flags: Flags, width: int, reach: int, radix: int = RADIX) -> Flags:
    """One level of the tree: each flag, AND those ``reach``, twice that ... places below it.

    If each flag spoke for ``reach`` places, it then speaks for ``radix`` times as many.

    >>> f"{all_below(0b11111011, 8, reach=1):08b}"
    '11000011'
    >>> f"{all_below(0b11000011, 8, reach=4):08b}"
    '00000011'
    """
    terms = []
    for places in range(0, width, reach)[:radix]:
        if isinstance(flags, int):
            terms.append(((flags << places) | mask(places)) & mask(width))
        else:
            terms.append(flags.shift_left(places)[:width] | mask(places))
    return tree(operator.and_, terms)


def segments(word: Value, size: int) -> list[Value]:
    """The word in runs of so many bits, from the lowest. The last may be short."""
    return [word[low : min(low + size, len(word))] for low in range(0, len(word), size)]
