"""Boolean feedback functions, as trees of XOR and AND.

The tree keeps the expression as it was written. Questions about it are answered by multiplying it
out. A set of cells is then a mask, with x1 in bit 0:

>>> feedback = register(3, "x1+x2*(x3+1)").feedback
>>> feedback([0, 1, 0])
1
>>> sorted(feedback.terms())  # x1 + x2 + x2*x3
[1, 2, 6]
>>> sorted(feedback.products)  # x1, and x2 without x3
[(1, 0), (2, 4)]
"""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

from ..errors import DbacError
from ..ints import checked_int, tree
from ..sequences.binomial import transform
from ..values import Value, cached_property

Product = tuple[int, int]  # masks of the cells that must be 1, and of those that must be 0

_ONE: Product = (0, 0)
_TABLE_ORDER = 16  # of a function that is tried on every state
_TERMS = 1 << 16  # that one multiplication may give


class Affine(NamedTuple):
    """An XOR of cells and a constant."""

    cells: int  # a mask, with x1 in bit 0
    constant: int


@dataclass(frozen=True)
class Feedback(Value):
    """An XOR (``+``) or AND (``*``) of operands, each a cell's number from 1 or another tree.

    The empty XOR is the constant 0 and the empty AND is the constant 1.
    """

    operation: Literal["+", "*"]
    operands: tuple["int | Feedback", ...] = ()

    def __post_init__(self) -> None:
        operands = (
            x if isinstance(x, Feedback) else checked_int(x, "a cell's number", None)
            for x in self.operands
        )
        object.__setattr__(self, "operands", tuple(operands))

    @classmethod
    def linear(cls, cells: Iterable[int], *, complemented: bool = False) -> "Feedback":
        """The XOR of these cells, and of 1 if ``complemented``."""
        if complemented:
            return cls("+", (*cells, _constant(1)))
        return cls("+", tuple(cells))

    @classmethod
    def from_function(cls, order: int, function: Callable[..., int]) -> "Feedback":
        """The algebraic normal form of ``function(x1, ..., xn)``, found by trying every state."""
        order = checked_int(order, "the order of a tabulated function", 1, _TABLE_ORDER)
        table = 0
        for state in range(1 << order):
            value = function(*((state >> i) & 1 for i in range(order)))
            table |= checked_int(int(value), "a feedback value", 0, 1) << state
        terms = transform(table, 1 << order)  # bit t: whether the product of the cells in t occurs
        products = []
        for term in range(1 << order):
            if (terms >> term) & 1:
                cells = tuple(i + 1 for i in range(order) if (term >> i) & 1)
                products.append(cls("*", cells))
        return cls("+", tuple(products))

    def __call__(self, cells: Sequence[Any], one: Any = 1) -> Any:
        """The value for cells x1, x2 ..., which may be bits, arrays or hardware signals.

        ``one`` is the constant 1 of their kind. The tree is balanced, so that hardware is shallow.
        """
        values = [cells[x - 1] if isinstance(x, int) else x(cells, one) for x in self.operands]
        if self.operation == "+":
            return tree(operator.xor, values) if values else one ^ one
        return tree(operator.and_, values) if values else one

    def __str__(self) -> str:
        if not self.operands:
            return "1" if self.operation == "*" else "0"
        return self.operation.join(map(self._spelled, self.operands))

    def _spelled(self, operand: "int | Feedback") -> str:
        if isinstance(operand, int):
            return f"x{operand}"
        if self.operation == "*" and operand.operation == "+" and len(operand.operands) > 1:
            return f"({operand})"
        return str(operand)

    @cached_property
    def cells(self) -> frozenset[int]:
        """The cells that the expression names."""
        cells: set[int] = set()
        for operand in self.operands:
            cells |= {operand} if isinstance(operand, int) else operand.cells
        return frozenset(cells)

    def fix(self, cell: int, value: int) -> "Feedback":
        """The function with one cell held at 0 or 1."""
        return self._substituted({cell: _constant(value)})

    def _substituted(self, changes: Mapping[int, "int | Feedback"]) -> "Feedback":
        operands = (
            changes.get(x, x) if isinstance(x, int) else x._substituted(changes)
            for x in self.operands
        )
        return Feedback(self.operation, tuple(operands))

    def compact(self) -> "Feedback":
        """The function of only the cells that it names, in order: x2+x7 becomes x1+x2."""
        return self._substituted({cell: i for i, cell in enumerate(sorted(self.cells), 1)})

    def terms(self) -> frozenset[int]:
        """The algebraic normal form: one mask of cells for each product, x1 in bit 0."""
        return frozenset(cells for cells, _ in self._expand(complements=False))

    @cached_property
    def products(self) -> frozenset[Product] | None:
        """The function as an XOR of products in which cells may be complemented, if it is short."""
        try:
            return self._expand(complements=True)
        except DbacError:
            return None

    @cached_property
    def affine(self) -> Affine | None:
        """The mask of the added cells, x1 in bit 0, and the constant. None if it is nonlinear."""
        try:
            terms = self.terms()
        except DbacError:
            return None
        if any(term.bit_count() > 1 for term in terms):
            return None
        return Affine(cells=sum(terms), constant=int(0 in terms))

    def _expand(self, complements: bool) -> frozenset[Product]:
        """The products whose XOR this is.

        With ``complements``, a cell plus 1 stays one factor. The test for n zeros in a de Bruijn
        register is then one product, and not 2^n.
        """
        total: set[Product] = set() if self.operation == "+" else {_ONE}
        for x in self.operands:
            terms = {(1 << (x - 1), 0)} if isinstance(x, int) else x._expand(complements)
            if self.operation == "+":
                total ^= terms
            else:
                total = _multiplied(terms, total)
        if complements and len(total) == 2 and _ONE in total:
            ones, zeros = max(total)
            if (ones | zeros).bit_count() == 1:
                return frozenset({(zeros, ones)})
        return frozenset(total)


def _constant(value: int) -> Feedback:
    return Feedback("*" if value else "+")


def _multiplied(left: Set[Product], right: Set[Product]) -> set[Product]:
    """The AND of two XORs of products. Equal products cancel."""
    if len(left) * len(right) > _TERMS:
        raise DbacError(f"the feedback multiplies out to over {_TERMS} terms")
    total: set[Product] = set()
    for (left_ones, left_zeros), (right_ones, right_zeros) in product(left, right):
        ones = left_ones | right_ones
        zeros = left_zeros | right_zeros
        if not ones & zeros:  # a cell times its complement is 0
            total ^= {(ones, zeros)}
    return total
