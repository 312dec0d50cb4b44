"""The entry point: runs the command, and gives each way that it can end its exit code.

The packages take a moment to load, and Ctrl-C may come meanwhile. So they are imported inside
``main``, and this module imports nothing that is slow.
"""

import gc
import sys
from collections.abc import Sequence

from .interrupts import Interrupts

INTERNAL_ERROR = 70  # EX_SOFTWARE of sysexits.h
INTERRUPTED = 130

# With Python's few hundred, a command stops dozens of times to look through what it is loading.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. 0: done. 1: a check found a difference. 2: the request cannot be served.

    With no ``arguments`` it is the process's whole job: it reads ``sys.argv`` and handles SIGINT.
    """
    words = list(sys.argv[1:] if arguments is None else arguments)
    interrupts = Interrupts()
    try:
        if arguments is None:
            interrupts.begin()
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        from .group import run

        status = run(words, interrupts)
        interrupts.end()
        if not interrupts.seen:
            if arguments is None:
                gc.freeze()  # Python would search all that was loaded for cycles, only to exit
            return status
    except BaseException as error:  # a panic in a Rust library is no Exception
        interrupts.end()
        if not (interrupts.seen or isinstance(error, KeyboardInterrupt)):
            _report_internal_error(words)
            return INTERNAL_ERROR
    gc.collect()  # a generator that was cut short may still hold a simulator or a scratch file
    if arguments is None:
        _kill_children()
    print("dbac: interrupted", file=sys.stderr)
    return INTERRUPTED


def _kill_children() -> None:
    """Those that a library started, or that were just starting. None did if nothing has loaded."""
    if "dbac_model" in sys.modules and "subprocess" in sys.modules:
        import os

        from dbac_model.processes import kill_descendants

        kill_descendants(os.getpid())


def _report_internal_error(words: list[str]) -> None:
    import platform
    import shlex
    import traceback
    from importlib import metadata

    try:
        version = metadata.version("dbac-fsr")
    except metadata.PackageNotFoundError:
        version = "(not installed)"
    traceback.print_exc()
    print(
        "dbac: internal error. This is a fault of dbac or of its installation, and no verdict.\n"
        "Please report it with the traceback above and these lines:\n"
        f"  {shlex.join(['dbac', *words])}\n"
        f"  dbac {version}, Python {platform.python_version()}, {platform.platform()}",
        file=sys.stderr,
    )
