"""``Card``: the frames of a test card, and the way back from pixels to their place."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import DbacError
from ..ints import IntArray, binary, checked_int
from ..linear.matrices import Matrix, Span, Words, transposed
from ..values import Value, cached_property
from . import sequence
from .pixels import PixelFormat
from .sequence import BITS, FRAME_BITS, FRAMES, LATER, PERIOD, START, STRIDE, Reader

PATCH = 8  # the side of a patch that tells its place

_SPELLING = re.compile(r"card:([0-9]{1,9})x([0-9]{1,9})(?::(\w+))?(?::(\w+))?")
_STEPPED_PIXELS = 1024  # of a run, which come from their states; the rest come from those


class CardPlace(NamedTuple):
    """Where a pixel belongs, and in which plane. Each is an array for arrays of pixels.

    All four are -1 for what is nowhere on the card.
    """

    frame: IntArray
    row: IntArray
    column: IntArray
    plane: IntArray


@dataclass(frozen=True, repr=False)
class Card(Value):
    """A test card. Any 8x8 patch of any one plane tells its frame, row, column and plane.

    Pixels are *values*, as ``PixelFormat`` describes them. A *state* is a number of 54 bits that
    fixes a pixel and all after it. A *run* is pixels in reading order: it goes on from the end of
    a line to the start of the next, but not into the next frame.

    >>> card = Card(1920, 1080)
    >>> patch = card.region(frame=1002, row=40, column=300, height=8, width=8)
    >>> [int(number) for number in card.locate(patch[..., 1] & 1)]
    [1002, 40, 300, 8]
    >>> state = card.state_of(patch[0])
    >>> int(state) == int(card.state(1002, 40, 300)), int(card.place(state).column)
    (True, 300)
    """

    width: int
    height: int
    pixel: PixelFormat = field(default_factory=PixelFormat)

    frames: ClassVar[int] = FRAMES  # after so many they repeat

    def __post_init__(self) -> None:
        width = checked_int(self.width, "a card's width", PATCH, limits.CARD_WIDTH)
        height = checked_int(self.height, "a card's height", PATCH, limits.CARD_HEIGHT)
        object.__setattr__(self, "width", width)
        object.__setattr__(self, "height", height)
        if not isinstance(self.pixel, PixelFormat):
            raise DbacError(f"a card's pixel must be a PixelFormat, not {self.pixel!r}")

    def __repr__(self) -> str:
        return f"<Card {self.recipe}>"

    @property
    def recipe(self) -> str:
        """The design string."""
        text = f"card:{self.width}x{self.height}:{self.pixel.name}"
        return text if self.pixel.order == "rgb" else f"{text}:{self.pixel.order}"

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a frame's values."""
        return self.height, self.width, *self.pixel.shape

    @property
    def run_length(self) -> int:
        """The pixels of a run that tell its state: 3 in rgb888, and at most 7."""
        return -(-BITS // self.pixel.bits)

    @cached_property
    def forms(self) -> tuple[int, ...]:
        """For each plane, the bits of a state whose XOR it is."""
        forms = []
        for channel, bit in self.pixel.planes:
            from_top = self.pixel.depths[channel] - 1 - bit
            taps = sequence.PLANES[self.pixel.channels[channel]][from_top]
            forms.append(sum(1 << tap for tap in taps))
        return tuple(forms)

    @cached_property
    def word_of(self) -> Matrix:
        """Takes a state to its pixel's word."""
        return sequence.evaluator(self.forms)

    @cached_property
    def frame_reader(self) -> Matrix:
        """Takes the words of a frame's first pixels, side by side, to that frame's own word.

        It reads the fewest pixels that have 18 bits.
        """
        forms = LATER.run(np.array(self.forms, np.uint64), -(-FRAME_BITS // self.pixel.bits))
        first_pixels = sequence.evaluator(forms.ravel().tolist()) @ sequence.first_state()
        rows = transposed(first_pixels.columns, forms.size)
        span = Span()
        chosen = [bit for bit, row in enumerate(rows) if span.add(row)]
        solution = Matrix([rows[bit] for bit in chosen]).transposed.inverse
        columns = dict(zip(chosen, solution.columns, strict=True))
        return Matrix(columns.get(bit, 0) for bit in range(forms.size))

    def ordered(self, order: str) -> "Card":
        """The same picture, with its channels in another order in a word: rgb or rbg."""
        return replace(self, pixel=replace(self.pixel, order=order))

    def frame(self, frame: int) -> IntArray:
        """The values of a whole frame, in a new array. Its number is taken modulo ``frames``."""
        return self.region(frame, 0, 0, self.height, self.width)

    def region(self, frame: int, row: int, column: int, height: int, width: int) -> IntArray:
        """The values of a rectangle within a frame, of shape (height, width) and the channels."""
        frame = checked_int(frame, "the frame", None) % FRAMES
        row = checked_int(row, "the row", 0, self.height - 1)
        column = checked_int(column, "the column", 0, self.width - 1)
        height = checked_int(height, "the height", 1, self.height - row)
        width = checked_int(width, "the width", 1, self.width - column)
        corner = sequence.step().jump(START, frame * STRIDE + row * self.width + column)
        if width == self.width:
            return self.run(corner, height * width).reshape(height, *self.shape[1:])
        return self.run(self._down.run(corner, height), width)

    def state(self, frame: ArrayLike, row: ArrayLike = 0, column: ArrayLike = 0) -> Words:
        """The state at each pixel. The three broadcast, and a run may leave the frame."""
        frames = _numbers(frame, "frames") % FRAMES
        pixels = _numbers(row, "rows") * self.width + _numbers(column, "columns")
        return self.advance(START, frames * STRIDE + pixels)

    def advance(self, states: ArrayLike, pixels: ArrayLike) -> Words:
        """The states so many pixels further along their runs, or back. The two broadcast."""
        starts, steps = np.broadcast_arrays(_states(states), _numbers(pixels, "pixels") % PERIOD)
        moved = sequence.step().jump(starts.flatten(), steps.astype(np.uint64).ravel())
        return moved.reshape(starts.shape)

    def run(self, states: ArrayLike, count: int) -> IntArray:
        """The values of ``count`` pixels from each state: its shape, then count and channels."""
        starts = _states(states)
        count = checked_int(count, "the count", 0, limits.PIXELS // max(starts.size, 1))
        stepped = min(count, max(BITS, _STEPPED_PIXELS // max(starts.size, 1)))
        values = np.empty((count, *starts.shape, *self.pixel.shape), self.pixel.dtype)
        values[:stepped] = self.pixel.unpack(self.word_of(sequence.step().run(starts, stepped)))
        sequence.extend(values, stepped)
        return np.ascontiguousarray(np.moveaxis(values, 0, starts.ndim))

    def state_of(self, runs: ArrayLike, planes: Iterable[int] | None = None) -> Words:
        """The state at the first pixel of each run. It undoes ``run``.

        A run needs ``run_length`` pixels. With ``planes``, only those are read, and it needs more:
        54 are enough for any one. Nothing is checked, so compare ``run`` of the answer with more
        pixels than it took. Black gives the state 0, which is nowhere on the card.
        """
        values = _whole(runs, "pixels")
        axis = values.ndim - 1 - len(self.pixel.shape)
        if axis < 0 or values.shape[axis + 1 :] != self.pixel.shape:
            raise DbacError(f"an array of shape {values.shape} holds no runs of {self.pixel.name}")
        forms = list(self.forms)
        if planes is not None:
            kept = {checked_int(plane, "a plane", 0, len(forms) - 1) for plane in planes}
            forms = [form if plane in kept else 0 for plane, form in enumerate(forms)]
        reader = _run_reader(tuple(forms), min(values.shape[axis], BITS))
        words = self.pixel.pack(values).reshape(-1, values.shape[axis])
        return reader(words).reshape(values.shape[:axis])

    def place(self, states: ArrayLike) -> CardPlace:
        """Where each state is, with a plane of 0. It undoes ``state``.

        Each takes a logarithm, so place a few states and compare the rest.
        """
        return self._place(_states(states), np.zeros(1, np.int64))

    def locate(self, patches: ArrayLike) -> CardPlace:
        """The place of the top left corner of each patch of one plane, and which plane that is.

        The last two axes hold zeros and ones. 8x8 is always enough, and so are 54 of one line.
        Every bit given must fit. A patch is read as part of a run, so it may overhang the right
        edge or the bottom.
        """
        bits = binary(patches, "a patch")
        if bits.ndim < 2:
            raise DbacError(f"a patch has rows and columns, but this has the shape {bits.shape}")
        height, width = bits.shape[-2:]
        reader = _patch_reader(self.width, min(height, BITS), min(width, BITS))
        stack = bits.reshape(-1, height, width)
        corners = stack[:, :BITS, :BITS]
        states = reader(corners @ (np.uint64(1) << np.arange(corners.shape[2], dtype=np.uint64)))

        line_states = self._down.run(states, height)  # (height, patches)
        due = np.empty((max(width, BITS), *line_states.shape), np.uint8)
        for bit in range(BITS):
            due[bit] = (line_states >> bit) & 1
        sequence.extend(due, BITS)
        fits = (stack == due[:width].T).all(axis=(1, 2))
        return self._place(np.where(fits, states, 0).reshape(bits.shape[:-2]), self._leads)

    def _place(self, states: Words, leads: IntArray) -> CardPlace:
        """For states of a sequence that is ahead of the card's own by one of ``leads``."""
        found = np.full((4, states.size), -1, np.int64)
        nonzero = np.flatnonzero(states)
        times = sequence.times_of(states.ravel()[nonzero]).astype(np.int64)
        frames, pixels = np.divmod((times[:, None] - leads) % PERIOD, STRIDE)  # (states, planes)
        which, plane = np.nonzero(pixels < self.width * self.height)
        row, column = np.divmod(pixels[which, plane], self.width)
        found[:, nonzero[which]] = frames[which, plane], row, column, plane
        return CardPlace(*found.reshape(4, *states.shape))

    @cached_property
    def _leads(self) -> IntArray:
        return sequence.leads_of(self.forms).astype(np.int64)

    @cached_property
    def _down(self) -> Matrix:
        return sequence.step().power(self.width)


def parse_card(text: str) -> Card | None:
    """The card that a design string in lower case names, or None if it is of another kind."""
    if not text.startswith("card:"):
        return None
    match = _SPELLING.fullmatch(text)
    if not match:
        raise DbacError(
            f"cannot read the card {text[:60]!r}; write its width and height, as in "
            "card:1920x1080, or with a pixel format, as in card:640x480:rgb565"
        )
    return Card(int(match[1]), int(match[2]), PixelFormat(match[3] or "rgb888", match[4] or "rgb"))


@lru_cache(maxsize=64)
def _run_reader(forms: tuple[int, ...], count: int) -> Reader:
    return Reader(LATER.run(np.array(forms, np.uint64), count).tolist())


@lru_cache(maxsize=64)
def _patch_reader(line: int, height: int, width: int) -> Reader:
    """It gives the state whose bit 0 is the patch's corner."""
    return Reader(LATER.power(line).run(LATER.run(1, width), height).tolist())


def _whole(given: ArrayLike, name: str) -> IntArray:
    array = np.asarray(given)
    if array.dtype.kind not in "iu":
        raise DbacError(f"{name} must be whole numbers of at most 64 bits, not {array.dtype}")
    return array


def _numbers(given: ArrayLike, name: str) -> IntArray:
    return _whole(given, name).astype(np.int64)


def _states(given: ArrayLike) -> Words:
    states = _whole(given, "states").astype(np.uint64, copy=False)
    if states.max(initial=0) > PERIOD:
        raise DbacError(f"a state must be from 0 to 2^{BITS} - 1")
    return states
