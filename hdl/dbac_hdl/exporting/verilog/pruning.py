"""``PrunedDesign``: the nodes of a design, cut down to the bits that its outputs depend on."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from .elaborated import ElaboratedDesign
from .lowering import Lowering, SumPlace
from .nodes import Bits, Node, Unsupported, by_node, number_of, place_of


class PrunedDesign:
    """``live`` has each node that is needed, in order, with the bits of it that are.

    A sum is written for its live bits alone, which is right only if they run from bit 0 with no
    gap. So where a sum has a gap, it is cut above the gap and the design is lowered again.
    """

    def __init__(self, source: ElaboratedDesign) -> None:
        self._cuts: dict[int, set[int]] = defaultdict(set)
        while True:
            self.lowered = Lowering(source, self._cuts)
            self.nodes = self.lowered.net.nodes
            self.live = self._live_bits()
            new_cuts = list(self._new_cuts())
            if not new_cuts:
                break
            for cut in new_cuts:
                self._cuts[cut.cell].add(cut.place)

    def owner(self, bit: int) -> Node:
        return self.nodes[number_of(bit)]

    def operands(self, node: Node) -> list[Bits]:
        """As far as its live bits read them."""
        places = [place_of(bit) for bit in self.live[node]]
        operands = []
        for number, bits in enumerate(node.operands):
            if node.bit_by_bit(number) or node.is_sum:
                bits = tuple(bits[place] for place in places)
            operands.append(bits)
        return operands

    def _live_bits(self) -> dict[Node, Bits]:
        pending = list(chain.from_iterable(self.lowered.outputs.values()))
        needed = {0, 1}
        reached: set[Node] = set()
        while pending:
            bit = pending.pop()
            if bit in needed:
                continue
            needed.add(bit)
            node = self.owner(bit)
            place = place_of(bit)
            for number, bits in enumerate(node.operands):
                if node.bit_by_bit(number):
                    pending.append(bits[place])
                elif node.is_sum:
                    pending += bits[: place + 1]
                elif node not in reached:  # each bit of the node reads all of this operand
                    pending += bits
            reached.add(node)
        return by_node(self.nodes, needed - {0, 1})

    def _new_cuts(self) -> Iterator[SumPlace]:
        """Where a live bit of a sum stands above one that is not."""
        for node, bits in self.live.items():
            if not node.is_sum:
                continue
            places = {place_of(bit) for bit in bits}
            for place in places:
                if place > 0 and place - 1 not in places:
                    yield self._cut(node, place)

    def _cut(self, node: Node, place: int) -> SumPlace:
        start = self.lowered.sums.get(node)
        if start is None or start.place + place in self._cuts[start.cell]:
            raise Unsupported  # no further cut would close this gap
        return SumPlace(start.cell, start.place + place)
