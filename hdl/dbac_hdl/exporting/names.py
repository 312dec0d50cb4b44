"""Checks of the words that a user puts into exported Verilog: names, and the timescale."""

import re

from amaranth.lib import wiring

from dbac_model import DbacError

from ..streams.stream_core import StreamCore
from .axi import PortStyle, flat_ports
from .keywords import KEYWORDS

_RULE = "use letters, digits and _, starting with a letter, and no Verilog keyword"
_TIME = r"(10{0,2}) ?([munpf]?)s"
_PREFIXES = "f", "p", "n", "u", "m", ""


def module_name(hardware: wiring.Component, name: str | None, style: PortStyle) -> str:
    """The top module's name, once it and the ports' are known to be sound."""
    if name is None:
        name = _usual_name(hardware)
    if not _is_identifier(name):
        raise DbacError(f"{name[:40]!r} cannot name a module: {_RULE}")
    if name in _port_names(hardware, style):
        raise DbacError(
            f"{name!r} cannot name this module, since it names one of its ports, and Verilator "
            "refuses that; give another --name"
        )
    return name


def _usual_name(hardware: wiring.Component) -> str:
    if isinstance(hardware, StreamCore):
        return f"dbac_{hardware.role}"
    return type(hardware).__name__


def _port_names(hardware: wiring.Component, style: PortStyle) -> set[str]:
    names = {style.clock, style.reset}
    for port in flat_ports(hardware, style):
        if not _is_identifier(port.name):
            raise DbacError(f"{port.name[:40]!r} cannot name a port: {_RULE}")
        if port.name in names:
            raise DbacError(f"two ports would be named {port.name}; rename a member")
        names.add(port.name)
    return names


def _is_identifier(name: str) -> bool:
    return bool(re.fullmatch("[A-Za-z_][A-Za-z0-9_]{0,199}", name)) and name not in KEYWORDS


def timescale_directive(timescale: str | None) -> str:
    """The line for a timescale, or nothing."""
    if timescale is None:
        return ""
    match = re.fullmatch(f"{_TIME} ?/ ?{_TIME}", timescale)
    if not match:
        raise DbacError(
            f"a timescale is a unit and a precision such as 1ns/1ps, not {timescale[:40]!r}"
        )
    if _femtoseconds(match[3], match[4]) > _femtoseconds(match[1], match[2]):
        raise DbacError(f"in the timescale {timescale}, the precision is coarser than the unit")
    return f"`timescale {timescale}\n"


def _femtoseconds(amount: str, prefix: str) -> int:
    return int(amount + "000" * _PREFIXES.index(prefix))
