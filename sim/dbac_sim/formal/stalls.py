"""That a stall only delays a core. Other proofs can then leave stalls out."""

from collections.abc import Callable
from contextlib import suppress

from dbac_model.interface import CheckFailed, OutOfReach, Word

from .counterexamples import Refuted
from .run import Bench, Run


def stalled(bench: Bench, out: str, into: str | None = None) -> Run:
    """A clock on which ``out`` is not ready, from any state, with its claims.

    If a beat waits, no flip-flop changes and ``into`` takes nothing. If none does, all goes on as
    if it were ready. ``out`` and ``into`` are the beginnings of ports' names.
    """
    run = bench.from_any_state()
    before = Word(bench.gates, run.state)
    moving = run.fork()
    if_ready = moving.tick()
    inputs = {name: if_ready[name] for name in bench.circuit.inputs}
    ports = run.tick_with({**inputs, f"{out}ready": 0})

    waits = ports[f"{out}valid"]
    after = Word(bench.gates, run.state)
    run.expect(after, waits.select(before, Word(bench.gates, moving.state)))
    for name in bench.circuit.outputs:
        if into is not None and name == f"{into}ready":
            run.expect(ports[name], waits ^ 1)
        else:
            run.expect(ports[name], if_ready[name])
    return run


def check_stalls(bench: Bench, try_stalled_beats: Callable[[], None]) -> None:
    """That a stall stops every flip-flop of a generator.

    A core that fails this may still send the right beats, so that alone refutes nothing.
    ``try_stalled_beats`` then looks for a wrong one, and raises ``Refuted`` if it finds it.
    """
    try:
        stalled(bench, "m_axis_t").settle()
    except Refuted:
        with suppress(OutOfReach):  # the failure stands, whatever becomes of this search
            try_stalled_beats()
        raise CheckFailed("a stall does not stop all its flip-flops") from None
