"""From a design to a bitstream."""

import json
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from amaranth import Elaboratable
from amaranth.build import Platform
from amaranth.lib import wiring

from dbac_model import DbacError
from dbac_model.formats.atomic import StrPath, replacing
from dbac_model.interface import BAUD, Design, Raster
from dbac_model.keywords import also_takes

from .. import tools
from ..streams.generator import Generator
from ..streams.generators import generator
from .designs import Loopback, SerialDemo
from .flow import Figures, has_open_flow, lacks_dfu_suffix, run_flow
from .harness import Harness
from .pins import has_led, has_resource
from .platforms import OWN_PLATFORM, board_class, board_platform, clock_mhz, toolchain_name
from .timing import closed_clocks, require_rate
from .vendor import Project, run_project, write_project
from .video.modes import video_mode
from .video.outputs import video_output
from .video.report import Video
from .video.screen import Screen

_BITSTREAMS = (".bit", ".bin", ".fs", ".sof", ".rbf", ".jed")
_LOGS = {"top.rpt": "synthesis.log", "top.tim": "placement.log"}
_HIGHEST_MHZ = 2000


@dataclass(frozen=True)
class Build:
    """A bitstream, with the figures of the whole board design and of its generator alone.

    ``clock_mhz`` is the board's oscillator. A video build has ``video``, with the ``pixel_mhz``,
    the ``refresh_hz`` and each of the ``clocks``; ``total.fmax_mhz`` is the lowest of their Fmax.

    ``notes`` tells what was chosen for you or left unchecked. For a vendor's toolchain there is a
    ``project``, with its ``files`` and the ``command`` that builds them, and there are no figures.
    If that toolchain is not installed, ``bitstream`` is None.
    """

    bitstream: Path | None
    total: Figures
    core: Figures
    clock_mhz: float
    video: Video | None = None
    notes: tuple[str, ...] = ()
    project: Project | None = None

    def summary(self) -> dict[str, object]:
        """The content of report.json."""
        facts: dict[str, object] = {
            "bitstream": str(self.bitstream) if self.bitstream else None,
            **asdict(self.total),
            "clock_mhz": self.clock_mhz,
            "core": asdict(self.core),
        }
        if self.video:
            facts["video"] = self.video.summary()
        if self.project:
            facts["project"] = asdict(self.project)
        facts["notes"] = list(self.notes)
        return facts


@also_takes("hardware", for_parameter="component")
def measure(
    component: wiring.Component, board: str | Platform = "icebreaker", *, seed: int = 1
) -> Figures:
    """The area and Fmax of one component alone, with registers on all of its ports."""
    platform = board_platform(board)
    if not has_open_flow(platform):
        raise DbacError(
            f"only nextpnr's figures are read, and this board needs {toolchain_name(platform)}"
        )
    with tools.scratch() as folder:
        return run_flow(platform, Harness(component), folder, core_only=True, seed=seed)


def build(
    design: Design | str,
    board: str | Platform,
    folder: StrPath,
    *,
    baud: int = BAUD,
    mhz: float | None = None,
    width: int | None = None,
    loopback: bool = False,
    video: str | None = None,
    raster: Raster | None = None,
) -> Build:
    """Build the board design for a board of amaranth-boards by name, or any Amaranth platform.

    With ``loopback`` the design feeds a checker and lights the LED, in place of using the UART.
    A board with no UART always gets that design.
    The design must meet ``mhz``, by default the board's clock. ``folder`` receives the bitstream,
    report.json and the tools' logs, and only if the build succeeds. For a vendor's toolchain
    it receives the project, which is then built there if the tools are installed.

    With a ``video`` mode such as "640x480", an iCEBreaker or a ULX3S shows the code on a monitor
    instead. ``raster`` chooses what it shows; with no region, the code fills the screen.
    """
    job = _Job(board, Path(folder))
    if video is not None:
        if loopback:
            raise _not_with_video("loopback", "they are two different board designs")
        if width is not None:
            raise _not_with_video("width", "a monitor takes one pixel a clock")
        if mhz is not None:
            raise _not_with_video("mhz", "the mode sets the clock rates")
        if baud != BAUD:
            raise _not_with_video("baud", "the video design has no UART")
        return job.build_video(design, video, raster)
    if raster is not None:
        raise DbacError('a raster needs a video mode, such as video="640x480"')
    if mhz is not None and not job.clock_mhz <= mhz <= _HIGHEST_MHZ:
        raise DbacError(
            f"--mhz must be from the board's clock of {job.clock_mhz:g} to {_HIGHEST_MHZ}, "
            f"not {mhz:g}"
        )
    top = job.board_design(generator(design, width=width), loopback, baud)
    if not has_open_flow(job.platform):
        return job.build_by_vendor(top, mhz)
    return job.build_by_nextpnr(top, generator(design, width=width), mhz)


