"""Amaranth components for de Bruijn array codes and feedback shift registers."""

import warnings

from amaranth.hdl import UnusedElaboratable

from .generators import Generator, column_stream, generator

__all__ = ["Generator", "column_stream", "generator"]

# A refused request leaves half-built components behind, and its own error says all there is to say.
warnings.filterwarnings("ignore", category=UnusedElaboratable, module=r".*dbac_(hdl|sim)")
