"""Amaranth components for de Bruijn array codes and feedback shift registers."""

import warnings

from amaranth.hdl import UnusedElaboratable

from .build import Build, build, measure, program
from .checker import Checker, checker
from .export import export, to_rtlil, to_verilog
from .flow import Figures
from .generators import Generator, column_stream, generator
from .locator import Locator

__all__ = [
    "Build",
    "Checker",
    "Figures",
    "Generator",
    "Locator",
    "build",
    "checker",
    "column_stream",
    "export",
    "generator",
    "measure",
    "program",
    "to_rtlil",
    "to_verilog",
]

# A refused request leaves half-built components behind, and its own error says all there is to say.
warnings.filterwarnings("ignore", category=UnusedElaboratable, module=r".*dbac_(hdl|sim)")
