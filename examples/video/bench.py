"""The cocotb test: cocotbext-axi takes the lines, and dbac says what became of them."""

import random
from itertools import count
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamBus, AxiStreamSink

from dbac_sim import check

CARD = "card:64x16"
LINES = 16
FRAMES = 2


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def every_pixel_arrives_in_its_place(dut: Any) -> None:
    dut.aresetn.value = 0
    Clock(dut.aclk, 10, unit="ns").start()
    await ClockCycles(dut.aclk, 3)

    # With one lane, an item of a packet is a whole pixel. A packet is a line.
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.aclk, byte_lanes=1)
    sink.log.setLevel("WARNING")
    sink.set_pause_generator(random.random() < 0.3 for _ in count())
    dut.aresetn.value = 1

    lines = [(await sink.recv()).tdata for _ in range(FRAMES * LINES)]
    words = np.array(lines).reshape(FRAMES, LINES, -1)
    frames = np.stack([words >> 16, words >> 8, words], axis=-1) & 0xFF  # red, green, blue

    result = check(CARD, frames, diff="diff.png")
    assert result.ok, f"{result.diagnosis}: {result.explanation}"
    cocotb.log.info(f"{FRAMES} frames match {CARD}")
