"""The linear 2D register of a polynomial h, whose arrays are its sequences folded diagonally.

A *state* is a polynomial modulo h, with x^i in bit i, and its cell is its top bit. Multiplying by x
steps down and to the right at once, so the cells along a diagonal obey h. As the sides r and s are
coprime, x is beta * gamma with beta^r = gamma^s = 1: beta steps down, and gamma to the right.

For 3 rows, 5 columns and x^4+x+1, beta is x^10 and gamma is x^6. The state 1 gives the sequence
000100110101111, whose bit t lies in row t mod 3 and column t mod 5:

    01111
    00110
    01001
"""

from ...linear.matrices import Matrix, Words, multiplier, transposed
from ...linear.polynomials import X, degree, power
from ...values import cached_property
from ..size import Size

SYMMETRIES = {"left-right mirror": (1, -1), "top-bottom mirror": (-1, 1), "half turn": (-1, -1)}


def diagonal(size: Size, row: int, column: int) -> int:
    """The number of diagonal steps from the top left cell to this one.

    >>> diagonal(Size(3, 5, 2, 2), 1, 0), diagonal(Size(3, 5, 2, 2), 0, 1)
    (10, 6)
    """
    r, s = size.rows, size.columns
    one_down = s * pow(s, -1, r)  # 1 modulo r, and 0 modulo s
    one_right = r * pow(r, -1, s)
    return (row * one_down + column * one_right) % (r * s)


class Fold:
    """The cell i down and j to the right of a state c is ``form`` of c * beta^i * gamma^j."""

    def __init__(self, size: Size, polynomial: int) -> None:
        self.size = size
        self.polynomial = polynomial
        self.bits = degree(polynomial)
        self.form = 1 << (self.bits - 1)  # a form is a mask; its value is the parity under it
        self.beta = power(X, diagonal(size, 1, 0), polynomial)
        self.gamma = power(X, diagonal(size, 0, 1), polynomial)
        self.down = multiplier(self.beta, polynomial)
        self.right = multiplier(self.gamma, polynomial)

    @cached_property
    def column_polynomial(self) -> int:
        """The minimal polynomial of beta. Each column obeys it, from the top down."""
        return self.down.minimal_polynomial()

    @cached_property
    def row_polynomial(self) -> int:
        """The minimal polynomial of gamma. Each row obeys it, from left to right."""
        return self.right.minimal_polynomial()

    def forms(self, height: int, width: int) -> Words:
        """The form of each cell of a patch, on the state at its top left: (height, width).

        A form has the same value whether a matrix moves the state, or its transpose moves the form.
        """
        top_row = self.right.transposed.run(self.form, width)
        return self.down.transposed.run(top_row, height)

    def patch(self, height: int, width: int) -> Matrix:
        """From one state to the patch there, with cell (i, j) in bit i * width + j."""
        return Matrix(transposed(self.forms(height, width).ravel().tolist(), self.bits))

    @cached_property
    def window(self) -> Matrix:
        """From a state to its window."""
        return self.patch(self.size.n, self.size.m)

    @cached_property
    def symmetries(self) -> tuple[str, ...]:
        """The flips that take each codeword to a shift of a codeword.

        A flip reads every u-th bit of a sequence, and those obey h again if h(x^u) is 0 modulo h.
        """
        found = []
        for name, signs in SYMMETRIES.items():
            step = power(X, diagonal(self.size, *signs), self.polynomial)
            if multiplier(step, self.polynomial).minimal_polynomial() == self.polynomial:
                found.append(name)
        return tuple(found)
