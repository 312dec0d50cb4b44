"""What every back end takes and gives."""

from collections.abc import Iterator
from pathlib import Path
from typing import Protocol, runtime_checkable

from dbac_hdl.streams.stream_core import StreamCore

from ..expected.schedule import Samples, Script, Stimulus

# Each block of clocks that was played, with what the hardware showed on them.
Played = Iterator[tuple[Stimulus, Samples]]


@runtime_checkable
class Backend(Protocol):
    """A module of this package."""

    WHOLE: int  # with no limit given, a design of more 64-bit transfers than this is sampled
    SAMPLE: int  # with this many transfers

    def run(self, hardware: StreamCore, schedule: Script, vcd: Path | None) -> Played:
        """Play the schedule. The VCD has clk and the pins, and is whole at the end."""
