"""De Bruijn array codes and feedback shift registers: the mathematics, with no hardware.

Start with ``design``, which reads the same strings as the ``dbac`` command. Operators on 1D
sequences are in ``dbac_model.sequences``.
"""

from importlib import import_module
from importlib.util import find_spec

import lazy_loader

# A command uses few of the names in __init__.pyi, and should not wait for the others to load.
_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    """A public name, or a module such as ``sequences``, which needs no import of its own."""
    is_module = name.isidentifier() and name not in __all__ and find_spec(f"{__name__}.{name}")
    return import_module(f"{__name__}.{name}") if is_module else _public(name)
