"""The card's generator and checker, and rasters with wide pixels."""

import subprocess

import numpy as np
import pytest
from amaranth import Cat
from amaranth.sim import Simulator

from dbac_hdl import Raster, RasterLocator, checker, generator
from dbac_model import design
from dbac_model.cards.pixels import DEPTHS
from dbac_model.interface import StreamFormat
from dbac_sim import cross_check, cross_check_receiver
from dbac_sim.expected.card import stepped_beats
from faults import Tampered, tampered

CARD = design("card:12x8")


@pytest.mark.parametrize(("name", "width"), [*zip(DEPTHS, [1, 2, 3, 8, 1, 4, 5, 7], strict=True)])
def test_generator(name, width):
    result = cross_check(f"card:13x8:{name}", width=width, cycles=220, stall=True, resets=[9])
    assert result.ok, result.first
    assert result.witnesses == ("closed form", "stepped register")


@pytest.mark.long
def test_a_line_of_one_beat():
    assert cross_check("card:8x8:rgb565:rbg", width=8, cycles=40, stall=True).ok
    assert cross_check_receiver(checker("card:8x8:gray8", width=8, status=True), stall=True).ok


def test_simulation_catches_swapped_wires():
    def swapped(port, inner):
        data = inner.payload.data
        return port.payload.data.eq(Cat(data[1], data[0], data[2:]))

    assert not cross_check(CARD, hardware=Tampered(CARD, swapped), cycles=20).ok


def test_the_witnesses_agree_in_late_frames():
    beats = StreamFormat.of("card:7680x4320:rgb121212", 7)
    start = beats.frames * beats.per_codeword - 1500  # into frame 0 again
    assert (stepped_beats(beats, start, 2000) == beats.run(start, 2000)).all()


def test_the_emitted_frames_are_written(dbac):
    done = dbac("simulate", "card:9x8:rgb565", "--width", 2, "--cycles", 85, "-o", "sent.npy")
    assert done.status == 0
    card = design("card:9x8:rgb565")
    assert np.array_equal(np.load("sent.npy"), [card.frame(0), card.frame(1)])
    short = dbac("simulate", "card:1920x1080", "--cycles", 50, "--json")
    assert "the step to the next frame" in short.json["unchecked"]


@pytest.mark.long
@pytest.mark.needs("c++", "iverilog", "verilator")
@pytest.mark.parametrize("backend", ["cxxrtl", "icarus", "verilator", "netlist"])
def test_back_ends(backend):
    card = "card:21x9:gray10"
    assert cross_check(card, width=2, cycles=400, stall=True, backend=backend).ok
    assert cross_check_receiver(checker(card, status=True), stall=True, backend=backend).ok


@pytest.mark.needs("iverilog")
@pytest.mark.parametrize("flags", ["--order rbg --width 2", "--checker --status --aresetn"])
def test_exported_bench(dbac, flags):
    assert dbac("export", "card:12x8", *flags.split(), "--testbench", "-o", "a.v").status == 0
    subprocess.run(["iverilog", "-g2012", "a.v", "a_tb.v"], check=True)
    assert "PASS" in subprocess.run(["vvp", "a.out"], capture_output=True, text=True).stdout


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "width", "status"),
    [("card:13x8:gray8", 1, True), ("card:13x8:rgb565", 1, False), ("card:13x8", 3, True)],
)
def test_checker(text, width, status):
    result = cross_check_receiver(checker(text, width=width, status=status), stall=True, seed=3)
    assert result.ok, result.first
    assert result.unchecked == ()


@pytest.mark.slow
def test_the_trial_catches_a_wrong_line():
    core = tampered(
        checker(CARD, status=True), lambda core: core.status.first_error_line.eq(core.locked)
    )
    assert not cross_check_receiver(core, cycles=1).ok


def outputs_after(frames):
    """The checker's outputs once it has had these pictures, each with sound marks."""
    core = checker(CARD, status=True)
    beats = core.beats
    words = CARD.pixel.pack(np.stack(frames)).ravel().tolist()
    seen = {}

    async def bench(context):
        for word, marks in zip(words, beats.last(0, len(words)).tolist(), strict=True):
            context.set(core.stream.valid, 1)
            context.set(core.stream.payload, {"data": word, "last": marks & 1, "user": marks >> 1})
            await context.tick()
        context.set(core.stream.valid, 0)
        await context.tick().repeat(60)
        for name in core.status.signature.members:
            seen[name.removeprefix("first_error_")] = context.get(getattr(core.status, name))
        seen.update(locked=context.get(core.locked), errors=context.get(core.errors))

    simulator = Simulator(core)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return seen


