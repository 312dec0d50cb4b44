"""Where output goes: a file is written whole or not at all, and a stream is only added to."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from ..errors import DbacError

StrPath = str | os.PathLike[str]

_MOST_LINKS = 40


def descriptor(target: StrPath) -> int | None:
    """The file descriptor that a name stands for: 1 for -, /dev/stdout, /dev/fd/1 or a link to one.

    Opening such a name anew would empty the file behind it, even if the shell opened it with >>.
    """
    if target == "-":
        return 1
    path = Path(target)
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if match := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/(\d{{1,9}})", path.as_posix()):
            return int(match[1])
        if not os.path.islink(path):
            break
        path = path.parent / path.readlink()
    return None


def is_stream(target: StrPath) -> bool:
    """Whether it is a descriptor, a pipe or a device, which cannot be replaced or read back."""
    special = os.path.exists(target) and not (os.path.isfile(target) or os.path.isdir(target))
    return special or descriptor(target) is not None


def ending_of(target: StrPath, streamed: str) -> str:
    """The ending in lower case, with no dot. It is ``streamed`` for a stream that has none."""
    ending = Path(target).suffix.lower()[1:]
    if not ending and is_stream(target):
        return streamed
    return ending


@contextmanager
def writing(target: StrPath) -> Iterator[BinaryIO]:
    """An open file. A stream gets the bytes as they come, and any other as ``replacing`` says."""
    if not is_stream(target):
        with replacing(target) as scratch, scratch.open("wb") as file:
            yield file
        return
    with _explained(target):
        number = descriptor(target)
        if number == 1:
            sys.stdout.flush()
        if target == "-":
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        else:
            with open(target if number is None else os.dup(number), "wb") as file:
                yield file


@contextmanager
def replacing(target: StrPath) -> Iterator[Path]:
    """A new empty file to fill. It takes the target's name only if the block ends without error.

    If the target is a stream, the file is then copied into it.
    """
    if is_stream(target):
        with writing(target) as stream, TemporaryDirectory(prefix="dbac-") as folder:
            scratch = Path(folder, "output")
            scratch.touch()
            yield scratch
            with scratch.open("rb") as file:
                shutil.copyfileobj(file, stream)
        return
    path = Path(os.path.realpath(target))
    scratch = path.with_name(f".dbac-{os.urandom(6).hex()}{path.suffix}")
    with _explained(target):
        if path.is_dir():
            raise DbacError(f"cannot write {target}: it is a folder")
        scratch.touch(exist_ok=False)
        try:
            yield scratch
            if path.exists():
                shutil.copymode(path, scratch)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def _explained(target: StrPath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        has_folder = is_stream(target) or Path(os.path.realpath(target)).parent.is_dir()
        cause = (error.strerror or error) if has_folder else "its folder does not exist"
        raise DbacError(f"cannot write {target}: {cause}") from None
