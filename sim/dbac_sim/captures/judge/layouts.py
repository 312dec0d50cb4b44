"""The ways in which a bus may carry a design that no flag tells apart, and which one it takes."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from dbac_model import Register1D
from dbac_model.interface import CodeFormat, Register2DFormat
from dbac_model.ints import Bits

from ..events import Capture, Misread
from ..reading import Claim
from .cells import CellReference, View, is_solvable
from .codes import CodeReference, RuleReference
from .reference import Beats, Reference
from .registers import BitReference, is_fibonacci


class Layout(NamedTuple):
    """``turned`` takes the bus from its other end. ``note`` says what held, if there was a choice.

    ``oddity`` counts how far it is from what one would expect.
    """

    reference: Reference
    turned: bool = False
    note: str = ""
    oddity: int = 0

    def fits(self, bus: Bits) -> bool:
        """Whether some stretch of a run has no fault. That takes far less than a tally."""
        if self.turned:
            bus = bus[:, ::-1]
        length = min(self.reference.sure_length, len(bus) - len(bus) // 4)
        spare = len(bus) - length
        for start in dict.fromkeys([spare, spare // 2, spare // 4]):
            stretch = bus[start : start + length]
            if not (stretch != stretch[:1]).any():
                continue
            if self.reference.place_exactly(Beats(stretch, None)):
                return True
        return False


def layouts(claim: Claim, capture: Capture) -> list[Layout]:
    """The plainest comes first."""
    beats, reading, register = claim.beats, claim.reading, claim.register
    if capture.width < beats.width:
        raise Misread(
            f"{capture.signals.get('data', 'the data')} has {capture.width} bits, but the design "
            f"sends {beats.width}; choose another signal with --data, or give --width"
        )
    if register and reading.steps:
        return list(_of_cells(claim, register, reading.width or capture.width))
    reference = _reference(claim)
    found = [Layout(reference)]
    if capture.reversible:
        found = [
            Layout(reference, False, "bit 0 is the data's rightmost element"),
            Layout(reference, True, "bit 0 is the data's leftmost element"),
        ]
    if register and beats.width == 1 and capture.width >= register.order > 1:
        found += _of_cells(claim, register, register.order)
    return found


def _reference(claim: Claim) -> Reference:
    """Each kind of design has its own."""
    beats = claim.beats
    if claim.register:
        return BitReference(claim.register, beats.width, beats.msb_first, claim.start)
    if beats.free_register:
        from .free_columns import ColumnReference  # it brings the solver along

        assert isinstance(beats, Register2DFormat)
        return ColumnReference(beats, claim.start)
    assert isinstance(beats, CodeFormat)
    if claim.rule_only:
        return RuleReference(beats, claim.start)
    return CodeReference(beats, claim.start)


def _of_cells(claim: Claim, register: Register1D, shown: int) -> Iterator[Layout]:
    order, reading = register.order, claim.reading
    places = [(0, min(shown, order))]  # the lowest bit of the value, and how many
    if shown > order and is_fibonacci(register):
        places.append((0, shown))
    if shown < order:
        places.append((order - shown, shown))
        # A Fibonacci register's inner cells show just what its outer ones do, at another time.
        if is_solvable(register) and not is_fibonacci(register):
            places += [(low, shown) for low in range(1, order - shown)]
    mirrors = [False] if reading.steps and reading.msb_first else [False, True]
    flips = [False, True] if register.invert else [False]
    for (low, count), flipped, mirrored in product(places, flips, mirrors):
        view = View(low, count, mirrored, flipped)
        reference = CellReference(register, view, reading.steps or 1, claim.start)
        yield Layout(reference, note=_note(view, order), oddity=mirrored + bool(low))


def _note(view: View, order: int) -> str:
    cells = "the whole register"
    if view.width < order:
        cells = f"bits {view.low + view.width - 1} to {view.low} of the register's {order}"
    elif view.width > order:
        cells = f"a shift register of {view.width} cells"
    if view.flipped:
        cells += " inverted"
    return f"the data is {cells}, with its top bit at the {'bottom' if view.mirrored else 'top'}"
