"""Back-pressure. A pipeline has no handshakes inside: one clock enable stops all of it at once."""

from amaranth import EnableInserter, Module, ResetSignal, Value
from amaranth.lib import stream

from ..parts.logic import wire


def is_free(out: stream.Interface) -> Value:
    """Whether an output may change on this clock: it is empty, or its beat is being taken."""
    return out.ready | ~out.valid


def or_reset(enable: Value) -> Value:
    """A clock enable that is also high in reset.

    An iCE40's flip-flop obeys its reset only while it is enabled. So synthesis would give those
    that have a reset a second enable, one LUT later. This one serves them all.
    """
    return enable | ResetSignal(allow_reset_less=True)


def stalling(m: Module, inner: Module, out: stream.Interface) -> Value:
    """Add ``inner``, which stands still while ``out`` has a beat waiting. Returns when it moves."""
    moves = is_free(out)
    enable = wire(m, or_reset(moves), "advance")
    m.submodules.pipeline = EnableInserter(enable)(inner)
    return moves
