"""The one table that says which components serve each kind of design."""

from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from dbac_model import Card, Code, DbacError, GaloisRegister, PseudorandomCode, Register, Register2D
from dbac_model.interface import (
    BitFormat,
    CardFormat,
    CodeFormat,
    RasterFormat,
    Register2DFormat,
    StreamFormat,
    locator_obstacle,
)

from ..cores.compose import core
from .card.checker import CardChecker
from .card.generator import CardGenerator
from .checker import Checker
from .code_checker import CodeChecker
from .code_generator import CodeGenerator
from .generator import Generator
from .pseudorandom.checker import PseudorandomChecker
from .pseudorandom.columns import PseudorandomGenerator
from .pseudorandom.raster import PseudorandomRaster
from .raster import RasterGenerator
from .register1d import GaloisGenerator, RegisterGenerator
from .register2d import Register2DGenerator
from .register2d_checker import Register2DChecker
from .register_checker import RegisterChecker

Kind = TypeVar("Kind")


class Family(ABC, Generic[Kind]):
    """What makes the cores of one class of designs. Only the generator has no default.

    Each method gets a design of that class, and the ``StreamFormat`` of it that was asked for.
    """

    @abstractmethod
    def generator(self, design: Kind, beats: StreamFormat, seek: bool) -> Generator:
        """It may send whole columns for narrower beats, and it leaves ``msb_first`` to others."""

    def checker(self, design: Kind, beats: StreamFormat, status: bool) -> Checker | None:
        """By default a locator and a lookup, if the design is a code that has them.

        For None, a code's checker waits for the stream's start and runs the generator beside it.
        """
        if isinstance(beats, CodeFormat) and not locator_obstacle(beats.design):
            return CodeChecker(beats, status=status)
        return None

    def raster(self, design: Kind, beats: RasterFormat) -> Generator:
        """For a code. By default counters and a lookup."""
        return RasterGenerator(beats)


class _Registers1D(Family[Kind]):
    def checker(self, design: Kind, beats: StreamFormat, status: bool) -> Checker:
        assert isinstance(beats, BitFormat)
        return RegisterChecker(beats, status=status)


class _Fibonacci(_Registers1D[Register]):
    def generator(self, design: Register, beats: StreamFormat, seek: bool) -> Generator:
        return RegisterGenerator(design, seek=seek, width=beats.width)


class _Galois(_Registers1D[GaloisRegister]):
    def generator(self, design: GaloisRegister, beats: StreamFormat, seek: bool) -> Generator:
        return GaloisGenerator(design, seek=seek, width=beats.width)


class _Registers2D(Family[Register2D]):
    def generator(self, design: Register2D, beats: StreamFormat, seek: bool) -> Generator:
        if seek:
            raise DbacError("a free-running 2D register has no codewords to seek to")
        return Register2DGenerator(design)

    def checker(self, design: Register2D, beats: StreamFormat, status: bool) -> Checker:
        assert isinstance(beats, Register2DFormat)
        return Register2DChecker(beats, status=status)


class _Recipes(Family[Code]):
    """A core for each step, as the model's table of constructions names them."""

    def generator(self, design: Code, beats: StreamFormat, seek: bool) -> Generator:
        return CodeGenerator(design, core(design), seek=seek)


class _Pseudorandom(Family[PseudorandomCode]):
    def generator(self, design: PseudorandomCode, beats: StreamFormat, seek: bool) -> Generator:
        return PseudorandomGenerator(design, seek=seek)

    def checker(
        self, design: PseudorandomCode, beats: StreamFormat, status: bool
    ) -> Checker | None:
        """A window gives the register's state, but does not tell when the next codeword is due."""
        assert isinstance(beats, CodeFormat)
        if design.size == 1 and beats.parts == 1:
            return PseudorandomChecker(design, beats, status=status)
        return None

    def raster(self, design: PseudorandomCode, beats: RasterFormat) -> Generator:
        return PseudorandomRaster(design, beats)


class _Cards(Family[Card]):
    def generator(self, design: Card, beats: StreamFormat, seek: bool) -> Generator:
        assert isinstance(beats, CardFormat)
        if seek:
            raise DbacError("a card has no seek port; a reset starts it again from frame 0")
        return CardGenerator(beats)

    def checker(self, design: Card, beats: StreamFormat, status: bool) -> Checker:
        assert isinstance(beats, CardFormat)
        return CardChecker(beats, status=status)


FAMILIES: dict[type, Family[Any]] = {
    Register: _Fibonacci(),
    GaloisRegister: _Galois(),
    Register2D: _Registers2D(),
    Code: _Recipes(),
    PseudorandomCode: _Pseudorandom(),
    Card: _Cards(),
}


def add_family(kind: type[Kind], family: Family[Kind]) -> None:
    """Let ``generator``, ``checker`` and all that use them serve a class of designs of your own."""
    FAMILIES[kind] = family


def family_of(design: object) -> Family[Any]:
    """The row of a design's class, or else of its nearest base class."""
    for kind in type(design).__mro__:
        if kind in FAMILIES:
            return FAMILIES[kind]
    raise DbacError(f"no core is known for a design of the class {type(design).__name__}")
