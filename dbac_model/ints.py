"""Integer arithmetic that reads the same for one value and for an array of values.

Formulas in this package are written once, without branches, on ``Ints``: a Python int, an int64
array, an object array of Python ints where 62 bits are too few, or a ``Symbolic`` integer, which
turns the formula into gates. Every helper here returns the kind it was given, so that a wide
computation never drops to 64 bits half way.

So a comparison is ``at_least``, a choice is ``select``, and an index is ``lookup``. Two idioms
recur: ``x & 0`` is a zero of the kind and shape of x, and ``y + (x & 0)`` gives that shape to y.

>>> def larger(a, b):
...     return select(at_least(a, b), a, b)
>>> larger(3, 5), larger(np.array([3, 8]), 5).tolist()
(5, [5, 8])

On a ``Symbolic`` integer each operator adds gates, in the order of the calls. Rearranging a formula
therefore changes the exported hardware, even where its values stay the same.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .errors import DbacError

Bits: TypeAlias = NDArray[np.uint8]  # zeros and ones, or eight of them packed in each byte
IntArray: TypeAlias = NDArray[Any]  # of a numpy integer type, or of Python ints if they are wide

WORD = 62  # the widest values in an int64 array, with room for a sign and a carry
UNKNOWN = 2  # in a patch, a cell that could not be read


class Ints(Protocol):
    """An int, an array of them, or a ``Symbolic`` integer: the operators that all three have.

    A formula on ``Ints`` cannot compare, index or branch, and mypy refuses one that tries. The
    operands are ``Any`` because ``int`` and numpy each declare only their own kind there.
    """

    def __add__(self, other: Any, /) -> "Ints": ...
    def __radd__(self, other: Any, /) -> "Ints": ...
    def __sub__(self, other: Any, /) -> "Ints": ...
    def __rsub__(self, other: Any, /) -> "Ints": ...
    def __mul__(self, other: Any, /) -> "Ints": ...
    def __rmul__(self, other: Any, /) -> "Ints": ...
    def __floordiv__(self, other: Any, /) -> "Ints": ...
    def __mod__(self, other: Any, /) -> "Ints": ...
    def __and__(self, other: Any, /) -> "Ints": ...
    def __rand__(self, other: Any, /) -> "Ints": ...
    def __or__(self, other: Any, /) -> "Ints": ...
    def __ror__(self, other: Any, /) -> "Ints": ...
    def __xor__(self, other: Any, /) -> "Ints": ...
    def __rxor__(self, other: Any, /) -> "Ints": ...
    def __lshift__(self, other: Any, /) -> "Ints": ...
    def __rshift__(self, other: Any, /) -> "Ints": ...
    def __rrshift__(self, other: Any, /) -> "Ints": ...
    def __invert__(self) -> "Ints": ...
    def __neg__(self) -> "Ints": ...


Item = TypeVar("Item")
# For a formula whose caller needs its own kind back: ints give an int, and arrays an array.
Kind = TypeVar("Kind", int, IntArray, Ints)


class Symbolic:
    """An integer whose value is not known yet. It has a method for each helper that needs one."""

    def at_least(self, limit: Ints) -> Ints:
        raise NotImplementedError

    def lookup(self, table: IntArray) -> Ints:
        raise NotImplementedError

    def moved(self, sequence: Callable[[Ints], Ints], shift: Ints, period: int) -> Ints:
        raise NotImplementedError

    def parity(self) -> Ints:
        raise NotImplementedError

    def select(self, one: Ints, zero: Ints) -> Ints:
        raise NotImplementedError


def as_int(value: Ints) -> int:
    """A formula's result, where the formula was given plain ints."""
    if isinstance(value, int):
        return value
    return int(as_array(value).item())


def as_array(value: Ints) -> IntArray:
    """A formula's result, where the formula was given arrays. A constant has no axes."""
    if isinstance(value, Symbolic):
        raise TypeError("a formula that is built as a network has no values")
    return np.asarray(value)


