"""Temporal induction on a harness of assertions, with the SAT solver inside Yosys.

For ever larger k, Yosys looks for a run of k clocks from the start that breaks an assertion. It
then tries to prove that k clocks on which all hold are followed by one more.
"""

import shutil
import subprocess
from functools import partial
from pathlib import Path
from typing import Any

from amaranth import ClockDomain

from dbac_hdl import tools
from dbac_model.interface import Deadline

from .harness import Property
from .verdicts import Proof, failed, refuted

_TRACE = "trace.vcd"


def by_induction(claim: Property, folder: Path, seconds: float) -> Proof:
    """A counterexample goes into ``folder``."""
    with tools.scratch() as work:
        (work / "design.il").write_text(_netlist(claim), encoding="utf-8")
        try:
            log = tools.run("yosys", ["-p", "; ".join(_script(claim))], work, seconds=seconds)
        except subprocess.TimeoutExpired:
            limit = Deadline(seconds).passed()
            return Proof(claim.name, claim.claim, "undecided", detail=str(limit))
        if "model found for base case: FAIL!" in log:
            return refuted(claim.name, claim.claim, folder, partial(shutil.copyfile, work / _TRACE))
    if "Induction step proven: SUCCESS!" in log:
        return Proof(claim.name, claim.claim, "proved")
    return failed(claim.name, claim.claim, f"no induction over {claim.depth} clocks shows it")


def _netlist(claim: Property) -> str:
    domain: Any = ClockDomain("sync", reset_less=True)  # the stubs do not know its clock
    claim.module.domains.sync = domain
    # Without its clock as a port, the design would stand still and every claim would hold.
    inputs = [domain.clk, *(signal for signal in claim.inputs if len(signal))]
    return tools.netlist(claim.module, inputs)


def _script(claim: Property) -> list[str]:
    script = ["read_rtlil design.il", "proc -norom", "memory_map -rom-only"]
    if claim.any_state:
        script.append("setattr -unset init top.dut*/*")
    script += ["flatten", "opt_expr -keepdc", "opt_merge -keepdc", "opt_clean"]
    script += ["async2sync", "chformal -lower"]
    limit = f"-maxsteps {claim.depth}"
    script.append(f"sat -tempinduct -prove-asserts {limit} -show-public -dump_vcd {_TRACE}")
    return script
