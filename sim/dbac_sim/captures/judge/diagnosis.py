"""Saying in one sentence what is wrong with a capture, as it was read."""

import numpy as np

from dbac_model.ints import Bits

from ..events import counted
from .miswiring import Diagnosis, miswiring_anywhere, miswiring_in_place
from .reference import Beats, Cursor, wrong_bits, wrong_counts
from .slips import find_slip
from .tally import Scene
from .trial import Trial

_STILL = 32  # times that a bit should have left its level
_NOISY = 0.25  # share of wrong bits or beats beyond which errors are not scattered
FEW = 0.02  # share of wrong bits up to which the data surely is the design's
_LISTED = 8


def diagnose(trial: Trial) -> Diagnosis:
    tally = trial.tally
    if not tally.first:
        return Diagnosis("dead", trial.head.capture.silence)
    if not tally.scene:
        broken = f"expected {tally.first.expected}, but saw {tally.first.actual}"
        return Diagnosis("protocol", f"the handshake breaks a rule at {tally.first.when}: {broken}")
    return _Inquest(trial, tally.scene).finding()


def is_wrong_only_at_the_start(trial: Trial) -> bool:
    """Whether the faults are in the first beats of runs, and a good deal that is right follows."""
    tally, scene = trial.tally, trial.tally.scene
    if not scene or not scene.restart or not tally.mismatches:
        return False
    first_beats = scene.seen.bits[: tally.deepest]
    if not (scene.at == 0 and tally.deepest <= 4) and (first_beats != first_beats[0]).any():
        return False
    return trial.layout.reference.evidence(len(scene.seen.bits) - tally.deepest, False) >= 16


def slips(trial: Trial) -> bool:
    """Whether it is right up to a place where it skips or repeats a little, and then goes on.

    Half of all its later bits are wrong, so their count does not show how near it comes.
    """
    scene = trial.tally.scene
    if not scene or trial.tally.first_beat < trial.layout.reference.sure_length:
        return False
    return diagnose(trial).kind in ("dropped", "repeated")


