"""Which cores stream a code, or why none can. It depends on its steps and sizes alone.

Each step of a recipe is a core that is fed by its parent's. A transposition has none of its own
if the steps below it can send their rows in place of their columns. So the stages of
``4x16:3x2@seed+transpose+lift+join:2+transpose`` are a ROM that sends the seed's columns, and a
lift that sends its rows. A register can only send columns, which a buffer must then turn.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .. import limits
from ..codes.code import Code
from ..codes.direct.factor_code import FactorCode
from ..codes.power_of_two import PowerOfTwoCode, with_power_of_two_sides
from ..codes.size import Size
from ..codes.steps.transpose import Transpose
from ..errors import DbacError
from ..ints import is_power_of_two, log2
from ..keywords import also_takes
from ..registers.fsr2d import Register2D
from .networks import lookup_obstacle, raster_obstacle
from .table import construction, no_construction

_LANES = 16  # copies of a register that may fill one buffer


class Stage(NamedTuple):
    """One core. It sends the columns of ``code`` or, if ``across``, its rows.

    ``module`` names its place under ``dbac_hdl.cores``, ``what`` says what it is, and it is fed by
    the cores of ``parents``.
    """

    code: PowerOfTwoCode
    module: str
    across: bool
    what: str
    parents: tuple["Stage", ...] = ()

    @property
    def number(self) -> int:
        """Its step in the recipe, from 1."""
        return step_number(self.code if self.module == "steps.join" else self.code.unjoined)

    def chain(self) -> Iterator["Stage"]:
        """The stages from the first to this one."""
        if self.parents:  # if there are several, they are copies of one
            yield from self.parents[0].chain()
        yield self


def step_number(code: PowerOfTwoCode) -> int:
    """``len(code.steps)``, also where a factor is too long to be spelled in a step's name."""
    if isinstance(code, FactorCode):
        return 2 if code.columns > code.base.columns else 1
    own = 1 if code.unjoined is code else 2  # joins by rule are a step of their own
    return own + sum(step_number(parent) for parent in code.parents)


class _Obstacle(DbacError):
    """Why a code has no generator."""


def last_stage(code: Code) -> Stage:
    """The core that sends the columns of a code whose sides are powers of two."""
    try:
        return _checked_stage(code)
    except _Obstacle as obstacle:
        raise _refusal(code, str(obstacle)) from None


def check_columns(code: Code) -> None:
    """Refuse a code that has no generator of whole columns."""
    if obstacle := hardware_obstacle(code):
        raise _refusal(code, obstacle)


def column_cores(code: Code) -> list[str]:
    """In words, what sends the columns of a code that streams, from its first step on."""
    if own := code._own_cores:
        return [own.column_logic]
    return [stage.what for stage in last_stage(code).chain()]


def _refusal(code: Code, obstacle: str) -> DbacError:
    message = f"this recipe has no hardware form in columns: {obstacle}"
    if not raster_obstacle(code):
        others = "--raster has" if lookup_obstacle(code) else "--raster and --lookup have"
        message += f"; {others} no such limit"
    return DbacError(message)


@also_takes("design", for_parameter="code")
def hardware_obstacle(code: Code) -> str | None:
    """Which step keeps a code from streaming a column a clock, and why. None if it streams."""
    if own := code._own_cores:
        return own.no_columns or _height_obstacle(code.rows)
    try:
        _checked_stage(code)
    except _Obstacle as obstacle:
        return str(obstacle)
    return None


def _height_obstacle(rows: int) -> str | None:
    """Why hardware cannot hold a column of this height, or None."""
    if rows <= limits.HARDWARE_ROWS:
        return None
    bits = f"2^{log2(rows)}" if is_power_of_two(rows) else rows
    return f"a column of {bits} bits is past the limit of {limits.HARDWARE_ROWS}"


def register_obstacle(register: Register2D) -> str | None:
    """``hardware_obstacle`` for a free-running 2D register."""
    if register.factor.stored_bits > limits.FILE_ROM_BITS:
        return f"its factor would need a ROM of over 2^{log2(limits.FILE_ROM_BITS)} bits"
    return _height_obstacle(register.rows)


def fits_buffer(size: Size) -> bool:
    """Whether a register's codeword is small enough to be turned on its side."""
    # A wide codeword takes longer to fill than to drain, so several are filled at once.
    return size.rows * size.columns <= limits.BUFFER_BITS and size.columns <= _LANES * size.rows


def _checked_stage(code: Code) -> Stage:
    if obstacle := _height_obstacle(code.rows):
        raise _Obstacle(obstacle)
    return _stage(code, across=False)


def _stage(code: Code, *, across: bool) -> Stage:
    """The core that sends a code's columns or, if ``across``, its rows."""
    while isinstance(code, Transpose):
        code = code.parent
        across = not across
    row = construction(code)
    if row is None:
        raise _Obstacle(no_construction(code))
    code = with_power_of_two_sides(code, "a core")
    if row.columns is None:
        raise _Obstacle(
            f"step {len(code.steps)} (join) pairs codewords by a search, "
            "and only joins by rule stream"
        )
    if code.stored_bits > limits.FILE_ROM_BITS:
        raise _Obstacle(
            f"step 1 ({code.steps[0].name[:60]}) would need a ROM of over "
            f"2^{log2(limits.FILE_ROM_BITS)} bits"
        )
    if across:
        # A listed factor gives whole cycles only, so it cannot be read across.
        has_listed_factor = isinstance(code, FactorCode) and code.stored_bits > 0
        if row.rows is None or has_listed_factor:
            return _buffered(code)
        what = row.rows
    elif code.unjoined is not code:
        laps = _stage(code.unjoined, across=False)
        return Stage(code, "steps.join", False, "a lap counter", (laps,))
    else:
        what = row.columns
    parents = [_stage(parent, across=across) for parent in code.parents]
    return Stage(code, row.module, across, what, tuple(parents))


def _buffered(code: PowerOfTwoCode) -> Stage:
    """The core that takes in a code's columns, and sends its rows."""
    if not fits_buffer(code.shape):
        raise _Obstacle(
            f"step {len(code.steps) + 1} (transpose) would buffer {code.rows}x{code.columns} "
            f"cells; the limits are {limits.BUFFER_BITS}, and {_LANES} times as wide as tall"
        )
    turned = Transpose(code)
    row = construction(turned)
    assert row and row.columns
    lanes = max(code.columns // code.rows, 1)
    feeder = _stage(code, across=False)
    return Stage(turned, row.module, False, row.columns, (feeder,) * lanes)
