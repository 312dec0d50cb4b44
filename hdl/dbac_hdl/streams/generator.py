"""``Generator``: the ports and the timing that every generator has."""

from amaranth import Const, Value
from amaranth.lib import data
from amaranth.lib.stream import Interface, Signature
from amaranth.lib.wiring import In, Out

from dbac_model.interface import Design, StreamFormat
from dbac_model.ints import checked_int

from .stream_core import StreamCore


def column_stream(width: int) -> Signature:
    """A stream whose payload has ``data``, with row i in bit i, and ``last``."""
    width = checked_int(width, "the width")
    return Signature(data.StructLayout({"data": width, "last": 1}))


def beat_stream(beats: StreamFormat) -> Signature:
    """``column_stream``. In video the payload also has ``user``, for a frame's first beat."""
    if beats.video:
        return Signature(data.StructLayout({"data": beats.width, "last": 1, "user": 1}))
    return column_stream(beats.width)


class Generator(StreamCore):
    """What every generator has.

    Args:
        source: The design that it sends, kept as ``design``.
        width: The data bits of a beat.
        latency: The clocks from a reset, or from the clock after a seek, to the first beat.
        seek_bits: The width of the seek port's payload, or None for no such port.
        beats: How the design is cut into beats; by default ``width`` bits of a column each.

    Ports:
        stream (out): One beat a clock while it is ready. It is valid from ``latency`` clocks after
            reset, has no gaps from then on, and holds still while it is not ready.
        seek (in, optional): A stream that is always ready. A transfer drops whatever is under way,
            and after ``latency`` idle clocks the output goes on from the place in its payload.

    ``probes`` names inner signals worth watching.
    """

    role = "generator"
    msb_first = False

    beats: StreamFormat
    stream: Interface
    seek: Interface

    def __init__(
        self,
        source: Design,
        width: int,
        latency: int,
        seek_bits: int | None,
        *,
        beats: StreamFormat | None = None,
    ) -> None:
        self.design = source
        self.width = width
        self.latency = latency
        self.beats = beats or StreamFormat.of(source, width)
        self.seek_bits = seek_bits
        self.seekable = seek_bits is not None
        self.probes: dict[str, Value] = {}

        members = {"stream": Out(beat_stream(self.beats))}
        if seek_bits is not None:
            members["seek"] = In(Signature(seek_bits, always_ready=True))
        super().__init__(members)

    @property
    def innermost(self) -> "Generator":
        """The generator itself, without those that only lay its bits out in another way."""
        return self

    def _seek_request(self) -> tuple[Value, Value]:
        """Whether a seek comes on this clock, and where to. Both are 0 if there is no such port."""
        if self.seekable:
            return self.seek.valid, self.seek.payload
        return Const(0), Const(0)
