"""``Refuted``: a run that breaks a claim, and its waveform."""

from pathlib import Path
from typing import NamedTuple

from vcd import VCDWriter


class Wave(NamedTuple):
    """A signal's value on each clock."""

    width: int
    values: list[int]


class Refuted(Exception):
    """The ports of such a run. The wave ``mismatch`` is 1 on the clocks that break the claim."""

    def __init__(self, waves: dict[str, Wave]) -> None:
        super().__init__()
        self.waves = waves

    def write_vcd(self, path: Path) -> None:
        with path.open("w", encoding="ascii") as file, VCDWriter(file, "1 ns", date="") as writer:
            clock = writer.register_var("proof", "clk", "wire", 1)
            variables = {
                name: writer.register_var("proof", name, "wire", wave.width)
                for name, wave in self.waves.items()
            }
            for time in range(len(self.waves["mismatch"].values)):
                for name, wave in self.waves.items():
                    writer.change(variables[name], 10 * time, wave.values[time])
                writer.change(clock, 10 * time, 0)
                writer.change(clock, 10 * time + 5, 1)
