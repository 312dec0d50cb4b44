"""Pixel formats: a pixel as the values of its channels, as one word, and in a picture file."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import DbacError, unknown
from ..ints import Bits, IntArray, mask
from ..linear.matrices import Words, bytes_of
from ..values import Value, cached_property

DEPTHS = {
    "rgb888": (8, 8, 8),
    "rgb565": (5, 6, 5),
    "rgb101010": (10, 10, 10),
    "rgb121212": (12, 12, 12),
    "gray8": (8,),
    "gray10": (10,),
    "gray12": (12,),
    "gray16": (16,),
}
ORDERS = {"rgb": (2, 1, 0), "rbg": (1, 2, 0)}  # the channels, from the lowest bits of a word


class Plane(NamedTuple):
    """One bit of one channel. Channels count from red, and bits from the lowest."""

    channel: int
    bit: int


@dataclass(frozen=True)
class PixelFormat(Value):
    """A format such as rgb565. ``order`` names the channels of a word from its top.

    *Values* are arrays of ``dtype`` whose last axis is red, green and blue, in any ``order``. Grey
    has no such axis. A *word* is a pixel as it stands on a bus, and plane i is its bit i.

    >>> pixel = PixelFormat("rgb565")
    >>> hex(pixel.pack(np.array([31, 0, 1])))
    '0xf801'
    >>> pixel.plane_name(5)
    'green bit 0'
    """

    name: str = "rgb888"
    order: str = "rgb"

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or self.name not in DEPTHS:
            raise unknown("pixel format", str(self.name), list(DEPTHS))
        if not isinstance(self.order, str) or self.order not in ORDERS:
            raise DbacError(f"the order must be {' or '.join(ORDERS)}, not {self.order!r}")
        if self.is_gray and self.order != "rgb":
            raise DbacError(f"{self.name} has one channel, so it takes no order")

    @property
    def depths(self) -> tuple[int, ...]:
        """The bits of each channel."""
        return DEPTHS[self.name]

    @property
    def bits(self) -> int:
        """Of a word. It is the number of planes."""
        return sum(self.depths)

    @property
    def is_gray(self) -> bool:
        """Whether a pixel has one channel, and not red, green and blue."""
        return len(self.depths) == 1

    @property
    def channels(self) -> tuple[str, ...]:
        """Their names, in the order of an array's last axis."""
        return ("gray",) if self.is_gray else ("red", "green", "blue")

    @property
    def shape(self) -> tuple[int, ...]:
        """Of one pixel's values."""
        return () if self.is_gray else (3,)

    @property
    def sample_bits(self) -> int:
        """Of a channel in an array or a picture file."""
        return 8 if max(self.depths) <= 8 else 16

    @property
    def dtype(self) -> np.dtype[np.unsignedinteger]:
        """The type of an array of samples."""
        return np.dtype(f"uint{self.sample_bits}")

    @property
    def raw_name(self) -> str:
        """What ffmpeg calls the ``samples`` as raw bytes."""
        if self.sample_bits == 8:
            return "gray" if self.is_gray else "rgb24"
        return "gray16le" if self.is_gray else "rgb48le"

    @property
    def layout(self) -> str:
        """A word in Verilog's notation, as in {red[4:0], green[5:0], blue[4:0]}."""
        from_top = (0,) if self.is_gray else ORDERS[self.order][::-1]
        fields = [f"{self.channels[c]}[{self.depths[c] - 1}:0]" for c in from_top]
        return "{" + ", ".join(fields) + "}"

    @cached_property
    def planes(self) -> tuple[Plane, ...]:
        """What each bit of a word is."""
        planes = []
        for channel in (0,) if self.is_gray else ORDERS[self.order]:
            planes += [Plane(channel, bit) for bit in range(self.depths[channel])]
        return tuple(planes)

    def plane_name(self, plane: int) -> str:
        """A bit of the word by its channel, as messages name it."""
        channel, bit = self.planes[plane]
        return f"{self.channels[channel]} bit {bit}"

    def lowest_plane(self, channel: int) -> int:
        """Where a channel begins in a word."""
        return self.planes.index(Plane(channel, 0))

    def pack(self, values: IntArray) -> Words:
        """The word of each pixel."""
        if self.is_gray:
            return values.astype(np.uint64)
        words = np.zeros(values.shape[:-1], np.uint64)
        for channel in range(3):
            words |= values[..., channel].astype(np.uint64) << np.uint64(self.lowest_plane(channel))
        return words

    def unpack(self, words: Words) -> IntArray:
        """The values of each word. Bits above a word's own are dropped."""
        values = np.empty((*words.shape, len(self.depths)), self.dtype)
        for channel, depth in enumerate(self.depths):
            values[..., channel] = (words >> self.lowest_plane(channel)) & mask(depth)
        return values.reshape((*words.shape, *self.shape))

    def samples(self, values: IntArray) -> IntArray:
        """Values as a picture holds them: at the top of a sample, and repeated to fill it.

        >>> PixelFormat("rgb565").samples(np.array([31, 0, 16], np.uint8)).tolist()
        [255, 0, 132]
        """
        if min(self.depths) == self.sample_bits:
            return values
        depths = np.array(self.depths, self.dtype).reshape(self.shape)
        top = values << (self.sample_bits - depths)
        filled: IntArray = top | (top >> depths)
        return filled

    def from_samples(self, samples: IntArray) -> IntArray:
        """The values, as the top bits of samples of ``dtype``."""
        if min(self.depths) == self.sample_bits:
            return samples
        depths = np.array(self.depths, self.dtype).reshape(self.shape)
        values: IntArray = samples >> (self.sample_bits - depths)
        return values

    def beats(self, lines: Words, lanes: int) -> Bits:
        """Lines of words as beats of ``lanes`` pixels, each a row of bytes from the lowest.

        The leftmost pixel is lowest, and zeros pad a line's last beat.
        """
        padded = np.pad(lines, ((0, 0), (0, -lines.shape[1] % lanes)))
        octets = bytes_of(padded.reshape(-1, lanes))  # (beats, lanes, 8)
        if self.bits % 8 == 0:
            return octets[..., : self.bits // 8].reshape(-1, lanes * self.bits // 8)
        bits = np.unpackbits(octets, axis=2, count=self.bits, bitorder="little")
        return np.packbits(bits.reshape(-1, lanes * self.bits), axis=1, bitorder="little")

    def from_beats(self, beats: Bits, lanes: int) -> Words:
        """The words of beats, of shape (beats, lanes)."""
        if self.bits % 8 == 0:
            used = beats[:, : lanes * self.bits // 8].reshape(len(beats), lanes, self.bits // 8)
        else:
            bits = np.unpackbits(beats, axis=1, count=lanes * self.bits, bitorder="little")
            used = np.packbits(bits.reshape(-1, lanes, self.bits), axis=2, bitorder="little")
        octets = np.zeros((len(beats), lanes, 8), np.uint8)
        octets[..., : used.shape[2]] = used
        return octets.view("<u8")[..., 0]
