"""Simulation of the hardware, and its comparison with the model."""

from .compare import Mismatch
from .crosscheck import CrossCheck, cross_check

__all__ = ["CrossCheck", "Mismatch", "cross_check"]
