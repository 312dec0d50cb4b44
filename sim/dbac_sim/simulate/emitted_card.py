"""What a card's generator emitted, written to a file."""

from typing import BinaryIO

from dbac_model import DbacError
from dbac_model.cards.files import FrameWriter
from dbac_model.formats.atomic import StrPath
from dbac_model.interface import CardFormat
from dbac_model.ints import IntArray

from ..expected.schedule import Samples, Schedule, Stimulus
from .emitted import Judgement
from .recording import Recording


class EmittedCard:
    """It stands in for ``Emitted``. Only whole frames are written."""

    def __init__(self, schedule: Schedule, scratch: BinaryIO, output: StrPath | None) -> None:
        assert isinstance(schedule.beats, CardFormat)
        self.beats = beats = schedule.beats
        self._recording = Recording(scratch, schedule)
        self._writer = None
        if output is not None:
            frames = range(schedule.runs[-1] // beats.per_codeword)
            if not frames:
                raise DbacError(
                    f"-o holds whole frames; take --cycles {beats.per_codeword} or more"
                )
            self._writer = FrameWriter(output, beats.design, frames, lanes=beats.lanes)

    def add(self, stimulus: Stimulus, samples: Samples) -> None:
        if self._writer:
            self._recording.add(stimulus, samples)

    def judge(self) -> Judgement:
        return Judgement()

    def write(self) -> None:
        if self._writer:
            self._writer.write(self._frame)

    def _frame(self, number: int) -> IntArray:
        beats = self.beats
        raw = self._recording.beats(number * beats.per_codeword, beats.per_codeword)
        words = beats.design.pixel.from_beats(raw, beats.lanes).reshape(beats.lines, -1)
        return beats.design.pixel.unpack(words[:, : beats.pixels])
