"""Simulation of the hardware, and its comparison with the model."""

from .check import Check, check
from .compare import Mismatch
from .crosscheck import CrossCheck, cross_check
from .prove import Proof, Proofs, prove

__all__ = ["Check", "CrossCheck", "Mismatch", "Proof", "Proofs", "check", "cross_check", "prove"]
