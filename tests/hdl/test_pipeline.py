"""A pipeline computes its network, and a counter counts."""

import random

import pytest
from amaranth import Module
from amaranth.sim import Simulator

from dbac_hdl.parts.counter import Counter
from dbac_hdl.parts.mapping import Mapping
from dbac_hdl.parts.pipeline import Pipeline
from dbac_model.interface import Network, Word
from dbac_model.ints import at_least, moved, pack, parity, select


def run(design, bench):
    m = Module()
    m.submodules.design = design
    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()


def formula(x, y, lane):
    total = select(at_least(x, y), x * 11 - y, (y + lane) % 7)
    return [total, moved(lambda place: parity((place * 3) & y), lane, x, 4), x, 1 + (x & 0)]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("lanes", "depth"), [(1, 1), (1, 2), (1, 50), (3, 2), (8, 2)])
def test_a_pipeline_takes_new_inputs_on_every_clock(lanes, depth):
    widths, rng = {"total": 12, "bit": 1, "same": 9, "one": 2}, random.Random(1)
    network = Network.of(
        lambda x, y: formula(x, y, Word.of_lanes(x.gates, range(lanes))),
        {"x": 9, "y": 9},
        widths,
        lanes,
    )
    pipeline, inputs = (
        Pipeline(network, depth),
        [divmod(rng.getrandbits(18), 512) for _ in range(200)],
    )
    seen = []

    async def bench(context):
        for x, y in inputs:
            context.set(pipeline.inputs["x"], x)
            context.set(pipeline.inputs["y"], y)
            seen.append([context.get(signal) for signal in pipeline.outputs.values()])
            await context.tick()

    run(pipeline, bench)
    for (x, y), outputs in zip(inputs, seen[pipeline.latency :], strict=False):
        by_lane = zip(*(formula(x, y, lane) for lane in range(lanes)), strict=True)
        for values, bits, output in zip(by_lane, widths.values(), outputs, strict=True):
            assert output == pack((value >> bit) & 1 for bit in range(bits) for value in values)


def test_a_chain_of_64_xors_is_three_luts_deep():
    def chain(word):
        total = 0
        for bit in range(64):
            total ^= (word >> bit) & 1
        return [total]

    network = Network.of(chain, {"word": 64}, {"parity": 1})
    assert (len(Mapping(network).luts), Pipeline(network, 1).latency) == (21, 3)


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("period", [1, 2, 3, 5, 16, 17, 100, 300, None])
@pytest.mark.parametrize("start", [0, 6, 7, 125, 2**70 - 9, 2**70 - 1])
def test_a_counter_counts_its_steps(start, period):
    counter, rng = Counter(period, start, 72), random.Random(1)

    async def bench(context):
        steps = 0
        for clock in range(700):
            step, clear = rng.random() < 0.8, clock in (40, 41, 600)
            context.set(counter.step, step)
            context.set(counter.clear, clear)
            done = steps % period if period else steps
            assert context.get(counter.count) == start + done
            assert context.get(counter.last) == (done + 1 == period)
            steps = 0 if clear else steps + step
            await context.tick()

    run(counter, bench)
