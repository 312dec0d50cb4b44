"""``Integer``: a signal on which operators mean what they mean on Python's integers."""

import operator
from collections.abc import Callable
from typing import Any, SupportsIndex

from amaranth import Value

_Operation = Callable[[Value, Value], Value]
_Method = Callable[["Integer", object], "Integer"]


def as_value(number: object) -> Value:
    """The signal of an ``Integer``, or a constant for a whole number."""
    if isinstance(number, Integer):
        return number.signal
    if isinstance(number, SupportsIndex):
        return Value.cast(operator.index(number))
    raise TypeError(f"{type(number).__name__!r} object cannot be interpreted as an integer")


def _on_left(operation: _Operation) -> _Method:
    """An operator's method, for an ``Integer`` that stands on its left."""
    return lambda self, other: Integer(operation(self.signal, as_value(other)))


def _on_right(operation: _Operation) -> _Method:
    return lambda self, other: Integer(operation(as_value(other), self.signal))


# Amaranth takes no signed count. The model refuses a negative one, so the sign cannot matter.
def _shift_left(value: Value, count: Value) -> Value:
    return value << count.as_unsigned()


def _shift_right(value: Value, count: Value) -> Value:
    return value >> count.as_unsigned()


class Integer:
    """What a user's feedback gets in place of a number, so that running it builds its logic.

    Amaranth widens results so that they never overflow, but its ``~`` keeps to the width. On a
    2-bit signal ~1 is 2, where Python says -2, and a wider mask tells them apart. Whatever else a
    feedback may try on a number, such as branching on it, is a ``TypeError``.
    """

    __array_ufunc__ = None  # a numpy number on the left hands over to the methods below

    def __init__(self, signal: Value) -> None:
        self.signal = signal

    __add__ = _on_left(operator.add)
    __sub__ = _on_left(operator.sub)
    __mul__ = _on_left(operator.mul)
    __floordiv__ = _on_left(operator.floordiv)
    __mod__ = _on_left(operator.mod)
    __and__ = _on_left(operator.and_)
    __or__ = _on_left(operator.or_)
    __xor__ = _on_left(operator.xor)
    __lshift__ = _on_left(_shift_left)
    __rshift__ = _on_left(_shift_right)

    __radd__ = _on_right(operator.add)
    __rsub__ = _on_right(operator.sub)
    __rmul__ = _on_right(operator.mul)
    __rfloordiv__ = _on_right(operator.floordiv)
    __rmod__ = _on_right(operator.mod)
    __rand__ = _on_right(operator.and_)
    __ror__ = _on_right(operator.or_)
    __rxor__ = _on_right(operator.xor)
    __rlshift__ = _on_right(_shift_left)
    __rrshift__ = _on_right(_shift_right)

    __lt__ = _on_left(operator.lt)
    __le__ = _on_left(operator.le)
    __gt__ = _on_right(operator.lt)
    __ge__ = _on_right(operator.le)
    # ``object`` declares that these two give a bool.
    __eq__: Any = _on_left(operator.eq)
    __ne__: Any = _on_left(operator.ne)

    def __invert__(self) -> "Integer":
        return Integer(-1 - self.signal)

    def __neg__(self) -> "Integer":
        return Integer(-self.signal)

    def __pos__(self) -> "Integer":
        return self

    def __abs__(self) -> "Integer":
        return Integer(abs(self.signal))

    def __bool__(self) -> bool:
        raise TypeError("it branches on a cell")
