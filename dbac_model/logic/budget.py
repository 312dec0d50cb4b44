"""The two ways in which a proof ends without a verdict, and its time limit."""

import time

from ..errors import DbacError


class OutOfReach(DbacError):
    """A limit of size or time was met, and the message states it. Nothing is known to be wrong.

    Only this may lead on to another method, or leave a property as not covered.
    """


class CheckFailed(Exception):
    """A step of a proof does not hold, though no counterexample to its claim is known.

    No other method may prove the claim afterwards. It is no ``DbacError``, so that no handler of
    refusals takes it for one.
    """


class Deadline:
    """So many seconds from now."""

    def __init__(self, seconds: float) -> None:
        if not 0 < seconds < 1e9:
            raise DbacError(f"the time limit must be a positive number of seconds, not {seconds}")
        self.seconds = seconds
        self._end = time.monotonic() + seconds
        self._work_end = time.thread_time() + seconds

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    def share(self, work: float, part: float = 1) -> "Deadline":
        """For a method that must leave time for others: that ``part`` of what is left.

        It ends sooner after ``work`` seconds of computing, however busy the machine is.
        """
        shared = Deadline(max(self.left * part, 1e-9))
        shared._work_end = min(time.thread_time() + work, self._work_end)
        return shared

    def passed(self) -> OutOfReach:
        """The error for a proof that has met this limit."""
        return OutOfReach(f"it takes over {self.seconds:g} s")

    def check(self) -> None:
        if self.left <= 0 or time.thread_time() > self._work_end:
            raise self.passed()
