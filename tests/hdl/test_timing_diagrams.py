"""The timing diagrams in the hardware's docstrings are what a simulation shows.

A diagram has a row ``clock``, and below it a row for each signal, with its values in hex. A row
marked ``(in)`` is driven. A dot stands for any value: an input gets a random one there.
"""

import random
import re
from importlib import import_module

import pytest
from amaranth import Fragment, Value
from amaranth.sim import Simulator

from dbac_hdl import Lookup, Raster, RasterLocator, generator
from dbac_hdl.boards.video.modes import Axis, Mode
from dbac_hdl.boards.video.scanout import Scanout
from dbac_hdl.boards.video.tmds import Encoder
from dbac_hdl.cores.compose import core
from dbac_hdl.cores.locator import LocatorCore
from dbac_hdl.parts.factor import Expander
from dbac_hdl.parts.pipeline import Pipeline
from dbac_hdl.parts.predictor import Predictor
from dbac_hdl.streams.pseudorandom.corners import Corners
from dbac_hdl.streams.serial import FrameTransmitter
from dbac_model import design, perfect_factor
from dbac_model.interface import Network
from dbac_model.ints import parity

TORUS = "262144x262144:6x6"


def parity_pipeline():
    return Pipeline(Network.of(lambda word: [parity(word)], {"word": 16}, {"odd": 1}), depth=1)


SUBJECTS = {
    "boards.video.scanout": lambda: Scanout(
        Mode(1, Axis(1, 1, 4, 1), Axis(1, 0, 2, 1), 1), 1, 2, 2
    ),
    "boards.video.tmds": Encoder,
    "parts.factor": lambda: Expander(perfect_factor(3, 2)),
    "parts.pipeline": parity_pipeline,
    "parts.predictor": lambda: Predictor(design("lfsr:5,3").feedback, 5, 4),
    "cores.core": lambda: core(design("4x4:3x3@csr")),
    "cores.locator": lambda: LocatorCore(design("4x4:3x3@csr")),
    "cores.direct.columns": lambda: core(design("8x4:5x1@columns")),
    "cores.direct.csr": lambda: core(design("8x8:5x7@csr")),
    "cores.direct.listed": lambda: core(design("4x4:2x2")),
    "cores.direct.register_code": lambda: core(design("4x8:3x4@ccr")),
    "cores.steps.join": lambda: core(design("4x4:3x3@csr+join:1")),
    "cores.steps.lift": lambda: core(design("8x4:5x2@ccr+lift")),
    "cores.steps.transpose": lambda: core(design("4x4:3x3@csr+transpose")),
    "streams.card.generator": lambda: generator("card:16x8:gray8", width=4),
    "streams.code_generator": lambda: generator("4x4:3x3@csr"),
    "streams.functions": lambda: Lookup(TORUS),
    "streams.raster": lambda: generator(TORUS, raster=Raster((1000, 2000, 2, 3))),
    "streams.raster_locator": lambda: RasterLocator("4x4:2x2", Raster((0, 0, 2, 3))),
    "streams.register1d": lambda: generator(design("ccr:4", state=0), seek=True),
    "streams.serial": lambda: FrameTransmitter(6, 1),
    "streams.pseudorandom.columns": lambda: generator("3x5:2x2"),
    "streams.pseudorandom.corners": lambda: Corners(design("17x257:4x4"), range(15), 1, seek=True),
    "streams.pseudorandom.raster": lambda: generator("3x5:2x2", raster=Raster((0, 0, 2, 3))),
}


def diagram_of(module):
    """The rows below ``clock``, by their labels."""
    text = import_module(f"dbac_hdl.{module}").__doc__
    heading, *lines = re.search(r"^ +clock +0 .*(\n +.+)+", text, re.MULTILINE)[0].splitlines()
    clocks = heading.split()[1:]
    assert clocks == [str(clock) for clock in range(len(clocks))]
    rows = {}
    for words in map(str.split, lines):
        label = " ".join(words[: -len(clocks)])
        rows[label] = words[-len(clocks) :]
    return rows


def driven_signals(fragment):
    """The outermost first."""
    for statements in fragment.statements.values():
        yield from statements._lhs_signals()
    for child, *_ in fragment.subfragments:
        yield from driven_signals(child)


def find(hardware, fragment, name):
    """A probe, a path of attributes and keys, or else the name of a signal inside."""
    if name in getattr(hardware, "probes", {}):
        return hardware.probes[name]
    found = hardware
    for part in name.split("."):
        found = found[part] if isinstance(found, dict) else getattr(found, part, None)
    if isinstance(found, Value):
        return found
    return next(signal for signal in driven_signals(fragment) if signal.name == name)


def simulated(hardware, rows):
    """The diagram, with each value of an output replaced by what the simulation shows."""
    fragment = Fragment.get(hardware, None)
    signals = {label: find(hardware, fragment, label.removesuffix(" (in)")) for label in rows}
    inputs = [label for label in rows if label.endswith(" (in)")]
    seen = {label: list(values) for label, values in rows.items()}
    rng = random.Random(1)

    async def bench(context):
        for clock, column in enumerate(zip(*rows.values(), strict=True)):
            drawn = dict(zip(rows, column, strict=True))
            for label in inputs:
                anything = rng.getrandbits(len(signals[label]))
                value = anything if drawn[label] == "." else int(drawn[label], 16)
                context.set(signals[label], value)
            for label in rows:
                if drawn[label] != ".":
                    seen[label][clock] = f"{context.get(signals[label]):X}"
            await context.tick()

    simulator = Simulator(fragment)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return seen


@pytest.mark.parametrize("module", SUBJECTS)
def test_a_diagram_is_what_the_hardware_does(module):
    rows = diagram_of(module)
    assert simulated(SUBJECTS[module](), rows) == rows


def test_a_diagram_that_is_a_clock_early_is_caught():
    rows = diagram_of("cores.core")
    rows["column"] = [*rows["column"][1:], "."]
    assert simulated(SUBJECTS["cores.core"](), rows) != rows
