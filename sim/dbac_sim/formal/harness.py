"""``Property``: a claim about an Amaranth component, as a harness of assertions round it."""

from typing import NamedTuple

from amaranth import Assert, Elaboratable, Module, Signal, Value
from amaranth.hdl import ValueLike

from dbac_hdl import Generator
from dbac_hdl.parts.logic import delayed_flag, registered


class Property(NamedTuple):
    """With ``any_state``, the hardware's registers start from every value at once."""

    name: str
    claim: str
    module: Module
    inputs: list[Value]
    any_state: bool = True
    depth: int = 4  # clocks of induction that the proof should need at most


def harness(*parts: Elaboratable) -> Module:
    m = Module()
    for number, part in enumerate(parts):
        m.submodules[f"dut{number}"] = part
    return m


def always(m: Module, claim: ValueLike) -> None:
    """The claim holds on every clock, within the ``with m.If`` that this stands in."""
    m.d.comb += Assert(claim, None)


def next_clock(m: Module, condition: ValueLike, claim: ValueLike) -> None:
    """If the condition holds on one clock, the claim holds on the next."""
    with m.If(delayed_flag(m, Value.cast(condition), 1, "armed")):
        always(m, claim)


def past(m: Module, value: ValueLike) -> Signal:
    """The value on the clock before."""
    return registered(m, Value.cast(value), "past")


def transfers(hardware: Generator) -> Value:
    moves: Value = hardware.stream.valid & hardware.stream.ready
    return moves
