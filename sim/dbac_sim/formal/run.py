"""``Run``: a circuit clocked on unknown values, so that one run stands for all that it could be.

Each port and flip-flop of a run is a wire in the bench's network, a function of the unknowns. A
claim adds wires that are 1 where it is broken, and ``settle`` proves that they never are.
"""

from collections.abc import Iterable, Mapping, Sequence

from dbac_hdl.exporting.axi import PortStyle
from dbac_model.interface import (
    Cells,
    CheckFailed,
    Deadline,
    Gates,
    Subject,
    Wire,
    Word,
    counterexample,
    gate_of,
    values_under,
)
from dbac_model.ints import Ints, tree

from .circuit import UNDEFINED, Circuit
from .counterexamples import Refuted, Wave

Ports = dict[str, Word]


class Bench:
    """What the runs of one circuit share: a network, and the faults proved absent from it.

    ``subject`` is the form of the code that the circuit is compared with, if it has a code.
    """

    def __init__(
        self, circuit: Circuit, style: PortStyle, subject: Subject | None, deadline: Deadline
    ) -> None:
        self.circuit = circuit
        self.style = style
        self.subject = subject
        self.deadline = deadline
        self.gates = Gates()
        self._absent: set[Wire] = set()

        wanted = list(circuit.following)
        for wires in circuit.outputs.values():
            wanted += wires
        self.logic = circuit.gates.logic(wanted)

        # The inputs of an ordinary clock: no reset, no seek and no stall.
        self.usual = {name: 1 for name in circuit.inputs if name.endswith("ready")}
        self.usual["seek_valid"] = 0
        self.usual[style.reset] = 1 if style.aresetn else 0

    def cells(self) -> Cells:
        """The code's cells, as wires of this bench."""
        assert self.subject is not None
        return self.subject.on_wires(self.gates)

    def unknown(self, width: int) -> Word:
        return Word.input(self.gates, width)

    def word(self, value: Ints) -> Word:
        return Word(self.gates, []).word(value)

    def from_any_state(self) -> "Run":
        return Run(self, [self.gates.input() for _ in self.circuit.state])

    def from_power_up(self) -> "Run":
        return Run(self, [self.gates.input() if x is None else x for x in self.circuit.initial])

    def from_reset(self) -> "Run":
        """One clock of reset from any state, whatever the other inputs are.

        With ``aresetn`` it is claimed that nothing is valid on that clock, as AXI demands.
        """
        run = self.from_any_state()
        ports = run.tick_with({self.style.reset: self.usual[self.style.reset] ^ 1})
        if self.style.aresetn:
            for name in self.circuit.outputs:
                if name.endswith("valid"):
                    run.expect(ports[name], 0)
        return run

    def never(self, faults: Iterable[Wire]) -> bool:
        """Whether all these wires are 0, whatever the unknowns are."""
        return self.counterexample(faults) is None

    def equal(self, these: Sequence[Wire], those: Sequence[Wire]) -> bool:
        """Whether two rows of wires are the same, whatever the unknowns are."""
        return self.never(map(self.gates.xor, these, those))

    def counterexample(self, faults: Iterable[Wire]) -> frozenset[Wire] | None:
        """The unknowns that are 1 in a case that makes one of the faults 1, if there is one."""
        new = [wire for wire in faults if wire not in self._absent]
        found = counterexample(self.gates, new, self.deadline)
        if found is None:
            self._absent.update(new)
        return found


class Run:
    """``state`` is the flip-flops now. ``clocks`` has the ports of each clock so far."""

    def __init__(self, bench: Bench, state: Sequence[Wire]) -> None:
        self.bench = bench
        self.state = list(state)
        self.clocks: list[Ports] = []
        self._faults: list[list[Wire]] = []  # for each clock

    def fork(self) -> "Run":
        """A copy that goes on by itself."""
        other = Run(self.bench, self.state)
        other.clocks = list(self.clocks)
        other._faults = [list(faults) for faults in self._faults]
        return other

    def tick(self, **given: Ints) -> Ports:
        """One clock, with no reset, seek or stall unless it is given. Other inputs are unknown.

        Returns the ports as they are just before its edge.
        """
        return self.tick_with({**self.bench.usual, **given})

    def tick_with(self, given: Mapping[str, Ints]) -> Ports:
        """One clock on which every input that is not given is unknown."""
        bench, circuit = self.bench, self.bench.circuit
        bench.deadline.check()
        # For each gate of the circuit, its value on this clock as a wire of the bench.
        image = [0] * len(circuit.gates.gates)

        def value(wire: Wire) -> Wire:
            return image[wire >> 1] ^ (wire & 1)

        ports = {}
        for name, wires in circuit.inputs.items():
            ports[name] = bench.word(given[name]) if name in given else bench.unknown(len(wires))
            for wire, driver in zip(wires, ports[name].low(len(wires)), strict=True):
                image[gate_of(wire)] = driver
        for wire, held in zip(circuit.state, self.state, strict=True):
            image[gate_of(wire)] = held

        makers = {"and": bench.gates.both, "xor": bench.gates.xor}
        for number, (kind, reads, _) in bench.logic:
            if kind == "mux":
                image[number] = bench.gates.mux(value(reads[0]), value(reads[1]), value(reads[2]))
            else:
                image[number] = makers[kind](value(reads[0]), value(reads[1]))

        self.state = [value(wire) for wire in circuit.following]
        for name, wires in circuit.outputs.items():
            ports[name] = Word(bench.gates, map(value, wires))
        self.clocks.append(ports)
        self._faults.append([])
        return ports

    def read(self, register: str) -> Word:
        return Word(self.bench.gates, [self.state[place] for place in self._places(register)])

    def force(self, register: str, value: Ints) -> None:
        places = self._places(register)
        word = self.bench.word(value)
        if len(word.wires) > len(places):
            raise CheckFailed(f"its register {register} has only {len(places)} bits")
        for place, wire in zip(places, word.low(len(places)), strict=True):
            self.state[place] = wire

    def forget(self, register: str) -> None:
        """Let a register hold anything, if there is one of that name."""
        for place in self.bench.circuit.flip_flops(register):
            self.state[place] = self.bench.gates.input()

    def _places(self, register: str) -> list[int]:
        places = self.bench.circuit.flip_flops(register)
        if not places:
            raise CheckFailed(f"it has no register {register}, which the proof starts from")
        return places

    def expect(self, found: Ints, wanted: Ints, when: Ints = 1) -> None:
        """A claim about the last clock."""
        differ = self.bench.word(when).select(found ^ wanted, 0)
        self._faults[-1] += [*differ.wires, differ.sign]

    def settle(self) -> None:
        """Prove all claims so far, or raise ``Refuted``."""
        ones = self.bench.counterexample(wire for faults in self._faults for wire in faults)
        if ones is not None:
            raise Refuted(self._waves(ones))

    def _waves(self, ones: frozenset[Wire]) -> dict[str, Wave]:
        """This run, where just these unknowns are 1."""
        gates, circuit = self.bench.gates, self.bench.circuit
        waves = {}
        for name, wires in (circuit.inputs | circuit.outputs).items():
            if name != UNDEFINED:
                words = [ports[name].low(len(wires)) for ports in self.clocks]
                waves[name] = Wave(len(wires), values_under(gates, ones, words))
        broken = [[tree(gates.either, [0, *faults])] for faults in self._faults]
        waves["mismatch"] = Wave(1, values_under(gates, ones, broken))
        return waves
