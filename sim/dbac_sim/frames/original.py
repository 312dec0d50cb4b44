"""What was sent: the frames of a card or of a one-bit raster, behind one interface."""

from abc import ABC, abstractmethod
from collections import Counter
from functools import lru_cache

import numpy as np

from dbac_model import Card, DbacError, limits
from dbac_model.cards.pixels import PixelFormat
from dbac_model.interface import RasterFormat
from dbac_model.ints import IntArray

_VOTES = 24  # windows that are asked which codeword a raster shows


class Original(ABC):
    """Frames of shape (height, width, channels), which repeat after ``period``.

    ``pixel`` is their format on a bus, or None for one bit. ``cell`` is the side of the squares in
    which all pixels are alike.
    """

    noun: str
    height: int
    width: int
    period: int
    depths: tuple[int, ...]
    channels: tuple[str, ...]
    pixel: PixelFormat | None
    cell = 1

    def __init__(self) -> None:
        self._kept = lru_cache(maxsize=4)(self._painted)

    def frame(self, number: int) -> IntArray:
        """It is shared, so leave it unchanged."""
        return self._kept(number % self.period)

    @abstractmethod
    def _painted(self, number: int) -> IntArray: ...

    @abstractmethod
    def guesses(self, values: IntArray) -> list[int]:
        """The frames that these lines may be from, if they are sound. Nothing is verified."""

    @abstractmethod
    def from_samples(self, samples: IntArray, bits: int) -> IntArray:
        """Values from a picture's samples of so many bits, in one channel or in three."""

    def label(self, number: int) -> int:
        """The number by which the user knows a frame."""
        return number % self.period

    @property
    def luma(self) -> list[float]:
        """The weights of the channels that give a brightness from 0 to 255, as in BT.601."""
        return self.weights((0.299, 0.587, 0.114))

    def weights(self, shares: tuple[float, float, float]) -> list[float]:
        if len(self.depths) == 1:
            return [255 / ((1 << self.depths[0]) - 1)]
        return [
            255 * share / ((1 << depth) - 1)
            for share, depth in zip(shares, self.depths, strict=True)
        ]


class CardOriginal(Original):
    noun = "card"
    pixel: PixelFormat

    def __init__(self, card: Card) -> None:
        super().__init__()
        self.card = card
        self.height = card.height
        self.width = card.width
        self.period = card.frames
        self.pixel = card.pixel
        self.depths = card.pixel.depths
        self.channels = card.pixel.channels

    def _painted(self, number: int) -> IntArray:
        return self.card.frame(number).reshape(self.height, self.width, -1)

    def guesses(self, values: IntArray) -> list[int]:
        run = values[0, : self.card.run_length].reshape(-1, *self.pixel.shape)
        if len(run) < self.card.run_length:
            return []
        frame = int(self.card.place(self.card.state_of(run)).frame)
        return [frame] if frame >= 0 else []

    def from_samples(self, samples: IntArray, bits: int) -> IntArray:
        if samples.shape[2] > len(self.depths):
            samples = _gray(samples)
        if samples.shape[2] < len(self.depths):
            samples = samples.repeat(3, axis=2)
        if set(self.depths) == {bits}:
            return samples
        at_the_top = samples.astype(np.uint16) << (16 - bits)
        values = at_the_top >> (16 - np.array(self.depths, np.uint16))
        return values.astype(self.pixel.dtype)


class RasterOriginal(Original):
    """A frame's number counts from the first codeword that is shown."""

    noun = "raster"
    depths = (1,)
    channels = ("the picture",)

    def __init__(self, raster: RasterFormat, pixel: PixelFormat | None = None) -> None:
        super().__init__()
        self.raster = raster
        self.height = raster.lines
        self.width = raster.pixels
        self.period = raster.frames
        self.cell = raster.cell
        self.pixel = pixel
        if self.height * self.width > limits.CARD_WIDTH * limits.CARD_HEIGHT:
            raise DbacError(
                f"frames of {self.width}x{self.height} pixels are too large to check; "
                "give the --region that was shown"
            )

    def label(self, number: int) -> int:
        return self.raster.codewords[number % self.period]

    def _painted(self, number: int) -> IntArray:
        cells = self.raster.design.tile(self.label(number), *self.raster.region)
        return cells.repeat(self.cell, axis=0).repeat(self.cell, axis=1)[..., None]

    def guesses(self, values: IntArray) -> list[int]:
        """A few windows vote. All frames are named if they are few."""
        if self.period <= 4:
            return list(range(self.period))
        code = self.raster.design
        cells = values[self.cell // 2 :: self.cell, self.cell // 2 :: self.cell, 0]
        if cells.shape[0] < code.window[0] or cells.shape[1] < code.window[1]:
            return list(range(min(self.period, _VOTES)))
        windows = np.lib.stride_tricks.sliding_window_view(cells, code.window)
        votes: Counter[int] = Counter()
        for index in np.linspace(0, windows.shape[0] * windows.shape[1] - 1, _VOTES).astype(int):
            window = windows[divmod(index, windows.shape[1])]
            if window.any():  # a pseudo-random array has no window of zeros
                votes[int(code.locate(window).codeword)] += 1
        shown = self.raster.codewords
        return [codeword - shown.start for codeword, _ in votes.most_common() if codeword in shown]

    def from_samples(self, samples: IntArray, bits: int) -> IntArray:
        if samples.shape[2] > 1:
            samples = _gray(samples)
        return (samples >> (bits - 1)).astype(np.uint8)


def _gray(samples: IntArray) -> IntArray:
    """From three channels to one. Where the three are equal, it is their value."""
    red, green, blue = (samples[..., [channel]].astype(np.uint32) for channel in range(3))
    levels: IntArray = (77 * red + 150 * green + 29 * blue + 128) >> 8
    return levels.astype(samples.dtype)