class _Inquest:
    def __init__(self, trial: Trial, scene: Scene) -> None:
        self.trial = trial
        self.tally = trial.tally
        self.scene = scene
        self.reference = trial.layout.reference
        self.sure = self.reference.sure_length
        self.when = scene.when(scene.at)
        self.expected = scene.cursor.expect(scene.seen.bits, len(scene.seen.bits))
        self.wrong = wrong_bits(self.expected, scene.seen)  # (beat, bit)

    def finding(self) -> Diagnosis:
        """Each cause is tried in turn, from the one that explains the most."""
        causes = [self._unread, self._dead, self._last, self._early, self._stuck, self._miswired]
        causes += [self._wrong_start, self._slip, self._misplaced_by_wiring, self._held]
        causes += [self._still, self._noise, self._jump]
        for cause in causes:
            if found := cause():
                return found
        return Diagnosis(
            None, "the data is not this design's output, and no simple cause explains it"
        )

    def _unread(self) -> Diagnosis | None:
        if not self.scene.fault:
            return None
        causes = "bytes were lost or added, or --width or --baud is wrong"
        return Diagnosis("framing", f"{self.when} begins {self.scene.fault}; {causes}")

    def _dead(self) -> Diagnosis | None:
        rest = self.scene.seen.bits[self.scene.at :]
        if not self.wrong.any():
            return None
        if not self.tally.varied and self.tally.cycles > 1:
            return Diagnosis("dead", f"the data is dead: it stays at {_level(rest[0])}")
        still = len(rest) >= self.sure and (rest == rest[0]).all()
        if still and np.count_nonzero(self.wrong.any(axis=1)) > 2:
            since = f"from {self.when} on"
            return Diagnosis("dead", f"the data is dead {since}: it stays at {_level(rest[0])}")
        return None

    def _last(self) -> Diagnosis | None:
        if self.wrong.any():
            return None
        miswired = miswiring_anywhere(self.reference, self.scene.seen)
        if miswired and miswired.kind == "inverted":
            # A code's complement may be the code itself, some columns on.
            doubt = "or else it is right, and last is misplaced"
            return Diagnosis("inverted", f"{miswired.sentence}; {doubt}")
        said = "the data is right, but last does not mark the ends of the codewords"
        return Diagnosis("framing", f"{said}; --last none leaves it out")

    def _early(self) -> Diagnosis | None:
        if not is_wrong_only_at_the_start(self.trial):
            return None
        count = self.tally.deepest
        unit = "bit" if self.reference.width == 1 else "word"
        each = " of a run" if self.tally.mismatches > count else ""
        beats = f"{unit}{each} is" if count == 1 else f"{count} {unit}s{each} are"
        return Diagnosis("start", f"only the first {beats} wrong, and all the rest is right")

    def _stuck(self) -> Diagnosis | None:
        bits, wrong = self.scene.seen.bits, self.wrong
        if len(bits) - self.scene.at >= 4 * self.sure:  # it may have stuck on the way
            bits = bits[self.scene.at :]
            wrong = wrong[self.scene.at :]
        lanes = wrong.any(axis=0)
        still = (bits[:, lanes] == bits[0, lanes]).all()
        if still and bits.shape[1] > 1 and wrong.any(axis=1).sum() > 1:
            return _stuck_at(bits[0], np.flatnonzero(lanes).tolist())._replace(is_certain=True)
        return None

    def _still(self) -> Diagnosis | None:
        """A stuck bit shows even if it spoils every window, so that the rest is misplaced."""
        bits = self.scene.seen.bits
        still = (bits == bits[0]).all(axis=0) & (self.wrong.sum(axis=0) >= _STILL)
        return _stuck_at(bits[0], np.flatnonzero(still).tolist()) if still.any() else None

    def _miswired(self) -> Diagnosis | None:
        found = miswiring_in_place(self.expected.bits, self.scene.seen.bits)
        if found and found.kind == "inverted" and not self.trial.claim.register:
            return found._replace(is_certain=True)  # no flag inverts a code
        return found

    def _misplaced_by_wiring(self) -> Diagnosis | None:
        if self.scene.at >= self.sure or self.wrong.any(axis=1).mean() < _NOISY:
            return None
        return miswiring_anywhere(self.reference, self.scene.seen)

    def _elsewhere(self, seen: Beats) -> Cursor | None:
        """The place, on any cycle, that these beats fit with no fault and not by chance."""
        seen = seen.part(0, 2 * self.sure)
        if self.reference.evidence(len(seen.bits), False) < 8:
            return None
        return self.reference.place_exactly(seen)

    def _wrong_start(self) -> Diagnosis | None:
        scene = self.scene
        found = self._elsewhere(scene.seen) if scene.restart else None
        if not scene.restart or not found or found == scene.cursor:
            return None
        up_to_the_fault = scene.seen.part(0, scene.at + 1)
        if wrong_counts(found.expect(scene.seen.bits, scene.at + 1), up_to_the_fault).any():
            return None
        if scene.restart.kind == "seek":
            return Diagnosis("start", f"a seek to {scene.cursor} leads to {found}")
        if scene.restart.kind == "gap":
            return Diagnosis("start", f"{found} is on another cycle of the register")
        said = f"after a reset it starts at {found}, not {scene.cursor}"
        if found == scene.cursor.moved(1):
            said += "; it may be that the bench ends its reset in a race with the clock"
        return Diagnosis("start", said)

    def _slip(self) -> Diagnosis | None:
        if self.trial.claim.rule_only:
            return None
        wrong_beats = np.flatnonzero(wrong_counts(self.expected, self.scene.seen)).tolist()
        slip = find_slip(self.reference, self.scene, wrong_beats)
        if not slip:
            return None
        beats = "a beat was" if abs(slip.by) == 1 else f"{abs(slip.by)} beats were"
        kind = "dropped" if slip.by > 0 else "repeated"
        said = f"{beats} {kind} at {self.scene.when(slip.at)}, and then the stream goes on"
        if slip.wrong_before:
            said += f"; before that, {slip.wrong_before} of its beats were wrong"
        return Diagnosis(kind, said, is_certain=kind == "dropped")

    def _held(self) -> Diagnosis | None:
        bits = self.scene.seen.bits
        changes = np.flatnonzero((bits[1:] != bits[:-1]).any(axis=1)) + 1
        if len(bits) - len(changes) < 5 or len(changes) < 2 or self.tally.mismatches < 4:
            return None
        every = int(np.gcd.reduce(np.diff(changes)))
        for once_each in bits[::every], bits[[0, *changes]]:
            beats = Beats(once_each, None)
            enough = len(once_each) < len(bits) and self._elsewhere(beats)
            if enough and self.reference.place_exactly(beats):
                return Diagnosis("repeated", "the data stays for several samples at a time")
        return None

    def _noise(self) -> Diagnosis | None:
        tally = self.tally
        bits = tally.cycles * self.reference.width
        if min(tally.wrong_bits / bits, tally.mismatches / tally.cycles) > _NOISY:
            return None
        # After a jump the errors do not stop.
        after = self.wrong[self.scene.at :][: 4 * self.sure]
        if after.any(axis=1).sum() > 2 and self._landing():
            return None
        errors = f"{tally.wrong_bits:,} of {bits:,} bits, a rate of {tally.wrong_bits / bits:.1e}"
        return Diagnosis("noise", f"scattered errors: {errors}", tally.wrong_bits < FEW * bits)

    def _landing(self) -> Cursor | None:
        """Where the stream jumped to at the first difference, if it did."""
        found = self._elsewhere(self.scene.seen.part(self.scene.at))
        return None if found == self.scene.cursor.moved(self.scene.at) else found

    def _jump(self) -> Diagnosis | None:
        claim, found = self.trial.claim, self._landing()
        if not found:
            return None
        here = self.scene.cursor.moved(self.scene.at)
        may_be_reset = found == self.reference.origin and not claim.rule_only
        by = here.steps_to(found) if here and not may_be_reset else None
        if by:
            kind = "dropped" if by > 0 else "repeated"
            steps = counted(abs(by), "bit" if claim.beats.flat else "column")
            return Diagnosis(kind, f"the stream slips at {self.when}, with {steps} {kind}")
        said = f"at {self.when} the stream jumps to {found}"
        if self.trial.head.capture.signals:
            said += "; if a reset or a seek was recorded, name its signal with --reset, "
            said += "--reset-n or --seek"
        return Diagnosis("start", said)


def _stuck_at(word: Bits, lanes: list[int]) -> Diagnosis:
    said = ", and ".join(f"bit {lane} is stuck at {'01x'[word[lane]]}" for lane in lanes[:_LISTED])
    if len(lanes) > _LISTED:
        said += ", among others"
    return Diagnosis("stuck", said)


def _level(word: Bits) -> str:
    text = "".join("01x"[bit] for bit in word[::-1])
    return text if len(set(text)) > 1 else text[0]
