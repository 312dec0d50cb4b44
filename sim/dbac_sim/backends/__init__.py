"""The simulators, behind one interface."""

from importlib import import_module

from dbac_model import DbacError

from .interface import Backend

__all__ = ["NAMES", "Backend", "backend"]

NAMES = ("python", "cxxrtl", "icarus", "verilator", "netlist")


def backend(name: str) -> Backend:
    if name not in NAMES:
        raise DbacError(f"unknown back end {name!r}; choose from {', '.join(NAMES)}")
    module = import_module(f"{__name__}.{name}")
    assert isinstance(module, Backend)
    return module
