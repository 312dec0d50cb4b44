"""A test card as the beats of a video stream."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..cards.card import Card
from ..errors import DbacError
from ..ints import Bits
from .stream_format import FORMATS
from .video import VideoFormat


@dataclass(frozen=True)
class CardFormat(VideoFormat):
    """The frames of a card from number 0 on. A frame takes the place of a codeword."""

    design: Card

    def __post_init__(self) -> None:
        if self.msb_first:
            raise DbacError("a card takes no --msb-first; its leftmost pixel is the lowest")

    @property
    def most_lanes(self) -> int:
        return limits.CARD_LANES

    @property
    def frames(self) -> int:
        return self.design.frames

    @property
    def lines(self) -> int:
        return self.design.height

    @property
    def pixels(self) -> int:
        return self.design.width

    @property
    def pixel_bits(self) -> int:
        return self.design.pixel.bits

    @property
    def _description(self) -> list[str]:
        return [*super()._description, f"A pixel is {self.design.pixel.layout}."]

    def run(self, start: int, count: int) -> Bits:
        pixel = self.design.pixel
        blocks = [np.zeros((0, self.bytes), np.uint8)]
        while count:
            frame, line, part = self._split(start)
            taken = min(count, (self.lines - line) * self.parts - part)
            lines = -(-(part + taken) // self.parts)
            words = pixel.pack(self.design.region(frame, line, 0, lines, self.pixels))
            blocks.append(pixel.beats(words, self.lanes)[part : part + taken])
            start += taken
            count -= taken
        return np.concatenate(blocks)

    def _split(self, beat: int) -> tuple[int, int, int]:
        frame, rest = divmod(beat, self.per_codeword)
        return frame % self.frames, *divmod(rest, self.parts)

    def place(self, beat: int) -> tuple[int | None, int]:
        frame, _, part = self._split(beat)
        return frame, part * self.lanes

    def row(self, beat: int) -> int | None:
        return self._split(beat)[1]

    def array_shape(self, transfers: int) -> tuple[int, int, int]:
        """The whole frames; or else the whole lines of the first."""
        if count := transfers // self.per_codeword:
            return count, self.lines, self.pixels
        return 1, transfers // self.parts, self.pixels


FORMATS[Card] = CardFormat
