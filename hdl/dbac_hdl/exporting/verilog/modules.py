"""``Modules``: the text of the top module, and of a module for each step that it wires together."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from ..axi import AxiPorts
from .body import Body
from .elaborated import ElaboratedDesign
from .nodes import Bits, Node, Step, by_node, is_constant
from .pruning import PrunedDesign
from .scope import Scope, span
from .statements import Lines, module, port_list


class _Port(NamedTuple):
    """A port of a step's module, and what the top connects to it."""

    declaration: str
    name: str
    connection: str


class Modules:
    """``steps`` are those that have any logic left, from the first that the data passes.

    Where a step is a key, None stands for the top. Bits that cross from one module to another go
    through a wire of the top.
    """

    def __init__(self, wrapper: AxiPorts, name: str) -> None:
        self.name = name
        self.source = ElaboratedDesign(wrapper)
        self.design = PrunedDesign(self.source)
        self._ports: list[str] = [port.name for port in wrapper.ports]
        self._inputs = self.design.lowered.inputs
        self._outputs = self.design.lowered.outputs

        self._nodes: dict[Step | None, list[Node]] = defaultdict(list)
        self._imports: dict[Step | None, set[int]] = defaultdict(set)  # other modules' bits
        for node in self.design.live:
            if node.op != "input":
                self._nodes[node.step].append(node)
                for bits in self.design.operands(node):
                    self._note_reading(node.step, bits)
        for bits in self._outputs.values():
            self._note_reading(None, bits)

        steps = [step for step in self.source.steps if self._nodes[step]]
        self.steps = sorted(steps, key=_numbers_in_name)
        self._scopes: dict[Step, Scope] = {}
        self._top = Scope([name, *self._ports, *(step.instance for step in self.steps)])
        for port, node in self._inputs.items():
            node.name = self._top.declare(port, node.bits)

    def _note_reading(self, reader: Step | None, bits: Bits) -> None:
        for bit in bits:
            if not is_constant(bit) and self.design.owner(bit).step != reader:
                self._imports[reader].add(bit)

    def text(self, *, probes: bool = False) -> str:
        """With ``probes``, the top also has a wire for each, which only a waveform reads."""
        exports = self._exports()
        wires = []
        for step in self.steps:
            for node, bits in exports[step].items():
                name = self._top.declare(self._top.fresh(_outside_name(node)), bits)
                wires.append(f"wire {span(len(bits))}{name};")
        shown = [*exports[None].values(), *self._outputs.values()]
        body = Body(self.design, self._top, self._nodes[None], shown, self.source.clock)

        step_modules, instances = [], []
        for step in self.steps:
            text, instance = self._step(step, exports[step])
            step_modules.append(text)
            instances.append(instance)

        sections = [
            body.registers() + wires,
            *body.logic(),
            *instances,
            [f"assign {port} = {self._top.text(bits)};" for port, bits in self._outputs.items()],
            self._unread_inputs(),
        ]
        if probes:
            sections.append(self._probes())
        top = module(self.name, map(self._top_port, self._ports), sections)
        return "\n".join([top, *step_modules])

    def _exports(self) -> dict[Step | None, dict[Node, Bits]]:
        """For each module, its bits that another reads. Their nodes all get names."""
        exports: dict[Step | None, dict[Node, Bits]] = defaultdict(dict)
        crossing = chain.from_iterable(self._imports.values())
        for node, bits in by_node(self.design.nodes, crossing).items():
            node.name = node.name or "value"
            exports[node.step][node] = bits
        return exports

    def _top_port(self, name: str) -> str:
        if name in self._inputs:
            return f"input wire {span(self._inputs[name].width)}{name}"
        return f"output wire {span(len(self._outputs[name]))}{name}"

    def _step(self, step: Step, exports: dict[Node, Bits]) -> tuple[str, Lines]:
        """Its module, and its instance in the top."""
        name = f"{self.name}_{step.instance}"
        scope = Scope([name, step.instance, self.name, self.source.clock])
        self._scopes[step] = scope
        ports = self._input_ports(step, scope)
        body = Body(self.design, scope, self._nodes[step], exports.values(), self.source.clock)

        # A node that leaves whole is itself declared as the port. A part gets a port of its own.
        whole: set[Node] = set()
        parts = []
        for node, bits in exports.items():
            if bits == self.design.live[node]:
                whole.add(node)
                port = body.names[node]
                declaration = body.declaration(node)
            else:
                port = scope.fresh(f"{body.names[node]}_out")
                declaration = f"wire {span(len(bits))}{port}"
                parts.append(f"assign {port} = {scope.text(bits)};")
            ports.append(_Port(f"output {declaration}", port, self._top.text(bits)))

        sections = [body.registers(whole), *body.logic(whole), parts]
        text = module(name, [port.declaration for port in ports], sections)
        connections = [f".{port.name}({port.connection})" for port in ports]
        return f"// {step.words}\n{text}", port_list(f"{name} {step.instance}", connections)

    def _input_ports(self, step: Step, scope: Scope) -> list[_Port]:
        ports = []
        if _needs_clock(self._nodes[step]):
            clock = self.source.clock
            ports.append(_Port(f"input wire {clock}", clock, clock))
        for node, bits in by_node(self.design.nodes, self._imports[step]).items():
            name = scope.declare(scope.fresh(_outside_name(node)), bits)
            ports.append(_Port(f"input wire {span(len(bits))}{name}", name, self._top.text(bits)))
        return ports

    def _unread_inputs(self) -> Lines:
        """A wire that reads them, since a linter objects to an input that nothing reads."""
        unread: list[int] = []
        for port, node in self._inputs.items():
            if port != self.source.clock or not _needs_clock(self.design.live):
                read = set(self.design.live.get(node, ()))
                unread += [bit for bit in node.bits if bit not in read]
        if not unread:
            return []
        return [
            "// These inputs complete the stream's ports. The core has no need of them.",
            f"wire {self._top.fresh('unused_inputs')} = |{self._top.text(tuple(unread))};",
        ]

    def _probes(self) -> Lines:
        """A probe is left out if some of it was pruned, or if the top has a wire of its name."""
        scope = self._hierarchical_scope()
        lines = []
        for name, nets in self.source.probes.items():
            bits = self.design.lowered.bits(nets)
            is_readable = all(is_constant(bit) or bit in scope.places for bit in bits)
            if is_readable and self._top.fresh(name) == name:
                lines.append(f"wire {span(len(bits))}{name} = {scope.text(bits)};")
        return lines

    def _hierarchical_scope(self) -> Scope:
        """The top's wires, and those of the steps under names such as ``step_1.count``."""
        everywhere = Scope([])
        for step, scope in self._scopes.items():
            for bit, place in scope.places.items():
                if self.design.owner(bit).step == step:
                    everywhere.places[bit] = place._replace(wire=f"{step.instance}.{place.wire}")
        everywhere.places |= self._top.places
        return everywhere


def _needs_clock(nodes: Iterable[Node]) -> bool:
    return any(node.op == "register" or node.is_written_memory for node in nodes)


def _outside_name(node: Node) -> str:
    """A node's name in other modules than its own."""
    if node.step is None:
        return str(node.name)
    first_word = node.step.instance.partition("_")[0]
    return f"{first_word}_{node.name}"


def _numbers_in_name(step: Step) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", step.instance)]
