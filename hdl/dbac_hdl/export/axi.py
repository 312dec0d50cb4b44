"""A component's streams as the flat AXI4-Stream ports of an exported module."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from amaranth import Cat, ClockDomain, Elaboratable, Module, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In

_STREAMS = {"stream": "m_axis", "columns": "s_axis"}
_QUESTIONS = "window", "position", "cell"
_MARKS = {"last": "last", "first": "user"}


class Port(NamedTuple):
    """``width`` is that of ``value``, or more if the port is padded."""

    name: str
    value: Any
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


def flat_ports(component: Any, style: PortStyle = PLAIN) -> list[Port]:
    """``stream`` becomes ``m_axis_t*``, and an input stream ``columns`` becomes ``s_axis_t*``.

    Their data is padded to whole bytes. Other members keep their paths, as in ``seek_valid``.
    """
    members = component.signature.members
    streams = {
        x: "s_axis" if members[x].flow == In else "m_axis" for x in _QUESTIONS if x in members
    }
    streams = _STREAMS | (streams if style.axis else {})
    return [
        Port(
            name, value, member.flow == In, len(value) + (-len(value) % 8) * name.endswith("_tdata")
        )
        for path, member, whole in component.signature.flatten(component)
        for name, value in _fields(path, whole, streams.get(path[0]))
        if len(value) and name != "seek_ready"
    ]


def _fields(path: tuple[Any, ...], value: Any, axis: str | None) -> Iterator[tuple[str, Any]]:
    prefix = f"{axis}_t" if axis else f"{path[0]}_"
    fields = {x: value[x] for x, _ in value.shape()} if isinstance(value, data.View) else {}
    if axis and path[0] in _QUESTIONS and path[1] == "payload":
        marks = {_MARKS[name]: fields.pop(name) for name in _MARKS if name in fields}
        fields = {"data": Cat(fields.values()) if fields else value, **marks}
    if path[0] == "status" and path[1:]:
        yield path[1], value
    elif fields:
        yield from ((f"{prefix}{name}", field) for name, field in fields.items())
    else:
        yield (prefix + "_".join(map(str, path[1:])) if path[1:] else path[0]), value


class AxiPorts(Elaboratable):
    """A component behind its ``flat_ports``, a clock and a reset."""

    def __init__(self, component: Any, style: PortStyle = PLAIN) -> None:
        self.component = component
        domain: Any = ClockDomain("sync")
        self.domain, self.ports = domain, [domain.clk, domain.rst]
        self._wiring: list[Any] = []
        if style.aresetn:
            self.ports = [Signal(name=style.clock), Signal(name=style.reset)]
            self._wiring += [domain.clk.eq(self.ports[0]), domain.rst.eq(~self.ports[1])]
        for name, value, is_input, width in flat_ports(component, style):
            self.ports.append(port := Signal(width, name=name))
            if style.aresetn and name.endswith("valid") and not is_input:
                value = value & self.ports[1]  # AXI wants it low from the moment that reset begins
            self._wiring.append(value.eq(port) if is_input else port.eq(value))
        probes = getattr(component, "probes", {})
        self.probes = [Signal(len(probe), name=name) for name, probe in probes.items()]
        self._wiring += [x.eq(y) for x, y in zip(self.probes, probes.values(), strict=True)]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.domains.sync = self.domain
        m.submodules.inner = self.component
        m.d.comb += self._wiring
        return m
