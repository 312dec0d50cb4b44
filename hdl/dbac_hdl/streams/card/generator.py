"""``CardGenerator``: a test card as video, with no frame store.

The latency is that of ``CardScan``. For card:16x8:gray8 with 4 pixels a beat:

    clock                  0  1  2  3  4  5  6  7  8
    stream.ready (in)      1  1  1  1  1  0  1  1  1
    new_frame              .  1  0  0  0  0  0  0  0
    stream.valid           0  0  0  1  1  1  1  1  1
    stream.payload.user    .  .  .  1  0  0  0  0  0
    stream.payload.last    .  .  .  0  0  0  0  1  0
"""

from amaranth import Const, Module

from dbac_model.interface import CardFormat

from ...parts.logic import delayed_flag
from ..generator import Generator
from ..stalls import stalling
from .scan import CardScan


class CardGenerator(Generator):
    """The frames of a card from number 0 on, and round again.

    The ports are those of ``Generator``, with no seek. ``last`` marks a line's last beat, and
    ``user`` a frame's first.
    """

    beats: CardFormat

    def __init__(self, beats: CardFormat) -> None:
        super().__init__(beats.design, beats.width, CardScan.latency, None, beats=beats)
        self.scan = CardScan(beats)

    def elaborate(self, platform: object) -> Module:
        inner = Module()
        inner.submodules.scan = scan = self.scan
        out = self.stream
        inner.d.comb += [
            out.payload.data.eq(scan.data),
            out.payload.last.eq(scan.last),
            out.payload.user.eq(scan.user),
            out.valid.eq(delayed_flag(inner, Const(1), self.latency, "filled")),
        ]

        m = Module()
        stalling(m, inner, out)
        return m
