"""Compiled models are kept, since compiling one takes longer than most runs of it."""

import hashlib
import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_dir

from dbac_hdl import tools
from dbac_model.formats.atomic import replacing

_MOST_KEPT = 64


def cached(key: Sequence[str], make: Callable[[Path], Path]) -> Path:
    """The file that ``make`` builds in an empty folder, kept for as long as its key comes again."""
    root = Path(os.environ.get("DBAC_CACHE") or user_cache_dir("dbac", appauthor=False))
    digest = hashlib.sha256("\0".join(key).encode()).hexdigest()
    path = root / f"model-{digest[:32]}"
    if not path.exists():
        root.mkdir(parents=True, exist_ok=True)
        with tools.scratch() as folder:
            model = make(folder)
            with replacing(path) as arriving:
                shutil.copy(model, arriving)
        _drop_least_used(root)
    path.touch()
    return path


def _drop_least_used(root: Path) -> None:
    with suppress(FileNotFoundError):  # another run may be clearing out too
        oldest_first = sorted(root.glob("model-*"), key=os.path.getmtime)
        for model in oldest_first[:-_MOST_KEPT]:
            model.unlink()
