"""Amaranth components for de Bruijn array codes and feedback shift registers."""

import warnings

from amaranth.hdl import UnusedElaboratable

from dbac_model.interface import Raster

from .boards.build import Build, build, measure
from .boards.flow import Figures
from .boards.loader import program
from .exporting.files import export, to_rtlil, to_verilog
from .streams.checker import Checker
from .streams.checkers import checker
from .streams.families import Family, add_family
from .streams.functions import Locator, Lookup
from .streams.generator import Generator, column_stream
from .streams.generators import generator
from .streams.raster_locator import RasterLocator

__all__ = [
    "Build",
    "Checker",
    "Family",
    "Figures",
    "Generator",
    "Locator",
    "Lookup",
    "Raster",
    "RasterLocator",
    "add_family",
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
warnings.filterwarnings("ignore", category=UnusedElaboratable, module=r".*dbac_(hdl|sim|cli)")