def _not_with_video(flag: str, reason: str) -> DbacError:
    return DbacError(f"--video takes no --{flag}: {reason}")


class _Job:
    """One build for a board, into the folder ``target``. It gathers ``notes`` as it goes."""

    def __init__(self, board: str | Platform, target: Path) -> None:
        self.board = board
        self.target = target
        self.platform = board_platform(board)
        self.clock_mhz = clock_mhz(self.platform)
        self.notes: list[str] = []
        if target.exists() and not target.is_dir():
            raise DbacError(f"cannot build into {target}: it is a file")
        others = board_class(board).others if isinstance(board, str) else []
        if others:
            chosen = type(self.platform).__name__
            self.notes.append(f"this is for {chosen}; other variants are {', '.join(others)}")
        if lacks_dfu_suffix(self.platform):
            self.notes.append(
                "the bitstream has no DFU suffix; for one, install dfu-util and build again"
            )

    def board_design(self, hardware: Generator, loopback: bool, baud: int) -> Elaboratable:
        """The serial design if it is wanted and the board has a UART, and else the loopback."""
        has_uart = has_resource(self.platform, "uart")
        if has_uart and not loopback:
            if hardware.beats.video:
                raise DbacError("a UART carries no video; add --video 640x480, or --loopback")
            return SerialDemo(hardware, baud)
        if not has_led(self.platform):
            lacks = "no LED for --loopback" if has_uart else "no UART and no plain or RGB LED"
            raise DbacError(f"{type(self.platform).__name__} has {lacks}; {OWN_PLATFORM}")
        if not loopback:
            sign = "LED 0 is lit" if has_resource(self.platform, "led") else "RGB LED 0 is green"
            self.notes.append(
                f"the board has no UART, so this is the loopback design: {sign} while a checker "
                "on the chip sees no error"
            )
        return Loopback(hardware)

    def build_by_nextpnr(self, top: Elaboratable, core: Generator, mhz: float | None) -> Build:
        """``core`` is a second copy of the generator in ``top``, to be measured alone."""
        wanted_mhz = mhz or self.clock_mhz
        with tools.scratch() as work:
            total = run_flow(self.platform, top, work, mhz=wanted_mhz)
            if total.fmax_mhz is not None:
                advice = "take a faster board or fewer rows"
                require_rate("the design", total.fmax_mhz, wanted_mhz, advice)
            return self._delivered(work, total, core)

    def build_video(self, design: Design | str, mode: str, raster: Raster | None) -> Build:
        output_class = video_output(self.board)
        screen = Screen.showing(design, video_mode(mode), raster)
        output = output_class(screen, self.clock_mhz)
        with tools.scratch() as work:
            total = run_flow(self.platform, output, work)
            clocks = closed_clocks(work, output.clocks, output.crossing_ns)
            return self._delivered(work, total, screen.source(), Video.of(output, clocks))

    def build_by_vendor(self, top: Elaboratable, mhz: float | None) -> Build:
        toolchain = toolchain_name(self.platform)
        if mhz is not None:
            raise DbacError(f"--mhz is checked with nextpnr, and this board needs {toolchain}")
        project = write_project(self.platform, top, self.target)
        bitstream = None
        if self.platform.has_required_tools():
            run_project(project, self.target)
            bitstream = _bitstream(self.target / "dbac")
        notes = (*self.notes, f"fit and timing are left to {toolchain}; see its reports")
        result = Build(bitstream, Figures(), Figures(), self.clock_mhz, None, notes, project)
        self._write_report(result)
        return result

    def _delivered(
        self, work: Path, total: Figures, core: Generator, video: Video | None = None
    ) -> Build:
        """Measure the core, and then copy the bitstream and the logs out of ``work``."""
        alone = Figures() if total.luts is None else measure(core, self.board)
        made = _bitstream(work / "top")
        bitstream = self.target / made.with_stem("dbac").name
        self.target.mkdir(parents=True, exist_ok=True)
        for name, kept_name in _LOGS.items():
            if (work / name).exists():
                _copy(work / name, self.target / kept_name)
        _copy(made, bitstream)
        result = Build(bitstream, total, alone, self.clock_mhz, video, tuple(self.notes))
        self._write_report(result)
        return result

    def _write_report(self, result: Build) -> None:
        report = result.summary()
        if result.bitstream:
            report["bitstream"] = result.bitstream.name  # so that the folder can be moved
        with replacing(self.target / "report.json") as scratch:
            scratch.write_text(json.dumps(report, indent=2) + "\n")


def _bitstream(stem: Path) -> Path:
    for ending in _BITSTREAMS:
        path = stem.with_suffix(ending)
        if path.exists():
            return path
    raise DbacError(f"the toolchain left no file that ends in {', '.join(_BITSTREAMS)}")


def _copy(source: Path, target: Path) -> None:
    with replacing(target) as scratch:
        shutil.copyfile(source, scratch)
