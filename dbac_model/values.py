"""Immutable objects that remember results, yet can be shared, copied, pickled and compared."""

import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """With no lock. Python 3.11 holds one for all instances of the class.

        A code asks its parent for columns where it is itself asked for rows, so two threads could
        take two such locks in opposite orders. Here both compute, and the first result is kept.
        """

        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))


class Value:
    """What it remembers in a ``cached_property`` is no part of it, and is left out of a copy."""

    def __getstate__(self) -> dict[str, object]:
        state = {}
        for name, value in vars(self).items():
            declared = getattr(type(self), name, None)
            if not isinstance(declared, functools.cached_property):
                state[name] = value
        return state
