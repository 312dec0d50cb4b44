"""Inductions of which one is enough."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from dbac_model.interface import CheckFailed, OutOfReach

Form = TypeVar("Form")


def require_one(holds: Callable[[Form], bool], forms: Iterable[Form], failure: str) -> None:
    """Try the forms of an induction in turn, such as ever deeper ones, until one holds.

    Once one has failed, a limit no longer excuses the proof: the core may well be wrong.
    """
    has_failed = False
    for form in forms:
        try:
            if holds(form):
                return
        except OutOfReach as limit:
            if has_failed:
                raise CheckFailed(f"{failure}; a longer one was given up, as {limit}") from None
            raise
        has_failed = True
    raise CheckFailed(failure)
