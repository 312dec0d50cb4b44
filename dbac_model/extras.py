"""Optional dependencies, with an error that says what to install."""

from importlib import import_module
from types import ModuleType

from .errors import DbacError


def missing(what: str, extra: str) -> DbacError:
    """The error for a package that is not installed, with the extra that brings it."""
    return DbacError(
        f"this needs {what}, which is not installed; install dbac-fsr with its '{extra}' extra, "
        f"as in: pip install '.[{extra}]'"
    )


def require(module: str, extra: str) -> ModuleType:
    """Import a module that comes with an extra."""
    try:
        return import_module(module)
    except ImportError:
        raise missing(module.split(".")[0], extra) from None