def is_symbolic(*values: Ints) -> bool:
    """Whether a formula is being built as gates, where a table costs more than its rule."""
    return any(isinstance(value, Symbolic) for value in values)


def mask(width: int) -> int:
    """So many ones."""
    return (1 << width) - 1


def log2(power: int) -> int:
    """Rounded down."""
    return power.bit_length() - 1


def is_power_of_two(value: int) -> bool:
    return value > 0 and (value & (value - 1)) == 0


def power_at_least(value: int) -> int:
    """The least power of two that is not below a value."""
    return 1 << max(value - 1, 0).bit_length()


def int_type(width: int) -> DTypeLike:
    """The array type for values of this many bits."""
    return np.int64 if width <= WORD else object


def int_range(start: int, count: int, dtype: DTypeLike) -> IntArray:
    """``count`` consecutive integers, however large ``start`` is."""
    numbers: IntArray = np.arange(count).astype(dtype) + start
    return numbers


@overload
def as_int64(value: IntArray) -> NDArray[np.int64]: ...
@overload
def as_int64(value: Ints) -> Ints: ...
def as_int64(value: Ints) -> Ints:
    """The same values as int64, for those known to be small."""
    if isinstance(value, np.ndarray):
        return value.astype(np.int64, copy=False)
    return value


def lookup(table: IntArray, index: Ints) -> Ints:
    """``table[index]``."""
    if isinstance(index, int):
        entry: int = table.item(index)
        return entry
    if isinstance(index, Symbolic):
        return index.lookup(table)
    indices = as_array(index)
    entries = table.take(as_int64(indices))
    if entries.dtype == object:
        return entries
    return entries.astype(indices.dtype, copy=False)


def at_least(value: Ints, limit: Ints) -> Ints:
    """1 where ``value >= limit``, else 0."""
    difference = value - limit
    if isinstance(difference, int):
        return int(difference >= 0)
    if isinstance(difference, Symbolic):
        return difference.at_least(0)
    differences = as_array(difference)
    return (differences >= 0).astype(np.int64).astype(differences.dtype, copy=False)


def select(flag: Ints, one: Ints, zero: Ints) -> Ints:
    """``one`` where the flag is 1, and ``zero`` where it is 0."""
    if isinstance(flag, Symbolic):
        return flag.select(one, zero)
    return zero + (one - zero) * flag


def pick(values: Sequence[Ints], index: Ints) -> Ints:
    """``values[index]``, for a power of two of values. Only the low bits of the index count.

    Each bit of the index halves the values: of a, b, c, d, an odd index leaves b, d.
    """
    for bit in range(log2(len(values))):
        flag = (index >> bit) & 1
        pairs = zip(values[1::2], values[::2], strict=True)
        values = [select(flag, one, zero) for one, zero in pairs]
    return values[0]


def moved(sequence: Callable[[Ints], Ints], place: Ints, shift: Ints, period: int) -> Ints:
    """A bit of a periodic sequence, ``shift`` places on."""
    if isinstance(place, Symbolic):
        return place.moved(sequence, shift, period)
    return sequence((place + shift) & (period - 1))


def tree(combine: Callable[[Item, Item], Item], values: Iterable[Item]) -> Item:
    """Combine values in a balanced tree.

    >>> tree(lambda a, b: f"({a}{b})", "abcde")
    '(((ab)(cd))e)'
    """
    level = list(values)
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        combined = [combine(a, b) for a, b in pairs]
        if len(level) % 2:
            combined.append(level[-1])
        level = combined
    return level[0]


@overload
def parity(value: int) -> int: ...
@overload
def parity(value: IntArray) -> IntArray: ...
@overload
def parity(value: Ints) -> Ints: ...
def parity(value: Ints) -> Ints:
    """1 where a value has an odd number of ones."""
    if isinstance(value, int):
        return value.bit_count() & 1
    if isinstance(value, Symbolic):
        return value.parity()
    values = as_array(value)
    if values.dtype == object:
        counts: Ints = np.frompyfunc(int.bit_count, 1, 1)(values)
        return counts & 1
    return (np.bitwise_count(values) & 1).astype(np.int64)


