"""What ``prove`` returns."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from dbac_model import Position
from dbac_model.formats.atomic import replacing

Outcome = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Proof:
    """One property. If it is refuted, ``vcd`` is a trace that breaks it.

    For ``code`` it is two ``places`` instead. ``detail`` gives those, a method or an obstacle.
    A property is undecided because a limit was met, or else because a check ``failed``.
    """

    name: str
    claim: str
    outcome: Outcome
    vcd: Path | None = None
    places: tuple[Position, ...] = ()
    detail: str | None = None
    failed: bool = False


@dataclass(frozen=True)
class Proofs:
    """The result of ``prove``. ``unchecked`` says what it does not cover.

    ``left_out`` names the properties that apply to the core, but are not among the ``proofs``.
    """

    proofs: tuple[Proof, ...]
    unchecked: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def outcome(self) -> Outcome:
        """The worst outcome of any property."""
        found = {proof.outcome for proof in self.proofs}
        if "refuted" in found:
            return "refuted"
        return "undecided" if "undecided" in found else "proved"

    @property
    def ok(self) -> bool:
        """Whether each of the ``proofs`` is proved."""
        return self.outcome == "proved"

    @property
    def complete(self) -> bool:
        """Whether every property that applies is proved, with none left out."""
        return self.ok and not self.left_out


def refuted(name: str, claim: str, folder: Path, write: Callable[[Path], object]) -> Proof:
    """The verdict on a property whose counterexample ``write`` puts into a file."""
    vcd = folder / f"refuted-{name}.vcd"
    folder.mkdir(parents=True, exist_ok=True)
    with replacing(vcd) as scratch:
        write(scratch)
    return Proof(name, claim, "refuted", vcd)


def failed(name: str, claim: str, cause: object) -> Proof:
    """The verdict on a property whose proof has a step that does not hold."""
    return Proof(name, claim, "undecided", detail=f"a check failed: {cause}", failed=True)
