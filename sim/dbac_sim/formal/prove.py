"""``prove``: each property of a core, by the method that suits it."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from dbac_hdl import Checker, Generator, Locator, RasterLocator, generator, tools
from dbac_hdl.exporting.axi import PortStyle
from dbac_hdl.streams.stream_core import StreamCore
from dbac_model import DbacError
from dbac_model.formats.atomic import StrPath
from dbac_model.interface import Deadline, Design, StreamFormat, Subject, prove_subject

from .exported import ExportedProofs
from .induction import by_induction
from .own_register import prove_cycles, prove_nonsingular, why_no_code
from .properties import properties
from .verdicts import Proof, Proofs


class _Job(NamedTuple):
    """A job that is ``optional`` may be left as not covered, if it meets a limit."""

    name: str
    run: Callable[[], Proof]
    optional: bool


def prove(
    design: Design | str,
    *,
    folder: StrPath = ".",
    seconds: float = 120,
    hardware: StreamCore | Callable[[], StreamCore] | None = None,
    only: Iterable[str] = (),
    required: Iterable[str] = (),
    aresetn: bool = False,
    axis: bool = False,
) -> Proofs:
    """Prove a core's properties, allowing ``seconds`` for each.

    ``code``, ``output``, ``reset`` and ``seek`` can meet a limit of size or time. They are then
    listed as ``unchecked``, unless they were asked for by name. A check that fails is never left
    out in that way.

    Args:
        folder: Where counterexamples go.
        hardware: Replaces the design's generator: a component, or a function that makes one.
            ``nonsingular`` compares two of them, so it needs the function.
        only: The names of the properties to prove; by default all.
        required: Names that count as asked for, without leaving the others out.
        aresetn, axis: Prove the Verilog that ``export`` writes with these.

    >>> [(proof.name, proof.outcome) for proof in prove("ccr:4", only=["output"]).proofs]
    [('output', 'proved')]
    """
    Deadline(seconds)  # it refuses a bad limit
    beats = StreamFormat.of(design)
    make = _maker(hardware, beats.design)
    subject = Subject(beats.code) if beats.code else None
    core = make()
    jobs = _jobs(core, make, subject, PortStyle(aresetn, axis), Path(folder), seconds)

    only = list(only)
    no_code = None
    register = beats.free_register
    if register and register.is_spelled:
        jobs.insert(0, _Job("nonsingular", partial(prove_nonsingular, register, seconds), False))
        no_code = why_no_code(register)
        if not no_code or "code" in only:  # a register need not be meant as a code
            run = partial(prove_cycles, register, no_code, seconds)
            jobs.insert(1, _Job("code", run, optional=True))
    _check_names(only, jobs)
    if only != ["code"]:
        _start_yosys(tuple(tools.command("yosys")))
    asked_for = {*only, *required}
    proofs, unchecked, left_out = [], [], []
    for job in jobs:
        if only and job.name not in only:
            unchecked.append(f"{job.name}, which was not asked for")
            left_out.append(job.name)
            continue
        proof = job.run()
        met_a_limit = proof.outcome == "undecided" and not proof.failed
        if met_a_limit and job.optional and job.name not in asked_for:
            unchecked.append(f"that {proof.claim} ({job.name}): {proof.detail}")
            left_out.append(job.name)
        else:
            proofs.append(proof)

    if no_code and "code" not in only:
        unchecked.append(f"any window, since the register's cycles are no code: {no_code}")
    if isinstance(core, RasterLocator):
        unchecked.append("its line buffers and ports: all above is of the locator without --raster")
        left_out.append("output with --raster")
    if isinstance(core, Checker):
        unchecked.append("when the checker locks and what it counts; simulate tries that")
    unchecked.append("synthesis, timing, and a core exported with other flags")
    return Proofs(tuple(proofs), tuple(unchecked), tuple(left_out))


def _maker(
    hardware: StreamCore | Callable[[], StreamCore] | None, design: Design
) -> Callable[[], StreamCore]:
    if hardware is None:
        return partial(generator, design)
    if callable(hardware):
        return hardware
    return lambda: hardware


def _jobs(
    core: StreamCore,
    make: Callable[[], StreamCore],
    subject: Subject | None,
    style: PortStyle,
    folder: Path,
    seconds: float,
) -> list[_Job]:
    """``code`` and the proofs of the Verilog all get the one ``subject``."""
    jobs = []
    if isinstance(core, Generator):
        for claim in properties(make):
            if claim.name == "nonsingular" and make() is core:
                why = "it compares two cores, so hardware must be a function that makes them"
                verdict = partial(Proof, claim.name, claim.claim, "undecided", detail=why)
                jobs.append(_Job(claim.name, verdict, optional=True))
            else:
                run = partial(by_induction, claim, folder, seconds)
                jobs.append(_Job(claim.name, run, optional=False))
    if subject is not None:
        jobs.append(_Job("code", partial(_of_code, subject, seconds), optional=True))
    provable = Locator(core.design) if isinstance(core, RasterLocator) else core
    exported = ExportedProofs(provable, style, subject)
    for name in exported.claims.words:
        jobs.append(_Job(name, partial(exported.prove, name, folder, seconds), optional=True))
    return jobs


def _check_names(asked: list[str], jobs: list[_Job]) -> None:
    names = [job.name for job in jobs]
    for name in asked:
        if name not in names:
            raise DbacError(f"this core has no property {name!r}; it has {', '.join(names)}")


@cache
def _start_yosys(command: tuple[str, ...]) -> None:
    """A first call compiles Yosys, which is no part of a proof."""
    tools.run("yosys", ["-V"], Path())


def _of_code(subject: Subject, seconds: float) -> Proof:
    proof = prove_subject(subject, Deadline(seconds))
    n, m = subject.code.window
    claim = f"no two places of the code share a {n}x{m} window"
    detail = f"{proof}; {proof.agreement}" if proof.agreement else str(proof)
    return Proof("code", claim, proof.outcome, None, proof.places, detail, proof.failed)
