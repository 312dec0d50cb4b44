"""The proofs about one core's Verilog, and the verdict for each way in which one can end."""

from pathlib import Path

from dbac_hdl import Generator, to_verilog
from dbac_hdl.exporting.axi import PortStyle
from dbac_hdl.streams.stream_core import StreamCore
from dbac_model.interface import CheckFailed, Deadline, OutOfReach, Subject

from .circuit import Circuit
from .claims import check_size, exported_claims
from .counterexamples import Refuted
from .run import Bench
from .verdicts import Proof, failed, refuted


class ExportedProofs:
    """They share a bench, so each builds on what those before it have shown."""

    def __init__(self, core: StreamCore, style: PortStyle, subject: Subject | None) -> None:
        self.core = core
        self.style = style
        self.subject = subject
        self.claims = exported_claims(core)
        self._bench: Bench | None = None
        self._prover: object = None
        self._limit: OutOfReach | None = None

    def prove(self, name: str, folder: Path, seconds: float) -> Proof:
        claim = self.claims.words[name]
        try:
            detail = self._run(name, Deadline(seconds))
        except Refuted as counterexample:
            return refuted(name, claim, folder, counterexample.write_vcd)
        except CheckFailed as failure:
            return failed(name, claim, failure)
        except OutOfReach as limit:
            if isinstance(self.core, Generator):  # its other proofs would meet the same one
                self._limit = limit
            return Proof(name, claim, "undecided", detail=str(limit))
        return Proof(name, claim, "proved", detail=detail)

    def _run(self, name: str, deadline: Deadline) -> str | None:
        """Prove one property. Returns what its verdict should add."""
        if self._limit is not None:
            raise self._limit
        detail = None
        if self.subject is not None and name == "output":
            if self.core.design != self.subject.code:
                raise CheckFailed(f"the core was made for another code, {self.core.design!r}")
            detail = str(self.subject.agreement(deadline))
        if self._bench is None:
            check_size(self.core)
            verilog = to_verilog(self.core, aresetn=self.style.aresetn, axis=self.style.axis)
            circuit = Circuit(verilog, self.style.clock, deadline)
            self._bench = Bench(circuit, self.style, self.subject, deadline)
        self._bench.deadline = deadline
        if self._prover is None:
            self._prover = self.claims.prover(self._bench)
        getattr(self._prover, name)()
        return detail
