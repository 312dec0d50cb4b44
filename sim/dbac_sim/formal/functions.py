"""That the lookup and the locator give the right answer to every question, from any state.

Claim: a question that goes in comes out answered ``latency`` clocks later. That needs no induction,
since the run starts from any state and all later questions are unknown. ``holds`` shows that a
stall only delays it.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from dbac_hdl import Checker, Locator, Lookup
from dbac_model.interface import (
    CheckFailed,
    OutOfReach,
    Word,
    check_round_trip,
    located,
    place_bits,
)
from dbac_model.ints import Ints, mask, pack

from .run import Bench, Ports, Run
from .stalls import stalled


class _Stream(NamedTuple):
    """Ports whose names begin with ``prefix``, for ``fields`` of these widths.

    Each field has a port, or they are ``packed`` into ``data`` from bit 0 up.
    """

    prefix: str
    fields: dict[str, int]
    packed: bool

    def read(self, ports: Ports, bench: Bench) -> dict[str, Word]:
        if not self.packed:  # a field of no bits has no port
            return {name: ports.get(self.prefix + name, bench.word(0)) for name in self.fields}
        data = ports[self.prefix + "data"]
        values = {}
        for name, bits in self.fields.items():
            values[name] = data & mask(bits)
            data >>= bits
        return values

    def ports_for(self, values: Mapping[str, Ints]) -> dict[str, Ints]:
        """The inverse of ``read``. Any padding is 0."""
        if not self.packed:
            return {self.prefix + x: values[x] for x, bits in self.fields.items() if bits}
        data: Ints = 0
        low = 0
        for name, bits in self.fields.items():
            data |= values[name] << low
            low += bits
        return {self.prefix + "data": data}


class _FunctionProof(ABC):
    """Questions come in on the stream ``into``, and answers go ``out``."""

    into: _Stream
    out: _Stream

    def __init__(self, bench: Bench, hardware: Lookup | Locator) -> None:
        self.bench = bench
        self.latency = hardware.latency
        self.code = hardware.design

    def _stream(self, name: str, axis_name: str, fields: dict[str, int]) -> _Stream:
        if self.bench.style.axis:
            return _Stream(f"{axis_name}_t", fields, packed=True)
        return _Stream(f"{name}_", fields, packed=False)

    @abstractmethod
    def answer(self, question: Mapping[str, Word]) -> Mapping[str, Ints]:
        """The model's fields of ``out`` for those of ``into``."""

    def output(self) -> None:
        run = self.bench.from_any_state()
        asked = run.tick()
        run.expect(asked[f"{self.into.prefix}ready"], 1)
        answer = self.answer(self.into.read(asked, self.bench))
        self._expect_later(run, asked[f"{self.into.prefix}valid"], answer)

    def reset(self) -> None:
        for run in self.bench.from_power_up(), self.bench.from_reset():
            for _ in range(self.latency):
                run.expect(run.tick()[f"{self.out.prefix}valid"], 0)
            run.settle()

    def holds(self) -> None:
        stalled(self.bench, self.out.prefix, self.into.prefix).settle()

    def _expect_later(self, run: Run, valid: Ints, answer: Mapping[str, Ints]) -> None:
        """Prove that this comes out for the question on the run's last clock."""
        for _ in range(self.latency):
            run.tick()
        ports = run.clocks[-1]
        run.expect(ports[f"{self.out.prefix}valid"], valid)
        for name, value in self.out.ports_for(answer).items():
            run.expect(ports[name], value)
        run.settle()


class LookupProof(_FunctionProof):
    """The core computes the closed form."""

    def __init__(self, bench: Bench, hardware: Lookup) -> None:
        super().__init__(bench, hardware)
        self.into = self._stream("position", "s_axis", place_bits(self.code))
        self.out = self._stream("cell", "m_axis", {"payload": 1})

    def answer(self, question: Mapping[str, Word]) -> Mapping[str, Ints]:
        return {"payload": self.bench.cells().at(**question)}


class LocatorProof(_FunctionProof):
    """The core computes the model's ``locate``, and that undoes the closed form."""

    def __init__(self, bench: Bench, hardware: Locator) -> None:
        super().__init__(bench, hardware)
        n, m = self.code.window
        self.into = self._stream("window", "s_axis", {"payload": n * m})
        self.out = self._stream("position", "m_axis", place_bits(self.code))

    def answer(self, question: Mapping[str, Word]) -> Mapping[str, Ints]:
        n, m = self.code.window
        bits = question["payload"]
        window = [[(bits >> (j * n + i)) & 1 for j in range(m)] for i in range(n)]
        return dict(zip(self.out.fields, located(self.code, window), strict=True))

    def output(self) -> None:
        super().output()
        assert self.bench.subject is not None
        try:
            check_round_trip(self.bench.subject, self.bench.deadline)
        except CheckFailed:
            # That a part of the proof fails refutes nothing. The core itself must be seen to err.
            with suppress(OutOfReach):
                self._look_for_a_wrong_place()
            raise

    def _look_for_a_wrong_place(self) -> None:
        cells = self.bench.cells()
        place = cells.any_place()
        columns = zip(*cells.window(*place), strict=True)
        window = pack(cell for column in columns for cell in column)
        run = self.bench.from_power_up()
        run.tick(**self.into.ports_for({"payload": window}), **{f"{self.into.prefix}valid": 1})
        self._expect_later(run, 1, dict(zip(self.out.fields, place, strict=True)))


class CheckerProof:
    """Of a checker only the reset is proved."""

    def __init__(self, bench: Bench, hardware: Checker) -> None:
        self.bench = bench

    def reset(self) -> None:
        for run in self.bench.from_power_up(), self.bench.from_reset():
            ports = run.tick()
            for name in "locked", "error", "errors", "bit_errors":
                run.expect(ports[name], 0)
            run.settle()
