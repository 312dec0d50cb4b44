"""``PseudorandomGenerator``: a linear 2D register that sends a column a clock.

    element = corner of the codeword * gamma^column
    row i of the column = the cell of element * beta^i, which is an XOR of the element's bits

    latency = entry_latency + 1 + cell_latency, and with a seek port that of ``Corners`` too

The code 3x5:2x2 has one codeword, so its corner is a constant, and the latency is 2:

    clock                  0  1  2  3  4  5  6  7
    stream.ready (in)      1  1  1  1  1  1  1  1
    within                 0  1  1  1  1  0  1  1
    element                .  6  C  7  E  3  6  C
    stream.valid           0  0  1  1  1  1  1  1
    stream.payload.data    .  .  6  5  0  5  6  6
    stream.payload.last    .  .  0  0  0  0  1  0
"""

from amaranth import EnableInserter, Module, ResetInserter

from dbac_model.interface import PseudorandomCode, check_columns

from ...parts.counter import Counter
from ...parts.logic import delayed, delayed_flag
from ..generator import Generator
from ..stalls import is_free, or_reset
from .corners import Corners
from .register import FieldRegister


class PseudorandomGenerator(Generator):
    """Codeword 0, 1, 2 ... and round again, a column a beat.

    Args:
        code: The code.
        seek: Add the seek port, which takes a codeword's number.

    The ports are those of ``Generator``. ``last`` marks a codeword's last column.
    """

    design: PseudorandomCode

    def __init__(self, code: PseudorandomCode, *, seek: bool = False) -> None:
        check_columns(code)
        self.corners = Corners(code, range(code.size), code.columns, seek=seek)
        self.register = FieldRegister(code, (code.rows, 1), self.corners)
        # The clocks from the column counter to the port.
        self._depth = self.register.entry_latency + 1 + self.register.cell_latency
        seek_bits = len(self.corners.target) if seek else None
        super().__init__(code, code.rows, self.corners.latency + self._depth, seek_bits)
        self.probes = {"element": self.register.element}

    def elaborate(self, platform: object) -> Module:
        corners = self.corners
        register = self.register
        out = self.stream
        restart, target = self._seek_request()

        # A seek resets only this part, which then waits until the new corner is ready.
        control = Module()
        control.submodules.column = column = Counter(self.design.columns)
        control.d.comb += [
            column.step.eq(corners.ready),
            corners.step.eq(column.last & corners.ready),
        ]
        past_first_column = delayed_flag(control, corners.ready & ~column.last, 1, "within")
        filled = delayed_flag(control, corners.ready, self._depth, "filled")
        control.d.comb += out.valid.eq(filled)

        inner = Module()
        inner.submodules.control = ResetInserter(restart)(control)
        inner.submodules.corners = corners
        inner.d.comb += [
            corners.load.eq(restart),
            corners.target.eq(target),
        ]
        entering = delayed(inner, ~past_first_column, register.entry_latency, "entering")
        register.run(inner, load=entering, value=register.entry(inner))
        inner.d.comb += [
            out.payload.data.eq(register.cells(inner)),
            out.payload.last.eq(delayed(inner, column.last, self._depth, "ending")),
        ]

        m = Module()
        advance = or_reset(is_free(out) | restart)
        m.submodules.pipeline = EnableInserter(advance)(inner)
        return m
