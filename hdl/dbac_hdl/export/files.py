"""Export as Verilog-2005 or RTLIL: the same bytes on every run, with no source paths."""

import re
from functools import partial
from pathlib import Path
from typing import Any

from dbac_model import DbacError
from dbac_model.formats.atomic import StrPath, ending_of, is_stream, replacing
from dbac_model.interface import Design

from .. import tools
from ..streams.generator import Generator
from ..streams.generators import generator
from .axi import AxiPorts, PortStyle, flat_ports
from .header import commented, port_table, summary, table
from .keywords import KEYWORDS
from .replay import replaying_bench
from .testbench import self_checking_bench
from .verilog.modules import Modules
from .verilog.nodes import Unsupported


def _name(hardware: Any, name: str | None, style: PortStyle) -> str:
    name = f"dbac_{hardware.role}" if name is None else name
    if not re.fullmatch("[A-Za-z_][A-Za-z0-9_]{0,199}", name) or name in KEYWORDS:
        raise DbacError(
            f"{name[:40]!r} cannot name a module: use letters, digits and _, starting with a "
            "letter, and no Verilog keyword"
        )
    if name in (style.clock, style.reset, *(port.name for port in flat_ports(hardware, style))):
        raise DbacError(
            f"{name!r} cannot name this module, since it names one of its ports, and Verilator "
            "refuses that; give another --name"
        )
    return name


def _timescale(timescale: str | None) -> str:
    if timescale is None:
        return ""
    match = re.fullmatch(r"(10{0,2}) ?([munpf]?)s ?/ ?(10{0,2}) ?([munpf]?)s", timescale)
    if not match:
        raise DbacError(
            f"a timescale is a unit and a precision such as 1ns/1ps, not {timescale[:40]!r}"
        )
    unit, precision = (
        len(match[i]) + 3 * ("f", "p", "n", "u", "m", "").index(match[i + 1]) for i in (1, 3)
    )
    if precision > unit:
        raise DbacError(f"in the timescale {timescale}, the precision is coarser than the unit")
    return f"`timescale {timescale}\n"


def to_rtlil(
    hardware: Any, *, name: str | None = None, aresetn: bool = False, axis: bool = False
) -> str:
    """A component of this package as RTLIL. ``export`` explains the settings."""
    wrapper = AxiPorts(hardware, style := PortStyle(aresetn, axis))
    header = commented([*summary(hardware, style), *port_table(hardware, style)], "#")
    return header + tools.netlist(wrapper, wrapper.ports, _name(hardware, name, style))


def to_verilog(
    hardware: Any,
    *,
    name: str | None = None,
    aresetn: bool = False,
    axis: bool = False,
    timescale: str | None = None,
    probes: bool = False,
) -> str:
    """A component of this package as Verilog-2005. ``export`` explains the settings.

    With ``probes`` the top module also has a wire for each of the component's, for waveforms.
    """
    style = PortStyle(aresetn, axis)
    name = _name(hardware, name, style)
    directive = _timescale(timescale)
    lines = [*summary(hardware, style), *port_table(hardware, style)]
    try:
        modules = Modules(AxiPorts(hardware, style), name)
        text = modules.text(probes=probes)
        lines += table("Steps", ((f"{name}_{x.instance}", x.words) for x in modules.steps))
    except Unsupported:
        text = _by_yosys(to_rtlil(hardware, name=name, aresetn=aresetn, axis=axis))
    return f"{commented(lines, '//')}{directive}\n{text}"


def _by_yosys(rtlil: str) -> str:
    """One flat module, for a user's component with instances, divisions or further clocks."""
    with tools.scratch() as folder:
        passes = "proc -norom", "flatten", "opt_expr -keepdc", "opt_clean", "wreduce", "pmuxtree"
        tools.yosys(folder, rtlil, *passes, "opt_clean", "write_verilog -noattr design.v")
        text = (folder / "design.v").read_text(encoding="utf-8")
    return text[text.index("\nmodule ") + 1 :]


def export(
    design: Any,
    path: StrPath,
    *,
    name: str | None = None,
    testbench: bool = False,
    aresetn: bool = False,
    axis: bool = False,
    timescale: str | None = None,
) -> list[Path]:
    """Write Verilog (.v) or RTLIL (.il). Returns the files.

    Args:
        design: A design, for its generator, or a component of this package.
        name: The top module's name; by default dbac_ and its role, such as dbac_generator.
        testbench: Add a self-checking bench beside it, with ``_tb`` in its name.
        aresetn: Name the clock ``aclk``, and take a reset ``aresetn`` that is active low.
        axis: Give a lookup or a locator AXI4-Stream ports. Other cores always have them.
        timescale: Such as "1ns/1ps", for that directive.

    >>> [file.name for file in export("4x4:3x3@csr", "pattern.v", aresetn=True)]
    ['pattern.v']
    """
    target, style = Path(path), PortStyle(aresetn, axis)
    if (ending := "." + ending_of(path, "v")) not in (".v", ".il"):
        raise DbacError(f"cannot tell the format of {path}; end it in .v or .il")
    if testbench and is_stream(path):
        raise DbacError(f"--testbench writes a second file, which cannot go beside {path}")
    if ending == ".il" and (testbench or timescale is not None):
        raise DbacError(f"--{'testbench' if testbench else 'timescale'} goes with a .v file")
    hardware = generator(design) if isinstance(design, str | Design) else design
    write = to_rtlil if ending == ".il" else partial(to_verilog, timescale=timescale)
    bench = target.with_stem(target.stem + "_tb")
    with replacing(path) as scratch:
        scratch.write_bytes(write(hardware, name=name, aresetn=aresetn, axis=axis).encode())
        if testbench:
            with replacing(bench) as other:
                make: Any = (
                    self_checking_bench if isinstance(hardware, Generator) else replaying_bench
                )
                header = commented(summary(hardware, style), "//") + _timescale(timescale)
                other.write_bytes(
                    (header + make(hardware, _name(hardware, name, style), style)).encode()
                )
    return [target, bench] if testbench else [target]
