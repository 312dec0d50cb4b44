"""The pixels of a waveform, and where lines and frames begin: AXI4-Stream or parallel video."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dbac_model import DbacError
from dbac_model.ints import UNKNOWN, Bits, IntArray

from ...captures.binding.handshake import bind
from ...captures.binding.interface import Interface
from ...captures.binding.sampling import Sampler, Samples
from ...captures.binding.wires import Wire, Wires
from ...captures.events import Capture, Misread, Restart, Transfers, Violation
from ...captures.readers.waves import Waves
from ...captures.reading import Reading
from ..original import Original
from ..shot import Flags, Notes
from .names import VideoNames, VideoReading, is_active_low


class Beats(NamedTuple):
    """``values`` has the shape (beats, lanes, channels). The flags have one for each beat."""

    values: IntArray
    unknown: Flags
    begins_line: Flags
    begins_frame: Flags
    when: Callable[[int], str]


Stretch = Beats | Restart | Violation


class Bus:
    """One interface. Once it is bound, it has the names of its marks, or None for those it lacks.

    ``silence`` says why there were no pixels, if there were none.
    """

    def __init__(self, original: Original, reading: VideoReading, notes: Notes) -> None:
        self._original = original
        self._reading = reading
        self._notes = notes
        self._pixel_bits = original.pixel.bits if original.pixel else 1
        self._channel_bits: list[int] = []  # of a signal for each channel, from blue's
        self.lanes = 1
        self.line_mark: str | None = None
        self.frame_mark: str | None = None
        self.is_parallel = False
        self.silence = "there is no data"

    def of_words(self, capture: Capture, lanes: int) -> Iterator[Stretch]:
        self.lanes = lanes
        return self._stream(capture, has_user=False)

    def of_waves(self, waves: Waves) -> Iterator[Stretch]:
        reading = self._reading
        wires = Wires(waves.signals)
        names = VideoNames(wires)
        data = self._data(waves, wires, names)
        leader = wires.named("data", data.text.split(",")[-1])
        marks = {role: names.mark(role, text, leader) for role, text in reading.marks.items()}
        found = {role: wire for role, wire in marks.items() if wire}
        self._count_lanes(data)

        asks_for_syncs = any(reading.marks[role] not in (None, "none") for role in ("de", "vsync"))
        has_syncs = "de" in found or "vsync" in found
        self.is_parallel = asks_for_syncs or (has_syncs and "user" not in found)
        if self.is_parallel:
            found.pop("user", None)
            return self._parallel(waves, data, found)

        # The handshake's rules are for all that a beat carries, so tuser goes as its top bit.
        stream = reading.stream
        others = Interface(waves, stream.names | {"data": data.text, "seek": "none"}).wires
        texts = {role: wire.text for role, wire in others.items()}
        payload = f"{data.text},{found['user'].text}" if "user" in found else data.text
        named = {role: texts.get(role) or stream.names[role] for role in stream.names}
        capture = bind(waves, _with_names(stream, named | {"data": payload, "seek": "none"}))
        self._notes.signals |= texts
        if "user" in found:
            self.frame_mark = self._notes.signals["user"] = found["user"].text
        capture.assumed[:] = [x for x in capture.assumed if not x.startswith("found by name")]
        self._note_guesses()
        return self._stream(capture, has_user="user" in found)

    def _note_guesses(self) -> None:
        given = self._reading.stream.names | self._reading.marks
        if guessed := [role for role in self._notes.signals if not given.get(role)]:
            self._notes.assumed.append("found by name: " + ", ".join(guessed))

    def _data(self, waves: Waves, wires: Wires, names: VideoNames) -> Wire:
        stream = self._reading.stream
        if stream.data:
            parts = [wires.named("data", part) for part in stream.data.split(",")]
            if len(parts) == 3 and len(self._original.depths) == 3 and len(parts[0].bits) > 1:
                self._channel_bits = [len(part.bits) for part in parts]
            return wires.named("data", stream.data)
        usual = None
        with suppress(Misread):
            usual = Interface(waves, dict.fromkeys(stream.names, "none") | {"data": None})
        if usual and "tdata" in usual.wires["data"].text.lower():
            return usual.wires["data"]
        if channels := names.channels():
            self._channel_bits = [len(wire.bits) for wire in reversed(channels)]
            return wires.named("data", ",".join(wire.text for wire in reversed(channels)))
        if not usual and (bus := names.bus()):
            return bus
        return (usual or Interface(waves, stream.names)).wires["data"]

    def _count_lanes(self, data: Wire) -> None:
        given = self._reading.stream.width
        self.lanes = 1 if self._channel_bits else given or len(data.bits) // self._pixel_bits
        if not self._channel_bits and len(data.bits) < max(self.lanes, 1) * self._pixel_bits:
            raise DbacError(
                f"{data.text} has {len(data.bits)} bits, but a beat of the "
                f"{self._original.noun} needs {max(self.lanes, 1) * self._pixel_bits}"
            )
        if not given and self.lanes > 1:
            self._notes.assumed.append(f"{self.lanes} pixels a beat, by the width of the data")
        if not self._channel_bits and len(data.bits) > self.lanes * self._pixel_bits:
            self._notes.unchecked.append(f"the data's bits from {self.lanes * self._pixel_bits} up")

    def _stream(self, capture: Capture, has_user: bool) -> Iterator[Stretch]:
        ended = False  # the last beat had ``last``
        for event in capture.events:
            if not isinstance(event, Transfers):
                yield event
                continue
            if not len(event.bits):
                continue
            if event.fault:
                raise DbacError(f"{event.when(0)}: {event.fault}")
            begins_line = np.zeros(len(event.bits), bool)
            if event.last is not None:
                self.line_mark = capture.signals.get("last", "last")
                begins_line = np.append(ended, event.last[:-1] == 1)
                ended = bool(event.last[-1] == 1)
            begins_frame = event.bits[:, -1] == 1 if has_user else np.zeros_like(begins_line)
            bits = event.bits[:, :-1] if has_user else event.bits
            beats = self._beats(bits, begins_line, begins_frame, event.when)
            if has_user:
                beats.unknown[event.bits[:, -1] == UNKNOWN] = True
            yield beats
        self.silence = capture.silence
        self._notes.assumed += capture.assumed
        self._notes.unchecked += capture.unchecked

    def _parallel(self, waves: Waves, data: Wire, marks: dict[str, Wire]) -> Iterator[Stretch]:
        """A sync counts whenever it changes between two pixels, so its polarity does not matter."""
        given = self._reading.stream.names | {"data": data.text, "last": "none", "seek": "none"}
        given |= {"ready": given["ready"] or "none"}
        if "de" in marks:
            given |= {"valid": given["valid"] or "none"}
        wires = Interface(waves, given).wires | marks
        if "de" not in wires and "valid" not in wires:
            raise Wires(waves.signals).lacking("de", "found no data enable")
        wires.setdefault("de", wires.get("valid", data))
        if "clock" not in wires and not waves.rows_are_beats and not waves.is_table:
            raise DbacError("parallel video needs its pixel clock; name it with --clock")
        self._notes.signals |= {role: wire.text for role, wire in wires.items()}
        self._note_guesses()
        self._notes.unchecked.append("the lengths and polarities of the syncs and the blanking")
        self.line_mark = wires.get("hsync", wires["de"]).text
        self.frame_mark = wires["vsync"].text if "vsync" in wires else None
        self.silence = f"the data enable, {wires['de'].text}, is never active"

        line_edges, frame_edges = _Edges(), _Edges()
        was_reset = False
        for samples in Sampler(waves, wires):
            levels = {role: values[:, 0] for role, values in samples.values.items()}
            reset = np.zeros(len(samples.times), bool)
            for role, level in ("reset", 1), ("reset_n", 0):
                reset |= levels.get(role, UNKNOWN) == level
            active = (levels["de"] == (0 if is_active_low(wires["de"]) else 1)) & ~reset
            for role in "valid", "ready":
                active &= levels.get(role, 1) == 1
            begins_line = line_edges.before(levels.get("hsync", levels["de"]), active)
            begins_frame = frame_edges.before(levels.get("vsync", np.zeros_like(reset)), active)
            pixels = np.flatnonzero(active)
            breaks = np.flatnonzero((reset & ~np.append(was_reset, reset[:-1])) | samples.gaps)
            was_reset = bool(reset[-1])
            parts = np.split(np.arange(len(pixels)), np.searchsorted(pixels, breaks))
            for number, part in enumerate(parts):
                if number:
                    yield Restart("reset" if reset[breaks[number - 1]] else "gap")
                if len(part):
                    bits = samples.values["data"][pixels[part]]
                    when = _times(samples, pixels[part])
                    yield self._beats(bits, begins_line[part], begins_frame[part], when)

    def _beats(
        self, bits: Bits, begins_line: Flags, begins_frame: Flags, when: Callable[[int], str]
    ) -> Beats:
        """From rows of bits, of shape (beats, wires)."""
        if not self._channel_bits:
            bits = bits[:, : self.lanes * self._pixel_bits]
        unknown = (bits == UNKNOWN).any(axis=1)
        return Beats(self._values(bits == 1), unknown, begins_line, begins_frame, when)

    def _values(self, bits: Flags) -> IntArray:
        pixel = self._original.pixel
        if self._channel_bits:
            edges = np.cumsum(self._channel_bits)[:-1]
            channels = [_top_16(part) for part in np.split(bits, edges, axis=1)[::-1]]
            return self._original.from_samples(np.stack(channels, axis=1)[:, None], 16)
        pixels = bits.reshape(len(bits), self.lanes, self._pixel_bits)
        if pixel is None or self._original.depths == (1,):
            step = -1 if self._reading.stream.msb_first else 1
            return pixels[:, ::step, -1:].view(np.uint8)
        octets = np.packbits(bits, axis=1, bitorder="little")
        return pixel.unpack(pixel.from_beats(octets, self.lanes)).reshape(*pixels.shape[:2], -1)


class _Edges:
    """Follows one signal through blocks of samples."""

    def __init__(self) -> None:
        self._level = UNKNOWN
        self._pending = 0  # its changes since the last pixel

    def before(self, levels: Bits | Flags, active: Flags) -> Flags:
        """For each active sample, whether the signal changed since the one before."""
        earlier = np.append(self._level, levels[:-1])
        changes = self._pending + np.cumsum((earlier ^ levels) == 1)
        at_pixels = changes[active]
        self._level = int(levels[-1])
        self._pending = int(changes[-1] - (at_pixels[-1] if len(at_pixels) else 0))
        changed: Flags = np.diff(at_pixels, prepend=0) > 0
        return changed


def _top_16(bits: Flags) -> IntArray:
    """Rows of bits, lowest first, as samples of 16 bits with the top bits together."""
    top = bits[:, -16:]
    samples: IntArray = top @ (1 << np.arange(16 - top.shape[1], 16)).astype(np.uint16)
    return samples


def _times(samples: Samples, chosen: IntArray) -> Callable[[int], str]:
    return lambda index: samples.when(samples.times[chosen[index]])


def _with_names(reading: Reading, names: dict[str, str | None]) -> Reading:
    return replace(
        reading,
        data=names["data"],
        clock=names["clock"],
        valid=names["valid"],
        ready=names["ready"],
        last=names["last"],
        seek=names["seek"],
    )
