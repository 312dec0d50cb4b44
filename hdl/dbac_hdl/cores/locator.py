"""``LocatorCore``: the steps of a code's ``locate``, each a pipeline of its own.

    window -> differences -> step_1 -> step_2 -> ... -> place
                   |                     ^
                   +-- a top row for each lift

The latency is the sum of the steps'. A value that skips steps, as a top row does, waits in
registers. 4x4:3x3@csr has only ``step_1``, which takes 3 clocks:

    clock              0   1   2   3   4
    window (in)       88 1A4   .   .   .
    place.codeword     .   .   .   7   2
    place.row          .   .   .   0   3
    place.column       .   .   .   0   1
"""

from typing import NamedTuple

from amaranth import Elaboratable, Module, Signal, Value

from dbac_model import Code
from dbac_model.interface import locator_steps, place_bits

from ..parts.logic import delayed
from ..parts.pipeline import DEPTH, Pipeline
from ..parts.title import Title


class _Result(NamedTuple):
    """An output of some step, and how many clocks after its window it is there."""

    value: Value
    clock: int


class LocatorCore(Elaboratable):
    """Takes a window on every clock, and gives its place. It has no handshake and no reset.

    Args:
        code: The code.
        depth: The LUTs between two registers.

    Ports:
        window (in): Cell (i, j) is bit ``j * n + i``.
        place (out): ``codeword``, ``row`` and ``column`` by name, ``latency`` clocks later.
    """

    def __init__(self, code: Code, depth: int = DEPTH) -> None:
        self.steps = {
            name: Pipeline(network, depth, _title(name)) for name, network in locator_steps(code)
        }
        self.latency = sum(step.latency for step in self.steps.values())
        self.window = Signal(code.shape.n * code.shape.m)
        self.place = {name: Signal(bits, name=name) for name, bits in place_bits(code).items()}

    def elaborate(self, platform: object) -> Module:
        m = Module()
        clock = 0
        latest = {"window": _Result(self.window, clock)}
        for step_name, step in self.steps.items():
            m.submodules[step_name] = step
            inputs = {}
            for name in step.inputs:
                result = latest[name]
                inputs[name] = delayed(m, result.value, clock - result.clock, name)
            outputs = step.feed(m, **inputs)
            clock += step.latency
            for name, value in outputs.items():
                latest[name] = _Result(value, clock)

        for name, signal in self.place.items():
            m.d.comb += signal.eq(latest[name].value)
        return m


def _title(step: str) -> Title:
    if step == "differences":
        return Title(step, "Undoes the sums of each lift, down to a window of the first step.")
    name = step.replace("_", "") + "_locate"
    if step == "step_1":
        return Title(name, "Locates a window of the recipe's first step.")
    words = "Undoes a lift: adds what the window's top row tells to its place in the step before."
    return Title(name, words)
