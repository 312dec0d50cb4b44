"""That a generator of video shows its frames for ever.

A frame is too long to clock through, so the claim is put together from three:

1. Its counters run through frame, line and beat in reading order (``counters.py``).
2. From any state in which they are sound, what comes out ``latency`` clocks later is the closed
   form at the place that they stood at.
3. From the start, the first beats are the model's. That covers the clocks before 2 applies.
"""

from abc import ABC, abstractmethod

from dbac_hdl import Generator
from dbac_model.interface import VideoFormat
from dbac_model.ints import pack

from .counters import Counter, Counters
from .run import Bench, Run
from .stalls import check_stalls

_FIRST_BEATS = 64


class VideoProof(ABC):
    def __init__(self, bench: Bench, hardware: Generator) -> None:
        assert isinstance(hardware.beats, VideoFormat)
        self.bench = bench
        self.latency = hardware.latency
        self.beats = hardware.beats

    def output(self) -> None:
        self._from(self.bench.from_power_up())

    def reset(self) -> None:
        self._from(self.bench.from_reset())

    @abstractmethod
    def _counters(self) -> list[Counter]:
        """What point 1 is about."""

    @abstractmethod
    def _data(self, counters: Counters) -> None:
        """Point 2."""

    def _from(self, begun: Run) -> None:
        self._first_beats(begun.fork())
        check_stalls(self.bench, lambda: self._first_beats(begun.fork(), stall=True))
        counters = Counters(begun, self._counters())
        self._data(counters)
        counters.prove()

    def _first_beats(self, run: Run, *, stall: bool = False) -> None:
        """Point 3. With ``stall``, each beat waits for a clock."""
        for _ in range(self.latency):
            run.expect(run.tick()["m_axis_tvalid"], 0)
        count = max(_FIRST_BEATS, self.latency)
        all_marks = self.beats.last(0, count).tolist()
        for data, marks in zip(self.beats.run(0, count), all_marks, strict=True):
            if stall:
                run.tick(m_axis_tready=0)
            ports = run.tick()
            run.expect(ports["m_axis_tvalid"], 1)
            run.expect(ports["m_axis_tdata"], int.from_bytes(data.tobytes(), "little"))
            run.expect(pack([ports["m_axis_tlast"], ports["m_axis_tuser"]]), marks)
        run.settle()
