"""A user's feedback as logic, in one dimension and in two."""

import operator

from amaranth import Array, Cat, Const, Value

from dbac_model import Column, DbacError, FactorGraph, Feedback, Register2D
from dbac_model.ints import as_int, tree

from .column_register import Cell, Cells
from .integer import Integer, as_value

_TABLE_BITS = 12


def feedback_bit(feedback: Feedback, cells: Value) -> Value:
    """A 1D feedback of a word with x1 in bit 0.

    The plain cells of a sum or a product take one operation on the whole word, which keeps a long
    feedback small. So x1+x3+x2*x4 is the parity of ``cells & 0b0101``, XOR a comparison.
    """
    products = feedback.products
    if products and len(products) == 1:
        ((ones, zeros),) = products
        return (cells & (ones | zeros)) == ones

    is_sum = feedback.operation == "+"
    plain = 0
    nested = []
    for operand in feedback.operands:
        if not isinstance(operand, int):
            nested.append(feedback_bit(operand, cells))
        elif is_sum:
            plain ^= 1 << (operand - 1)
        else:
            plain |= 1 << (operand - 1)

    if is_sum:
        return tree(operator.xor, [(cells & plain).xor(), *nested])
    return tree(operator.and_, [(cells & plain) == plain, *nested])


def feedback_logic(register: Register2D, cells: Cells) -> Cell:
    """Run the feedback on signals. One that branches on its cells is tabulated, if it is small."""
    try:
        return _run_on_signals(register, cells)
    except (TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
        cause = error
    graph = FactorGraph(register.factor, register.span)
    if graph.vertex_count > (1 << _TABLE_BITS):
        raise DbacError(
            f"the feedback does not run on signals ({cause}), and has over 2^{_TABLE_BITS} states "
            "to tabulate; write it with + - * ^ & | ~ << >> alone"
        )
    return _tabulated(register, graph, cells)


def _run_on_signals(register: Register2D, cells: Cells) -> Cell:
    state = [(Integer(cell.cycle), Integer(cell.shift)) for cell in cells]
    cycle, shift = register.step(state)[-1]
    return Column(as_value(cycle), as_value(shift))


def _tabulated(register: Register2D, graph: FactorGraph, cells: Cells) -> Cell:
    """A ROM with a word for each vertex of the graph: a state, less the shift of its first cell."""
    factor = register.factor
    words = []
    for vertex in graph.vertices():
        cycle, shift = register.step(vertex)[-1]
        words.append(Const((as_int(cycle) << factor.k) | as_int(shift), factor.n))

    # The vertices come in the order of a number whose lowest digit is the last cell.
    origin = cells[0].shift
    digits = []
    for cell in reversed(cells[1:]):
        relative_shift = (cell.shift - origin)[: factor.k]
        digits.append(Cat(relative_shift, cell.cycle))
    address = Cat(*digits, cells[0].cycle)

    word = Value.cast(Array(words)[address])
    return Column(cycle=word[factor.k :], shift=word[: factor.k] + origin)
