"""A generator and a checker of many bits a clock, run against each other."""

import random
import subprocess
from pathlib import Path

import numpy as np
import pytest
from amaranth import Module, Signal
from amaranth.sim import Simulator

from dbac_hdl import checker, generator
from dbac_hdl.parts.predictor import Predictor
from dbac_hdl.parts.tally import Accumulator, PulseCounter
from dbac_model import design
from dbac_model.ints import from_word, pack
from marks import long


def run(top, bench):
    simulator = Simulator(top)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()


def link(source, sink, flips, beats=150, dropped=()):
    """Sends beats under stalls, each XORed with its flips. Returns what the checker showed."""
    m, moving, heard, flip = Module(), Signal(), Signal(), Signal(source.width)
    m.submodules += source, sink
    m.d.comb += [
        source.stream.ready.eq(moving),
        sink.columns.valid.eq(source.stream.valid & moving & heard),
        sink.columns.payload.data.eq(source.stream.payload.data ^ flip),
    ]
    rng, seen = random.Random(1), {"locked": [], "sent": {}, "pulses": []}

    async def bench(context):
        await context.tick().until(source.stream.valid)
        clock, beat = 0, 0
        while beat < beats + 20:
            moves = beat < beats and rng.random() < 0.7
            context.set(moving, moves)
            context.set(heard, beat not in dropped)
            context.set(flip, flips.get(beat, 0) if moves else rng.getrandbits(source.width))
            *_, error, locked = await context.tick().sample(sink.error, sink.locked)
            seen["pulses"] += [clock] * error
            if moves:
                seen["sent"][beat] = clock
                seen["locked"].append(locked)
            clock, beat = clock + 1, beat + (moves or beat >= beats)
        seen["counts"] = context.get(sink.errors), context.get(sink.bit_errors)

    run(m, bench)
    return seen


def pair(text, **options):
    return generator(text, **options), checker(text, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("prbs31", {"width": 64}),
        ("prbs31+invert", {"width": 8, "msb_first": True}),
        long("prbs7", {"width": 512}),
        ("prbs7", {"width": 70}),
        ("prbs7", {}),
        ("galois:16:0xB400+xnor", {"width": 5}),
        ("debruijn:9", {"width": 2}),
        ("16x8:5x4@ccr", {"msb_first": True}),
    ],
)
def test_planted_errors_are_counted_exactly(text, options):
    source, sink = pair(text, **options)
    rng, width = random.Random(2), source.width
    flips = {beat: rng.randrange(1, 1 << width) for beat in (90, 91, 92, 93, 130, 149)}
    flips |= {94: (1 << width) - 1, 131: 1, 132: 1 << (width - 1)}
    seen = link(source, sink, flips)
    assert all(seen["locked"][85:])
    assert seen["counts"] == (len(flips), sum(flip.bit_count() for flip in flips.values()))
    assert seen["pulses"] == [seen["sent"][beat] + sink.latency for beat in sorted(flips)]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("at", range(0, 22, 3))
def test_an_error_before_the_lock_does_not_spoil_the_prediction(at):
    seen = link(*pair("prbs31", width=64), {at: 1 << 63}, beats=90)
    assert seen["locked"][-1]
    assert seen["counts"] == ((0, 0) if at < 6 else (1, 1))


def test_the_first_lock_takes_the_order_and_three_blocks():
    locked = link(*pair("prbs31"), {})["locked"]
    assert 31 + 96 <= locked.index(1) <= 31 + 96 + 5


@pytest.mark.parametrize(("text", "width", "most"), [("prbs15", 16, 18), ("prbs31", 64, 26)])
def test_one_spoiled_block_more_than_noise_explains_loses_the_lock(text, width, most):
    for blocks, kept in (most, True), (most + 1, False):
        flips = dict.fromkeys([*range(40, 40 + blocks), 41 + most + 1], 1)
        assert all(link(*pair(text, width=width), flips)["locked"][30:]) == kept


@pytest.mark.slow
def test_a_slip_loses_the_lock_and_finds_it_again():
    locked = link(*pair("prbs31", width=64), {}, beats=180, dropped=[40])["locked"]
    assert (locked[39], all(locked[40:]), all(locked[-30:])) == (1, False, True)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("text", ["prbs31", "prbs31+invert", "lfsr:8,6,5,4+xnor", "pcr:5", "pcr:2"])
