"""``StreamCore``: what generators, checkers, lookups and locators have in common."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import ClassVar

from amaranth import Value
from amaranth.lib import wiring

from dbac_model.interface import Design, StreamFormat


class StreamCore(wiring.Component):
    """A component that can be exported with its bench, simulated and proved.

    Attributes:
        role: "generator", "checker", "lookup" or "locator".
        design: The code or register that it is for.
        latency: The clocks from an input, or for a generator from a reset, to its output.
        beats: How the design is cut into the beats that it sends or takes, if it does.
        msb_first: Whether the first bit of such a beat is its top bit.
        probes: Inner signals that are worth watching, by name.
    """

    role: ClassVar[str]
    design: Design
    latency: int
    beats: StreamFormat | None = None
    msb_first = False
    probes: Mapping[str, Value] = MappingProxyType({})


def probes_of(component: wiring.Component) -> Mapping[str, Value]:
    """A user's own component has none."""
    return component.probes if isinstance(component, StreamCore) else {}
