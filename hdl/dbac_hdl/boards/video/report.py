"""What a video build reports."""

from dataclasses import asdict, dataclass

from ..timing import Clock
from .outputs import VideoOutput


@dataclass(frozen=True)
class Video:
    """The signal that a bitstream makes, at the rates of its PLL, and what it shows."""

    mode: str
    connector: str
    pixel_mhz: float
    refresh_hz: float
    region: tuple[int, int, int, int]
    codewords: range
    cell: int
    clocks: tuple[Clock, ...]

    @classmethod
    def of(cls, output: VideoOutput, clocks: tuple[Clock, ...]) -> "Video":
        screen = output.screen
        mhz = output.clocks["pixel"]
        return cls(
            mode=screen.mode.name,
            connector=output.connector,
            pixel_mhz=mhz,
            refresh_hz=round(screen.mode.refresh_hz(mhz), 3),
            region=screen.region,
            codewords=screen.codewords,
            cell=screen.cell,
            clocks=clocks,
        )

    def summary(self) -> dict[str, object]:
        clocks = {
            clock.name: {"mhz": clock.mhz, "fmax_mhz": clock.fmax_mhz} for clock in self.clocks
        }
        return {
            **asdict(self),
            "region": list(self.region),
            "codewords": [self.codewords.start, self.codewords.stop],
            "clocks": clocks,
        }
