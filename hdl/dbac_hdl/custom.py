"""A user's 2D feedback as logic."""

from amaranth import Array, Cat, Const, Value

from dbac_model import Column, DbacError, FactorGraph, Register2D

from .register2d import Cells

_TABLE_BITS = 12


def feedback_logic(register: Register2D, cells: Cells) -> Column:
    """Run the feedback on signals. One that branches on its cells is tabulated, if it is small."""
    try:
        return Column(*map(Value.cast, register.step(cells)[-1]))
    except (TypeError, ValueError, AttributeError) as error:
        cause = error
    factor, graph = register.factor, FactorGraph(register.factor, register.span)
    if graph.vertex_count > 1 << _TABLE_BITS:
        raise DbacError(
            f"the feedback does not run on signals ({cause}), and has over 2^{_TABLE_BITS} states "
            "to tabulate; write it with + - * ^ & | << >> alone"
        )
    answers = (register.step(vertex)[-1] for vertex in graph.vertices())
    table = Array(Const(int(cycle) << factor.k | int(shift), factor.n) for cycle, shift in answers)
    origin = cells[0].shift
    later = (Cat((cell.shift - origin)[: factor.k], cell.cycle) for cell in reversed(cells[1:]))
    entry = Value.cast(table[Cat(*later, cells[0].cycle)])
    return Column(entry[factor.k :], entry[: factor.k] + origin)
