"""The words that a test bench in Python hands over, one after another."""

from collections.abc import Iterable, Iterator
from itertools import islice

from dbac_model import DbacError

from ..events import Capture, Event, Transfers
from .plain import counted, data_capture
from .waves import bit_rows

_WORDS = 1 << 12


def iterable_capture(words: Iterable[object], width: int) -> Capture:
    """Each item is a word, or a word and its ``last``. One more bit shows that it is too wide."""

    def events(items: Iterator[object]) -> Iterator[Event]:
        done = 0
        while block := list(islice(items, _WORDS)):
            data, last = block, None
            if isinstance(block[0], tuple | list):
                pairs = [_pair(item) for item in block]
                data = [word for word, _ in pairs]
                last = bit_rows([_number(flag, 1) for _, flag in pairs], 1)[:, 0]
                capture.unchecked[:] = ["the handshake and resets, since only transfers were given"]
            bits = bit_rows([_number(word, width) for word in data], width + 1)
            yield Transfers(bits, last, counted("word", done))
            done += len(block)

    capture = data_capture(events(iter(words)), width + 1)
    return capture


def _pair(item: object) -> tuple[object, object]:
    if not isinstance(item, tuple | list) or len(item) != 2:
        raise DbacError("each word must be a number, or each a number and its last")
    return item[0], item[1]


def _number(word: object, width: int) -> int | str:
    """A simulator's value that holds x or z refuses to be a number."""
    if word is None:
        return "x"
    try:
        if isinstance(word, float) or not hasattr(word, "__int__"):
            raise TypeError
        number = int(word)
    except ValueError:
        return "x"
    except TypeError:
        raise DbacError(f"a word must be a whole number, not {word!r:.40}") from None
    if number >> width:
        return number % (1 << width) | (1 << width)
    return number
