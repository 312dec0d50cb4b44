import random

import numpy as np
import pytest
from amaranth import Mux, Signal
from amaranth.sim import Simulator

from dbac_hdl import Checker, checker
from dbac_model import design
from dbac_model.interface import StreamFormat

DESIGNS = ["4x4:3x3@csr", "8x8:5x7@csr", "16x8:5x4@ccr", "16x4:6x2@ccr", "debruijn:9", "ccr:8"]


def beats(text, start, count):
    subject = design(text)
    rows = (
        subject.stream(start, count)
        if "@" in text
        else StreamFormat.of(subject).first(start + count)[start:]
    )
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def watch(subject, values, gaps=False):
    """``locked`` after each beat, the number of error pulses, and the final count."""
    hardware = checker(subject) if isinstance(subject, str) else subject
    rng, locked, pulses = random.Random(1), [], []

    async def bench(context):
        for value in [*values, None, None, None]:
            for valid in [False] * (gaps * rng.randrange(3)) + [value is not None]:
                context.set(hardware.columns.valid, valid)
                context.set(hardware.columns.payload.data, value if valid else rng.randrange(2))
                assert context.get(hardware.columns.ready)
                await context.tick()
                pulses.append(context.get(hardware.error))
            locked.append(context.get(hardware.locked))
        assert context.get(hardware.errors) == sum(pulses)

    simulator = Simulator(hardware)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return np.array(locked, bool), sum(pulses)


@pytest.mark.slow
@pytest.mark.sweep
@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("text", DESIGNS)
def test_it_locks_anywhere_and_stays_locked(text, gaps):
    for start in 0, 1, 2, 3, 509, 65_500:
        locked, errors = watch(text, beats(text, start, 160), gaps)
        assert locked[120:].all()
        assert errors == 0


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("text", DESIGNS)
def test_each_wrong_beat_counts_once(text):
    values = beats(text, 77, 300)
    for at in 130, 131, 200, 260:
        values[at] ^= 1 << (at % checker(text).width)
    locked, errors = watch(text, values, gaps=True)
    assert (locked[120:].all(), errors) == (True, 4)


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("slip", [1, -1, 8])
@pytest.mark.parametrize("text", DESIGNS)
def test_it_loses_and_regains_lock_after_a_slip(text, slip):
    core = checker(text)
    # A slip by a whole codeword gives near twins, which only the rule for blocks can tell.
    twins = slip == 8 and "@" in text
    rule = core.rule
    run, size = (rule.blocks_to_lose, rule.block) if twins else (rule.pieces_to_lose, rule.piece)
    falling = (run + 1) * size + 12
    locked, errors = watch(core, beats(text, 40, 120) + beats(text, 160 + slip, falling + 180))
    assert locked[119]
    assert not locked[120 : 120 + falling].all()
    assert locked[-60:].all()
    assert errors > 0


@pytest.mark.slow
@pytest.mark.sweep(every=2)
@pytest.mark.parametrize("text", [*DESIGNS, "fsr:7:x1+x2"])
def test_it_never_locks_on_a_dead_line_or_on_noise(text):
    rng, width = random.Random(2), checker(text).width
    for values in [0] * 200, [2**width - 1] * 200, [rng.getrandbits(width) for _ in range(300)]:
        assert not watch(text, values)[0].any()


def test_a_block_is_two_windows_wide_or_one_bit_over_the_order_and_at_least_16_bits():
    texts = "4x4:3x3@csr", "16x16:8x8@ccr", "ccr:3", "prbs31"
    assert [checker(text).block for text in texts] == [6, 16, 16, 32]


class Counting(Checker):
    """A user's own checker, for a stream that counts."""

    def __init__(self):
        super().__init__(design("4x4:3x3"), 4, 16, 1)

    def predict(self, m, beat, data, state):
        expected = Signal(4)
        with m.If(beat):
            m.d.sync += expected.eq(Mux(self.locked, expected, data) + 1)
        return 1, expected


def test_a_checker_of_ones_own_only_has_to_predict():
    values = [x % 16 for x in range(5, 105)]
    values[60] ^= 2
    locked, errors = watch(Counting(), values, gaps=True)
    assert (locked[:16].any(), locked[24:].all(), errors) == (False, True, 1)
