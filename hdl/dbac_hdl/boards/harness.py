"""The least that a component needs around it to be placed and timed on its own.

    noise register --> the component --> XOR of each four, register --> ... --> one pin

So each path through a port is timed, and nothing of the component can be optimised away.
"""

from amaranth import (
    Cat,
    ClockDomain,
    ClockSignal,
    DomainRenamer,
    Elaboratable,
    Module,
    ResetSignal,
    Signal,
    Value,
)
from amaranth.build import Platform
from amaranth.lib import wiring

from ..parts.logic import registered
from .pins import clock_pin, has_led, has_resource, led_pin, output_pin
from .platforms import clock_name

_LUT_INPUTS = 4


class Harness(Elaboratable):
    """Drives every input from a register, and folds the outputs into LED 0 through registers.

    It makes its own clock domain, since the platform's has a power-on timer that limits the rate.
    """

    def __init__(self, component: wiring.Component) -> None:
        self.component = component

    def elaborate(self, platform: Platform) -> Elaboratable:
        m = Module()
        m.domains.sync = ClockDomain("sync")
        clock_is_a_pin = has_resource(platform, clock_name(platform))
        clock = clock_pin(m, platform) if clock_is_a_pin else ClockSignal("board")
        m.d.comb += ClockSignal().eq(clock)
        m.submodules.core = self.component

        inputs: list[Value] = [ResetSignal()]
        outputs: list[Value] = []
        for _, member, port in self.component.signature.flatten(self.component):
            value = Value.cast(port)
            if member.flow == wiring.Out:
                outputs.append(value)
            elif isinstance(value, Signal):  # a stream that is always ready has a constant here
                inputs.append(value)

        noise = Signal(len(Cat(inputs)) + 2, reset_less=True)
        m.d.sync += noise.eq(Cat(~(noise[-1] ^ noise[0]), noise))
        m.d.comb += Cat(inputs).eq(noise[2:])

        folded = _folded(m, Cat(outputs))
        if has_led(platform):
            m.d.comb += led_pin(m, platform).eq(folded)
        else:
            m.d.comb += output_pin(m, platform, "uart", part="tx").eq(folded)

        if clock_is_a_pin:
            return m
        # An oscillator on the chip is to be had only as the platform's own sync domain.
        renamed: Elaboratable = DomainRenamer({"sync": "measured", "board": "sync"})(m)
        return renamed


def _folded(m: Module, bits: Value) -> Value:
    """The XOR of all bits, with a register after each LUT."""
    while True:
        starts = range(0, len(bits), _LUT_INPUTS)
        parities = [bits[start : start + _LUT_INPUTS].xor() for start in starts]
        bits = registered(m, Cat(parities), "folded")
        if len(bits) == 1:
            return bits
