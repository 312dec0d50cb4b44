"""What the captures of data alone have in common: bits in the order of time, cut into beats."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from dbac_model import DbacError
from dbac_model.interface import StreamFormat
from dbac_model.ints import Bits

from ..events import Capture, Event, Transfers

NO_SIGNALS = "the handshake, resets and last, since only data was recorded"


def data_capture(events: Iterator[Event], width: int, *assumed: str) -> Capture:
    return Capture(events, width, assumed=list(assumed), unchecked=[NO_SIGNALS])


def counted(unit: str, first: int, each: int = 1) -> Callable[[int], str]:
    """
    >>> counted("bit", 100, 8)(2)
    'bit 116'
    """
    return lambda index: f"{unit} {first + index * each}"


def bit_events(blocks: Iterable[Bits], beats: StreamFormat) -> Iterator[Event]:
    width = beats.width
    done = 0
    spare = np.zeros(0, np.uint8)
    for bits in blocks:
        if len(spare):
            bits = np.concatenate([spare, bits])
        whole = len(bits) - len(bits) % width
        words = bits[:whole].reshape(-1, width)
        spare = bits[whole:]
        if beats.msb_first:
            words = words[:, ::-1]
        if whole:
            yield Transfers(words, None, counted("bit", done, width))
        done += whole
    if len(spare):
        raise DbacError(f"the capture ends with {len(spare)} bits of a beat of {width}")
