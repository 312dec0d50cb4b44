"""How the channels and their bits were wired, from pixels whose place is known.

Planes are numbered here from red's lowest bit to blue's top bit.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ..original import Original
from ..shot import Finding, Flags, differing, joined, named, runs_of

_SURE = 0.93  # the share of pixels in which a plane must follow its source


class Feed(NamedTuple):
    """What drives a plane: another, or a constant 0 if that is None, and perhaps an inverter."""

    plane: int | None
    inverted: bool = False


@dataclass(frozen=True)
class Wiring:
    """``feeds`` has one for each plane of the capture."""

    original: Original
    feeds: tuple[Feed, ...]

    @property
    def is_straight(self) -> bool:
        return all(feed == Feed(plane) for plane, feed in enumerate(self.feeds))

    def applied(self, values: IntArray) -> IntArray:
        """What comes out for these values, of shape (..., channels)."""
        if self.is_straight:
            return values
        depths = self.original.depths
        places = _places(depths)
        result = np.zeros_like(values)
        for channel, planes in enumerate(_channel_planes(depths)):
            tables: dict[int, IntArray] = {}  # for each channel that feeds it, by that one's value
            inversion = 0
            for bit, plane in enumerate(planes):
                source, inverted = self.feeds[plane]
                inversion |= inverted << bit
                if source is not None:
                    feeder, its_bit = places[source]
                    every = np.arange(1 << depths[feeder], dtype=values.dtype)
                    tables[feeder] = tables.get(feeder, 0) | (((every >> its_bit) & 1) << bit)
            result[..., channel] = inversion
            for feeder, table in tables.items():
                result[..., channel] ^= table.take(values[..., feeder])
        return result

    def findings(self) -> Iterator[Finding]:
        yield from self._lanes()
        yield from self._stuck()
        if refilled := self._refilled():
            cause = "as when low bits are cut off and filled up again"
            yield Finding("stuck", f"{self._subject(refilled)} copied from the top, {cause}")
        planes = [
            p for p, feed in enumerate(self.feeds) if feed.inverted and feed.plane is not None
        ]
        if len(planes) == len(self.feeds):
            yield Finding("inverted", "the picture is inverted")
        elif planes:
            yield Finding("inverted", f"{self._subject(planes)} inverted")

    def _stuck(self) -> Iterator[Finding]:
        for level in False, True:
            planes = [plane for plane, feed in enumerate(self.feeds) if feed == Feed(None, level)]
            for name, own in zip(self.original.channels, self._planes, strict=True):
                if set(own) <= set(planes):
                    yield Finding("dead", f"{name} is dead: all its bits are {level:d}")
                    planes = [plane for plane in planes if plane not in own]
            if planes:
                sentence = f"{self._subject(planes)} stuck at {level:d}"
                for count in range(1, min(self.original.depths)):
                    if planes == [plane for own in self._planes for plane in own[:count]]:
                        sentence += ", as when low bits are cut off"
                yield Finding("stuck", sentence)

    def _refilled(self) -> list[int]:
        """The low planes that repeat their channel's top ones, as abcde becomes abcdeabc."""
        refilled: list[int] = []
        for own in self._planes:
            feeders = [self.feeds[plane].plane for plane in own]
            for count in range(1, len(own) // 2 + 1):
                if feeders == [*own[-count:], *own[count:]]:
                    refilled += own[:count]
        # In one channel alone, a single such plane is more likely a wrong wire.
        return refilled if len(refilled) > 1 else []

    def _lanes(self) -> Iterator[Finding]:
        """Whole channels first, and then single bits against the channel that they belong to."""
        names = self.original.channels
        sources = [self._main_source(channel) for channel in range(len(names))]
        for channel, source in enumerate(sources):
            if sources[source] == channel < source:
                yield Finding("lanes", f"{names[channel]} and {names[source]} are swapped")
            elif sources[source] != channel:
                yield Finding("lanes", f"{names[channel]} shows {names[source]}")

        due = _by_channel(self.original.depths, sources)
        strays = {}  # the plane that it shows, by the plane that it should show
        refilled = self._refilled()
        for plane, feed in enumerate(self.feeds):
            if feed.plane not in (None, due[plane]) and plane not in refilled:
                strays[plane] = feed.plane
        for channel, own in enumerate(self._planes):
            moves = {plane: strays[plane] for plane in own if plane in strays}
            if words := _pattern(moves, own, self._planes[sources[channel]]):
                yield Finding("lanes", f"the bits of {names[channel]} are {words}")
                strays = {plane: shown for plane, shown in strays.items() if plane not in own}
        shows = []
        for plane, shown in strays.items():
            partner = due.index(shown) if shown in due else None
            if partner is None or strays.get(partner) != due[plane]:
                shows.append(f"{self._name(plane)} shows {self._name(shown)}")
            elif plane < partner:
                yield Finding("lanes", f"{self._name(plane)} and {self._name(partner)} are swapped")
        if shows:
            yield Finding("lanes", joined(shows))

    def _main_source(self, channel: int) -> int:
        """The channel that feeds most of this one's planes."""
        places = _places(self.original.depths)
        fed = (self.feeds[plane].plane for plane in self._planes[channel])
        feeders = [places[plane][0] for plane in fed if plane is not None]
        return max([channel, *feeders], key=feeders.count)

    @property
    def _planes(self) -> list[range]:
        return _channel_planes(self.original.depths)

    def _name(self, plane: int) -> str:
        return plane_names(self.original, [plane])

    def _subject(self, planes: list[int]) -> str:
        """Their names, and "is" or "are"."""
        is_one = len(planes) == 1 or any(planes == list(own) for own in self._planes)
        return f"{plane_names(self.original, planes)} {'is' if is_one else 'are'}"


def _pattern(moves: dict[int, int], own: range, source: range) -> str:
    """Words for three or more bits of a channel that moved by one rule."""
    if len(moves) < 3 or any(shown not in source for shown in moves.values()):
        return ""
    pairs = [(plane - own.start, shown - source.start) for plane, shown in moves.items()]
    if all(bit + shown == len(own) - 1 for bit, shown in pairs):
        return "in reverse order"
    steps = {bit - shown for bit, shown in pairs}
    if len(steps) > 1:
        return ""
    step = steps.pop()
    return f"moved {'up' if step > 0 else 'down'} by {abs(step)}"


def plane_names(original: Original, planes: list[int]) -> str:
    """As in "red bits 0 and 1 and green"."""
    parts = []
    for name, own in zip(original.channels, _channel_planes(original.depths), strict=True):
        bits = [plane - own.start for plane in planes if plane in own]
        if len(bits) == len(own):
            parts.append(name)
        elif bits:
            parts.append(f"{name} {named('bit', *runs_of(bits))}")
    return joined(parts)


def planes_of(values: IntArray, depths: tuple[int, ...]) -> Flags:
    """From (pixels, channels) to (pixels, planes)."""
    bits = [(values[:, channel] >> bit) & 1 for channel, bit in _places(depths)]
    return np.stack(bits, axis=1).astype(bool)


def fitted(original: Original, seen: IntArray, sent: IntArray) -> Wiring:
    """The wiring that explains these pixels best. Both have the shape (pixels, channels).

    Each plane takes the source that it follows. Where values were rounded, the low planes follow
    none, and stay with their channel.
    """
    depths = original.depths
    signs = [np.where(planes_of(x, depths), 1, -1).astype(np.float32) for x in (seen, sent)]
    fits = signs[0].T @ signs[1] / len(seen)  # (seen planes, sent planes), from -1 to 1
    levels = signs[0].mean(axis=0)
    sure = 2 * _SURE - 1

    by_channel = _channels(original, seen, sent)
    stuck = list(by_channel)
    by_plane = list(by_channel)
    for plane, fit in enumerate(fits):
        source = int(np.abs(fit).argmax())
        if abs(levels[plane]) > 0.98 and len(fits) > 1:
            stuck[plane] = by_plane[plane] = Feed(None, bool(levels[plane] > 0))
        elif abs(fit[source]) > sure:
            by_plane[plane] = Feed(source, bool(fit[source] < 0))

    # An offset of 1 inverts every lowest bit, so single planes count only if they do better.
    coarse, fine = Wiring(original, tuple(stuck)), Wiring(original, tuple(by_plane))
    if differing(fine.applied(sent), seen).mean() < 0.1:
        return fine
    errors = [np.abs(x.applied(sent).astype(np.int32) - seen).mean() for x in (coarse, fine)]
    return fine if errors[1] < 0.7 * errors[0] else coarse


def _channels(original: Original, seen: IntArray, sent: IntArray) -> list[Feed]:
    """Each channel is fed whole by the one that it correlates with, if that stands out."""
    count = len(original.depths)
    with np.errstate(invalid="ignore", divide="ignore"):
        fits = np.nan_to_num(np.corrcoef(seen.T, sent.T)[:count, count:])
    is_gray = (seen == seen[:, :1]).all()  # a brightness is mostly green, and is no copy of it
    sources = []
    for channel, fit in enumerate(np.abs(fits)):
        stands_out = fit.max() > max(0.98 if is_gray else 0.85, 2 * fit[channel])
        sources.append(int(fit.argmax()) if stands_out else channel)
    planes = _by_channel(original.depths, sources)
    feeds = []
    for plane, (channel, _) in zip(planes, _places(original.depths), strict=True):
        feeds.append(Feed(plane, bool(fits[channel, sources[channel]] < -0.5)))
    return feeds


def _by_channel(depths: tuple[int, ...], sources: list[int]) -> list[int]:
    """The plane that feeds each, when whole channels do, with their top bits together."""
    planes = _channel_planes(depths)
    feeders = []
    for channel, bit in _places(depths):
        source = planes[sources[channel]]
        feeders.append(source[(bit - depths[channel]) % len(source)])
    return feeders


def _channel_planes(depths: tuple[int, ...]) -> list[range]:
    return [range(sum(depths[:c]), sum(depths[: c + 1])) for c in range(len(depths))]


def _places(depths: tuple[int, ...]) -> list[tuple[int, int]]:
    """The channel and the bit of each plane."""
    places = []
    for channel, depth in enumerate(depths):
        places += [(channel, bit) for bit in range(depth)]
    return places
