"""``Body``: the declarations and statements of one module."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from dbac_model.ints import mask

from .nodes import PLACE, Bits, Node
from .pruning import Design
from .scope import Scope, literal, runs, span

_INLINED = 72  # characters of an expression that gets no wire of its own
_BRANCHES = 8  # of one if statement
_LOOP_TURNS = 4096  # Quartus refuses a loop of over 5,000
_PREFIXES = {"~": "~", "all": "&", "any": "|", "parity": "^"}
_KINDS = {"+": "sum", "-": "difference", "?": "choice", "memory": "rom", "register": "state"}


class Body:
    """The logic of ``nodes``, whose other operands are in the scope already.

    ``shown`` are bits that something else reads.
    """

    def __init__(
        self, design: Design, scope: Scope, nodes: list[Node], shown: Iterable[Bits], clock: str
    ) -> None:
        self.design, self.scope, self.nodes, self.clock = design, scope, nodes, clock
        self.operands = {node: design.operands(node) for node in nodes}
        self._once = self._read_once(list(shown))
        self._branches: set[Node] = set()
        self.names = {node: scope.fresh(node.name) for node in nodes if node.name}
        self._purposes = self._name_purposes()
        self._memories: dict[Node, str] = {}
        self._wires: list[Node] = []
        for node in (x for x in nodes if x.op == "register"):
            self._declare(node)
            self._find_branches(self.operands[node][0], _BRANCHES)
        self._values = {}
        for node in (x for x in nodes if x.op != "register" and x not in self._branches):
            self._values[node] = value = self._expression(node)
            if node in self._once and len(value) <= _INLINED:
                plain = node.op in ("~", "memory")
                scope.inlined[node.number] = value if plain else f"({value})"
            else:
                self._declare(node)
                self._wires.append(node)

    def _read_once(self, shown: list[Bits]) -> set[Node]:
        """The nodes with no name that are read whole, and just once unless they are as short."""
        reads: Counter[Node] = Counter()
        for bits in (bits for operands in self.operands.values() for bits in operands):
            for run in runs(bits):
                node = self.design.nodes[run.bits[0] >> PLACE]
                is_whole = run.bits == self.design.live.get(node)
                reads[node] += 2 if not is_whole else 0 if self._is_inverse(node) else 1
        outside = {self.design.nodes[bit >> PLACE] for bits in shown for bit in bits}
        nameless = (x for x in self.nodes if x.op == "memory" or not (x.name or x.op == "register"))
        return {node for node in nameless if reads[node] <= 1 and node not in outside}

    def _is_inverse(self, node: Node) -> bool:
        """Whether it is one inverted bit of a register or a port."""
        if node.op != "~" or node.width > 1:
            return False
        return self.design.nodes[node.operands[0][0] >> PLACE].op in ("register", "input")

    def _name_purposes(self) -> dict[int, str]:
        """For each node, the name of one that it goes into."""
        purposes = {node.number: name for node, name in self.names.items()}
        for node in [*(x for x in self.nodes if x.op == "register"), *self.nodes[::-1]]:
            for number in {bit >> PLACE for bits in self.operands[node] for bit in bits}:
                if node.number in purposes:
                    purposes.setdefault(number, purposes[node.number])
        return purposes

    def _declare(self, node: Node) -> None:
        if node not in self.names:
            purpose = self._purposes.get(node.number)
            kind = "word" if node in self._memories else _KINDS.get(node.op, "term")
            self.names[node] = self.scope.fresh(f"{purpose}_{kind}" if purpose else kind)
        self.scope.declare(self.names[node], self.design.live[node])

    def _choice(self, bits: Bits) -> Node | None:
        node = self.design.nodes[bits[0] >> PLACE]
        return (
            node
            if node.op == "?" and node in self._once and bits == self.design.live[node]
            else None
        )

    def _find_branches(self, bits: Bits, depth: int) -> None:
        if depth and (node := self._choice(bits)):
            self._branches.add(node)
            for branch in self.operands[node][1:]:
                self._find_branches(branch, depth - 1)

    def _expression(self, node: Node) -> str:
        operands = self.operands[node]
        if node.op == "memory":
            self._memories[node] = self.names.pop(node) if node.name else self.scope.fresh("rom")
            return self._word(node, operands[0])
        if node.op == "copy":
            return self.scope.text(operands[0], alone=True)
        texts = [self.scope.text(bits) for bits in operands]
        if node.op in _PREFIXES:
            return _PREFIXES[node.op] + (f"({texts[0]})" if texts[0][0] == "~" else texts[0])
        return "{} ? {} : {}".format(*texts) if node.op == "?" else f" {node.op} ".join(texts)

    def _word(self, memory: Node, address: Bits) -> str:
        return f"{self._memories[memory]}[{self.scope.text(address, alone=True) if address else 0}]"

    def declaration(self, node: Node) -> str:
        """Of a register or a wire, as it may also stand among the ports."""
        width = len(self.design.live[node])
        if node.op != "register":
            return f"wire {span(width)}{self.names[node]}"
        start = "" if node.init is None else f" = {self._literal(node, node.init)}"
        return f"reg {span(width)}{self.names[node]}{start}"

    def _literal(self, node: Node, value: int) -> str:
        return self.scope.text(
            tuple((value >> (x & mask(PLACE))) & 1 for x in self.design.live[node])
        )

    def sections(self, ports: Mapping[Node, object]) -> list[list[str]]:
        """Registers, memories, wires and clocked statements. ``ports`` are declared already."""
        registers = [node for node in self.nodes if node.op == "register"]
        targets = {x: f"assign {self.names[x]}" for x in ports}
        wires = [
            f"{targets.get(x) or self.declaration(x)} = {self._values[x]};" for x in self._wires
        ]
        clocked = self._statements([(x, self.operands[x][0]) for x in registers])
        for node in (x for x in self._memories if len(x.operands) > 1):
            _, data, address, flag = self.operands[node]
            stored = f"{self._word(node, address)} <= {self.scope.text(data, alone=True)};"
            clocked.append(f"if ({self.scope.text(flag, alone=True)}) {stored}")
        always = [f"always @(posedge {self.clock}) begin", *(f"  {x}" for x in clocked), "end"]
        declared = [f"{self.declaration(node)};" for node in registers if node not in ports]
        return [
            declared,
            *map(list, map(self._memory, self._memories)),
            wires,
            always * bool(clocked),
        ]

    def _statements(self, updates: list[tuple[Node, Bits]]) -> list[str]:
        """Registers whose next values turn on the same flag share an if statement."""
        lines, branching = [], defaultdict(list)
        for register, value in updates:
            if (node := self.design.nodes[value[0] >> PLACE]) in self._branches:
                flag, *values = self.operands[node]
                branching[flag].append((register, values))
            elif value != self.design.live[register]:
                lines.append(f"{self.names[register]} <= {self.scope.text(value, alone=True)};")
        for flag, group in branching.items():
            one, zero = (self._statements([(x, values[i]) for x, values in group]) for i in (0, 1))
            lines += _if(self.scope.text(flag, alone=True), one, zero)
        return lines

    def _memory(self, node: Node) -> Iterator[str]:
        name, width, depth = self._memories[node], len(self.design.live[node]), len(node.init)
        yield from (f'(* {key} = "{value}" *)' for key, value in node.attributes.items())
        yield f"reg {span(width)}{name} [0:{depth - 1}];"
        if not any(node.init):
            i = self.scope.fresh(f"{name}_address")
            yield f"integer {i};"
            yield from _zeroing(name, width, depth, i)
            return
        yield "initial begin"
        yield from (f"  {name}[{i}] = {self._literal(node, x)};" for i, x in enumerate(node.init))
        yield "end"


def _zeroing(memory: str, width: int, depth: int, i: str) -> list[str]:
    """The statement that clears a memory, with the integer ``i`` for its address."""
    loops = []
    for start in range(0, depth, _LOOP_TURNS):
        stop = min(start + _LOOP_TURNS, depth)
        loop = f"for ({i} = {start}; {i} < {stop}; {i} = {i} + 1)"
        loops.append(f"{loop} {memory}[{i}] = {literal(0, width)};")
    if len(loops) == 1:
        return [f"initial {loops[0]}"]
    return ["initial begin", *(f"  {loop}" for loop in loops), "end"]


def _if(condition: str, one: list[str], zero: list[str]) -> list[str]:
    if not one:
        return _if(f"!({condition})", zero, []) if zero else []
    lines = [f"if ({condition}) begin", *(f"  {line}" for line in one)]
    outer = [line for line in zero if line.partition(" ")[0] not in ("", "end")]
    if len(outer) == 1 and outer[0].startswith("if "):
        return [*lines, f"end else {zero[0]}", *zero[1:]]
    return [*lines, *["end else begin"] * bool(zero), *(f"  {line}" for line in zero), "end"]
