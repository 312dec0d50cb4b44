"""``Pipeline``: one of the model's networks, with registers between its LUTs.

    outputs = the network's function of the inputs, ``latency`` clocks before

    latency = the LUTs on its longest path / depth, rounded up, and at least 1

``Mapping`` cuts the network into LUTs, and ``Staging`` gives each its stage. The parity of 16 bits
is four LUTs and then one, so at a depth of 1 it has a latency of 2:

    clock                  0    1    2    3    4
    inputs.word (in)       1   11  111    .    .
    outputs.odd            .    .    1    0    1
"""

from collections import defaultdict

from amaranth import Cat, Elaboratable, Module, Signal, Value

from dbac_model.interface import Network, gate_of, wire_of

from .logic import registered
from .lut import lut_logic, widened
from .mapping import Mapping
from .staging import Staging
from .title import Title

DEPTH = 2  # LUTs between registers. The wire of an iCE40's clock enable takes as long.
_BUNDLE = 64  # values in one register

_Values = dict[int, Value]  # by the numbers of their gates


class Pipeline(Elaboratable):
    """A network that takes new inputs on every clock. It has no handshake and no reset.

    Args:
        network: The function.
        depth: The LUTs between two registers.
        title: Give it a module of its own in exported Verilog.

    Ports:
        inputs (in): A signal for each of the network's, by name.
        outputs (out): Likewise, from registers, ``latency`` clocks later. Bit i of an output is
            there once for each lane: in lane j it is bit ``i * lanes + j``.
    """

    def __init__(self, network: Network, depth: int = DEPTH, title: Title | None = None) -> None:
        self.title = title
        self._mapping = Mapping(network)
        self._staging = Staging(self._mapping, depth)
        self._gates = self._mapping.network.gates
        self.latency = self._staging.latency
        self.inputs = {
            name: Signal(len(wires), name=name) for name, wires in network.inputs.items()
        }
        self.outputs = {
            name: Signal(len(wires) * self._gates.lanes, name=f"{name}_out")
            for name, wires in network.outputs.items()
        }

    def feed(self, m: Module, **inputs: Value) -> dict[str, Signal]:
        """Connect the inputs, and return the outputs."""
        for name, value in inputs.items():
            m.d.comb += self.inputs[name].eq(value)
        return self.outputs

    def elaborate(self, platform: object) -> Module:
        m = Module()
        network = self._mapping.network
        luts = self._mapping.luts

        values: _Values = {}  # all that the present stage can read
        for name, wires in network.inputs.items():
            for wire, bit in zip(wires, self.inputs[name], strict=True):
                values[gate_of(wire)] = bit
        last_use = {number: self._staging.last_use(number) for number in (*values, *luts)}
        in_stage = defaultdict(list)
        for lut in luts:
            in_stage[self._staging.stage(lut)].append(lut)

        for stage in range(self.latency):
            for lut in in_stage[stage]:
                leaves = {leaf: values[leaf] for leaf in luts[lut]}
                values[lut] = lut_logic(self._gates, wire_of(lut), leaves)
            needed = {number: value for number, value in values.items() if last_use[number] > stage}
            values = self._registered(m, needed, f"stage_{stage}")

        for name, wires in network.outputs.items():
            bits = [lut_logic(self._gates, wire, values) for wire in wires]
            m.d.comb += self.outputs[name].eq(Cat(widened(bit, self._gates.lanes) for bit in bits))
        return m

    def _registered(self, m: Module, values: _Values, name: str) -> _Values:
        """The same values a clock later. Sharing wide registers keeps the design small."""
        numbers = list(values)
        later = {}
        for first in range(0, len(numbers), _BUNDLE):
            bundle = numbers[first : first + _BUNDLE]
            register = registered(m, Cat(values[number] for number in bundle), name)
            start = 0
            for number in bundle:
                end = start + self._mapping.width(number)
                later[number] = register[start:end]
                start = end
        return later
