"""``Circuit``: the Verilog that ``export`` writes, read back by Yosys as gates and flip-flops."""

import json
import re
import subprocess
from collections.abc import Callable
from graphlib import TopologicalSorter
from typing import NamedTuple, TypedDict

from dbac_hdl import tools
from dbac_model.interface import CheckFailed, Deadline, Gates, Wire

UNDEFINED = "undefined"  # the input that stands for all bits which nothing drives

Bit = int | str  # Yosys numbers each bit of each net, and writes a constant as "0", "1" or "x"


class _Port(TypedDict):
    direction: str
    bits: list[Bit]


class _Cell(TypedDict):
    type: str
    connections: dict[str, list[Bit]]


class _Net(TypedDict):
    bits: list[Bit]
    attributes: dict[str, str]


class _Module(TypedDict):
    attributes: dict[str, str]
    ports: dict[str, _Port]
    cells: dict[str, _Cell]
    netnames: dict[str, _Net]


class _GateType(NamedTuple):
    """``make`` takes a network, and then the wires at these ``pins``."""

    pins: str
    make: Callable[..., Wire]


_GATES = {
    "$_NOT_": _GateType("A", lambda _, a: a ^ 1),
    "$_AND_": _GateType("AB", Gates.both),
    "$_OR_": _GateType("AB", Gates.either),
    "$_XOR_": _GateType("AB", Gates.xor),
    "$_XNOR_": _GateType("AB", lambda gates, a, b: gates.xor(a, b) ^ 1),
    "$_MUX_": _GateType("SBA", Gates.mux),
}
_FLIP_FLOP = "$_DFF_P_"
_SCRIPT = (
    "read_verilog design.v; hierarchy -auto-top; proc -norom; flatten; memory_collect; memory_map; "
    "techmap; opt_clean; write_json design.json"
)


class Circuit:
    """One clock of a module. ``state`` becomes ``following``, and at power-up it is ``initial``.

    Those three have an entry for each flip-flop. One with no initial value has None there.
    """

    def __init__(self, verilog: str, clock: str, deadline: Deadline) -> None:
        module = _read(verilog, deadline)
        ports = module["ports"]
        cells = list(module["cells"].values())
        flip_flops = [cell["connections"] for cell in cells if cell["type"] == _FLIP_FLOP]
        if any(pins["C"] != ports[clock]["bits"] for pins in flip_flops):
            raise CheckFailed("it has a second clock")

        self.gates = Gates()
        self._wires: dict[Bit, Wire] = {"0": 0, "1": 1}
        self.inputs: dict[str, list[Wire]] = {UNDEFINED: []}
        for name, port in ports.items():
            if port["direction"] == "input" and name != clock:
                self.inputs[name] = [self._source(bit) for bit in port["bits"]]
        self.state = [self._source(pins["Q"][0]) for pins in flip_flops]
        self._build([cell for cell in cells if cell["type"] != _FLIP_FLOP])
        self.following = [self._wire(pins["D"][0]) for pins in flip_flops]
        self.outputs: dict[str, list[Wire]] = {}
        for name, port in ports.items():
            if port["direction"] == "output":
                self.outputs[name] = [self._wire(bit) for bit in port["bits"]]

        initial = _initial_values(module)
        self.initial = [initial.get(pins["Q"][0]) for pins in flip_flops]
        self._nets = module["netnames"]
        self._place_in_state = {pins["Q"][0]: place for place, pins in enumerate(flip_flops)}
        self._registers: dict[str, list[int]] = {}

    def flip_flops(self, name: str) -> list[int]:
        """Where in the state the bits of the outermost register of this name are, if it has one.

        Top bits that nothing reads have no flip-flops, and are left out. A name only tells a proof
        where to look: with the wrong register it fails.
        """
        if name not in self._registers:
            self._registers[name] = self._find(name)
        return self._registers[name]

    def _find(self, name: str) -> list[int]:
        ending = re.compile(r"(.*\.)?" + name.replace(".", "[._]"))
        # Amaranth adds a number, as in row$30.count, to a name that is taken.
        paths = [path for path in self._nets if ending.fullmatch(re.sub(r"\$\d+", "", path))]
        for path in sorted(paths, key=lambda path: path.count(".")):
            places = []
            for bit in self._nets[path]["bits"]:
                if bit not in self._place_in_state:
                    break
                places.append(self._place_in_state[bit])
            if places and len(set(places)) == len(places):
                return places
        return []

    def _source(self, bit: Bit) -> Wire:
        self._wires[bit] = self.gates.input()
        return self._wires[bit]

    def _wire(self, bit: Bit) -> Wire:
        if bit in self._wires:
            return self._wires[bit]
        undefined = self.gates.input()
        self.inputs[UNDEFINED].append(undefined)
        return undefined

    def _build(self, cells: list[_Cell]) -> None:
        """Make each gate after those that it reads."""
        types: dict[Bit, _GateType] = {}
        reads: dict[Bit, list[Bit]] = {}
        for cell in cells:
            if cell["type"] == "$scopeinfo":  # a note on where a module was before flattening
                continue
            if cell["type"] not in _GATES:
                raise CheckFailed(f"it has a cell of the type {cell['type']}")
            (output,) = cell["connections"]["Y"]
            types[output] = _GATES[cell["type"]]
            reads[output] = [cell["connections"][pin][0] for pin in types[output].pins]
        for bit in TopologicalSorter(reads).static_order():
            if bit in types:
                self._wires[bit] = types[bit].make(self.gates, *map(self._wire, reads[bit]))


def _initial_values(module: _Module) -> dict[Bit, int]:
    values = {}
    for net in module["netnames"].values():
        digits = reversed(net["attributes"].get("init", ""))
        for bit, digit in zip(net["bits"], digits, strict=False):
            if digit in "01":
                values[bit] = int(digit)
    return values


def _read(verilog: str, deadline: Deadline) -> _Module:
    with tools.scratch() as folder:
        (folder / "design.v").write_text(verilog, encoding="utf-8")
        deadline.check()
        try:
            tools.run("yosys", ["-q", "-p", _SCRIPT], folder, seconds=deadline.left)
        except subprocess.TimeoutExpired:
            raise deadline.passed() from None
        text = (folder / "design.json").read_text(encoding="utf-8")
    modules: dict[str, _Module] = json.loads(text)["modules"]
    return next(module for module in modules.values() if "top" in module["attributes"])
