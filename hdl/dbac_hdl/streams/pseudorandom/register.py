"""``FieldRegister``: the state of a pseudo-random array code, held as a Galois LFSR.

A state is a polynomial modulo h. Multiplying it by gamma moves one cell right, and by beta one
cell down; ``dbac_model.codes.pseudorandom.fold`` has a worked case. In the model's own basis such
a step is a dense matrix. The hardware changes to a basis in which its step to the right is a shift
and a few taps, so that the one loop in the circuit is short. The dense maps are then all outside
that loop, where they can be pipelined:

    corner --entry--> element --cells--> patch
                       ^   |
                       right
"""

from amaranth import Const, Module, Signal, Value

from dbac_model.interface import Matrix, PseudorandomCode, shifting_basis
from dbac_model.ints import mask

from ...parts.linear import mapped, stages_for
from ...parts.logic import chosen, wire
from .corners import Corners


class FieldRegister:
    """A register and the maps around it. Its methods add their logic to the caller's module.

    Args:
        code: The code.
        shape: The height and the width of the patch that it shows. A step moves one patch right.
        corners: The codewords to enter, if ``entry`` is to be used.
        origin: The row and the column at which it enters each.

    Attributes:
        element: The register. It stands for the model's state ``basis(element)``.
        right, down: What a patch to the right, and a row down, do to the element.
        cell_latency: The clocks from the element to its ``cells``.
        entry_latency: The clocks from a corner to its ``entry``.
    """

    def __init__(
        self,
        code: PseudorandomCode,
        shape: tuple[int, int],
        corners: Corners | None = None,
        origin: tuple[int, int] = (0, 0),
    ) -> None:
        fold = code.fold
        height, width = shape
        top, left = origin
        self.corners = corners
        self.element = Signal(fold.bits, name="element", reset_less=True)

        patch_right = fold.right.power(width)
        self.basis = shifting_basis(patch_right, fold.form)
        from_state = self.basis.inverse
        self.right = from_state @ patch_right @ self.basis
        self.down = from_state @ fold.down @ self.basis

        self._to_cells = fold.patch(height, width) @ self.basis
        self._cell_count = height * width
        self.cell_latency = stages_for(self._to_cells)

        to_origin = fold.down.power(top) @ fold.right.power(left)
        self._to_entry = from_state @ to_origin @ code.numbering.from_digits
        if corners is None or corners.fixed:
            self.entry_latency = 0
        else:
            self.entry_latency = stages_for(self._to_entry)

    def entry(self, m: Module) -> Value:
        """The element at the origin of the present codeword."""
        assert self.corners is not None
        corner = self.corners.corner
        bits = len(self.element)
        if self.corners.fixed:
            return Const(self._to_entry(corner.init), bits)
        return mapped(m, self._to_entry, corner, bits, "entry", self.entry_latency)

    def run(self, m: Module, load: Value, value: Value, step: Value | None = None) -> None:
        """On each clock the element takes a value, or else steps: always, or only with ``step``."""
        bits = len(self.element)
        fed_back = mapped(m, self._taps(), self.element, bits, "feedback")
        stepped = wire(m, self.element.shift_left(1) ^ fed_back, "stepped", bits)
        unless_loaded = stepped if step is None else chosen(step, stepped, self.element)
        m.d.sync += self.element.eq(chosen(load, value, unless_loaded))

    def _taps(self) -> Matrix:
        """What a step adds to a plain shift, in which each bit moves up and the top one is lost."""
        all_bits = mask(len(self.element))
        taps = []
        for bit, image in enumerate(self.right.columns):
            shifted = (1 << (bit + 1)) & all_bits
            taps.append(image ^ shifted)
        return Matrix(taps)

    def cells(self, m: Module) -> Value:
        """The patch of the element, with cell (i, j) in bit ``i * width + j``."""
        return mapped(m, self._to_cells, self.element, self._cell_count, "cells", self.cell_latency)
