"""The video modes, with the figures of VESA's Display Monitor Timing."""

from typing import NamedTuple

from dbac_model import DbacError


class Axis(NamedTuple):
    """The parts of a line in pixels, or of a frame in lines, in the order that they are sent."""

    sync: int
    back_porch: int
    visible: int
    front_porch: int

    @property
    def start(self) -> int:
        """Where the visible part begins."""
        return self.sync + self.back_porch

    @property
    def total(self) -> int:
        return self.start + self.visible + self.front_porch

    def cells(self, side: int) -> int:
        """How many cells of that side it takes to cover the visible part."""
        return (self.visible + side - 1) // side


class Mode(NamedTuple):
    pixel_mhz: float
    across: Axis
    down: Axis
    sync_level: int  # of both syncs during their pulses

    @property
    def name(self) -> str:
        return f"{self.across.visible}x{self.down.visible}"

    def refresh_hz(self, pixel_mhz: float) -> float:
        """The frames a second at the pixel clock that a board really makes."""
        return pixel_mhz * 1e6 / (self.across.total * self.down.total)


MODES = {
    mode.name: mode
    for mode in (
        Mode(25.175, Axis(96, 48, 640, 16), Axis(2, 33, 480, 10), sync_level=0),
        Mode(40.0, Axis(128, 88, 800, 40), Axis(4, 23, 600, 1), sync_level=1),
    )
}


def video_mode(name: str) -> Mode:
    if not isinstance(name, str) or name not in MODES:
        raise DbacError(f"--video must be {' or '.join(MODES)}, not {name!r}")
    return MODES[name]
