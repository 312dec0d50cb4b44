"""The generators of 1D registers.

    beat t = output bits t * width to t * width + width - 1, the oldest in bit 0

A beat comes from the cells through logic alone, and the latency is the one clock that ``valid``
takes to rise. Here ccr:4 runs from 0, stalls once, and is then sent to the state 5:

    clock                  0  1  2  3  4  5  6  7  8
    stream.ready (in)      1  1  1  0  1  1  1  1  1
    seek.valid (in)        0  0  0  0  0  1  0  0  0
    seek.payload (in)      .  .  .  .  .  5  .  .  .
    cells                  0  0  8  C  C  E  5  5  2
    stream.valid           0  1  1  1  1  1  0  1  1
    stream.payload.data    .  0  0  0  0  0  .  1  0

An iCE40's flip-flops power up at 0. Synthesis stores a cell that starts at 1 inverted, and spends a
LUT to turn it back. Where that would be dear, the cells have no reset and no power-up value. They
*load* their start on the idle clock, by the flip-flops' own set and clear.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value

from dbac_model import GaloisRegister, Register, Register1D
from dbac_model.ints import mask, pack

from ..parts.logic import unaliased, uninitialised, wire
from ..parts.steps import check_steps, fed_bits
from .generator import Generator

_NAMED_CELLS = 64  # a longer register shows in a waveform as one vector
_LOADING_LUTS = 2  # what it may cost to load the start


class BitGenerator(Generator):
    """What the generators of 1D registers share. A subclass gives ``steps``.

    Args:
        register: The register.
        start: The value of ``cells`` at the first beat. They have x1, the output, in bit 0.
        seek: Add the seek port, which takes a state.
        width: The steps that it takes in a clock, and so the data bits of a beat.

    The ports are those of ``Generator``, and ``last`` is 0. The latency is 1.
    """

    design: Register1D

    def __init__(self, register: Register1D, start: int, *, seek: bool, width: int) -> None:
        seek_bits = register.order if seek else None
        super().__init__(register, width, latency=1, seek_bits=seek_bits)
        # The flip-flops hold the bits as they are sent, so that no inverter stands before the port.
        self._flipped = mask(register.order) if register.invert else 0
        held_start = start ^ self._flipped
        name = "inverted_cells" if register.invert else "cells"
        self._loads_start = _inverters(held_start, register.order, width) > _LOADING_LUTS
        if self._loads_start:
            self._held = uninitialised(register.order, name, simulated=held_start)
        else:
            self._held = Signal(register.order, name=name, init=held_start)
        self.cells = Signal(register.order, name="cells") if register.invert else self._held
        self.feedback = Signal()

        if register.order <= _NAMED_CELLS:
            self.probes = {f"x{i + 1}": cell for i, cell in enumerate(self.cells)}
        else:
            self.probes = {"cells": self.cells}
        self.probes["feedback"] = self.feedback

    def steps(self, m: Module) -> tuple[Value, Value]:
        """This clock's output bits, and the cells after them. It also drives ``feedback``."""
        raise NotImplementedError

    def sought(self) -> Value:
        """The cells that a seek loads."""
        _, state = self._seek_request()
        return state

    def elaborate(self, platform: object) -> Module:
        m = Module()
        out = self.stream

        output, following = self.steps(m)
        if self.design.invert:
            m.d.comb += self.cells.eq(~self._held)
            output = output ^ mask(self.width)
        m.d.comb += out.payload.data.eq(output)

        m.d.sync += out.valid.eq(1)
        with m.If(out.valid & out.ready):
            m.d.sync += self._held.eq(following ^ self._flipped)
        if self.seekable:
            with m.If(self.seek.valid):
                m.d.sync += [self._held.eq(self.sought() ^ self._flipped), out.valid.eq(0)]
        if self._loads_start:
            with m.If(self._starting(m)):
                m.d.sync += self._held.eq(self._held.init)
        return m

    def _starting(self, m: Module) -> Value:
        """Whether this is the idle clock after a reset, and no seek overrules the start."""
        idle: Value = ~self.stream.valid
        if not self.seekable:
            return idle
        has_sought = Signal()
        m.d.sync += has_sought.eq(has_sought | self.seek.valid)
        return idle & ~has_sought & ~self.seek.valid


def _inverters(start: int, order: int, width: int) -> int:
    """The LUTs that an iCE40 would spend on flip-flops that power up with this start.

    There is one for each data bit that comes straight from a cell and starts at 1, and one for each
    cell that is shifted in from a cell that starts otherwise.

    >>> [_inverters(0b1111111, 7, width) for width in (1, 4, 64)]
    [1, 4, 7]
    >>> _inverters(0b0101010, 7, 1)
    6
    """
    sent = min(width, order)
    unlike = start ^ (start >> sent)
    return (start & mask(sent)).bit_count() + (unlike & mask(order - sent)).bit_count()


class RegisterGenerator(BitGenerator):
    """A Fibonacci register with any feedback. ``seek`` loads a state with x1 in bit 0."""

    def __init__(self, register: Register, *, seek: bool = False, width: int = 1) -> None:
        check_steps(width, len(register.feedback.cells))
        super().__init__(register, pack(register.state), seek=seek, width=width)
        self.function = register.feedback

    def steps(self, m: Module) -> tuple[Value, Value]:
        fed = fed_bits(m, self.function, self.cells, self.width)
        m.d.comb += self.feedback.eq(unaliased(fed[0]))
        # The cells and the new bits are one stretch of the sequence, whose oldest bits leave.
        sequence = Cat(self.cells, self.feedback, *fed[1:])
        return sequence[: self.width], sequence[self.width :]


class GaloisGenerator(BitGenerator):
    """A Galois register. ``seek`` loads its value, which a waveform shows as ``state``.

    ``cells`` always move towards bit 0. For a register that shifts left they are its value with the
    bits in the other order.
    """

    design: GaloisRegister

    def __init__(self, register: GaloisRegister, *, seek: bool = False, width: int = 1) -> None:
        check_steps(width, register.order)
        # The model lists a state from the top bit of its value down.
        from_output = register.state if register.shifts_left else register.state[::-1]
        super().__init__(register, pack(from_output), seek=seek, width=width)
        self.taps = register.taps
        # A slice, since a probe that is the signal itself would rename it in the Verilog.
        self.probes["state"] = self._mirrored_if_left(self.cells[:])

    def sought(self) -> Value:
        return self._mirrored_if_left(self.seek.payload)

    def _mirrored_if_left(self, bits: Value) -> Value:
        return bits[::-1] if self.design.shifts_left else bits

    def steps(self, m: Module) -> tuple[Value, Value]:
        order = self.design.order
        # An XNOR is an XOR and an inversion. The top cell takes the feedback with no gate.
        inverted = self.taps & mask(order - 1) if self.design.xnor else 0
        m.d.comb += self.feedback.eq(unaliased(self.cells[0]))

        outputs = []
        cells: Value = self.cells
        feedback: Value = self.feedback
        for number in range(self.width):
            m.submodules[f"step{number}"] = step = Module()
            outputs.append(cells[0])
            stepped = cells[1:] ^ Mux(feedback, self.taps, 0) ^ Const(inverted, order)
            cells = wire(step, stepped, "state", order)
            feedback = cells[0]
        return Cat(outputs), cells