@pytest.mark.parametrize("level", ["pcr:1", "pcr:1+invert"])
def test_a_dead_line_never_locks(text, level):
    assert not any(link(generator(level, width=64), checker(text, width=64), {}, 80)["locked"])


@pytest.mark.parametrize(("text", "options"), [("prbs23", {}), ("prbs31", {"msb_first": True})])
def test_another_stream_never_locks(text, options):
    assert not any(
        link(generator(text, width=64, **options), checker("prbs31", width=64), {})["locked"]
    )


@pytest.mark.parametrize(("make", "most", "delay"), [(PulseCounter, 1, 1), (Accumulator, 7, 3)])
def test_counts_are_exact_on_every_clock_and_stop_at_the_top(make, most, delay):
    counter, seen = make(12) if most == 1 else make(3, 12), []
    amounts = np.random.default_rng(1).integers(0, 4 * most, 6000 // most).clip(max=most)

    async def bench(context):
        for amount in amounts.tolist():
            context.set(counter.pulse if most == 1 else counter.amount, amount)
            seen.append((await context.tick().sample(counter.count))[2])

    run(counter, bench)
    assert seen[delay:] == np.cumsum(amounts).clip(max=4095)[:-delay].tolist()
    assert seen[-1] == 4095


@pytest.mark.parametrize("width", [32, 48])
def test_a_wide_count_carries_into_every_segment_and_stops_at_the_top(width):
    top = (1 << width) - 1
    all_ones = [(1 << bits) - 1 for bits in range(6, width)]
    with_a_gap = [top ^ (1 << bit) for bit in range(6, width)]
    counter = PulseCounter(width)

    async def bench(context):
        context.set(counter.pulse, 1)
        for last in [*all_ones, *with_a_gap, top]:
            context.set(counter.count, last - 63)
            await context.tick().repeat(64)
            assert context.get(counter.count) == min(last + 1, top)
        for _ in range(16):
            await context.tick()
            assert context.get(counter.count) == top

    run(counter, bench)


def mispredicted(predictor, register):
    """The beats that it gets wrong, when it is filled with noise and let run, by turns."""
    rng, width, order = random.Random(3), predictor.width, register.order
    wrong = []

    async def bench(context):
        cells, running = None, False
        await context.tick()
        for clock in range(80):
            beat = clock == 0 or rng.random() < 0.7
            received, run_next = rng.getrandbits(width), rng.random() < 0.6
            context.set(predictor.beat, beat)
            context.set(predictor.received, received)
            context.set(predictor.run, run_next)
            entering = from_word(received, width)
            if cells is None:
                cells = (0,) * order
            else:
                expected = tuple(register.starting_at(cells).bits(order + width)[order:].tolist())
                if context.get(predictor.expected) != pack(expected):
                    wrong.append(clock)
                entering = expected if running else entering
            if beat:
                cells = (*cells, *entering)[width:]
            running = run_next
            await context.tick()

    run(predictor, bench)
    return wrong


@pytest.mark.parametrize(
    ("text", "width", "early"),
    [("prbs31", 64, 8), ("prbs31", 30, 2), ("prbs15+xnor", 32, 4), ("lfsr:8,6,5,4", 2, 2)],
)
def test_lanes_that_are_worked_out_early_are_right_on_every_clock(text, width, early):
    register = design(text)
    predictor = Predictor(register.feedback, register.order, width)
    assert len(predictor.early_lanes) == early
    assert mispredicted(predictor, register) == []


def test_an_early_lane_with_a_term_missing_is_caught():
    register = design("prbs31")
    predictor = Predictor(register.feedback, 31, 64)
    predictor._sums[64 + 63] &= predictor._sums[64 + 63] - 1
    assert mispredicted(predictor, register)


@pytest.mark.needs("verilator")
def test_export(dbac):
    words = ["export", "prbs31", "--checker", "-o", "x.v", "--width", 64, "--msb-first"]
    assert dbac(*words).status == 0
    subprocess.run(["verilator", "--lint-only", "x.v"], check=True)
    assert "oldest bit, is bit 63" in Path("x.v").read_text()
    assert dbac(*words, "--seek").refused("no --seek")
    assert dbac("export", "4x4:3x3", "--checker", "--width", 2, "-o", "x.v").status == 0
