"""Which properties of a generator go to temporal induction, and those of its handshake."""

import operator
from collections.abc import Callable, Iterator
from typing import TypeVar

from amaranth import Cat, Module, Signal, Value

from dbac_hdl import Generator
from dbac_hdl.cores.direct.register_code import RegisterCore
from dbac_hdl.streams.code_generator import CodeGenerator
from dbac_hdl.streams.register1d import BitGenerator
from dbac_model.interface import StreamFormat
from dbac_model.ints import tree

from .harness import Property, always, harness, next_clock, past, transfers
from .registers import closes, feedback_1d, feedback_2d, nonsingular_1d, nonsingular_2d

Part = TypeVar("Part")

# A wide timer works out its carries over the steps before, so induction must look back so far.
_TIMER_DEPTH = 24


def properties(make: Callable[[], object]) -> Iterator[Property]:
    """Every property that applies to the generators that ``make`` returns.

    A component can stand in one harness only, so each gets new ones.
    """

    def new(kind: type[Part]) -> Part:
        hardware = make()
        assert isinstance(hardware, kind)
        return hardware

    def new_register() -> RegisterCore:
        core = _register_core(make())
        assert core is not None
        return core

    hardware = new(Generator)
    # With other beats than the usual, ``output`` speaks of the register and of the framing.
    usual = hardware.beats == StreamFormat.of(hardware.beats.design)
    core = _register_core(hardware)
    if isinstance(hardware, BitGenerator) and usual:
        yield feedback_1d(hardware)
        yield nonsingular_1d(new(BitGenerator), new(BitGenerator))
    elif core is not None and core.code.register is not None:
        yield feedback_2d(core)
        yield nonsingular_2d(new_register(), new_register())
        yield closes(new_register())
    yield _holds(new(Generator))
    # Other generators of codewords leave their framing to ``output`` as well.
    if usual and isinstance(hardware, CodeGenerator):
        yield _framed(new(CodeGenerator))
    elif usual and hardware.beats.per_codeword is None:
        yield _unframed(new(Generator))


def _register_core(hardware: object) -> RegisterCore | None:
    """The 2D register that a generator's chain of cores starts from, if it does."""
    core = getattr(hardware, "core", None)
    while core is not None and not isinstance(core, RegisterCore):
        core = getattr(core, "parent", None)
    return core


def _holds(hardware: Generator) -> Property:
    m = harness(hardware)
    stream = hardware.stream
    payload = Value.cast(stream.payload)
    next_clock(m, stream.valid & ~stream.ready, stream.valid & (payload == past(m, payload)))
    return Property("holds", "the stream holds still under stall", m, [stream.ready])


def _without_gaps(hardware: Generator) -> Module:
    m = harness(hardware)
    next_clock(m, hardware.stream.valid, hardware.stream.valid)
    return m


def _unframed(hardware: Generator) -> Property:
    m = _without_gaps(hardware)
    always(m, ~hardware.stream.payload.last)
    claim = "the stream has no gaps, and last stays 0"
    # Not from any state: a pipeline that holds a bubble would show a gap, but none is reachable.
    depth = 2 * hardware.latency + 4
    return Property("framed", claim, m, [hardware.stream.ready], any_state=False, depth=depth)


def _framed(hardware: CodeGenerator) -> Property:
    m = _without_gaps(hardware)
    stream, width = hardware.stream, hardware.design.columns
    column = Signal(range(width))
    m.d.sync += column.eq(column + transfers(hardware))
    with m.If(stream.valid):
        always(m, stream.payload.last == (column == width - 1))

    # What the pipeline holds, said in full so that one step of induction is enough.
    timer, filled = hardware.timer, hardware.filled
    columns_begun = tree(operator.add, [column, *filled])
    would_end = Cat(timer.count == stage % width for stage in range(len(filled)))
    always(m, (filled & (filled + 1)) == 0)  # it fills from the first stage on
    always(m, stream.valid | (column == 0))
    always(m, timer.count == (columns_begun & (width - 1)))
    always(m, timer.last == (timer.count == width - 1))
    always(m, hardware.ending == (filled & would_end))

    claim = f"the stream has no gaps, and last ends a codeword after exactly {width} columns"
    return Property("framed", claim, m, [stream.ready], any_state=False, depth=_TIMER_DEPTH)
