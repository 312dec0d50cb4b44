import numpy as np
import pytest
from amaranth import ClockDomain, Module
from amaranth.sim import Simulator

import monitor
from dbac_hdl.boards.video.tmds import CLOCK_SYMBOL, Encoder, Serializer


def wire_order(symbols):
    return (np.array(symbols)[:, None] >> np.arange(10)) & 1


def encoded(inputs):
    """The symbols for each (visible, data, control)."""
    encoder, symbols = Encoder(), []

    async def bench(ctx):
        for values in [*inputs, (0, 0, 0)]:
            for port, value in zip(("visible", "data", "control"), values, strict=True):
                ctx.set(getattr(encoder, port), int(value))
            await ctx.tick()
            symbols.append(ctx.get(encoder.symbol))

    simulator = Simulator(encoder)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return symbols[Encoder.latency - 1 :]


def by_the_standard(byte, count):
    """The flow chart of DVI 1.0, case by case: a symbol, and the new count of ones less zeros."""
    data = [(byte >> i) & 1 for i in range(8)]
    xnor = sum(data) > 4 or (sum(data) == 4 and data[0] == 0)
    word = data[:1]
    for bit in data[1:]:
        word.append(word[-1] ^ bit ^ xnor)
    surplus = 2 * sum(word) - 8
    if count == 0 or surplus == 0:
        invert, count = xnor, count - surplus if xnor else count + surplus
    elif (count > 0) == (surplus > 0):
        invert, count = 1, count + 2 * (not xnor) - surplus
    else:
        invert, count = 0, count - 2 * xnor + surplus
    bits = [*(bit ^ invert for bit in word), not xnor, invert]
    return sum(bit << i for i, bit in enumerate(bits)), count


@pytest.mark.slow
def test_every_byte_at_every_balance():
    routes, counts = {0: []}, [0]
    for count in counts:
        for byte in range(256):
            if (after := by_the_standard(byte, count)[1]) not in routes:
                routes[after] = [*routes[count], byte]
                counts.append(after)
    assert sorted(counts) == list(range(-8, 9, 2))
    inputs, wanted = [], []
    for route in routes.values():
        for last in range(256):
            inputs.append((0, last, last % 4))
            wanted.append(int(monitor.CONTROLS[last % 4][::-1], 2))
            count = 0
            for byte in [*route, last, 0x01]:  # the symbol after shows the balance's sign
                symbol, count = by_the_standard(byte, count)
                inputs.append((1, byte, 0))
                wanted.append(symbol)
    assert encoded(inputs) == wanted


def test_a_long_line_decodes_and_stays_balanced():
    line = [*np.random.default_rng(1).integers(256, size=1500), *[0] * 50, *[255] * 50]
    symbols = encoded([(0, 0, 2), *((1, byte, 0) for byte in line)])
    enable, data, control = monitor.decode(wire_order(symbols))
    assert (enable[1:].all(), data[1:].tolist(), set(control)) == (True, line, {2})
    # Black, if it were never inverted.
    with pytest.raises(monitor.BadSignal, match="DC balance"):
        monitor.decode(wire_order([symbols[0], 0x100, 0x100]))


@pytest.mark.parametrize("phase", [0.02, 0.5, 0.98])
@pytest.mark.parametrize("settling", [0.1, 1.9])
def test_the_serializer_at_any_phase(phase, settling):
    """Times are in serial clocks. A symbol is wrong until it has crossed, ``settling`` late."""
    m, period, sent, bits = Module(), 1e-6, [(37 * i + 1) % 1024 for i in range(40)], []
    m.domains.sync = pixel = ClockDomain("sync")
    m.domains.serial = ClockDomain("serial", reset_less=True)
    m.submodules.lanes = lanes = Serializer(2)

    async def send(ctx):
        ctx.set(pixel.rst, 1)
        ctx.set(lanes.symbols[0], CLOCK_SYMBOL)
        await ctx.posedge(pixel.clk)
        ctx.set(pixel.rst, 0)
        for symbol in sent:
            ctx.set(lanes.symbols[1], symbol ^ 1023)
            await ctx.delay(settling * period)
            ctx.set(lanes.symbols[1], symbol)
            await ctx.posedge(pixel.clk)

    async def receive(ctx):
        async for _, _, early, late in ctx.tick("serial").sample(lanes.early, lanes.late):
            bits.extend((early, late))

    simulator = Simulator(m)
    simulator.add_clock(5 * period, phase=5 * period)
    simulator.add_clock(period, phase=phase * period, domain="serial")
    simulator.add_testbench(send)
    simulator.add_process(receive)
    simulator.run()
    pairs = np.array(bits[24:])
    (seen,) = monitor.symbols(pairs & 1, pairs >> 1)
    assert len(seen) > 35
    assert np.array_equal(seen, wire_order(sent[1 : 1 + len(seen)]))
