"""Transposition: rows become columns, and an n x m window becomes m x n."""

from dataclasses import dataclass

from ...errors import DbacError
from ...ints import Ints
from ...sequences.complexity import Complexity
from ...values import cached_property
from ..code import Code, Step
from ..power_of_two import PowerOfTwoCode
from ..size import Size
from ..sums.integral import Integral, Term
from ..window import Window


@dataclass(frozen=True, repr=False)
class AnyTranspose(Code):
    """Each codeword of ``parent``, transposed."""

    parent: Code

    @cached_property
    def shape(self) -> Size:
        return self.parent.shape.transposed()

    @property
    def steps(self) -> tuple[Step, ...]:
        return (*self.parent.steps, Step("transpose", self.shape, "exchange rows and columns"))

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        return self.parent._cells(codeword, column, row)

    @property
    def _locates_in_gates(self) -> bool:
        return self.parent._locates_in_gates

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        codeword, column, row = self.parent._locate(window.transposed())
        return codeword, row, column

    def _own_transpose(self) -> Code:
        return self.parent


@dataclass(frozen=True, repr=False)
class Transpose(AnyTranspose, PowerOfTwoCode):
    """The transpose of a code that lifts and joins can go on from."""

    parent: PowerOfTwoCode

    @property
    def parents(self) -> tuple[PowerOfTwoCode, ...]:
        return (self.parent,)

    def _integral(self, down: int, across: int) -> Integral:
        return self.parent._integral(across, down).transposed()

    @cached_property
    def _outer_products(self) -> tuple[Term, ...]:
        return Integral(self.parent._outer_products).transposed().terms

    @property
    def _column_complexity(self) -> Complexity:
        return self.parent._row_complexity

    @property
    def _row_complexity(self) -> Complexity:
        return self.parent._column_complexity


def transpose(code: Code) -> Code:
    """The code with rows and columns exchanged.

    >>> print(transpose(design("4x8:3x4")).shape)
    8x4:4x3
    """
    if not isinstance(code, Code):
        raise DbacError(f"transpose takes a code, not {type(code).__name__}")
    if own := code._own_transpose():
        return own
    return Transpose(code) if isinstance(code, PowerOfTwoCode) else AnyTranspose(code)
