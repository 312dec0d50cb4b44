"""Whether a routed design meets its clocks."""

import json
from collections.abc import Mapping
from math import isclose
from pathlib import Path
from typing import NamedTuple

from dbac_model import DbacError


class Clock(NamedTuple):
    """The rate at which a clock runs, and the highest that its logic allows."""

    name: str
    mhz: float
    fmax_mhz: float


def require_rate(what: str, reached: float, mhz: float, advice: str) -> None:
    if reached < mhz:
        raise DbacError(
            f"{what} misses timing: it reaches {round(reached, 1):g} MHz, "
            f"{mhz - reached:.1f} short of {mhz:g}; {advice}"
        )


def closed_clocks(
    folder: Path, rates: Mapping[str, float], crossing_ns: float
) -> tuple[Clock, ...]:
    """Hold each clock of a PLL to its own rate in MHz, and paths between them to ``crossing_ns``.

    nextpnr constrains a PLL's outputs from its dividers, and names them after any net that they
    reach. So a clock is found by its constraint, which checks the dividers as well.
    """
    report = json.loads((folder / "report.json").read_text())
    clocks = []
    for name, mhz in rates.items():
        achieved = []
        for timed in report["fmax"].values():
            # nextpnr keeps a period in whole picoseconds.
            if isclose(timed["constraint"], mhz, rel_tol=1e-3):
                achieved.append(timed["achieved"])
        if not achieved:
            raise DbacError(f"nextpnr did not time the {name} clock at {mhz:g} MHz")
        reached = min(achieved)
        require_rate(f"the {name} clock", reached, mhz, "take a smaller mode or a simpler code")
        clocks.append(Clock(name, mhz, round(reached, 1)))
    for path in report["critical_paths"]:
        delay = sum(step["delay"] for step in path["path"])
        touches_a_pin = "<async>" in (path["from"], path["to"])
        is_crossing = path["from"] != path["to"] and not touches_a_pin
        if is_crossing and delay > crossing_ns:
            raise DbacError(
                f"the design misses timing: a path between its clocks takes {delay:.1f} ns "
                f"and may take {crossing_ns:g}; take a smaller mode"
            )
    return tuple(clocks)
