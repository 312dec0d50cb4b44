"""Files that are written whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import DbacError

StrPath = str | os.PathLike[str]


@contextmanager
def replacing(target: StrPath) -> Iterator[Path]:
    """A new empty file to fill. It takes the target's name only if the block ends without error."""
    path = Path(os.path.realpath(target))
    scratch = path.with_name(f".dbac-{os.urandom(6).hex()}{path.suffix}")
    try:
        if path.is_dir():
            raise DbacError(f"cannot write {target}: it is a folder")
        if os.path.exists(target) and not os.path.isfile(target):  # a device or a pipe
            yield Path(target)
            return
        scratch.touch(exist_ok=False)
        try:
            yield scratch
            if path.exists():
                shutil.copymode(path, scratch)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or error if path.parent.is_dir() else "its folder does not exist"
        raise DbacError(f"cannot write {target}: {cause}") from None
