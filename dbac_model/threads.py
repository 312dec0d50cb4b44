"""Work on blocks with a second core. numpy lets go of the interpreter while it computes.

``concurrent.futures`` would serve, but importing it takes a tenth of a command's start.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from threading import Semaphore, Thread
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_QUEUED = 2  # items that wait for the other thread, so that it is never idle


def on_two_cores(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """The results in any order. Only ``work`` runs on the other thread, and never ``items``."""
    waiting: deque[Item] = deque()
    results: deque[Result] = deque()
    errors: list[Exception] = []
    offered = Semaphore(0)

    def help_out() -> None:
        try:
            while offered.acquire() and waiting:  # an offer of nothing ends it
                results.append(work(waiting.popleft()))
        except Exception as error:
            errors.append(error)

    other_thread = Thread(target=help_out, daemon=True)
    other_thread.start()
    try:
        for item in items:
            if len(waiting) < _QUEUED:
                waiting.append(item)
                offered.release()
            else:
                results.append(work(item))
            while results:
                yield results.popleft()
    finally:
        offered.release()
        other_thread.join()
    if errors:
        raise errors[0]
    yield from results


def in_halves(work: Callable[[range], None], items: range) -> None:
    """Work on both halves of a range at once."""
    middle = len(items) // 2
    errors: list[Exception] = []

    def second_half() -> None:
        try:
            work(items[middle:])
        except Exception as error:
            errors.append(error)

    other_thread = Thread(target=second_half, daemon=True)
    other_thread.start()
    try:
        work(items[:middle])
    finally:
        other_thread.join()
    if errors:
        raise errors[0]