def place(seen):
    assert seen["placed"]
    return seen["frame"], seen["line"], seen["pixel"]


@pytest.mark.slow
def test_it_follows_through_the_last_frame():
    seen = outputs_after([CARD.frame(number) for number in (-2, -1, 0)])
    assert (seen["locked"], seen["errors"], seen["placed"]) == (1, 0, 0)


@pytest.mark.parametrize("third", [31, 33], ids=["frozen", "lost"])
def test_a_wrong_frame_is_placed_and_the_lock_returns(third):
    seen = outputs_after([CARD.frame(number) for number in (30, 31, third, third + 1)])
    assert place(seen) == (32, 0, 0)
    assert (seen["locked"], seen["lock_losses"]) == (1, 1)


def test_a_torn_frame_is_placed():
    torn = CARD.frame(31)
    torn.reshape(-1, 3)[5 * 12 + 7 :] = CARD.frame(32).reshape(-1, 3)[5 * 12 + 7 :]
    assert place(outputs_after([CARD.frame(30), torn])) == (31, 5, 7)


@pytest.mark.parametrize(
    "picture",
    [
        lambda number: CARD.run(CARD.state(number, 0, 1), 96).reshape(CARD.shape),
        lambda number: CARD.frame(number) & 0,
        lambda number: CARD.frame(number) | 255,
        lambda number: CARD.frame(number)[..., ::-1],
    ],
    ids=["moved", "black", "white", "red and blue swapped"],
)
def test_no_lock_on_what_is_not_the_card(picture):
    seen = outputs_after([picture(number) for number in range(3)])
    assert (seen["locked"], seen["lock_losses"], seen["beats"]) == (0, 0, 0)


@pytest.mark.parametrize("msb_first", [False, True])
def test_wide_pixels_are_black_or_white(msb_first):
    raster = Raster((1, 2, 5, 7), pixel="rgb565")
    core = generator("16x32:3x3", raster=raster, width=3, msb_first=msb_first)
    assert cross_check(core.design, hardware=core, stall=True).ok
    words = core.beats.run(0, 15).view("<u2").reshape(5, 3, 3)
    pixels = (words[..., ::-1] if msb_first else words).reshape(5, 9)[:, :7]
    assert (pixels == 0xFFFF * core.design.tile(0, 1, 2, 5, 7).astype(int)).all()


@pytest.mark.slow
def test_receivers_of_wide_pixels():
    """The checker's trial has noise in all but the top bit of each pixel."""
    settings = {"raster": Raster((1, 2, 5, 7), pixel="gray10"), "width": 2, "msb_first": True}
    assert cross_check_receiver(checker("16x32:3x3", status=True, **settings), stall=True).ok
    assert cross_check_receiver(RasterLocator("16x32:3x3", **settings), stall=True).ok


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("export card:8x8 -o a.v --seek", "no seek port"),
        ("export card:8x8 -o a.v --msb-first", "no --msb-first"),
        ("export card:8x8 -o a.v --width 9", "from 1 to 8"),
        ("export card:8x8 -o a.v --raster", "not for a register or a card"),
        ("export card:8x8 -o a.v --lookup", "not for a register or a card"),
        ("export card:8x8 -o a.v --pixel gray8", "card:640x480:rgb565"),
        ("export 4x4:2x2 -o a.v --raster --pixel rgb", "unknown pixel format"),
        ("simulate card:8x8 --codewords 1", "no codewords"),
        ("simulate card:8x8 --cycles 63 -o a.npy", "--cycles 64"),
        ("simulate card:8x8 -o a.txt", "a card is written as"),
        ("build card:8x8 --board icebreaker -o out", "--video 640x480, or --loopback"),
        ("build card:800x600 --board icebreaker -o out --video 640x480", "take card:640x480"),
        ("build card:8x8 --board icebreaker -o out --video 640x480 --cell 2", "shown whole"),
    ],
)
def test_refusals(dbac, words, phrase):
    assert dbac(*words.split()).refused(phrase)
