"""Simulation of the hardware, and its comparison with the model."""

from .check import Check, Difference, check
from .compare import Mismatch
from .crosscheck import CrossCheck, cross_check
from .prove import Proof, Proofs, prove

__all__ = [
    "Check",
    "CrossCheck",
    "Difference",
    "Mismatch",
    "Proof",
    "Proofs",
    "check",
    "cross_check",
    "prove",
]
