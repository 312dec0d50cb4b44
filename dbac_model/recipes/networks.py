"""A code's ``tile`` and ``locate`` as gates, or why it has none.

No lookup or locator is written by hand. The model's formulas have no branches, so they are run on
``logic.Word``, whose bits are wires, and the gates that they leave behind are the core.
"""

from typing import NamedTuple

from .. import limits
from ..codes.code import Code
from ..codes.power_of_two import with_power_of_two_sides
from ..codes.steps.lift import Lift
from ..codes.window import Window
from ..errors import DbacError
from ..factors.factor import PerfectFactor
from ..ints import Ints, log2
from ..logic.network import Network
from .table import construction, no_construction


class LocatorStep(NamedTuple):
    """Its inputs are the latest outputs of the same names, from the steps before it."""

    name: str
    network: Network


def place_bits(code: Code) -> dict[str, int]:
    """The widths of the fields of a place."""
    return {"codeword": log2(code.size), "row": code.shape.k, "column": code.shape.t}


def lookup_obstacle(code: Code) -> str | None:
    """Which step keeps a code from having a lookup, and why. None if it has one."""
    if own := code._own_cores:
        return own.no_lookup
    for link in _chain(code):
        row = construction(link)
        if row is None:
            return no_construction(link)
        if not row.by_rule:
            return f"step {len(link.steps)} (join) pairs codewords by a search, not by rule"

    sums = with_power_of_two_sides(code, "a lookup")._integral(0, 0)
    tables = [base_of(code).stored_bits]
    for term in sums.terms:
        tables += [term.down.stored_bits, term.across.stored_bits]
    if max(tables) > limits.TABLE_BITS:
        return _table_obstacle()
    if sums.scan and sums.scan.added_lines > limits.SUMMED_LINES:
        return (
            f"a lift adds up {sums.scan.added_lines} lines of {sums.scan.code.recipe[:60]}, which "
            f"has no rule for its sums; the limit is {limits.SUMMED_LINES}"
        )
    return None


def raster_obstacle(code: Code) -> str | None:
    """``lookup_obstacle`` for the raster generator: a lookup, unless a family has its own."""
    if own := code._own_cores:
        return own.no_raster
    return lookup_obstacle(code)


def locator_obstacle(code: Code) -> str | None:
    """``lookup_obstacle`` for the locator. Where the code has a list, that has one of places."""
    if own := code._own_cores:
        return own.no_locator
    if obstacle := lookup_obstacle(code):
        return obstacle
    places = base_of(code).stored_bits
    if places * log2(places) > limits.TABLE_BITS:
        return _table_obstacle()
    return None


def _table_obstacle() -> str:
    return f"it would need a table of over 2^{log2(limits.TABLE_BITS)} bits"


def cell_formula(code: Code, codeword: Ints, row: Ints, column: Ints) -> Ints:
    """The cell at a place, in gates. Each field is taken modulo its range."""
    if obstacle := lookup_obstacle(code):
        cores = "lookup or raster core" if raster_obstacle(code) else "lookup"
        raise DbacError(f"this recipe has no {cores}: {obstacle}")
    return code._cells(
        codeword & (code.size - 1), row & (code.rows - 1), column & (code.columns - 1)
    )


def lookup_network(code: Code) -> Network:
    """From ``codeword``, ``row`` and ``column`` to ``cell``."""
    return Network.of(lambda *place: [cell_formula(code, *place)], place_bits(code), {"cell": 1})


class _LiftInChain(NamedTuple):
    """``turned``: an odd number of transpositions follow it, so its rows are the code's columns."""

    lift: Lift
    turned: bool

    @property
    def number(self) -> int:
        return len(self.lift.unjoined.steps)

    @property
    def top_row(self) -> dict[str, int]:
        """The name and width of the port that carries the top row of its window."""
        return {f"top_row_{self.number}": self.lift.shape.m}


