"""From a code to its core, step by step as the recipe goes."""

from dbac_model import Code, DbacError

from . import register2d
from .core import Core

_REGISTERS = {"csr": register2d.Csr, "ccr": register2d.Ccr}


def core(code: Code) -> Core:
    name = getattr(code, "name", "")
    if name not in _REGISTERS or len(code.steps) > 1:
        raise DbacError(f"{code.recipe} has no hardware form")
    return _REGISTERS[name](code)  # type: ignore[arg-type]
