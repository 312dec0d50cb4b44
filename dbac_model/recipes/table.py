"""The one table of constructions: the names that a recipe may use, and the cores of each."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..codes.code import Code
from ..codes.direct.ccr import Ccr
from ..codes.direct.columns import Columns
from ..codes.direct.csr import Csr
from ..codes.direct.factor_code import FactorCode
from ..codes.direct.linear import Linear
from ..codes.direct.listed import Listed
from ..codes.direct.shifts import Shifts
from ..codes.power_of_two import PowerOfTwoCode
from ..codes.steps.join import join
from ..codes.steps.lift import LIFTS, Lift, lift
from ..codes.steps.matched import MatchedJoin
from ..codes.steps.transpose import Transpose, transpose


class Construction(NamedTuple):
    """A class of codes, and its cores in the module of the same name in ``dbac_hdl.cores``.

    ``columns`` says in words what sends the code's columns, or is None if nothing does. ``rows``
    says the same for its rows, which a later transposition asks for; where it is None, the columns
    are turned in a buffer. A step ``by_rule`` has formulas that become its lookup and its locator.
    """

    code: type[PowerOfTwoCode]
    columns: str | None
    rows: str | None = None
    by_rule: bool = True

    @property
    def module(self) -> str:
        """Such as "direct.csr"."""
        return self.code.__module__.removeprefix("dbac_model.codes.")


WIDE = "wide"

TABLE = (
    Construction(Csr, "the paper's 2D complemented summing register"),
    Construction(Ccr, "the paper's 2D complemented cycling register"),
    Construction(Columns, "a counter and an XOR network", "a counter and an XOR network"),
    Construction(Shifts, "a linear 2D register of shifts"),
    Construction(Linear, "a linear 2D register"),
    Construction(Listed, "a ROM", "a ROM"),
    Construction(Lift, "a running XOR down each column", "a column accumulator"),
    Construction(Transpose, "a buffer that turns each codeword"),
    Construction(MatchedJoin, None, by_rule=False),
)


def construction(code: object) -> Construction | None:
    """A code's row, or None for a class of the user's own."""
    for row in TABLE:
        if isinstance(code, row.code):
            return row
    if isinstance(code, FactorCode) and code.name == WIDE:
        return Construction(direct(WIDE), "the wide 2D register")
    return None


def direct(name: str) -> type[FactorCode]:
    """The class of a name in ``DIRECT``, or of ``WIDE``. No plan uses that, so it loads late."""
    if name != WIDE:
        return DIRECT[name]
    from ..codes.direct.wide import Wide

    return Wide


def no_construction(code: Code) -> str:
    """Why a code that has no row has no cores."""
    return f"step {len(code.steps)} is a construction of your own, which has no core"


# What may follow "@" in a recipe, beside "wide", "seed" and "pseudorandom".
DIRECT = {row.code.name: row.code for row in TABLE if issubclass(row.code, FactorCode)}

# What may follow "+".
STEPS: dict[str, Callable[[Code], Code]] = {
    **{name: partial(lift, name=name) for name in LIFTS},
    "join": join,
    "transpose": transpose,
}
