"""The names that a recipe may use, and what each one builds."""

from collections.abc import Callable
from functools import partial

from ..codes.code import Code
from ..codes.columns import Columns
from ..codes.factor_code import FactorCode
from ..codes.join import join
from ..codes.lift import LIFTS, lift
from ..codes.registers import Ccr, Csr, Linear
from ..codes.shifts import Shifts
from ..codes.transpose import transpose

CONSTRUCTIONS: dict[str, type[FactorCode]] = {
    construction.name: construction for construction in (Csr, Ccr, Columns, Shifts, Linear)
}

STEPS: dict[str, Callable[[Code], Code]] = {
    **{name: partial(lift, name=name) for name in LIFTS},
    "join": join,
    "transpose": transpose,
}
