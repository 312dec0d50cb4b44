"""``CodeGenerator``: a core, a codeword counter and a stream port.

    beat t = column (t mod columns) of codeword (t div columns)

The latency is the core's and one more, which the counter takes to step. For 4x4:3x3@csr it is 7:

    clock                  0  1  2  3  4  5  6  7  8  9 10 11
    stream.ready (in)      1  1  1  1  1  1  1  1  1  1  1  1
    timer.count            0  1  2  3  0  1  2  3  0  1  2  3
    core.start             0  1  0  0  0  1  0  0  0  1  0  0
    core.codeword          0  0  0  0  0  1  1  1  1  2  2  2
    stream.valid           0  0  0  0  0  0  0  1  1  1  1  1
    stream.payload.data    .  .  .  .  .  .  .  8  8  8  7  8
    stream.payload.last    .  .  .  .  .  .  .  0  0  0  1  0
"""

from amaranth import Cat, EnableInserter, Module, ResetInserter, Signal

from dbac_model import Code

from ..cores.core import Core
from ..parts.counter import SlowCounter, Timer
from ..parts.logic import delayed_flag
from .generator import Generator
from .stalls import is_free, or_reset


class CodeGenerator(Generator):
    """Codeword 0, 1, 2 ... of a code and round again, a column a beat.

    Args:
        code: The code.
        engine: The core that sends one of its codewords.
        seek: Add the seek port, which takes a codeword's number.

    The ports are those of ``Generator``. ``last`` marks a codeword's last column.
    """

    design: Code

    def __init__(self, code: Code, engine: Core, *, seek: bool = False) -> None:
        seek_bits = len(engine.codeword) if seek else None
        super().__init__(code, engine.rows, engine.latency + 1, seek_bits)
        self.core = engine
        self.probes = engine.probes
        self.timer = Timer(engine.columns)
        # One bit for each stage of the core: it holds a column, and that column ends a codeword.
        self.filled = Signal(self.latency)
        self.ending = Signal(self.latency)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        engine = self.core
        timer = self.timer
        out = self.stream
        restart, target = self._seek_request()

        advance = Signal()
        m.d.comb += advance.eq(or_reset(is_free(out) | restart))

        # A seek resets only this part. The core's stale columns drain away, marked as not filled.
        control = Module()
        control.submodules.timer = timer
        control.d.sync += [
            self.filled.eq(Cat(1, self.filled)),
            self.ending.eq(Cat(timer.last, self.ending)),
        ]
        starting = delayed_flag(control, timer.first, 1, "start")
        m.submodules.control = ResetInserter(restart)(EnableInserter(advance)(control))

        counter = SlowCounter(len(engine.codeword), engine.columns)
        m.submodules.codeword = EnableInserter(advance)(counter)
        m.d.comb += [
            counter.step.eq(timer.last),
            counter.load.eq(restart),
            counter.value.eq(target),
        ]

        m.submodules.core = EnableInserter(advance)(engine)
        m.d.comb += [
            engine.start.eq(starting),
            engine.codeword.eq(counter.count),
            out.payload.data.eq(engine.column),
            out.payload.last.eq(self.ending[-1]),
            out.valid.eq(self.filled[-1]),
        ]
        return m
