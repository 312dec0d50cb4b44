"""De Bruijn array codes and feedback shift registers: the mathematics, with no hardware.

Start with ``design``, which reads the same strings as the ``dbac`` command.
"""

from .arrays import Arrays
from .codes.code import Code, Position, Step
from .codes.count import WindowCount, count_windows
from .codes.join import join
from .codes.lift import lift
from .codes.size import Size
from .codes.transpose import transpose
from .errors import DbacError
from .factors.affine import perfect_factor
from .factors.factor import Column, PerfectFactor
from .factors.listed import ListedFactor
from .formats.read import read_arrays, read_factor
from .formats.write import write_arrays
from .recipes.parse import design
from .recipes.planner import plan
from .registers.feedback import Feedback
from .registers.fsr import Register, named_register, register
from .registers.fsr2d import Register2D, ccr_2d, csr_2d, linear_2d

__all__ = [
    "Arrays",
    "Code",
    "Column",
    "DbacError",
    "Feedback",
    "ListedFactor",
    "PerfectFactor",
    "Position",
    "Register",
    "Register2D",
    "Size",
    "Step",
    "WindowCount",
    "ccr_2d",
    "count_windows",
    "csr_2d",
    "design",
    "join",
    "lift",
    "linear_2d",
    "named_register",
    "perfect_factor",
    "plan",
    "read_arrays",
    "read_factor",
    "register",
    "transpose",
    "write_arrays",
]
