"""Generators: components that send a design's output on a stream with back-pressure."""

from typing import Any

from amaranth import Cat, EnableInserter, Module, ResetInserter, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from dbac_model import Code, DbacError, Register, design
from dbac_model.ints import pack

from .beats import Beats
from .compose import core
from .core import Core
from .counter import SlowCounter, Timer


def column_stream(width: int) -> stream.Signature:
    """A stream whose payload has ``data``, with row i in bit i, and ``last``."""
    return stream.Signature(data.StructLayout({"data": width, "last": 1}))


class Generator(wiring.Component):
    """What every generator has.

    ``stream`` (out) carries one beat a clock while it is ready. It is valid from ``latency``
    clocks after reset, has no gaps from then on, and holds still while it is not ready.

    ``seek`` (in, optional) is a stream that is always ready. A transfer drops whatever is under
    way; ``latency`` clocks later the output goes on from the place in its payload.

    ``width`` is the number of data bits, and ``probes`` names inner signals worth watching.
    """

    role = "generator"

    stream: Any
    seek: Any

    def __init__(self, source: Any, width: int, latency: int, seek_bits: int | None) -> None:
        self.design, self.width, self.latency = source, width, latency
        self.beats = Beats(source, width)
        self.seekable = seek_bits is not None
        self.probes: dict[str, Value] = {}
        members = {"stream": Out(column_stream(width))}
        if seek_bits is not None:
            members["seek"] = In(stream.Signature(seek_bits, always_ready=True))
        super().__init__(members)


class RegisterGenerator(Generator):
    """A 1D register. The data is x1, ``last`` is 0, and ``seek`` loads a state, x1 in bit 0."""

    def __init__(self, register: Register, *, seek: bool = False) -> None:
        super().__init__(register, 1, 1, register.order if seek else None)
        self.function = register.feedback
        self.cells = Signal(register.order, init=pack(register.state))
        self.feedback = Signal()
        self.probes = {f"x{i + 1}": cell for i, cell in enumerate(self.cells)}
        self.probes["feedback"] = self.feedback

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.feedback.eq(self.function(list(self.cells)))
        m.d.comb += self.stream.payload.data.eq(self.cells[0])
        m.d.sync += self.stream.valid.eq(1)
        with m.If(self.stream.valid & self.stream.ready):
            m.d.sync += self.cells.eq(Cat(self.cells[1:], self.feedback))
        if self.seekable:
            with m.If(self.seek.valid):
                m.d.sync += [self.cells.eq(self.seek.payload), self.stream.valid.eq(0)]
        return m


class CodeGenerator(Generator):
    """Codeword 0, 1, 2 ... of a code and round again. ``seek`` takes a codeword's number."""

    def __init__(self, code: Code, engine: Core, *, seek: bool = False) -> None:
        super().__init__(code, engine.rows, engine.latency, len(engine.codeword) if seek else None)
        self.core = engine
        self.probes = engine.probes
        self.timer = Timer(engine.columns)
        # One bit for each stage of the core: it holds a column, and that column ends a codeword.
        self.filled = Signal(self.latency)
        self.ending = Signal(self.latency)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        engine, out = self.core, self.stream
        timer, counter = self.timer, SlowCounter(len(engine.codeword), engine.columns)
        advance = Signal()
        restart = self.seek.valid if self.seekable else Signal()

        control = Module()
        control.submodules.timer = timer
        control.d.sync += self.filled.eq(Cat(1, self.filled))
        control.d.sync += self.ending.eq(Cat(timer.last, self.ending))
        m.submodules.control = ResetInserter(restart)(EnableInserter(advance)(control))
        m.submodules.counter = EnableInserter(advance | restart)(counter)
        m.submodules.core = EnableInserter(advance)(engine)
        m.d.comb += [
            advance.eq(out.ready | ~out.valid),
            counter.step.eq(timer.last),
            counter.load.eq(restart),
            counter.value.eq(self.seek.payload if self.seekable else 0),
            engine.start.eq(timer.first),
            engine.codeword.eq(counter.count),
            out.payload.data.eq(engine.column),
            out.payload.last.eq(self.ending[-1]),
            out.valid.eq(self.filled[-1]),
        ]
        return m


def generator(source: Code | Register | str, *, seek: bool = False) -> Generator:
    """The hardware for a code, a 1D register or a design string. ``seek`` adds the seek port."""
    source = design(source) if isinstance(source, str) else source
    if isinstance(source, Register):
        return RegisterGenerator(source, seek=seek)
    if not isinstance(source, Code):
        raise DbacError(f"a generator needs a code or a register, not {type(source).__name__}")
    return CodeGenerator(source, core(source), seek=seek)
