"""How a capture is read, and what it is then said to hold. Each is one value, and one command."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from math import inf
from numbers import Real
from typing import Any, Self

from dbac_model import Code, DbacError, Register1D, Register2D, design, limits
from dbac_model.interface import BAUD, StreamFormat
from dbac_model.ints import checked_int

ROLES = ("data", "clock", "valid", "ready", "last", "reset", "reset_n", "seek")


def flag(name: str) -> str:
    return "--timeout" if name == "seconds" else "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Reading:
    """The fields are the flags of ``check``. A signal that is None is found by its usual name.

    >>> Reading(valid="en", steps=4, msb_first=True).arguments
    ['--valid', 'en', '--msb-first', '--steps', '4']
    """

    data: str | None = None
    clock: str | None = None
    valid: str | None = None
    ready: str | None = None
    last: str | None = None
    reset: str | None = None
    reset_n: str | None = None
    seek: str | None = None
    width: int | None = None
    msb_first: bool = False
    steps: int | None = None
    skip: int = 0
    bit_rate: float | None = None
    samples_per_bit: float | None = None
    cycles: int | None = None
    baud: int = BAUD
    seconds: float = 2

    def __post_init__(self) -> None:
        checked_int(self.skip, "--skip", 0, 1 << 62)
        if self.steps is not None:
            checked_int(self.steps, "--steps", 1, limits.STEPS_A_CLOCK)
        if self.cycles is not None:
            checked_int(self.cycles, "--cycles", 1, 1 << 62)
        if self.bit_rate is not None and self.samples_per_bit is not None:
            raise DbacError("--bit-rate and --samples-per-bit say the same; leave one out")
        for name, least in ("bit_rate", 1e-9), ("samples_per_bit", 1):
            rate = getattr(self, name)
            if rate is not None and not (isinstance(rate, Real) and least <= float(rate) < inf):
                raise DbacError(f"{flag(name)} must be a number from {least:g} up, not {rate!r}")

    @property
    def names(self) -> dict[str, str | None]:
        """The signals, by role."""
        return {role: getattr(self, role) for role in ROLES}

    def with_names(self, names: Mapping[str, str | None]) -> Self:
        signals: dict[str, Any] = dict(names)  # replace() cannot know that these are all roles
        return replace(self, **signals)

    @property
    def flags(self) -> dict[str, str | None]:
        """Each flag that is not at its default, with its value if it takes one."""
        found: dict[str, str | None] = {}
        for each in fields(self):
            value = getattr(self, each.name)
            if isinstance(value, float) and value.is_integer():
                value = int(value)
            if value != each.default:
                found[flag(each.name)] = None if each.name == "msb_first" else str(value)
        return found

    @property
    def arguments(self) -> list[str]:
        words = []
        for name, value in self.flags.items():
            words += [name] if value is None else [name, value]
        return words


@dataclass(frozen=True)
class Claim:
    """That a capture, so read, holds this design's output, from ``start`` after a reset."""

    design: Code | Register1D | Register2D
    reading: Reading
    start: int = 0
    rule_only: bool = False
    beats: StreamFormat = field(init=False, compare=False)

    def __post_init__(self) -> None:
        beats = StreamFormat.of(self.design, self.reading.width, self.reading.msb_first)
        if not (beats.flat or beats.code or beats.free_register):
            raise DbacError(f"{self.design.recipe} has no stream of bits or columns to align with")
        if self.reading.steps and not beats.flat:
            raise DbacError("--steps is for the cells of a 1D register; a code takes --width")
        object.__setattr__(self, "beats", beats)

    @property
    def register(self) -> Register1D | None:
        return self.design if isinstance(self.design, Register1D) else None

    def read(self, reading: Reading) -> Self:
        return replace(self, reading=reading)

    def arguments(self, capture: str) -> list[str]:
        """What follows ``dbac check``."""
        if capture.startswith("-") and capture != "-":
            capture = "./" + capture
        words = [self.design.recipe, capture]
        register = self.register
        if register and register.state != design(register.recipe).state:
            words += ["--state", hex(register.value)]
        free = self.beats.free_register
        if free and not free.is_spelled:
            raise DbacError("a feedback in Python has no design string")
        if free and any(any(cell) for cell in free.start):
            words += ["--state", ",".join(f"{cycle}:{shift}" for cycle, shift in free.start)]
        if self.start:
            words += ["--start", str(self.start)]
        if self.rule_only:
            words.append("--rule-only")
        return words + self.reading.arguments
