"""The cross-check of the cores that receive: lookup, locators and checkers."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext

from dbac_hdl import Checker, RasterLocator
from dbac_hdl.streams.stream_core import StreamCore
from dbac_hdl.trials.choice import Receiver, whole_trial
from dbac_hdl.trials.faults import relocks
from dbac_model import DbacError
from dbac_model.formats.atomic import StrPath, replacing
from dbac_model.ints import checked_int
from dbac_model.keywords import also_takes

from .. import backends
from ..expected.received import Reception
from ..expected.schedule import Samples, Stimulus
from .compare import Comparison
from .crosscheck import CrossCheck
from .run import compared

_SLOWER = 4  # than a generator's clock, to make up a question and to simulate its answer


@also_takes("hardware", for_parameter="core")
def cross_check_receiver(
    core: StreamCore,
    *,
    cycles: int | None = None,
    stall: bool = False,
    seed: int = 0,
    backend: str = "python",
    vcd: StrPath | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> CrossCheck:
    """Simulate a ``Lookup``, a ``Locator``, a ``RasterLocator`` or a checker, clock by clock.

    A lookup or a locator gets every place if the back end can finish that, or else places round
    the code's seams. A raster locator gets its frames. A checker gets a stream with planted faults.
    The arguments are those of ``cross_check``; ``stall`` puts gaps in the input too.

    >>> result = cross_check_receiver(Locator("4x4:3x3@csr"), stall=True)
    >>> result.ok, result.cycles, result.unchecked
    (True, 512, ())
    """
    if not isinstance(core, Receiver):
        raise DbacError(f"expected a lookup, a locator or a checker, not {type(core).__name__}")
    simulator = backends.backend(backend)
    if isinstance(core, Checker):
        count = simulator.SAMPLE
        sampled = False
    else:
        sampled = whole_trial(core) > simulator.WHOLE // _SLOWER
        count = simulator.SAMPLE // _SLOWER if sampled else whole_trial(core)
    if cycles is not None:
        count = checked_int(cycles, "the number of cycles", 1)
        sampled = False

    def watch(comparison: Comparison, stimulus: Stimulus, samples: Samples) -> None:
        if progress and not isinstance(core, Checker):  # its trial has a length of its own
            progress(min(comparison.transfers, count), count)

    schedule = Reception(core, count, stall, checked_int(seed, "the seed", None))
    with nullcontext() if vcd is None else replacing(vcd) as trace:
        comparison = compared(simulator, core, schedule, trace, watch)
    return CrossCheck(
        ok=not comparison.mismatches,
        cycles=schedule.items,
        clocks=comparison.clocks,
        mismatches=comparison.mismatches,
        backend=backend,
        witnesses=tuple(comparison.witnesses),
        first=comparison.first,
        sampled=sampled,
        windows=None,
        unchecked=tuple(_unchecked(core, count, stall)),
    )


def _unchecked(core: Receiver, count: int, stall: bool) -> Iterator[str]:
    if isinstance(core, Checker):
        if not relocks(core, count):
            needed = core.patience(from_reset=False)
            yield f"locking again after a slip, which needs --cycles {needed}"
    elif isinstance(core, RasterLocator):
        if count < whole_trial(core):
            yield "the rest of the frames"
        elif count == whole_trial(core):
            yield "the return to the first frame"
    elif count != whole_trial(core):
        yield "the rest of the code"
    if not stall:
        yield "gaps" if isinstance(core, Checker) else "gaps and back-pressure"
