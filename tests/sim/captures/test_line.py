"""Recovering the bits of a line from its edges."""

import numpy as np
import pytest

from dbac_model import design
from dbac_sim.captures.binding.oversampled import once_a_bit
from dbac_sim.captures.events import Capture, Transfers
from dbac_sim.captures.readers.line import BitClock, from_edges, from_samples

BITS = design("prbs15").advanced(5000).bits(3000)


def borders(count, bit_time, jitter=0.0, drift=0.0, seed=1):
    """When each bit begins, and when the last one ends. The rate swings once in 20,000 bits."""
    rng = np.random.default_rng(seed)
    lengths = bit_time * (1 + drift * np.sin(np.arange(count + 1) * 2 * np.pi / 20_000))
    return np.cumsum(lengths) - lengths[0] + bit_time * rng.uniform(-jitter, jitter, count + 1)


def sampled(bits, times, phase=0.5):
    """The recording starts ``phase`` into the first bit, and stops in the middle of the last."""
    moments = np.arange(times[0] + phase * (times[1] - times[0]), times[-2:].mean())
    return bits[np.searchsorted(times, moments, "right") - 1]


def is_whole(line, bits):
    """At either end, the part of a bit may be left out."""
    return bytes(line.bits) in bytes(bits) and len(line.bits) >= len(bits) - 2


@pytest.mark.parametrize("phase", [0.0, 0.45, 0.9])
@pytest.mark.parametrize(
    ("rate", "jitter", "drift"),
    [(2, 0, 0), (2.5, 0, 0), (3.3, 0.1, 0.01), (4, 0.2, 0), (5.33, 0.15, 0.03), (104.2, 0.3, 0)],
)
def test_any_rate_and_phase_with_jitter_and_drift(rate, jitter, drift, phase):
    times = borders(len(BITS), rate, jitter, drift)
    line = from_samples(sampled(BITS, times, phase))
    assert is_whole(line, BITS)
    assert line.bit_time == pytest.approx(np.diff(times).mean(), rel=1e-3)
    assert line.glitches == 0


def test_the_rate_may_drift_far_over_a_long_capture():
    bits = design("prbs31").bits(20_000)
    assert is_whole(from_samples(sampled(bits, borders(len(bits), 6.1, 0.1, 0.06))), bits)


@pytest.mark.parametrize("recipe", ["lfsr:3,2", "lfsr:4,3", "prbs7", "prbs31"])
def test_short_periods_and_a_sparse_start(recipe):
    bits = design(recipe).bits(1000)
    assert is_whole(from_samples(sampled(bits, borders(len(bits), 8.3))), bits)
    assert from_samples(bits) is None


@pytest.mark.parametrize("count", [0, 1, 5000])
def test_a_dead_line_and_noise_are_not_oversampled(count):
    assert from_samples(np.zeros(count, np.uint8)) is None
    lengths = np.random.default_rng(count).integers(3, 40, count)
    assert from_samples(np.repeat(np.arange(count) % 2, lengths).astype(np.uint8)) is None


@pytest.mark.parametrize("at", [3, 700, 2990])
@pytest.mark.parametrize("times", [0, 2], ids=["lost", "doubled"])
def test_a_slip_is_not_repaired(at, times):
    slipped = np.concatenate([BITS[:at], [BITS[at]] * times, BITS[at + 1 :]]).astype(np.uint8)
    line = from_samples(sampled(slipped, borders(len(slipped), 5.33, 0.1)))
    assert is_whole(line, slipped)


def test_a_glitch_is_counted_and_is_no_bit():
    samples = np.repeat(BITS, 10)
    inside_a_pulse = 10 * (1 + np.flatnonzero(BITS[1:] == BITS[:-1])[40])
    samples[inside_a_pulse + 1] ^= 1
    line = from_samples(samples)
    assert (line.bits.tolist(), line.glitches) == (BITS.tolist(), 1)


def test_the_ends_of_a_list_of_changes_are_no_edges():
    changes = 1 + np.flatnonzero(BITS[1:] != BITS[:-1])
    times = np.concatenate([[changes[0] - 0.08], changes]) * 1e-6
    levels = BITS[np.concatenate([[0], changes])]
    line = from_edges(times, levels, times[-1] + 0.04e-6)
    assert line.bits.tolist() == BITS[changes[0] - 1 : changes[-1] + 1].tolist()
    assert line.bit_time == pytest.approx(1e-6)
    assert line.times[1:] == pytest.approx(np.arange(changes[0], changes[-1] + 1) * 1e-6)


@pytest.mark.parametrize("given", [1, 2, 4])
def test_a_given_bit_time_is_heeded(given):
    line = from_samples(np.repeat(BITS, 4), given)
    assert line.bits.tolist() == np.repeat(BITS, 4 // given).tolist()


def test_edges_may_come_a_block_at_a_time():
    changes = 1 + np.flatnonzero(BITS[1:] != BITS[:-1])
    edges = borders(len(BITS), 7.7, 0.2, 0.02)[changes]
    clock = BitClock(7.7, 0, edges[:100])
    numbers = [clock.numbers(block) for block in np.array_split(edges, 40)]
    assert np.concatenate(numbers).tolist() == changes.tolist()


def test_a_level_lasts_from_one_block_of_samples_into_the_next():
    bits = design("prbs15").bits(400)
    samples = bits.repeat(7)[:, None]
    blocks = (Transfers(samples[at : at + 100], None, str) for at in range(0, len(samples), 100))
    capture = Capture(blocks, width=1)
    once_each = [event.bits for event in once_a_bit(capture.events, 7, capture)]
    assert np.array_equal(np.concatenate(once_each)[:, 0], bits)
