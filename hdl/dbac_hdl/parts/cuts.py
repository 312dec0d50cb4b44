"""The ways in which one LUT can end in a gate.

A *cut* of a gate is a set of earlier gates, its *leaves*, through which every path to it passes.
With at most four leaves, all that lies between them and the gate fits one LUT. For (a & b) ^ c the
cuts are {a & b, c}, which is two LUTs deep, and {a, b, c}, which is one.
"""

from itertools import product
from typing import NamedTuple

from dbac_model.interface import Gates, gate_of

_INPUTS = 4
_KEPT = 4  # of the cuts of each gate


class Cut(NamedTuple):
    """A LUT that ends in some gate. ``area`` counts its share of the LUTs before it too."""

    depth: int
    area: float
    leaves: frozenset[int]


class Cuts:
    """The best few cuts of each gate of a network, which may still be growing.

    ``readers`` says how many gates share a gate's area. It is 1 for a gate that is left out.
    """

    def __init__(self, gates: Gates) -> None:
        self._gates = gates
        self._found: list[list[Cut]] = []
        self.readers: dict[int, int] = {}

    def width(self, number: int) -> int:
        """The LUTs or flip-flops that a gate's value takes: one, or one for each lane."""
        return self._gates.lanes if self._gates.wide[number] else 1

    def of(self, number: int) -> list[Cut]:
        """A gate's cuts, the shallowest first."""
        while len(self._found) <= number:
            self._found.append(self._find(len(self._found)))
        return self._found[number]

    def _find(self, number: int) -> list[Cut]:
        """A gate's cuts, from those of the gates before it."""
        gate = self._gates.gates[number]
        if gate.kind == "constant":
            return [Cut(0, 0, frozenset())]
        if gate.kind == "input":
            return [Cut(0, 0, frozenset([number]))]

        choices = [self._leaves_for(gate_of(wire), gate.kind) for wire in gate.reads]
        unions = {frozenset().union(*chosen) for chosen in product(*choices)}
        cuts = [self._cut(number, leaves) for leaves in unions if len(leaves) <= _INPUTS]
        cuts.sort(key=lambda cut: (cut.depth, len(cut.leaves), cut.area, sorted(cut.leaves)))

        kept = cuts[:_KEPT]
        smallest = min(cuts, key=lambda cut: cut.area)
        if smallest not in kept:
            kept.append(smallest)
        return kept

    def _leaves_for(self, operand: int, reader_kind: str) -> list[frozenset[int]]:
        """How a LUT can get an operand: as a leaf, or by taking in one of the operand's cuts."""
        kind = self._gates.gates[operand].kind
        taken_in = [cut.leaves for cut in self._found[operand]]
        as_leaf = frozenset([operand])
        if kind == "constant":
            return taken_in
        if "turn" in (kind, reader_kind):  # it reads other lanes, so it shares its LUT with nothing
            return [as_leaf]
        return [*taken_in, as_leaf]

    def _cut(self, number: int, leaves: frozenset[int]) -> Cut:
        depth = 0
        shares = []
        for leaf in sorted(leaves):
            best = self._found[leaf][0]
            depth = max(depth, best.depth)
            shares.append(best.area / self.readers.get(leaf, 1))
        return Cut(depth + 1, self.width(number) + sum(shares), leaves)
