"""From a code to its core: one component for each stage that the model's table names."""

from collections.abc import Callable
from importlib import import_module

from dbac_model import Code
from dbac_model.interface import Stage, last_stage

from ..parts.title import Title
from .core import Core


def core(code: Code) -> Core:
    """The core that sends a code's columns."""
    return _core(last_stage(code))


def _core(stage: Stage) -> Core:
    """Each module names its core for columns ``CORE``, and that for rows ``CORE_ACROSS``."""
    module = import_module(f"{__package__}.{stage.module}")
    make: Callable[..., Core] = module.CORE_ACROSS if stage.across else module.CORE
    parents = [_core(parent) for parent in stage.parents]
    made = make(stage.code, *parents)
    made.title = _title(stage)
    return made


def _title(stage: Stage) -> Title:
    """Such as step2_join, from the module "steps.join"."""
    _, _, kind = stage.module.partition(".")
    sent = "rows" if stage.across else "columns"
    words = f"{stage.what}, which sends the {sent} of {stage.code.shape}."
    return Title(f"step{stage.number}_{kind}", words[0].upper() + words[1:])
