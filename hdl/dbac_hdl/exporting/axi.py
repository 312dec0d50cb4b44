"""A component's members as the flat ports of an exported module, its streams as AXI4-Stream."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from amaranth import Cat, ClockDomain, Const, Elaboratable, Module, Signal, Value
from amaranth.hdl import ValueLike
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In

from ..streams.checker import Checker
from ..streams.stream_core import StreamCore, probes_of

_BEATS = "stream", "columns"  # members that are always AXI4-Stream
_QUESTIONS = "window", "position", "cell"  # and those of a lookup or a locator, on request
_MARKS = {"last": "last", "first": "user"}

MemberPath = tuple[str | int, ...]


class Port(NamedTuple):
    """``width`` is that of ``value``, or more if the port is padded."""

    name: str
    value: Value
    is_input: bool
    width: int


class PortStyle(NamedTuple):
    """``aresetn`` names the clock and an inverted reset as AXI does. ``axis`` makes AXI4-Stream
    ports of the streams of a lookup or a locator too.
    """

    aresetn: bool = False
    axis: bool = False

    @property
    def clock(self) -> str:
        return "aclk" if self.aresetn else "clk"

    @property
    def reset(self) -> str:
        return "aresetn" if self.aresetn else "rst"

    @property
    def connections(self) -> list[tuple[str, str]]:
        """Those two ports, with what a bench gives them from its ``clk`` and ``rst``."""
        return [(self.clock, "clk"), (self.reset, "!rst" if self.aresetn else "rst")]


PLAIN = PortStyle()


def flat_ports(component: wiring.Component, style: PortStyle = PLAIN) -> list[Port]:
    """A port for each signal of a component, and for each field of a structure::

    stream.payload.data    m_axis_tdata, or s_axis_tdata for an input; in whole bytes
    position.payload.row   position_row; with ``axis``, a part of tdata
    seek.valid             seek_valid
    seek.ready             none, since it is constant
    status.idle            idle, for a checker
    """
    ports = []
    for path, member, signal in component.signature.flatten(component):
        axis = _axis_prefix(component, str(path[0]), style)
        if axis:
            named = _axis_fields(path, signal, axis)
        elif isinstance(component, Checker) and path[0] == "status":
            named = _plain_fields(path[1:], signal)
        else:
            named = _plain_fields(path, signal)
        for name, field in named:
            value = Value.cast(field)
            padding = -len(value) % 8 if name == f"{axis}data" else 0
            if len(value) and not isinstance(value, Const):
                ports.append(Port(name, value, member.flow == In, len(value) + padding))
    return ports


def _axis_prefix(component: wiring.Component, name: str, style: PortStyle) -> str | None:
    """How the ports of a member begin, if it is to be an AXI4-Stream."""
    member = component.signature.members[name]
    asked_for = style.axis and isinstance(component, StreamCore) and name in _QUESTIONS
    if not (name in _BEATS or asked_for) or member.is_port or member.dimensions:
        return None
    if set(member.signature.members) != {"payload", "valid", "ready"}:
        return None
    is_input = member.signature.members["valid"].flow == In
    return "s_axis_t" if is_input else "m_axis_t"


def _axis_fields(path: MemberPath, signal: ValueLike, axis: str) -> Iterator[tuple[str, ValueLike]]:
    fields = _fields(signal)
    if path[1] != "payload":
        yield f"{axis}{path[1]}", signal
    elif not fields:
        yield f"{axis}data", signal
    elif "data" in fields:
        for name, field in fields.items():
            yield f"{axis}{name}", field
    else:
        yield f"{axis}data", Cat(field for name, field in fields.items() if name not in _MARKS)
        for name, mark in _MARKS.items():
            if name in fields:
                yield f"{axis}{mark}", fields[name]


def _plain_fields(path: MemberPath, signal: ValueLike) -> Iterator[tuple[str, ValueLike]]:
    fields = _fields(signal)
    if not fields:
        yield "_".join(map(str, path)), signal
        return
    if len(path) > 1 and path[-1] == "payload":
        path = path[:-1]
    for name, field in fields.items():
        yield "_".join(map(str, (*path, name))), field


def _fields(signal: ValueLike) -> dict[str, ValueLike]:
    """The fields of a structure. Anything else has none."""
    if not isinstance(signal, data.View):
        return {}
    layout = data.Layout.cast(signal.shape())
    if not isinstance(layout, data.StructLayout):
        return {}
    return {name: signal[name] for name in layout.members}


class AxiPorts(Elaboratable):
    """A component behind its ``ports``: a clock, a reset, and its ``flat_ports``."""

    def __init__(self, component: wiring.Component, style: PortStyle = PLAIN) -> None:
        self.component = component
        self.style = style
        domain: Any = ClockDomain("sync")  # the stubs lack its signals
        self.domain = domain
        if style.aresetn:
            clocking = [Signal(name=style.clock), Signal(name=style.reset)]
        else:
            clocking = [domain.clk, domain.rst]

        self._inner = flat_ports(component, style)
        self.ports = clocking + [Signal(port.width, name=port.name) for port in self._inner]
        self.probes = [Signal(len(x), name=name) for name, x in probes_of(component).items()]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.domains.sync = self.domain
        m.submodules.inner = self.component
        clock, resetn, *outer = self.ports
        if self.style.aresetn:
            m.d.comb += [self.domain.clk.eq(clock), self.domain.rst.eq(~resetn)]

        for inner, port in zip(self._inner, outer, strict=True):
            if inner.is_input:
                m.d.comb += inner.value.eq(port)
            elif self.style.aresetn and inner.name.endswith("valid") and inner.width == 1:
                # AXI wants it low from the moment that a reset begins.
                m.d.comb += port.eq(inner.value & resetn)
            else:
                m.d.comb += port.eq(inner.value)
        for shown, probe in zip(self.probes, probes_of(self.component).values(), strict=True):
            m.d.comb += shown.eq(probe)
        return m
