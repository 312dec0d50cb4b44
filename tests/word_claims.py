"""Has Yosys prove that a formula on ``Word``s equals one on Amaranth's values.

One side is Amaranth's own operator. The other is the gates that ``Word`` builds, which this file
writes out as RTLIL. So no lowering, solver or Verilog writer of dbac is trusted.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from amaranth import Cat, Instance, Module, Shape, Signal, Value
from amaranth.back import rtlil

from dbac_hdl import tools
from dbac_model.logic.gates import Gates
from dbac_model.logic.word import Word


@dataclass
class Claim:
    """``ours(*words) == theirs(*signals)`` as integers, for all operands of these shapes.

    ``theirs`` is ``ours`` unless it is given. With ``lanes``, it takes the lane's number first.
    """

    name: str
    shapes: tuple[Shape, ...]
    ours: Callable
    theirs: Callable | None = None
    lanes: int = 1

    def __str__(self):
        return f"{self.name} of {', '.join(map(repr, self.shapes))}"

    def build(self):
        """The gates, the input wires from bit 0 of the first operand on, and the result."""
        gates = Gates(self.lanes)
        inputs, words = [], []
        for shape in self.shapes:
            wires = [gates.input() for _ in range(shape.width)]
            inputs += wires
            words.append(Word(gates, wires, wires[-1] if shape.signed else 0))
        return gates, inputs, self.ours(*words)


def unproved(claims):
    """The claims that one run of Yosys does not prove, as text."""
    script = []
    for number, claim in enumerate(claims):
        Path(f"{number}.il").write_text(_miter(claim))
        script += [f"read_rtlil {number}.il", "flatten miter"]
        # This makes a shift of a division by 2^k, which the solver would take for a whole divider.
        script += ["opt_expr t:$divfloor"]
        script += ["sat -prove same 1 miter", "design -reset"]
    Path("claims.ys").write_text("\n".join(script))
    log = tools.run("yosys", ["claims.ys"], Path())
    verdicts = re.findall(r"SAT proof finished - .*: (SUCCESS|FAIL)!", log)
    return [str(claim) for claim, said in zip(claims, verdicts, strict=True) if said != "SUCCESS"]


def _miter(claim):
    """A module whose output ``same`` is 1 where the two sides agree, in every lane."""
    gates, inputs, result = claim.build()
    outputs = [*result.wires, result.sign]
    operands = [Signal(shape, name=f"operand_{i}") for i, shape in enumerate(claim.shapes)]
    ours = Signal(claim.lanes * len(outputs))
    theirs = claim.theirs or claim.ours
    agreements = []
    for lane in range(claim.lanes):
        expected = theirs(lane, *operands) if claim.lanes > 1 else theirs(*operands)
        found = ours.word_select(lane, len(outputs)).as_signed()
        agreements.append(found == Value.cast(expected))
    m = Module()
    m.submodules.ours = Instance("gates", i_x=Cat(operands), o_y=ours)
    same = Signal()
    m.d.comb += same.eq(Cat(agreements).all())
    miter = rtlil.convert(m, name="miter", ports=[*operands, same], emit_src=False)
    return miter + _Lowering(gates, inputs).module(outputs)


class _Lowering:
    """A network as the module ``gates``, with a copy of each gate for each lane."""

    def __init__(self, gates, inputs):
        self.gates = gates
        self.inputs = inputs
        self.lines = []
        self.nets = {}

    def module(self, outputs):
        lanes = range(self.gates.lanes)
        for number in self.gates.cone(outputs):
            for lane in lanes:
                self.nets[2 * number, lane] = self._gate(number, lane)
        bits = [self._net(wire, lane) for lane in lanes for wire in outputs]
        ports = [
            f"wire width {len(self.inputs)} input 1 \\x",
            f"wire width {len(bits)} output 2 \\y",
        ]
        result = f"connect \\y {{ {' '.join(reversed(bits))} }}"
        return "\n".join(["module \\gates", *ports, *self.lines, result, "end\n"])

    def _gate(self, number, lane):
        gate = self.gates.gates[number]
        if gate.kind == "constant":
            return f"1'{(gate.number >> lane) & 1}"
        if gate.kind == "input":
            return f"\\x [{self.inputs.index(2 * number)}]"
        reads = [self._net(wire, lane) for wire in gate.reads]
        if gate.kind == "turn":
            further = self._net(gate.reads[1], (lane + gate.number) % self.gates.lanes)
            return self._cell("MUX", S=reads[0], B=further, A=reads[1])
        if gate.kind == "mux":
            return self._cell("MUX", S=reads[0], B=reads[1], A=reads[2])
        return self._cell(gate.kind.upper(), A=reads[0], B=reads[1])

    def _net(self, wire, lane):
        if (wire, lane) not in self.nets:
            self.nets[wire, lane] = self._cell("NOT", A=self.nets[wire ^ 1, lane])
        return self.nets[wire, lane]

    def _cell(self, kind, **pins):
        net = f"$w{len(self.lines)}"
        connections = "".join(f"connect \\{pin} {value}\n" for pin, value in pins.items())
        self.lines.append(f"wire {net}\ncell $_{kind}_ {net}c\n{connections}connect \\Y {net}\nend")
        return net
