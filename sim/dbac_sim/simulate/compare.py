"""The comparison of every clock with the model, the same for every simulator."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ..expected.schedule import Samples, Script, Stimulus

_FLAGS = ("last", "user", "ready")  # as the pins have them
_PROTOCOL = "stream protocol"


@dataclass(frozen=True)
class Mismatch:
    """A clock on which the hardware and the model differ. Columns are spelled from row 0 down."""

    cycle: int
    codeword: int | None
    column: int
    signal: str
    expected: str
    actual: str
    witness: str
    row: int | None = None

    def __str__(self) -> str:
        place = f"output {self.column}"
        if self.codeword is not None:
            row = "" if self.row is None else f"row {self.row}, "
            place = f"codeword {self.codeword}, {row}column {self.column}"
        return (
            f"clock cycle {self.cycle}, {place}: expected {self.signal} {self.expected}, "
            f"actual {self.actual} ({self.witness})"
        )


class _Rule(NamedTuple):
    """What one ``witness`` says of one ``signal``. ``broken`` has a 0 or 1 for each clock."""

    signal: str
    witness: str
    broken: IntArray


class Comparison:
    """A running tally. It keeps the first mismatch and nothing else, so its memory stays flat."""

    def __init__(self, schedule: Script) -> None:
        self.schedule = schedule
        self.clocks = 0
        self.transfers = 0
        self.mismatches = 0
        self.first: Mismatch | None = None
        self.witnesses: dict[str, None] = {}  # a set that keeps its order

    def add(self, stimulus: Stimulus, samples: Samples) -> None:
        rules = _rules(stimulus, samples)
        wrong = np.bitwise_or.reduce([rule.broken for rule in rules])
        if self.first is None and wrong.any():
            clock = int(wrong.argmax())
            rule = next(rule for rule in rules if rule.broken[clock])
            self.first = self._describe(stimulus, samples, clock, rule)
        if stimulus.valid.any():
            self.witnesses.update(dict.fromkeys(stimulus.data))
        self.mismatches += int(np.count_nonzero(wrong))
        self.transfers += int(np.count_nonzero(stimulus.transfers))
        self.clocks += len(stimulus)

    def _describe(self, stimulus: Stimulus, samples: Samples, clock: int, rule: _Rule) -> Mismatch:
        if rule.signal == "output":
            expected, actual = "0 or 1", "x or z"
        elif rule.signal == "valid":
            expected, actual = str(stimulus.valid[clock]), str(samples.valid[clock])
        elif rule.signal == "data":
            wanted, found = stimulus.data[rule.witness][clock], samples.data[clock]
            if stimulus.care is not None:  # what does not count is shown as it came
                wanted = found ^ ((wanted ^ found) & stimulus.care[clock])
            expected, actual = self.schedule.spell(wanted), self.schedule.spell(found)
        else:
            bit = _FLAGS.index(rule.signal)
            expected = str((stimulus.last[clock] >> bit) & 1)
            actual = str((samples.last[clock] >> bit) & 1)
        codeword, row, column = self.schedule.place(int(stimulus.beat[clock]))
        cycle = self.clocks + clock
        return Mismatch(cycle, codeword, column, rule.signal, expected, actual, rule.witness, row)


def _rules(stimulus: Stimulus, samples: Samples) -> list[_Rule]:
    """In the order of blame: where a clock breaks several, the first is reported."""
    live = stimulus.valid
    rules = []
    if samples.unknown is not None:
        rules.append(_Rule("output", _PROTOCOL, samples.unknown & ~stimulus.reset))
    rules.append(_Rule("valid", _PROTOCOL, (samples.valid ^ live) & ~stimulus.reset))
    if not live.any():
        return rules
    for witness, data in stimulus.data.items():
        if np.array_equal(data, samples.data):  # the usual case, and far quicker
            continue
        differing_bits = data ^ samples.data  # (clocks, bytes)
        if stimulus.care is not None:
            differing_bits &= stimulus.care
        rules.append(_Rule("data", witness, differing_bits.any(axis=1) & live))
    differing_flags = samples.last ^ stimulus.last
    for bit, flag in enumerate(_FLAGS):
        rules.append(_Rule(flag, _PROTOCOL, (differing_flags >> bit) & live))
    return rules
