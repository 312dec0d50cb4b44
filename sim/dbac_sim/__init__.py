"""Simulation of the hardware, proofs about it, and checks of other people's captures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .captures.check import Check, check
from .captures.identify import CaptureIdentification, identify_capture
from .captures.judge.tally import Difference

if TYPE_CHECKING:
    from .formal.prove import prove
    from .formal.verdicts import Proof, Proofs
    from .frames.check import FrameCheck
    from .simulate.compare import Mismatch
    from .simulate.crosscheck import cross_check
    from .simulate.receivers import cross_check_receiver
    from .simulate.result import CrossCheck

__all__ = [
    "CaptureIdentification",
    "Check",
    "CrossCheck",
    "Difference",
    "FrameCheck",
    "Mismatch",
    "Proof",
    "Proofs",
    "check",
    "cross_check",
    "cross_check_receiver",
    "identify_capture",
    "prove",
]

# These need Amaranth, which a check of a capture should not wait for.
_LATER = {
    "Proof": "formal.verdicts",
    "Proofs": "formal.verdicts",
    "prove": "formal.prove",
    "FrameCheck": "frames.check",
    "CrossCheck": "simulate.result",
    "cross_check": "simulate.crosscheck",
    "Mismatch": "simulate.compare",
    "cross_check_receiver": "simulate.receivers",
}


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LATER[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
