"""One claim, held against a capture."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import itemgetter

from ..events import Event, Head, skipping
from ..reading import Claim
from .layouts import Layout, layouts
from .tally import Tally

_CLOSE_LOOKS = 6  # layouts, if none fits anywhere


@dataclass(frozen=True)
class Trial:
    """The ``tally`` is of the capture's head, or of all of it."""

    claim: Claim
    head: Head
    layout: Layout
    tally: Tally

    @classmethod
    def of_capture(cls, claim: Claim, head: Head) -> "Trial":
        """The capture must have been opened under the claim's reading."""
        layout = likeliest(claim, head, head.events)
        return cls(claim, head, layout, tallied(claim, layout, head.capture.events))

    @classmethod
    def of_head(cls, claim: Claim, head: Head) -> "Trial":
        """The capture must have been opened with no beat skipped."""
        events = list(skipping(head.events, claim.reading.skip))
        layout = likeliest(claim, head, events)
        return cls(claim, head, layout, tallied(claim, layout, events))

    @property
    def passes(self) -> bool:
        return self.tally.cycles > 0 and not self.tally.mismatches

    @property
    def assumed(self) -> tuple[str, ...]:
        assumed = self.head.capture.assumed
        return (*assumed, self.layout.note) if self.layout.note else tuple(assumed)

    @property
    def bits(self) -> int:
        """Those that were compared."""
        return (self.tally.cycles - self.tally.unplaced) * self.layout.reference.width


def tallied(claim: Claim, layout: Layout, events: Iterable[Event], lenient: bool = False) -> Tally:
    # A register's rule is its feedback, from whatever state.
    any_state = claim.rule_only and not claim.beats.code
    return Tally(layout.reference, events, turned=layout.turned, lenient=lenient or any_state)


def likeliest(claim: Claim, head: Head, events: list[Event]) -> Layout:
    """One that these first events pass, else the one that they come closest to from any start."""
    found = layouts(claim, head.capture)
    if len(found) == 1:
        return found[0]
    fitting: list[tuple[int, Layout]] = []
    for layout in found:
        if layout.fits(head.bus):
            tally = tallied(claim, layout, events)
            if not tally.wrong_bits:
                return layout
            fitting.append((tally.wrong_bits, layout))
            if not tally.anchored and len(fitting) > 1:  # only a start tells such twins apart
                break
    if fitting:
        return min(fitting, key=itemgetter(0))[1]

    def distance(layout: Layout) -> tuple[bool, int]:
        anywhere = tallied(claim, layout, events, lenient=True)
        return tallied(claim, layout, events).wrong_bits > 0, anywhere.wrong_bits

    return min(found[:_CLOSE_LOOKS], key=distance)
