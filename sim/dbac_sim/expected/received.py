"""The clocks of a run of a lookup, a locator or a checker."""

from collections.abc import Iterator

import numpy as np

from dbac_hdl import Checker
from dbac_hdl.exporting.pins import Pins
from dbac_hdl.trials.choice import Receiver, trials
from dbac_hdl.trials.trial import Trial, number
from dbac_model.ints import Bits, mask

from .schedule import Stimulus

_CLOCKS_A_BLOCK = 1 << 14


class Reception:
    """A reset and then the core's trials. ``items`` counts what they have held so far."""

    def __init__(self, core: Receiver, count: int, stall: bool, seed: int) -> None:
        self.core = core
        self.count = count
        self.stall = stall
        self.seed = seed
        self.pins = Pins(core)
        self.items = 0
        self._witness = "the planted faults" if isinstance(core, Checker) else "closed form"

    def __iter__(self) -> Iterator[Stimulus]:
        self.items = 0
        yield self._reset()
        for trial in trials(self.core, self.count, stall=self.stall, seed=self.seed):
            stimulus = self._stimulus(trial)
            self.items += trial.items
            yield from stimulus.split(_CLOCKS_A_BLOCK)

    def _reset(self) -> Stimulus:
        low = np.zeros(1, np.uint8)
        data = {self._witness: np.zeros((1, self.pins.data_bytes), np.uint8)}
        beat = np.zeros(1, np.int64)
        return Stimulus(low + 1, seek=low, ready=low, valid=low, last=low, data=data, beat=beat)

    def _stimulus(self, trial: Trial) -> Stimulus:
        moved = trial.strobe if isinstance(self.core, Checker) else trial.valid & trial.ready
        return Stimulus(
            reset=np.zeros_like(trial.valid),
            seek=trial.strobe,
            ready=trial.ready,
            valid=trial.valid,
            last=trial.flags,
            data={self._witness: trial.data},
            beat=self.items + np.cumsum(moved, dtype=np.int64) - moved,
            given=trial.given,
            care=trial.care,
        )

    def place(self, beat: int) -> tuple[int | None, int | None, int]:
        return None, None, beat

    def spell(self, data: Bits) -> str:
        """The data by its ports, as in "(row 3, column 5)"."""
        word = number(data)
        fields = []
        for port in self.pins.data:
            name = port.name.removeprefix("position_").removesuffix("_payload")
            fields.append(f"{name} {word & mask(port.width)}")
            word >>= port.width
        return f"({', '.join(fields)})"
