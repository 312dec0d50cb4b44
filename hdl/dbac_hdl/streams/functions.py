"""The cores that answer a question a clock: which cell is here, and where is this window.

    cell = code.tile(codeword, row, column, 1, 1)
    codeword, row, column = code.locate(window)

Each is the model's own formula as a pipeline, whose depth is the latency. A stalled output stops
the whole pipeline, and the input with it. For the lookup of 262144x262144:6x6 the latency is 2:

    clock                  0  1  2  3  4  5
    position.valid (in)    1  1  0  0  0  0
    position.ready         1  1  0  1  1  1
    cell.valid             0  0  1  1  1  0
    cell.ready (in)        1  1  0  1  1  1
"""

from amaranth import Cat, Module
from amaranth.lib import data, stream
from amaranth.lib.wiring import In, Out

from dbac_model import Code
from dbac_model.interface import code_of, lookup_network, place_bits
from dbac_model.keywords import also_takes

from ..cores.locator import LocatorCore
from ..parts.logic import delayed_flag
from ..parts.pipeline import Pipeline
from ..parts.title import FORMULA
from .stalls import stalling
from .stream_core import StreamCore


class Lookup(StreamCore):
    """Any cell of a code, one a clock.

    Args:
        code: A code, or its design string.

    Ports:
        position (in): A stream of ``codeword``, ``row`` and ``column``. It is ready on every clock
            on which the output is not stalled.
        cell (out): A stream of the bit there, ``latency`` clocks later.

    >>> lookup = Lookup("262144x262144:6x6")
    >>> len(lookup.position.payload.row), len(lookup.cell.payload), lookup.latency
    (18, 1, 2)
    """

    role = "lookup"

    design: Code
    position: stream.Interface
    cell: stream.Interface

    @also_takes("design", for_parameter="code")
    def __init__(self, code: Code | str) -> None:
        self.design = code_of(code, "a lookup")
        self.core = Pipeline(lookup_network(self.design), title=FORMULA)
        self.latency = self.core.latency
        place = data.StructLayout(place_bits(self.design))
        super().__init__(
            {"position": In(stream.Signature(place)), "cell": Out(stream.Signature(1))}
        )

    def elaborate(self, platform: object) -> Module:
        inner = Module()
        inner.submodules.cells = self.core
        place = self.position.payload
        outputs = self.core.feed(inner, codeword=place.codeword, row=place.row, column=place.column)
        filled = delayed_flag(inner, self.position.valid, self.latency, "filled")
        inner.d.comb += [
            self.cell.payload.eq(outputs["cell"]),
            self.cell.valid.eq(filled),
        ]

        m = Module()
        moves = stalling(m, inner, self.cell)
        m.d.comb += self.position.ready.eq(moves)
        return m


class Locator(StreamCore):
    """``locate``, one window a clock.

    Args:
        code: A code, or its design string.

    Ports:
        window (in): A stream with cell (i, j) in bit ``j * n + i``: the window's columns one after
            the other. It is ready on every clock on which the output is not stalled.
        position (out): A stream of ``codeword``, ``row`` and ``column``, ``latency`` clocks later.

    >>> locator = Locator("4x4:3x3@csr")
    >>> len(locator.window.payload), len(locator.position.payload.codeword), locator.latency
    (9, 5, 3)
    """

    role = "locator"

    design: Code
    window: stream.Interface
    position: stream.Interface

    @also_takes("design", for_parameter="code")
    def __init__(self, code: Code | str) -> None:
        self.design = code_of(code, "a locator")
        self.core = LocatorCore(self.design)
        self.latency = self.core.latency
        window = stream.Signature(len(self.core.window))
        place = data.StructLayout(place_bits(self.design))
        super().__init__({"window": In(window), "position": Out(stream.Signature(place))})

    def elaborate(self, platform: object) -> Module:
        inner = Module()
        inner.submodules.steps = self.core
        filled = delayed_flag(inner, self.window.valid, self.latency, "filled")
        inner.d.comb += [
            self.core.window.eq(self.window.payload),
            self.position.payload.eq(Cat(self.core.place.values())),
            self.position.valid.eq(filled),
        ]

        m = Module()
        moves = stalling(m, inner, self.position)
        m.d.comb += self.window.ready.eq(moves)
        return m
