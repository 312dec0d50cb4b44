"""``Body``: the declarations and statements of one module."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

from .nodes import Bits, Node, number_of, place_of
from .pruning import PrunedDesign
from .scope import Scope, runs, span
from .statements import Lines, block, if_statement, zeroing

_LONGEST_INLINED = 72  # characters of an expression that gets no wire of its own
_DEEPEST_IF = 8
_UNARY = {"~": "~", "all": "&", "any": "|", "parity": "^"}

# How the name of a node that had none ends. Any other is a "term".
_KINDS = {"+": "sum", "-": "difference", "?": "choice", "memory": "word", "register": "state"}


class _Update(NamedTuple):
    register: Node
    value: Bits


class Body:
    """The logic of ``nodes``, whose other operands are in the scope already.

    ``shown`` are bits that something else reads. Each node is written in one of four ways:

    a register                             reg count;
    a choice that only a register reads    if (step) count <= ...;
    short logic that is read once          (count + 4'h1), inside what reads it
    any other logic                        wire count_sum = ...;
    """

    def __init__(
        self,
        design: PrunedDesign,
        scope: Scope,
        nodes: list[Node],
        shown: Iterable[Bits],
        clock: str,
    ) -> None:
        self.design = design
        self.scope = scope
        self.nodes = nodes
        self.clock = clock
        self.names = {node: scope.fresh(node.name) for node in nodes if node.name}
        self._operands = {node: design.operands(node) for node in nodes}
        self._registers = [node for node in nodes if node.op == "register"]
        self._read_once = self._find_read_once(shown)
        self._purposes = self._find_purposes()
        self._branches: set[Node] = set()  # the choices that become if statements
        self._memories: dict[Node, str] = {}  # the name of each array
        self._wires: dict[Node, str] = {}  # the expression of each

        for register in self._registers:
            self._declare(register)
            self._find_branches(self._operands[register][0], _DEEPEST_IF)
        for node in nodes:
            if node.op != "register" and node not in self._branches:
                self._add_logic(node)

    def declaration(self, node: Node) -> str:
        """Of a register or a wire, as it may also stand among the ports."""
        declared = span(len(self.design.live[node])) + self.names[node]
        if node.op != "register":
            return f"wire {declared}"
        if node.init is None:
            return f"reg {declared}"
        return f"reg {declared} = {self._literal(node, node.init)}"

    def registers(self, ports: Collection[Node] = ()) -> Lines:
        """Their declarations. ``ports`` are declared already."""
        return [f"{self.declaration(node)};" for node in self._registers if node not in ports]

    def logic(self, ports: Collection[Node] = ()) -> list[Lines]:
        """A section for each memory, one for the wires, and one for the clocked statements."""
        sections = [self._memory(node) for node in self._memories]
        wires = []
        for node, expression in self._wires.items():
            target = f"assign {self.names[node]}" if node in ports else self.declaration(node)
            wires.append(f"{target} = {expression};")
        sections.append(wires)
        updates = [_Update(node, self._operands[node][0]) for node in self._registers]
        clocked = self._statements(updates)
        clocked += [self._write(node) for node in self._memories if node.is_written_memory]
        if clocked:
            sections.append(block(f"always @(posedge {self.clock})", clocked))
        return sections

    def _find_read_once(self, shown: Iterable[Bits]) -> set[Node]:
        """The nodes that need no wire: they have no name, and are read whole and at most once."""
        needs_wire = {self.design.owner(bit) for bit in chain.from_iterable(shown)}
        reads: Counter[Node] = Counter()
        for bits in chain.from_iterable(self._operands.values()):
            for run in runs(bits):
                node = self.design.owner(run.bits[0])
                if run.bits != self.design.live.get(node):
                    needs_wire.add(node)  # Verilog cannot take a part of an expression
                elif not self._is_as_short_as_a_name(node):
                    reads[node] += 1
        found = set()
        for node in self.nodes:
            has_name = node.name and node.op != "memory"  # a memory's name is its array's
            if not (has_name or node.op == "register" or node in needs_wire or reads[node] > 1):
                found.add(node)
        return found

    def _is_as_short_as_a_name(self, node: Node) -> bool:
        """Whether it is one inverted bit of a register or a port."""
        if node.op != "~" or node.width > 1:
            return False
        return self.design.owner(node.operands[0][0]).op in ("register", "input")

    def _find_purposes(self) -> dict[int, str]:
        """For each node's number, the name of a node that it goes into."""
        purposes = {node.number: name for node, name in self.names.items()}
        for node in [*self._registers, *reversed(self.nodes)]:
            if purpose := purposes.get(node.number):
                for number in set(map(number_of, chain.from_iterable(self._operands[node]))):
                    purposes.setdefault(number, purpose)
        return purposes

    def _find_branches(self, bits: Bits, depth: int) -> None:
        node = self.design.owner(bits[0])
        if depth and node.op == "?" and node in self._read_once and bits == self.design.live[node]:
            self._branches.add(node)
            _, one, zero = self._operands[node]
            self._find_branches(one, depth - 1)
            self._find_branches(zero, depth - 1)

    def _declare(self, node: Node) -> None:
        if node not in self.names:
            purpose = self._purposes.get(node.number)
            kind = _KINDS.get(node.op, "term")
            self.names[node] = self.scope.fresh(f"{purpose}_{kind}" if purpose else kind)
        self.scope.declare(self.names[node], self.design.live[node])

    def _add_logic(self, node: Node) -> None:
        if node.op == "memory":
            self._memories[node] = self.names.pop(node) if node.name else self.scope.fresh("rom")
        expression = self._expression(node)
        if node not in self._read_once or len(expression) > _LONGEST_INLINED:
            self._declare(node)
            self._wires[node] = expression
        elif node.op in ("~", "memory"):  # these bind tighter than any operator around them
            self.scope.inlined[node.number] = expression
        else:
            self.scope.inlined[node.number] = f"({expression})"

    def _expression(self, node: Node) -> str:
        operands = self._operands[node]
        if node.op == "memory":
            return self._word(node, operands[0])
        if node.op == "copy":
            return self.scope.text(operands[0], alone=True)
        texts = [self.scope.text(bits) for bits in operands]
        if node.op == "?":
            flag, one, zero = texts
            return f"{flag} ? {one} : {zero}"
        if node.op in _UNARY:
            (operand,) = texts
            if operand.startswith("~"):  # ^~ is an operator of its own
                operand = f"({operand})"
            return _UNARY[node.op] + operand
        left, right = texts
        return f"{left} {node.op} {right}"

    def _literal(self, node: Node, value: int) -> str:
        """Those bits of a value that are live in the node."""
        bits = tuple((value >> place_of(bit)) & 1 for bit in self.design.live[node])
        return self.scope.text(bits)

    def _statements(self, updates: list[_Update]) -> Lines:
        """Registers whose next values turn on the same flag share an if statement."""
        lines = []
        if_set: dict[Bits, list[_Update]] = defaultdict(list)
        if_clear: dict[Bits, list[_Update]] = defaultdict(list)
        for register, value in updates:
            node = self.design.owner(value[0])
            if node in self._branches:
                flag, one, zero = self._operands[node]
                if_set[flag].append(_Update(register, one))
                if_clear[flag].append(_Update(register, zero))
            elif value != self.design.live[register]:
                lines.append(f"{self.names[register]} <= {self.scope.text(value, alone=True)};")
        for flag in if_set:
            lines += if_statement(
                self.scope.text(flag, alone=True),
                self._statements(if_set[flag]),
                self._statements(if_clear[flag]),
            )
        return lines

    def _memory(self, node: Node) -> Lines:
        """The array's declaration and its first contents."""
        name = self._memories[node]
        width = len(self.design.live[node])
        depth = len(node.words)
        lines = [f'(* {key} = "{value}" *)' for key, value in node.attributes.items()]
        lines.append(f"reg {span(width)}{name} [0:{depth - 1}];")
        if any(node.words):
            words = [self._literal(node, word) for word in node.words]
            lines += block("initial", (f"{name}[{i}] = {word};" for i, word in enumerate(words)))
        else:
            address = self.scope.fresh(f"{name}_address")
            lines += [f"integer {address};", *zeroing(name, width, depth, address)]
        return lines

    def _word(self, memory: Node, address: Bits) -> str:
        index = self.scope.text(address, alone=True) if address else "0"
        return f"{self._memories[memory]}[{index}]"

    def _write(self, memory: Node) -> str:
        _, data, address, enable = self._operands[memory]
        stored = f"{self._word(memory, address)} <= {self.scope.text(data, alone=True)};"
        return f"if ({self.scope.text(enable, alone=True)}) {stored}"
