"""``ElaboratedDesign``: Amaranth's netlist of a design, with its steps and its signals' names.

Only this module, ``lowering`` and ``decisions`` know Amaranth's insides. Those have no types, and
hold still within its 0.5 series. The netlist is a list of cells, and a net is one output bit of a
cell. Cell 0 is the top: its nets are the constants 0 and 1, and then the input ports.
"""

import re
from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from amaranth import Signal

from ...parts.title import Title
from ...streams.generator import Generator
from ...streams.stream_core import probes_of
from ..axi import AxiPorts
from .nodes import Step

_ir: Any = import_module("amaranth.hdl._ir")
cells: Any = import_module("amaranth.hdl._nir")

Cell: TypeAlias = Any  # of a class in ``cells``
Nets = tuple[int, ...]
ModulePath = tuple[str, ...]  # the names of the submodules from the top down

_OUTPUT_BITS = 16


def cell_of(net: int) -> int:
    """The number of the cell that drives a net."""
    return net >> _OUTPUT_BITS


def output_of(net: int) -> int:
    """Which of that cell's output bits it is."""
    return net & ((1 << _OUTPUT_BITS) - 1)


def nets_of(cell: int, width: int) -> Nets:
    first = cell << _OUTPUT_BITS
    return tuple(range(first, first + width))


class Name(NamedTuple):
    """The name of a signal, which a statement of ``step`` drives."""

    text: str
    step: Step | None
    is_probe: bool
    is_register: bool


class ElaboratedDesign:
    """``names`` has the names of each tuple of nets, and ``probes`` the nets of each probe.

    A component with a ``title`` begins one of the ``steps``, to which all below it belong.
    """

    def __init__(self, wrapper: AxiPorts) -> None:
        design = _ir.Fragment.get(wrapper, None).prepare(ports=wrapper.ports, hierarchy=("top",))
        self.netlist = _ir.build_netlist(design)
        self.clock: str = wrapper.ports[0].name
        self.steps: list[Step] = []
        self.names: dict[Nets, list[Name]] = {}
        self.probes = {probe.name: self._nets(probe) for probe in wrapper.probes}

        self._steps: dict[ModulePath, Step | None] = {(): None}
        self._prefixes: dict[ModulePath, str] = {(): ""}
        probes = probes_of(wrapper.component)
        self._probe_names = {id(signal): name for name, signal in probes.items()}
        for fragment, info in design.fragments.items():
            self._enter(info.name, fragment.origins or ())
            for domain, statements in fragment.statements.items():
                for signal in statements._lhs_signals():  # noqa: SLF001
                    self._name(signal, info.name, is_register=domain != "comb")

    def step(self, cell: Cell) -> Step | None:
        return self._steps[self.netlist.modules[cell.module_idx].name]

    def _nets(self, signal: Signal) -> Nets:
        return tuple(self.netlist.signals[signal])

    def _enter(self, path: ModulePath, origins: Iterable[object]) -> None:
        """Give a submodule its step, and the prefix of its signals' names within that step."""
        step = self._steps[path[:-1]]
        prefix = self._prefixes[path[:-1]]
        is_inside_component = len(path) > 2  # the wrapper is at depth 1, and the component at 2
        if title := _title(origins):
            step = self._new_step(title)
            prefix = ""
        elif is_inside_component and any(map(_is_part, origins)):
            prefix += _plain(path[-1]) + "_"
        self._steps[path] = step
        self._prefixes[path] = prefix

    def _new_step(self, title: Title) -> Step:
        """Steps of the same title are ``name``, ``name_2``, ``name_3`` and so on."""
        pattern = re.compile(rf"{title.name}(_\d+)?")
        earlier = [step for step in self.steps if pattern.fullmatch(step.instance)]
        instance = f"{title.name}_{len(earlier) + 1}" if earlier else title.name
        self.steps.append(Step(instance, title.words))
        return self.steps[-1]

    def _name(self, signal: Signal, path: ModulePath, *, is_register: bool) -> None:
        probe = self._probe_names.get(id(signal))
        own = _plain(signal.name)
        is_in_wrapper = len(path) == 1
        if is_in_wrapper or not (probe or own):
            return
        text = probe or self._prefixes[path] + own
        name = Name(text, self._steps[path], bool(probe), is_register)
        self.names.setdefault(self._nets(signal), []).append(name)


def _title(origins: Iterable[object]) -> Title | None:
    for origin in origins:
        title = getattr(origin, "title", None)
        if isinstance(title, Title):
            return title
    return None


def _is_part(origin: object) -> bool:
    """Whether it lends its name to its signals: a counter does, and a mere wrapper does not."""
    return not isinstance(origin, Generator) and not type(origin).__module__.startswith("amaranth")


def _plain(name: str) -> str:
    """The name in the characters that Verilog takes.

    >>> _plain("a.b$3"), _plain("$signal")
    ('a_b', '')
    """
    return re.sub(r"\W+", "_", name.partition("$")[0], flags=re.ASCII).strip("_")
