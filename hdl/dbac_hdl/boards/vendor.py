"""A project for a vendor's toolchain, as Amaranth writes it."""

import os
from dataclasses import dataclass
from pathlib import Path

from amaranth import Elaboratable
from amaranth.back.verilog import YosysError
from amaranth.build import Platform
from amaranth.hdl import DriverConflict

from dbac_model import DbacError
from dbac_model.formats.atomic import replacing
from dbac_model.processes import child

from .. import tools
from .platforms import required_tools, toolchain_name


@dataclass(frozen=True)
class Project:
    """The ``files`` in a folder, and the ``command`` that builds them there with the ``tools``."""

    toolchain: str
    tools: tuple[str, ...]
    files: tuple[str, ...]
    command: tuple[str, ...]


def write_project(platform: Platform, top: Elaboratable, folder: Path) -> Project:
    toolchain = toolchain_name(platform)
    # Amaranth's usual name is "top", which might be that of the user's own files.
    try:
        with tools.yosys_for_amaranth():
            plan = platform.prepare(top, "dbac", emit_src=False)
    except (DriverConflict, YosysError) as error:  # the first is a fault of QuickLogic's platform
        cause = tools.cause_in(str(error))
        raise DbacError(f"Amaranth cannot write a {toolchain} project: {cause}") from None
    for name, content in plan.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content.encode() if isinstance(content, str) else content)
    command: tuple[str, ...] = ("sh", f"{plan.script}.sh")
    if os.name == "nt":
        command = ("cmd", "/c", "call", f"{plan.script}.bat")
    return Project(toolchain, required_tools(platform), tuple(plan.files), command)


def run_project(project: Project, folder: Path) -> None:
    """Build it where it lies, so that the vendor's reports stay, with all output in build.log."""
    log = folder / "build.log"
    with log.open("wb") as file, child(project.command, folder, stdout=file) as process:
        process.wait()
    if process.returncode:
        cause = tools.ToolError(project.toolchain, log.read_text(errors="replace"))
        raise DbacError(f"{cause}; see {log}")
