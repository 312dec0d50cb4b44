"""``Interrupts``: Ctrl-C ends the command, whichever library is running."""

import atexit
import signal
import sys
import threading
from types import FrameType

_REPEAT_SECONDS = 0.2


class Interrupts:
    """While in force, SIGINT raises KeyboardInterrupt until the command has ended.

    Once is not enough. Python drops an exception that is raised in a finaliser or in a callback
    from C, as when numba compiles. An extension module that is being loaded turns it into an
    ImportError. So the exception is raised again and again, and ``seen`` tells that whatever
    else went wrong was caused by it. It is never raised into the clean-up that it began.
    """

    def __init__(self) -> None:
        self.seen = False
        self._in_force = False

    def begin(self) -> None:
        """A process that ignores SIGINT, as a shell's background job does, goes on ignoring it."""
        on_main_thread = threading.current_thread() is threading.main_thread()
        if on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._in_force = True
            signal.signal(signal.SIGINT, self._on_signal)

    def end(self) -> None:
        if not self._in_force:
            return
        self._in_force = False
        if not self.seen:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        elif hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_REAL, 0)
        # While Python shuts down there is nothing left to interrupt.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if not self._in_force:
            return
        if not self.seen:
            self.seen = True
            sys.unraisablehook = self._on_unraisable
            if hasattr(signal, "setitimer"):  # Windows has none
                signal.signal(signal.SIGALRM, self._on_signal)
                signal.setitimer(signal.ITIMER_REAL, _REPEAT_SECONDS, _REPEAT_SECONDS)
        elif _is_cleaning_up():
            return
        raise KeyboardInterrupt

    def _on_unraisable(self, dropped: object) -> None:
        """Say nothing of a dropped interrupt, or of the half-built objects that one leaves."""


def _is_cleaning_up() -> bool:
    """Whether a handler or a ``finally`` is running for an interrupt, or for a closed generator."""
    error = sys.exception()
    while error is not None:
        if isinstance(error, KeyboardInterrupt | GeneratorExit):
            return True
        error = error.__context__
    return False
