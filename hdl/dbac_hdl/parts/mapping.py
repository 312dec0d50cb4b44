"""A network cut into LUTs of four inputs, as few deep as possible.

Synthesis maps the gates again, its own way. This mapping only tells where registers belong. It
takes two passes:

1. Copy the network, with each chain of XORs or of ANDs as a tree of the least depth.
2. From the outputs back, give each gate that is needed the smallest of its ``Cuts`` that does not
   make the network deeper. The leaves of that cut are needed in turn.

So a chain of 64 XORs becomes 16 + 4 + 1 LUTs, three deep.
"""

import heapq
from collections import Counter
from typing import NamedTuple

from dbac_model.interface import Gates, Network, Wire, gate_of, inverse, is_inverted

from .cuts import Cuts

_CHAINED = "and", "xor"  # the kinds whose operands may be taken in any order


class _Operand(NamedTuple):
    """The least are joined first: single wires before wide ones, then the earliest."""

    wide: bool
    depth: int
    leaf_count: int
    wire: Wire


class Mapping:
    """The LUTs of a network.

    Attributes:
        network: The same function as the one given, with its chains balanced.
        luts: The leaves of each LUT, by the number of the gate of ``network`` that it ends in.
            A LUT comes after all that it reads.
        output_gates: The gates that drive the outputs of ``network``.
    """

    def __init__(self, network: Network) -> None:
        self._gates = Gates(network.gates.lanes)
        self._cuts = Cuts(self._gates)
        self.width = self._cuts.width
        self.network = self._balanced(network)
        self.output_gates = {gate_of(wire) for wire in _all_wires(self.network.outputs)}
        self.luts = self._cover()

    def _balanced(self, network: Network) -> Network:
        outputs = _all_wires(network.outputs)
        cone = network.gates.cone(outputs)
        readers = Counter(map(gate_of, outputs))
        for number in cone:
            readers.update(map(gate_of, network.gates.gates[number].reads))
        links = _chain_links(network.gates, cone, readers)

        copies = {gate_of(wire): self._gates.input() for wire in _all_wires(network.inputs)}

        def copy_of(wire: Wire) -> Wire:
            copy = copies[gate_of(wire)]
            return inverse(copy) if is_inverted(wire) else copy

        # A link is not built. It hands its operands on, until the end of its chain has them all.
        handed_on: dict[int, list[Wire]] = {}
        for number in cone:
            gate = network.gates.gates[number]
            if gate.kind == "input":
                continue
            operands = []
            for wire in gate.reads:
                if gate_of(wire) in links:
                    operands += handed_on.pop(gate_of(wire))
                else:
                    operands.append(copy_of(wire))

            if number in links:
                handed_on[number] = operands
                continue
            if gate.kind in _CHAINED:
                operands = self._joined_to_two(gate.kind, operands)
            copies[number] = self._gates.copy(gate, operands)
            self._cuts.readers[gate_of(copies[number])] = readers[number]

        new_inputs = {name: list(map(copy_of, wires)) for name, wires in network.inputs.items()}
        new_outputs = {name: list(map(copy_of, wires)) for name, wires in network.outputs.items()}
        return Network(self._gates, new_inputs, new_outputs)

    def _joined_to_two(self, kind: str, wires: list[Wire]) -> list[Wire]:
        """Join a chain's two earliest operands, as in Huffman's code, until only two are left."""
        join = self._gates.both if kind == "and" else self._gates.xor
        heap = [self._operand(wire) for wire in wires]
        heapq.heapify(heap)
        while len(heap) > 2:
            first = heapq.heappop(heap)
            second = heapq.heappop(heap)
            heapq.heappush(heap, self._operand(join(first.wire, second.wire)))
        return [operand.wire for operand in heap]

    def _operand(self, wire: Wire) -> _Operand:
        number = gate_of(wire)
        best = self._cuts.of(number)[0]
        return _Operand(self._gates.wide[number], best.depth, len(best.leaves), wire)

    def _cover(self) -> dict[int, list[int]]:
        depth = max((self._cuts.of(number)[0].depth for number in self.output_gates), default=0)
        # For each gate that is needed, how many LUTs deep it may be.
        allowed = dict.fromkeys(self.output_gates, depth)
        luts = {}
        for number in reversed(range(len(self._gates.gates))):
            if number not in allowed or not self._gates.gates[number].reads:
                continue
            in_time = [cut for cut in self._cuts.of(number) if cut.depth <= allowed[number]]
            smallest = min(in_time, key=lambda cut: cut.area)
            luts[number] = sorted(smallest.leaves)
            for leaf in smallest.leaves:
                allowed[leaf] = min(allowed.get(leaf, depth), allowed[number] - 1)
        return dict(reversed(luts.items()))


def _all_wires(ports: dict[str, list[Wire]]) -> list[Wire]:
    wires = []
    for port in ports.values():
        wires += port
    return wires


def _chain_links(gates: Gates, cone: list[int], readers: Counter[int]) -> set[int]:
    """The ANDs and XORs whose only reader is a gate of the same kind, with no inversion between."""
    links = set()
    for number in cone:
        gate = gates.gates[number]
        if gate.kind not in _CHAINED:
            continue
        for wire in gate.reads:
            operand = gate_of(wire)
            same_kind = gates.gates[operand].kind == gate.kind
            if same_kind and readers[operand] == 1 and not is_inverted(wire):
                links.add(operand)
    return links
