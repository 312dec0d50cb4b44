"""The comment at the top of an exported file: what the core is, and each of its ports and steps."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from amaranth.lib import wiring

from dbac_model import Code, GaloisRegister, Register1D
from dbac_model.interface import Design, StreamFormat, VideoFormat, place_bits

from ..streams.counts import IDLE_CLOCKS
from ..streams.stream_core import StreamCore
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
    "first_error_frame": "The number of the card's frame that was due at that beat.",
    "first_error_line": "Its line.",
    "first_error_pixel": "Its first wrong pixel in that line.",
    "first_error_placed": "High once those three are ready, which takes a clock for each frame.",
    **{f"position_{field}": words for field, words in _PLACE.items()},
}


def summary(hardware: wiring.Component, style: PortStyle = PLAIN) -> list[str]:
    reset = f"{style.reset} is synchronous and active {'low' if style.aresetn else 'high'}."
    if not isinstance(hardware, StreamCore):
        return [
            f"The Amaranth component {_ascii(type(hardware).__name__)}, written by dbac.",
            reset,
        ]

    lines = [f"dbac {hardware.role}. Recipe: {_ascii(hardware.design.recipe)}"]
    beats = hardware.beats or StreamFormat.of(hardware.design)
    lines += beats.summary
    if hardware.msb_first:
        top = beats.width - 1
        lines.append(f"The first pixel, row 0, or the oldest bit, is bit {top} of the data.")
    lines.append(f"Latency: {hardware.latency} clocks. {reset}")
    return lines


def port_table(hardware: wiring.Component, style: PortStyle) -> Iterator[str]:
    """What the ports of a user's own component mean is not known, so it has no table."""
    if isinstance(hardware, StreamCore):
        names = [style.clock, style.reset, *(port.name for port in flat_ports(hardware, style))]
        yield from table("Ports", [(name, _meaning(hardware, name)) for name in names])


def table(title: str, rows: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Names, with their words wrapped beside them. With no rows there is no title either."""
    if not rows:
        return
    yield ""
    yield f"{title}:"
    width = max(len(name) for name, _ in rows)
    for name, words in rows:
        yield from textwrap.wrap(
            words or "-",
            max(96, width + 60),
            initial_indent=f"  {name:{width}}  ",
            subsequent_indent=" " * (width + 4),
        )


def commented(lines: Iterable[str], comment: str) -> str:
    """Only ASCII on plain comment lines, so that no file name in a recipe can become code."""
    text = []
    for line in lines:
        # The leading bar keeps a wrapped line from reading as a directive such as "synthesis".
        for part in textwrap.wrap(line, 4000, subsequent_indent="| ") or [""]:
            text.append(f"{comment} {part}".rstrip() + "\n")
    return "".join(text)


def _ascii(text: str) -> str:
    return ascii(text)[1:-1]


def _meaning(core: StreamCore, port: str) -> str:
    if port in _PORTS:
        return _PORTS[port]
    if port.endswith("valid"):
        return "There is a beat. It moves on a clock on which ready is high too."
    if port.endswith("ready"):
        return "The receiver takes a beat."
    if port == "seek_payload":
        return _of_seek(core.design)
    is_answer = core.role == "locator" and port.startswith("m_axis")
    if core.beats is None or is_answer:
        return _of_question(core, port)
    return _of_beat(core.beats, port) if "axis" in port else ""


def _of_seek(design: Design) -> str:
    if isinstance(design, Code):
        return "The codeword to go on from."
    if isinstance(design, GaloisRegister):
        return "The register's value."
    return "The register's cells, with x1 in bit 0."


def _of_question(core: StreamCore, port: str) -> str:
    """A port of a lookup or a locator."""
    code = core.design
    assert isinstance(code, Code)
    if port.endswith("tlast"):
        return _PORTS["position_last"]
    if port.endswith("tuser"):
        return _PORTS["position_first"]
    is_answer = port.startswith("m_axis")
    if core.role == "lookup":
        return "The cell there, in bit 0." if is_answer else _place(code)
    if is_answer:
        return _place(code)
    return f"The window, with cell (i, j) in bit j * {code.shape.n} + i."


def _place(code: Code) -> str:
    fields = []
    low = 0
    for name, bits in place_bits(code).items():
        if bits:
            fields.append(f"the {name} in [{low + bits - 1}:{low}]")
        low += bits
    return f"A place: {', '.join(fields)}."


def _of_beat(beats: StreamFormat, port: str) -> str:
    is_raster = beats.video
    if port.endswith("tuser"):
        return "Marks a frame's first beat."
    if port.endswith("tlast"):
        if is_raster:
            return "Marks the last beat of a line."
        return "Marks the last beat of a codeword." if beats.code else "Always 0."

    if isinstance(beats, VideoFormat) and beats.pixel_bits > 1:
        return _of_wide_pixels(beats)
    plural = "s" if beats.width > 1 else ""
    if is_raster:
        units, first = f"pixel{plural}", "leftmost"
    elif isinstance(beats.design, Register1D):
        units, first = f"output bit{plural}", "oldest"
    else:
        units, first = f"row{plural} of a column", "top one"
    if beats.width > 1:
        units += f", the {first}"
    bit = beats.width - 1 if beats.msb_first else 0
    return f"{beats.width} {units} in bit {bit}. Other bits are padding."


def _of_wide_pixels(beats: VideoFormat) -> str:
    if beats.lanes == 1:
        return f"A pixel of {beats.pixel_bits} bits. Other bits are padding."
    end = "highest" if beats.msb_first else "lowest"
    pixels = f"{beats.lanes} pixels of {beats.pixel_bits} bits"
    return f"{pixels}, the leftmost {end}. Other bits are padding."
