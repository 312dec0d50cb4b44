"""The rules of a valid and ready handshake."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from dbac_model.ints import UNKNOWN, Bits

from .sampling import Flags, Samples
from .wires import Wire

ENABLE = re.compile(r"(?i)(.*_)?(en|ena|enable|ce|clken)(_i)?")


class Controls(NamedTuple):
    """A block of samples. A valid or a ready that was not recorded is 1."""

    valid: Bits
    ready: Bits
    reset: Flags
    was_reset: Flags  # at the sample before
    seek: Flags


class Breach(NamedTuple):
    """The samples that break a rule, what it asks, and what came."""

    samples: Flags
    expected: str
    actual: str


class Rules:
    def __init__(self, wires: Mapping[str, Wire]) -> None:
        self._wires = wires
        self._started = False  # until a transfer or a reset, an unknown valid is no fault
        self._latest: dict[str, Bits] = {}  # the last sample of the block before

    def breaches(self, samples: Samples, controls: Controls) -> Iterator[Breach]:
        valid, ready, reset, was_reset, seek = controls
        started = np.logical_or.accumulate(((valid == 1) & (ready == 1)) | reset) | self._started
        self._started = bool(started[-1])
        unclear = (valid != 0) & (ready != 0) & ((valid == UNKNOWN) | (ready == UNKNOWN))
        recorded = " and ".join(role for role in ("valid", "ready") if role in self._wires)
        yield Breach(unclear & started & ~reset, f"0 or 1 on {recorded}", "x or z")
        if "valid" not in self._wires:
            return

        # A synchronous reset cannot act before its first edge. A clock enable need not heed it.
        name = self._wires["valid"].name
        is_handshake = name.role == "valid" or "ready" in self._wires
        if is_handshake and not ENABLE.fullmatch(name.leaf):
            early = reset & was_reset & (valid == 1) & ~samples.gaps
            yield Breach(early, "valid low in reset", "valid high")
        if "ready" not in self._wires:
            return

        waits = (valid == 1) & (ready == 0) & ~reset & ~seek
        stalled = self._earlier("waits", waits.view(np.uint8)) == 1
        stalled &= ~reset & ~seek & ~samples.gaps
        for stirred in samples.stirred.values():
            stalled &= ~stirred
        yield Breach(stalled & (valid == 0), "valid to stay high under stall", "valid low")
        for role in "data", "last":
            if role in self._wires:
                now = samples.values[role]
                moved = stalled & (valid == 1) & (now != self._earlier(role, now)).any(axis=1)
                yield Breach(moved, f"{role} to hold still under stall", "a change")

    def _earlier(self, name: str, now: Bits) -> Bits:
        """Each sample's predecessor."""
        before = self._latest.get(name, np.zeros_like(now[:1]))
        self._latest[name] = now[-1:].copy()
        return np.concatenate([before, now[:-1]])
