"""Locating in bulk: a code's formula as gates, each of which works on 64 windows at a time."""

from ..ints import Ints, log2
from ..logic.budget import OutOfReach
from ..logic.network import Network
from ..logic.sliced import SlicedNetwork
from .code import Code
from .window import Window

_MOST_GATES = 1 << 16  # a larger network takes seconds to build


def sliced_locator(code: Code) -> SlicedNetwork | None:
    """From a window's cells, row by row, to its place. None if the network is too large."""
    n, m = code.window

    def located(cells: Ints) -> tuple[Ints, Ints, Ints]:
        return code._locate(Window(cells, n, m, down=m, across=1))

    place = {"codeword": log2(code.size), "row": code.shape.k, "column": code.shape.t}
    try:
        return SlicedNetwork(Network.of(located, {"window": n * m}, place, most=_MOST_GATES))
    except OutOfReach:
        return None
