"""Several steps of a 1D register in one clock."""

from amaranth import Cat, Module, Value

from dbac_model import DbacError, Feedback, limits

from .feedback import feedback_bit
from .logic import wire


def check_steps(width: int, cells: int) -> None:
    """Refuse a design of ``width`` steps that each read so many cells, if it is too large."""
    most = limits.TAPS_A_CLOCK
    if width * cells > most:
        raise DbacError(
            f"{width} steps of this feedback read {width * cells} cells a clock, past the limit "
            f"of {most}; take --width {most // cells} or less"
        )


def fed_bits(m: Module, feedback: Feedback, cells: Value, count: int) -> list[Value]:
    """The next ``count`` bits that the feedback gives, with no register between them.

    The cells and the new bits are one sequence, which step i reads from place i on. With 4 cells
    and x1+x4, step 0 reads cells 0 and 3, and step 1 reads cell 1 and the bit of step 0.
    """
    function = feedback.compact()  # of the tapped cells alone, side by side
    taps = sorted(feedback.cells)
    order = len(cells)
    m.submodules.tapping = tapping = Module()
    fed: list[Value] = []
    for number in range(count):
        # A module for each step lets Amaranth's simulator redo only the steps that changed.
        m.submodules[f"step{number}"] = step = Module()
        places = [number + tap - 1 for tap in taps]
        in_cells = [place for place in places if place < order]
        old = wire(tapping, _picked(cells, in_cells), "taps")
        new = [fed[place - order] for place in places if place >= order]
        tapped = wire(step, Cat(old, *new), "read")
        fed.append(wire(step, feedback_bit(function, tapped), "bit"))
    return fed


def _picked(cells: Value, places: list[int]) -> Value:
    """The cells at these rising places. Neighbours are one slice, to keep the design small."""
    runs: list[list[int]] = []
    for place in places:
        if runs and runs[-1][-1] == place - 1:
            runs[-1].append(place)
        else:
            runs.append([place])
    return Cat(cells[run[0] : run[-1] + 1] for run in runs)
