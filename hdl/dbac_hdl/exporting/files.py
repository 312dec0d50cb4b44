"""Export as Verilog-2005 or RTLIL: the same bytes on every run, with no source paths."""

from pathlib import Path

from amaranth.lib import wiring

from dbac_model import DbacError
from dbac_model.formats.atomic import StrPath, ending_of, is_stream, replacing
from dbac_model.interface import Design

from .. import tools
from ..streams.generator import Generator
from ..streams.generators import generator
from ..trials.choice import Receiver
from .axi import AxiPorts, PortStyle
from .header import commented, port_table, summary, table
from .names import module_name, timescale_directive
from .replay import replaying_bench
from .testbench import self_checking_bench
from .verilog.modules import Modules
from .verilog.nodes import Unsupported

Exportable = wiring.Component | Design | str


def to_rtlil(
    hardware: Exportable, *, name: str | None = None, aresetn: bool = False, axis: bool = False
) -> str:
    """A component, or a design's generator, as RTLIL. ``export`` explains the settings."""
    component = _component(hardware)
    style = PortStyle(aresetn, axis)
    name = module_name(component, name, style)
    wrapper = AxiPorts(component, style)
    header = commented([*summary(component, style), *port_table(component, style)], "#")
    return header + tools.netlist(wrapper, wrapper.ports, name)


def to_verilog(
    hardware: Exportable,
    *,
    name: str | None = None,
    aresetn: bool = False,
    axis: bool = False,
    timescale: str | None = None,
    probes: bool = False,
) -> str:
    """A component, or a design's generator, as Verilog-2005. ``export`` explains the settings.

    With ``probes`` the top module also has a wire for each of a core's, for waveforms.
    """
    component = _component(hardware)
    style = PortStyle(aresetn, axis)
    name = module_name(component, name, style)
    directive = timescale_directive(timescale)
    lines = [*summary(component, style), *port_table(component, style)]
    try:
        modules = Modules(AxiPorts(component, style), name)
        text = modules.text(probes=probes)
        lines += table("Steps", [(f"{name}_{step.instance}", step.words) for step in modules.steps])
    except Unsupported:
        text = _by_yosys(to_rtlil(component, name=name, aresetn=aresetn, axis=axis))
    return f"{commented(lines, '//')}{directive}\n{text}"


def export(
    design: Exportable,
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
        design: A design, for its generator; a core of this package; or any ``wiring.Component``.
        name: The top module's name. By default it is dbac_ and a core's role, such as
            dbac_generator, or the class name of your own component.
        testbench: Add a core's self-checking bench beside it, with ``_tb`` in its name.
        aresetn: Name the clock ``aclk``, and take a reset ``aresetn`` that is active low.
        axis: Give a lookup or a locator AXI4-Stream ports. Other cores always have them.
        timescale: Such as "1ns/1ps", for that directive.

    >>> [file.name for file in export("4x4:3x3@csr", "pattern.v", aresetn=True)]
    ['pattern.v']
    """
    ending = ending_of(path, "v")
    if ending not in ("v", "il"):
        raise DbacError(f"cannot tell the format of {path}; end it in .v or .il")
    if testbench and is_stream(path):
        raise DbacError(f"--testbench writes a second file, which cannot go beside {path}")
    if ending == "il" and (testbench or timescale is not None):
        raise DbacError(f"--{'testbench' if testbench else 'timescale'} goes with a .v file")

    component = _component(design)
    files = [Path(path)]
    # The bench is written within this, so that neither file appears if either fails.
    with replacing(path) as scratch:
        if ending == "il":
            text = to_rtlil(component, name=name, aresetn=aresetn, axis=axis)
        else:
            text = to_verilog(component, name=name, aresetn=aresetn, axis=axis, timescale=timescale)
        scratch.write_bytes(text.encode())
        if testbench:
            files.append(files[0].with_stem(files[0].stem + "_tb"))
            with replacing(files[1]) as other:
                bench = _bench(component, name, PortStyle(aresetn, axis), timescale)
                other.write_bytes(bench.encode())
    return files


def _component(subject: Exportable) -> wiring.Component:
    if isinstance(subject, wiring.Component):
        return subject
    if isinstance(subject, str | Design):
        return generator(subject)
    raise DbacError(f"expected a design or a wiring.Component, not {type(subject).__name__}")


def _bench(core: wiring.Component, name: str | None, style: PortStyle, scale: str | None) -> str:
    name = module_name(core, name, style)
    header = commented(summary(core, style), "//") + timescale_directive(scale)
    if isinstance(core, Generator):
        return header + self_checking_bench(core, name, style)
    if isinstance(core, Receiver):
        return header + replaying_bench(core, name, style)
    raise DbacError(f"dbac has no model of {type(core).__name__}, so it cannot write its testbench")


def _by_yosys(rtlil: str) -> str:
    """One flat module, for a user's component with instances, divisions or further clocks."""
    with tools.scratch() as folder:
        passes = "proc -norom", "flatten", "opt_expr -keepdc", "opt_clean", "wreduce", "pmuxtree"
        tools.yosys(folder, rtlil, *passes, "opt_clean", "write_verilog -noattr design.v")
        text = (folder / "design.v").read_text(encoding="utf-8")
    return text[text.index("\nmodule ") + 1 :]
