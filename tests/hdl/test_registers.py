"""A core that is named after a register computes its feedback, and its output depends on that."""

import pytest
from amaranth.sim import Simulator

from dbac_hdl import generator
from dbac_model import design
from dbac_sim import cross_check
from faults import with_cut_feedback

CSRS = ["4x4:3x3@csr", "4x8:3x7@csr", "8x8:5x7@csr", "16x16:8x15@csr"]
REGISTERS = [*CSRS, "4x8:3x4@ccr", "16x8:5x4@ccr", "4x8:3x5@linear", "4x4:3x3@csr+join:2+lift"]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("text", "field"),
    [
        *((text, field) for text in REGISTERS for field in ("cycle", "shift")),
        ("8x4:3x3@shifts", "shift"),
        ("4x8:3x7@csr+join:14", "shift"),
    ],
)
def test_cutting_the_feedback_changes_the_output(text, field):
    size = design(text).size
    run = {"codewords": range(size // 3, size), "cycles": 300}
    assert cross_check(text, **run).ok
    result = cross_check(text, hardware=with_cut_feedback(text, field), **run)
    assert (result.ok, result.first.signal) == (False, "data")


@pytest.mark.parametrize("text", CSRS)
def test_the_csr_has_m_cells_and_feeds_back_their_sum_on_every_clock(text):
    code, hardware, states = design(text), generator(text, seek=True), []
    register = hardware.core.register
    assert len(register.cells) == code.window[1]

    async def bench(context):
        context.set(hardware.seek.payload, code.size // 3)
        context.set(hardware.seek.valid, 1)
        await context.tick()
        context.set(hardware.seek.valid, 0)
        context.set(hardware.stream.ready, 1)
        await context.tick().until(hardware.stream.valid)
        for _ in range(6 * code.columns):
            columns = [*register.cells, register.feedback]
            states.append([[context.get(signal) for signal in column] for column in columns])
            await context.tick()

    simulator = Simulator(hardware)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    sums = [[sum(field) for field in zip(*state, strict=True)] for state in states]
    assert {(i % code.factor.size, j % code.rows) for i, j in sums} == {(1, 0)}
    assert len({str(state) for state in states}) > code.columns


@pytest.mark.parametrize("text", CSRS)
def test_the_csrs_last_column_follows_from_its_cells_and_not_from_the_number(text):
    code, hardware = design(text), generator(text)
    seed = hardware.core.seed

    def first_cell_moved(*arguments):
        first, *others = seed(*arguments)
        return [first._replace(shift=first.shift + 1), *others]

    hardware.core.seed = first_cell_moved
    assert cross_check(code, cycles=code.columns, hardware=hardware).mismatches == 2