def locator_steps(code: Code) -> list[LocatorStep]:
    """From ``window``, with cell (i, j) in bit j * n + i, to ``codeword``, ``row`` and ``column``.

    The first step takes each lift's derivative, down to a window of the base, and sets the top rows
    aside. The second locates that window. Each lift then adds what its top row tells. For a base
    and two lifts:

        window -> differences -> window -> step_1 -> place -> step_2 -> place -> step_3 -> place
                       |                                        ^                  ^
                       +-------------- top_row_2 ---------------+                  |
                       +-------------- top_row_3 ----------------------------------+
    """
    if obstacle := locator_obstacle(code):
        raise DbacError(f"this recipe has no locator: {obstacle}")
    *links, base = _chain(code)
    lifts = []  # from the last to the first
    turned = False
    for link in links:
        if isinstance(link, Lift):
            lifts.append(_LiftInChain(link, turned))
        else:  # a transposition moves no wire; the steps below it take rows for columns
            turned = not turned

    def located(bits: Ints) -> tuple[Ints, Ints, Ints]:
        return base._locate(Window.by_columns(bits, *base.window))

    steps = []
    if links:
        steps.append(LocatorStep("differences", _differences(code, lifts)))
    first = Network.of(located, _window_port(base), _place_ports(base, turned))
    steps.append(LocatorStep("step_1", first))
    for each in reversed(lifts):
        inputs = _place_ports(each.lift.parent, each.turned) | each.top_row
        network = Network.of(each.lift._from_parent, inputs, _place_ports(each.lift, each.turned))
        steps.append(LocatorStep(f"step_{each.number}", network))
    return steps


def _differences(code: Code, lifts: list[_LiftInChain]) -> Network:
    """From a window of the code to one of its base, and the top row that each lift takes off."""
    *links, base = _chain(code)

    def formula(bits: Ints) -> list[Ints]:
        window = Window.by_columns(bits, *code.window)
        top_rows = []
        for link in links:
            if isinstance(link, Lift):
                top_rows.append(window.top_row())
                window = window.derivative()
            else:
                window = window.transposed()
        columns = (window.column(j) << (j * window.n) for j in range(window.m))
        return [sum(columns), *top_rows]

    outputs = _window_port(base)
    for each in lifts:
        outputs |= each.top_row
    return Network.of(formula, _window_port(code), outputs)


def _window_port(code: Code) -> dict[str, int]:
    return {"window": code.shape.n * code.shape.m}


def _place_ports(code: Code, turned: bool) -> dict[str, int]:
    """A step's codeword, row and column in that order, each named as the whole code sees it."""
    names = ("codeword", "column", "row") if turned else ("codeword", "row", "column")
    return dict(zip(names, place_bits(code).values(), strict=True))


def bit_network(factor: PerfectFactor) -> Network:
    """From ``cycle`` and ``place`` to that ``bit`` of a factor."""
    inputs = {"cycle": factor.n - factor.k, "place": factor.k}
    return Network.of(lambda cycle, place: [factor._bits(cycle, place)], inputs, {"bit": 1})


def rank_network(factor: PerfectFactor) -> Network:
    """From ``word``, the first n bits of a column, to its ``cycle`` and ``shift``."""
    if factor.stored_bits * factor.n > limits.TABLE_BITS:
        raise DbacError(
            f"to rank this factor would take a table of over 2^{log2(limits.TABLE_BITS)} bits"
        )
    outputs = {"cycle": factor.n - factor.k, "shift": factor.k}
    return Network.of(factor._rank, {"word": factor.n}, outputs)


def base_of(code: Code) -> Code:
    """The direct construction that a recipe starts from."""
    return _chain(code)[-1]


def _chain(code: Code) -> list[Code]:
    """A code, its parent, and so on to its base."""
    chain = [code]
    while code.parents:
        code = code.parents[0]
        chain.append(code)
    return chain
