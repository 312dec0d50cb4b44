"""The comment at the top of an exported file: what the core is, and each of its ports and steps."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from dbac_model import Code, GaloisRegister, Register1D
from dbac_model.interface import RasterFormat, StreamFormat, place_bits

from ..streams.counts import IDLE_CLOCKS
from .axi import PLAIN, PortStyle, flat_ports

_PLACE = {
    "codeword": "The codeword's number.",
    "row": "The row of the cell, or of the window's top left cell.",
    "column": "Its column.",
}
_PORTS = {
    "clk": "Everything happens on its rising edge.",
    "rst": "Synchronous reset, active high.",
    "aclk": "Everything happens on its rising edge.",
    "aresetn": "Synchronous reset, active low. No output is valid while it is low.",
    "seek_valid": "Jumps. That withdraws a waiting beat, which AXI forbids; so seek while "
    "m_axis_tready is high or m_axis_tvalid is low.",
    "cell_payload": "The cell at that place.",
    "position_first": "Marks a frame's first window.",
    "position_last": "Marks the last window of a line.",
    "locked": "High while the prediction is in step with the stream.",
    "error": "High for one clock after each wrong beat while locked.",
    "errors": "The count of those beats since reset. It stops at its largest value.",
    "bit_errors": "The count of their wrong bits, likewise.",
    "beats": "The count of all beats that were compared while locked, likewise.",
    "lock_losses": "The count of the times that locked has fallen, likewise.",
    "idle": f"High from {IDLE_CLOCKS} clocks after a beat until two clocks after the next.",
    "first_error_beat": "How many beats were compared before the first wrong one.",
    "first_error_bits": "The wrong bits of that beat's data. Both are 0 while errors is.",
    **{f"position_{field}": words for field, words in _PLACE.items()},
}


def summary(hardware: Any, style: PortStyle = PLAIN) -> list[str]:
    source = hardware.design
    lines = [f"dbac {hardware.role}. Recipe: {ascii(source.recipe)[1:-1]}"]
    lines += getattr(hardware, "beats", StreamFormat.of(source)).summary
    if getattr(hardware, "msb_first", False):
        lines.append(
            f"The first pixel, row 0, or the oldest bit, is bit {hardware.width - 1} of the data."
        )
    level = "low" if style.aresetn else "high"
    return [
        *lines,
        f"Latency: {hardware.latency} clocks. {style.reset} is synchronous and active {level}.",
    ]


def port_table(hardware: Any, style: PortStyle) -> Iterator[str]:
    names = [style.clock, style.reset, *(port.name for port in flat_ports(hardware, style))]
    return table("Ports", ((name, _meaning(hardware, name)) for name in names))


def table(title: str, rows: Iterable[tuple[str, str]]) -> Iterator[str]:
    if listed := list(rows):
        yield from ("", f"{title}:")
    width = max((len(name) for name, _ in listed), default=0)
    for name, words in listed:
        first, rest = f"  {name:{width}}  ", " " * (width + 4)
        yield from textwrap.wrap(
            words or "-", max(96, width + 60), initial_indent=first, subsequent_indent=rest
        )


def commented(lines: Iterable[str], comment: str) -> str:
    """Only ASCII on plain comment lines, so that no file name in a recipe can become code."""
    # The leading bar keeps a wrapped line from reading as a directive such as "synthesis".
    wrapped = (
        x for line in lines for x in textwrap.wrap(line, 4000, subsequent_indent="| ") or [""]
    )
    return "".join(f"{comment} {line}".rstrip() + "\n" for line in wrapped)


def _meaning(hardware: Any, port: str) -> str:
    if port in _PORTS:
        return _PORTS[port]
    if port.endswith("valid"):
        return "There is a beat. It moves on a clock on which ready is high too."
    if port.endswith("ready"):
        return "The receiver takes a beat."
    source, beats = hardware.design, getattr(hardware, "beats", None)
    if port == "seek_payload":
        state = "value" if isinstance(source, GaloisRegister) else "cells, with x1 in bit 0"
        return (
            "The codeword to go on from."
            if isinstance(source, Code)
            else f"The register's {state}."
        )
    if beats is None or (hardware.role == "locator" and port.startswith("m_axis")):
        return _of_question(hardware, port)
    return _of_beat(beats, port) if "axis" in port else ""


def _of_question(hardware: Any, port: str) -> str:
    if port.endswith(("tlast", "tuser")):
        return _PORTS["position_last" if port.endswith("tlast") else "position_first"]
    if (hardware.role == "locator") != port.startswith("m_axis"):
        cells = f"The window, with cell (i, j) in bit j * {hardware.design.shape.n} + i."
        return cells if hardware.role == "locator" else _place(hardware.design)
    return _place(hardware.design) if hardware.role == "locator" else "The cell there, in bit 0."


def _place(code: Code) -> str:
    low, fields = 0, []
    for name, bits in place_bits(code).items():
        fields += [f"the {name} in [{low + bits - 1}:{low}]"] * bool(bits)
        low += bits
    return f"A place: {', '.join(fields)}."


def _of_beat(beats: StreamFormat, port: str) -> str:
    raster = isinstance(beats, RasterFormat)
    if port.endswith("tuser"):
        return "Marks a frame's first beat."
    if port.endswith("tlast"):
        whole = "line" if raster else "codeword" if isinstance(beats.design, Code) else None
        return f"Marks the last beat of a {whole}." if whole else "Always 0."
    if raster or isinstance(beats.design, Register1D):
        unit, first = ("pixel", "leftmost") if raster else ("output bit", "oldest")
    else:
        unit, first = "row", "top one"
    where = f"{beats.width} {unit}{'s' * (beats.width > 1)}" + " of a column" * (unit == "row")
    bit = (beats.width - 1) * beats.msb_first
    return where + f", the {first}" * (beats.width > 1) + f" in bit {bit}. Other bits are padding."
