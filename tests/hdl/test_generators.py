import pytest
from amaranth.back import rtlil
from amaranth.sim import Simulator

from dbac_hdl import generator
from dbac_hdl.parts.counter import SlowCounter
from dbac_model import design


def after_seeks(hardware, targets, count):
    """The beats that follow each seek, with the seeks made in mid-stream and under stall."""
    found = []

    async def bench(context):
        for target in targets:
            context.set(hardware.stream.ready, 0)
            context.set(hardware.seek.payload, target)
            context.set(hardware.seek.valid, 1)
            await context.tick()
            assert not context.get(hardware.stream.valid)
            context.set(hardware.seek.valid, 0)
            context.set(hardware.stream.ready, 1)
            for _ in range(count):
                tick = context.tick().sample(hardware.stream.payload.data)
                found.extend(await tick.until(hardware.stream.valid))

    simulator = Simulator(hardware)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return found


@pytest.mark.parametrize("recipe", ["4x4:3x3@csr", "8x8:5x7@csr", "8x4:7x2@ccr", "4x2:3x1@ccr"])
def test_seeking_in_mid_stream(recipe):
    code = design(recipe)
    targets = [code.size - 1, (code.size // 2 - 1) & (code.size - 1), 0]
    expected = [x for q in targets for x in code.stream(q * code.columns, 19)[:, 0]]
    assert after_seeks(generator(code, seek=True), targets, 19) == expected


def test_seeking_loads_a_1d_state():
    found = after_seeks(generator("csr:7", seek=True), [0b0000110], 10)
    assert found == design("csr:7", state="0110000").bits(10).tolist()


@pytest.mark.parametrize("text", ["galois:x^7+x+1", "galois:7:0x60"])
def test_seeking_loads_a_galois_registers_value(text):
    found = after_seeks(generator(text, seek=True), [0x16], 20)
    assert found == design(text, state=0x16).bits(20).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("recipe", ["32x32:{}x31@csr", "32x16:{}x8@ccr"])
def test_a_factor_with_eight_times_the_cycles_needs_no_table(recipe):
    small, large = (rtlil.convert(generator(recipe.format(n)), emit_src=False) for n in (17, 20))
    assert "$mem" not in large
    assert len(large) < 1.25 * len(small)


@pytest.mark.parametrize("interval", [1, 2, 4, 8, 16])
@pytest.mark.parametrize("width", [1, 3, 4, 7, 13, 50, 200])
def test_the_codeword_counter_carries_into_every_bit(width, interval):
    counter, seen = SlowCounter(width, interval), []
    starts = [(1 << bits) - 2 for bits in range(1, width + 1)]

    async def bench(context):
        for start in starts:
            context.set(counter.value, start)
            context.set(counter.load, 1)
            await context.tick()
            context.set(counter.load, 0)
            for clock in range(3 * interval + 1):
                context.set(counter.step, clock % interval == interval - 1)
                await context.tick()
            seen.append(context.get(counter.count))

    simulator = Simulator(counter)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    assert seen == [(start + 3) % (1 << width) for start in starts]
