"""``Network``: a function of named integers, as gates."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ..ints import IntArray, Ints, pack
from .gates import Gate, Gates, Wire, carried, gate_of
from .word import Word

Ports = dict[str, list[Wire]]
Trials = TypeVar("Trials", int, IntArray)  # a wire's value, with a bit for each trial


class Network(NamedTuple):
    """Each input and output is a list of wires, from bit 0 up.

    >>> adder = Network.of(lambda a, b: [a + b], {"a": 2, "b": 2}, {"sum": 3})
    >>> adder.evaluate(a=[1, 3], b=[2, 3])
    {'sum': [3, 6]}
    """

    gates: Gates
    inputs: Ports
    outputs: Ports

    @classmethod
    def of(
        cls,
        formula: Callable[..., Sequence[Ints]],
        inputs: Mapping[str, int],
        outputs: Mapping[str, int],
        lanes: int = 1,
        most: int | None = None,
    ) -> "Network":
        """Run a formula on a ``Word`` for each input, and cut each result to its width."""
        gates = Gates(lanes, most)
        words = {name: Word.input(gates, width) for name, width in inputs.items()}
        input_wires = {name: word.wires for name, word in words.items()}
        output_wires = {}
        for (name, width), result in zip(outputs.items(), formula(*words.values()), strict=True):
            output_wires[name] = Word(gates, []).word(result).low(width)
        return cls(gates, input_wires, output_wires)

    @property
    def _output_wires(self) -> list[Wire]:
        return [wire for wires in self.outputs.values() for wire in wires]

    def applied(self, gates: Gates, **inputs: Ints) -> dict[str, Word]:
        """The outputs for these words of another network, built there."""
        image = {0: 0}
        for name, wires in self.inputs.items():
            given = Word(gates, []).word(inputs[name]).low(len(wires))
            image.update(zip(map(gate_of, wires), given, strict=True))
        for number, gate in self.gates.logic(self._output_wires):
            image[number] = gates.copy(gate, [carried(wire, image) for wire in gate.reads])
        results = {}
        for name, wires in self.outputs.items():
            results[name] = Word(gates, [carried(wire, image) for wire in wires])
        return results

    def evaluate(self, **inputs: Sequence[int]) -> dict[str, list[int]]:
        """The outputs of a network of one lane, for many values of its inputs at once."""
        count = len(next(iter(inputs.values())))
        given: dict[int, int] = {}
        for name, wires in self.inputs.items():
            given.update(zip(map(gate_of, wires), _turned(inputs[name], len(wires)), strict=True))
        values = simulate(self.gates, given, self._output_wires)
        results = {}
        for name, wires in self.outputs.items():
            results[name] = _turned([wire_value(wire, values) for wire in wires], count)
        return results


def _turned(numbers: Sequence[int], bits: int) -> list[int]:
    """Bit i of number j becomes bit j of number i."""
    return [pack((number >> bit) & 1 for number in numbers) for bit in range(bits)]


def simulate(gates: Gates, given: Mapping[int, int], wires: Sequence[Wire]) -> dict[int, int]:
    """The value of each gate that the wires depend on. Bit i of every value belongs to trial i."""
    assert gates.lanes == 1
    values = {0: 0, **given}
    for number, gate in gates.logic(wires):
        values[number] = gate_value(gate, values)
    return values


def wire_value(wire: Wire, values: Mapping[int, Trials] | Sequence[Trials]) -> Trials:
    """A wire's trials, from those of the gates. An inverted one has ones for ever above them."""
    value = values[wire >> 1]
    return ~value if wire & 1 else value


def gate_value(gate: Gate, values: Mapping[int, Trials] | Sequence[Trials]) -> Trials:
    """What a gate makes of the values of those before it."""
    a = wire_value(gate.reads[0], values)
    b = wire_value(gate.reads[1], values)
    if gate.kind == "and":
        return a & b
    if gate.kind == "xor":
        return a ^ b
    return (a & b) | (~a & wire_value(gate.reads[2], values))
