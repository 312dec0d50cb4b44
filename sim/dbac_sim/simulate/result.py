"""``CrossCheck``: the verdict on a simulation."""

from dataclasses import dataclass

from dbac_model import WindowCount

from .compare import Mismatch


@dataclass(frozen=True)
class CrossCheck:
    """The result of ``cross_check``.

    ``cycles`` counts transfers, and ``clocks`` all clock cycles, each of which was compared.
    ``mismatches`` counts the clocks that differ, and ``first`` describes the first of them.
    ``sampled`` says that no limit was given and the design was too large to finish. ``windows`` is
    the count of the hardware's own output, if that was the whole code. Otherwise ``located`` of its
    windows were located, and ``misplaced`` describes the first that is not where it was sent.
    ``elsewhere`` is the codeword and the transfers of a sample's second run, whose mismatches count
    too. ``unchecked`` says what the run leaves open.
    """

    ok: bool
    cycles: int
    clocks: int
    mismatches: int
    backend: str
    witnesses: tuple[str, ...]
    first: Mismatch | None
    sampled: bool
    windows: WindowCount | None
    located: int = 0
    misplaced: str | None = None
    elsewhere: tuple[int, int] | None = None
    unchecked: tuple[str, ...] = ()
