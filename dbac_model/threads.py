"""Work on blocks with a second core. numpy lets go of the interpreter while it computes.

Importing ``concurrent.futures`` takes a tenth of a command's start, so only large work does that.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from threading import Semaphore, Thread
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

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


def share(work: Callable[[Iterator[int]], None], items: range) -> None:
    """Run ``work`` on two threads, which take the items from one iterator as they get to them."""
    remaining = iter(items)
    if len(items) < 2:
        work(remaining)
        return
    other = _helper(os.getpid()).submit(work, remaining)
    work(remaining)
    if not other.cancel():  # on a busy machine it may not even have begun
        other.result()


@cache
def _helper(process: int) -> "ThreadPoolExecutor":
    """One thread for each process, since a fork leaves threads behind.

    It is kept: a new one would start on its parent's core, and be done before it was moved.
    """
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(1, "dbac")
