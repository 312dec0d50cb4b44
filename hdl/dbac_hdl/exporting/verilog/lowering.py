"""``Lowering``: from the cells of Amaranth's netlist to nodes."""

from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from .decisions import Decisions, Table
from .elaborated import Cell, ElaboratedDesign, Name, cell_of, cells, nets_of, output_of
from .netlist import Netlist
from .nodes import Bits, Node, Unsupported, constant, value_of

_TOP = 0  # the cell of the constants and the input ports
_REDUCTIONS = {"b": "any", "r|": "any", "r&": "all", "r^": "parity"}


class SumPlace(NamedTuple):
    """A bit of the result of a cell that adds."""

    cell: int
    place: int


class Lowering:
    """Makes ``net``, with the nodes of its ``inputs`` and the bits of its ``outputs``.

    Logic is lowered after all that it reads. A register may read itself, so its node is made
    first, and gets its next value at the end.

    ``cuts`` has, for a cell that adds, the places at which its sum is to be split. ``sums`` tells
    where in its cell each node that adds begins.
    """

    def __init__(self, source: ElaboratedDesign, cuts: Mapping[int, set[int]]) -> None:
        self.source = source
        self.cuts = cuts
        self.net = Netlist()
        self.sums: dict[Node, SumPlace] = {}
        self.inputs: dict[str, Node] = {}
        self._cells: list[Cell] = source.netlist.cells
        self._bits: dict[int, Bits] = {_TOP: (0, 1)}  # of each cell that is lowered
        self._memories: dict[int, Node] = {}
        self._decisions = Decisions(self._cells, self.net, self.bits)
        self._tables: dict[int, Table] = {}

        top = source.netlist.top
        for name, (_, width) in sorted(top.ports_i.items(), key=lambda port: port[1]):
            self.inputs[name] = self.net.add("input", width)
            self._bits[_TOP] += self.inputs[name].bits
        for number, cell in enumerate(self._cells):
            if table := self._decisions.table(cell):
                self._tables[number] = table
        self._lower_cells()
        self._connect_clocked_cells()
        self.outputs = {name: self.bits(nets) for name, nets in top.ports_o.items()}

    def bits(self, nets: Iterable[int]) -> Bits:
        return tuple(self._bits[cell_of(net)][output_of(net)] for net in nets)

    def _lower_cells(self) -> None:
        reads = {number: self._cells_before(number) for number in range(len(self._cells))}
        for number in _in_order(reads):
            if number == _TOP:
                continue
            self.net.step = self.source.step(self._cells[number])
            first_new = len(self.net.nodes)
            bits = self._lower(number)
            self._bits[number] = self._named(number, bits, first_new)

    def _cells_before(self, number: int) -> set[int]:
        """The cells that must be lowered before this one."""
        cell = self._cells[number]
        if number == _TOP or _is_clocked(cell):
            return set()
        nets = self._tables[number].address if number in self._tables else cell.input_nets()
        return {cell_of(net) for net in nets}

    def _named(self, number: int, bits: Bits, first_new: int) -> Bits:
        """Give a cell's node the best of its names. A probe gets a node if it has none.

        A cell has no node of its own if it was folded away, or is logic that was built before.
        """
        names = self.source.names.get(nets_of(number, len(bits)))
        if not names or value_of(bits) is not None:
            return bits
        name = max(names, key=self._merit)
        node = self.net.owner(bits[0])
        is_own = node.number >= first_new and bits[: node.width] == node.bits
        if name.is_probe and not (is_own and node.width == len(bits)):
            copy = self.net.add("copy", len(bits), bits)
            copy.name = name.text
            return copy.bits
        if is_own:
            node.name = name.text
        return bits

    def _merit(self, name: Name) -> tuple[bool, ...]:
        return name.is_probe, name.is_register, name.step == self.net.step

    def _lower(self, number: int) -> Bits:
        cell = self._cells[number]
        net = self.net
        if table := self._tables.get(number):
            rom = net.add("memory", len(cell.default), self.bits(table.address))
            rom.words = table.words
            return rom.bits
        match type(cell):
            case cells.Operator:
                return self._operator(number, cell.operator, *map(self.bits, cell.inputs))
            case cells.Part:
                value = self.bits(cell.value)
                fill = value[-1] if cell.value_signed else 0
                return net.shifted(value, self.bits(cell.offset), cell.stride, fill, cell.width)
            case cells.Matches:
                return (self._decisions.matches(cell),)
            case cells.AssignmentList:
                return self._decisions.assigned(cell)
            case cells.FlipFlop:
                register = net.add("register", len(cell.data))
                if "init" not in cell.attributes:  # as ``uninitialised`` marks it
                    register.init = cell.init
                return register.bits
            case cells.SyncReadPort:
                return net.add("register", cell.width).bits
            case cells.AsyncReadPort:
                return self._read(cell)
            case cells.Memory | cells.SyncWritePort | cells.PriorityMatch:
                return ()  # lowered with the cells that use them
        raise Unsupported

    def _operator(self, number: int, op: str, a: Bits, b: Bits = (), c: Bits = ()) -> Bits:
        """Amaranth has made the operands as wide as the result. "u" and "s" tell signedness."""
        net = self.net
        match op:
            case "~":
                return net.invert(a)
            case "&" | "|" | "^":
                return net.bitwise(op, a, b)
            case "b" | "r|" | "r&" | "r^":
                return (net.reduce(_REDUCTIONS[op], a),)
            case "m":
                return net.choose(a[0], b, c)
            case "+" | "-" if not b:
                return self._sum(number, op, constant(0, len(a)), a)
            case "+" | "-":
                return self._sum(number, op, a, b)
            case "*":
                return self._product(number, a, b)
            case "==" | "!=":
                return (net.flipped(net.equal(a, b), op == "!="),)
            case "u<" | "u>" | "u<=" | "u>=":
                return (self._comparison(op[1:], a, b),)
            case "s<" | "s>" | "s<=" | "s>=":
                return (self._comparison(op[1:], self._biased(a), self._biased(b)),)
            case "<<":
                return net.shifted(a, b, stride=-1, fill=0, width=len(a))
            case "u>>":
                return net.shifted(a, b, stride=1, fill=0, width=len(a))
            case "s>>":
                return net.shifted(a, b, stride=1, fill=a[-1], width=len(a))
        raise Unsupported

    def _biased(self, signed: Bits) -> Bits:
        """With their top bits inverted, signed numbers compare as unsigned ones."""
        return signed[:-1] + self.net.invert(signed[-1:])

    def _comparison(self, op: str, a: Bits, b: Bits) -> int:
        less = self.net.less(a, b) if op in ("<", ">=") else self.net.less(b, a)
        return self.net.flipped(less, op in ("<=", ">="))

    def _sum(self, number: int, op: str, a: Bits, b: Bits) -> Bits:
        """Verilog cannot drop a sum's low bits unseen, so each part between two cuts is a sum.

        The carry into a part is a comparison of the bits below it: a + b carries when ~b < a, and
        a - b borrows when a < b.
        """
        net = self.net
        bits: Bits = ()
        for low, high in pairwise(sorted({0, *self.cuts.get(number, ()), len(a)})):
            if op == "+":
                carry = net.less(net.invert(b[:low]), a[:low])
            else:
                carry = net.less(a[:low], b[:low])
            part = net.sum(op, a[low:high], b[low:high])
            part = net.sum(op, part, (carry, *constant(0, high - low - 1)))
            node = net.whole(part)
            if node and node.op == op:
                self.sums.setdefault(node, SumPlace(number, low))
            bits += part
        return bits

    def _product(self, number: int, a: Bits, b: Bits) -> Bits:
        """A shifted copy of one factor for each bit of the other, which has the more zeros."""
        if a.count(0) > b.count(0):
            a, b = b, a
        width = len(a)
        terms = []
        for place, flag in enumerate(b):
            if flag != 0:
                shifted = (constant(0, place) + a)[:width]
                terms.append(self.net.bitwise("&", shifted, (flag,) * width))
        total = constant(0, width)
        for term in terms:
            total = self._sum(number, "+", total, term)
        return total

    def _read(self, port: Cell) -> Bits:
        """The word at a read port's address. A memory may have one such port."""
        if port.memory in self._memories:
            raise Unsupported
        memory = self._cells[port.memory]
        node = self.net.add("memory", port.width, self.bits(port.addr))
        node.name = memory.name
        node.words = memory.init
        node.attributes = memory.attributes
        self._memories[port.memory] = node
        return node.bits

    def _connect_clocked_cells(self) -> None:
        """Write ports come last, since it is a read port that makes its memory's node."""
        writes = []
        for number, cell in enumerate(self._cells):
            if not _is_clocked(cell):
                continue
            clock = self.inputs[self.source.clock].bits
            if self.bits([cell.clk]) != clock or cell.clk_edge != "pos" or getattr(cell, "arst", 0):
                raise Unsupported
            if isinstance(cell, cells.SyncWritePort):
                writes.append(cell)
            else:
                self._connect_register(cell, self._bits[number])
        for port in writes:
            self._connect_write(port)

    def _connect_register(self, cell: Cell, own: Bits) -> None:
        if not own:
            return
        self.net.step = self.source.step(cell)
        if isinstance(cell, cells.SyncReadPort):
            following = self._next_word(cell, own)
        else:
            following = self.bits(cell.data)
        self.net.owner(own[0]).operands = (following,)

    def _next_word(self, port: Cell, own: Bits) -> Bits:
        """What a clocked read port takes in. A transparent one sees a write of the same clock."""
        net = self.net
        word = self._read(port)
        for number in port.transparent_for:
            write = self._cells[number]
            same_address = net.equal(self.bits(port.addr), self.bits(write.addr))
            (collides,) = net.bitwise("&", self.bits(write.en[:1]), (same_address,))
            word = net.choose(collides, self.bits(write.data), word)
        (enable,) = self.bits([port.en])
        return net.choose(enable, word, own)

    def _connect_write(self, port: Cell) -> None:
        """A memory may have one write port, which writes whole words."""
        memory = self._memories.get(port.memory)
        enables = self.bits(port.en)
        if memory is None or memory.is_written_memory or len(set(enables)) > 1:
            raise Unsupported
        memory.operands += (self.bits(port.data), self.bits(port.addr), enables[:1])


def _is_clocked(cell: Cell) -> bool:
    return hasattr(cell, "clk")


def _in_order(reads: Mapping[int, Iterable[int]]) -> Iterator[int]:
    """Each cell after those that it reads, and otherwise in the order of the source.

    >>> list(_in_order({0: [], 1: [2], 2: [0], 3: []}))
    [0, 2, 1, 3]
    """
    sorter = TopologicalSorter(reads)
    try:
        sorter.prepare()
    except CycleError:
        raise Unsupported from None
    ready: list[int] = []
    while sorter.is_active():
        for number in sorter.get_ready():
            heappush(ready, number)
        earliest = heappop(ready)
        yield earliest
        sorter.done(earliest)