def as_bits(value: Ints) -> Ints:
    """Values that are 0 or 1 as uint8, the cheapest type to broadcast."""
    if isinstance(value, np.ndarray):
        return value.astype(np.uint8, copy=False)
    return value


@overload
def pack(bits: Iterable[int]) -> int: ...
@overload
def pack(bits: Iterable[Ints]) -> Ints: ...
def pack(bits: Iterable[Ints]) -> Ints:
    """The word whose bit i is the i-th of ``bits``.

    >>> bin(pack([1, 1, 0, 1]))
    '0b1011'
    """
    word: Ints = 0
    for place, bit in enumerate(bits):
        word = word | (bit << place)
    return word


def to_word(bits: Bits) -> int:
    """``pack`` for one long array."""
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def from_word(word: int, length: int) -> Bits:
    """The reverse of ``to_word``: bit 0 comes first."""
    raw = np.frombuffer(word.to_bytes((length + 7) // 8, "little"), np.uint8)
    return np.unpackbits(raw, count=length, bitorder="little")


def mix(value: IntArray) -> NDArray[np.uint64]:
    """The SplitMix64 hash: random-looking words that no library version can change."""
    word: NDArray[np.uint64] = value.astype(np.uint64) + np.uint64(1)
    word = word * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


def drawn(options: Sequence[Item], seed: int) -> Item:
    """A random-looking choice that the seed fixes for good."""
    return options[int(mix(np.array([seed]))[0]) % len(options)]


def checked_int(value: Any, name: str, low: int | None = 0, high: int | None = None) -> int:
    """A caller's integer as a Python int, checked to lie in ``low..high``.

    It takes any object, and ``operator.index`` is the judge. With ``low=None`` there is no bound.
    """
    try:
        number = operator.index(value)
    except TypeError:
        raise DbacError(f"{name} must be a whole number, not {value!r}") from None
    if high is not None and low is not None and not low <= number <= high:
        raise DbacError(f"{name} must be from {low} to {high}, not {number}")
    if low is not None and number < low:
        raise DbacError(f"{name} must be at least {low}, not {number}")
    return number


def checked_ints(
    values: Any, name: str, count: int | None = None, low: int | None = 0
) -> tuple[int, ...]:
    """A caller's ``count`` integers, from any sequence or array."""
    try:
        given = tuple(values)
    except TypeError:
        given = None
    if given is None or count not in (None, len(given)):
        raise DbacError(f"{name} must be {count or 'a list of'} whole numbers, not {values!r}")
    return tuple(checked_int(value, f"each of {name}", low) for value in given)


def binary(value: object, name: str) -> Bits:
    """A caller's string or array of zeros and ones as uint8."""
    if isinstance(value, str):
        if value.strip("01"):
            raise DbacError(f"{name} must hold only 0 and 1, not {value[:40]!r}")
        return np.frombuffer(value.encode(), np.uint8) - np.uint8(ord("0"))
    try:
        array = np.asarray(value)
    except ValueError:
        raise DbacError(f"{name} must be rectangular, but its rows differ in length") from None
    if array.dtype == np.uint8:
        # For a few cells, Python's own max is done before numpy's has started.
        largest = array.max() if array.size > 256 else max(array.tobytes(), default=0)
        if largest <= 1:
            return array
    if array.dtype.kind not in "biufO" or not ((array == 0) | (array == 1)).all():
        raise DbacError(f"{name} must hold only 0 and 1")
    return array.astype(np.uint8, copy=False)


def spell(bits: ArrayLike) -> str:
    """A word as ``0110``, a window as ``01/10``."""
    rows = []
    for row in np.atleast_2d(bits):
        rows.append("".join(str(int(bit)) for bit in row))
    return "/".join(rows)
