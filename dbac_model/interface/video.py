"""``VideoFormat``: what all streams of frames share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..ints import Bits
from .stream_format import StreamFormat, every


@dataclass(frozen=True)
class VideoFormat(StreamFormat):
    """A beat is ``lanes`` pixels of a line, the leftmost lowest. Zeros pad a line's last beat.

    ``width`` is the bits of a beat, as in any format.
    """

    video: ClassVar[bool] = True

    @property
    @abstractmethod
    def frames(self) -> int:
        """After so many they repeat."""

    @property
    @abstractmethod
    def lines(self) -> int:
        """The height of a frame in pixels."""

    @property
    @abstractmethod
    def pixels(self) -> int:
        """The width of a frame in pixels."""

    @property
    @abstractmethod
    def pixel_bits(self) -> int: ...

    @property
    def lane_bits(self) -> int:
        return self.pixel_bits

    @property
    def parts(self) -> int:
        """The beats in a line."""
        return -(-self.pixels // self.lanes)

    @property
    def last_lanes(self) -> int:
        """The pixels in a line's last beat."""
        return self.pixels - (self.parts - 1) * self.lanes

    @property
    def per_codeword(self) -> int:
        """The beats in a frame."""
        return self.lines * self.parts

    @property
    def _description(self) -> list[str]:
        return [
            f"Frames of {self.lines} lines of {self.pixels} pixels, {self.lanes} a beat. "
            "tuser marks a frame's first beat, and tlast a line's last."
        ]

    def last(self, start: int, count: int) -> Bits:
        """1 for each beat that ends a line, plus 2 for each that starts a frame."""
        flags = np.zeros(count, np.uint8)
        flags[every(self.parts, self.parts - 1, start, count)] |= 1
        flags[every(self.per_codeword, 0, start, count)] |= 2
        return flags
