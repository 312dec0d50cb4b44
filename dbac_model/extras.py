"""Optional dependencies, with an error that says what to install."""

from importlib import import_module
from typing import Any

from .errors import DbacError


def missing(what: str, extra: str) -> DbacError:
    return DbacError(
        f"this needs {what}, which is not installed; install dbac-fsr with its '{extra}' extra, "
        f"as in: pip install '.[{extra}]'"
    )


def require(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise missing(module.split(".")[0], extra) from None
