import numpy as np
import pytest

from dbac_model import design
from dbac_model.decoding.blind_spots import BlindSpot
from dbac_model.interface import Raster, StreamFormat, format_of

CODES = ["16x32:3x3", "4x4:2x2", "4x8:3x4@ccr", "2x1:1x1", "8x2:4x1", "8x8:2x3", "4x16:3x2"]
CODES += ["4x16:2x3", "3x5:2x2", "4x2:3x1@ccr", "16x16:2x4"]
REGISTERS = ["prbs7", "ccr:5", "ccr:4+invert", "csr:3", "pcr:6", "debruijn:2", "debruijn:4"]
REGISTERS += ["lfsr:6,2", "galois:4:0xC", "fsr:3:x2+1"]


def by_trying_all(beats):
    """(inverted, rotation) of each fault whose stream stands somewhere in the design's own."""
    count = 2 * beats.full_run(1 << 20) * (beats.width if beats.flat else 1)
    words = np.unpackbits(beats.run(0, 2 * count), axis=1, count=beats.width, bitorder="little")
    order = slice(None, None, -1 if beats.msb_first else 1)
    text = words[:, order].tobytes()
    starts = range(0, count * beats.width, 1 if beats.flat else beats.width)
    found = set()
    for inverted in False, True:
        for rotation in range(0 if inverted else 1, beats.width):
            faulty = (np.roll(words[:count], rotation, axis=1) ^ inverted)[:, order].tobytes()
            if any(text.startswith(faulty, start) for start in starts):
                found.add((inverted, rotation))
    return found


@pytest.mark.parametrize("text", CODES + REGISTERS)
def test_they_are_those_that_trying_every_shift_finds(text):
    widest = StreamFormat.of(text).most_lanes
    for width in range(1, min(widest, 16) + 1):
        beats = StreamFormat.of(text, width, msb_first=width % 3 == 0)
        spots, truth = beats.blind_spots(), by_trying_all(beats)
        assert {(spot.inverted, spot.rotation) for spot in spots} <= truth, width
        assert {spot.inverted for spot in spots} == {inverted for inverted, _ in truth}, width
        assert not any(spot.sampled for spot in spots)


def test_a_long_stream_is_sampled_and_says_so():
    (spot,) = StreamFormat.of("lfsr:62,56", 2).blind_spots()  # every second bit is 0
    assert spot == BlindSpot(False, 1, sampled=True)
    assert "may pass: in a sample" in str(spot)


@pytest.mark.parametrize("text", ["prbs31", "262144x262144:6x6", "64x64:12x12", "4095x4097:4x6"])
def test_large_designs_have_none(text):
    assert StreamFormat.of(text).blind_spots() == StreamFormat.of(text, 8).blind_spots() == ()


def test_a_raster_shifts_by_whole_frames():
    assert format_of("16x32:3x3", raster=Raster()).blind_spots() == ()
    assert format_of("16x32:3x3", 4, raster=Raster(cell=8)).blind_spots() == (BlindSpot(False, 1),)
    cells = design("4x8:3x4@ccr").tiles(range(128), 1, 3, 1, 1).ravel()
    first = int(np.flatnonzero(cells[1:] != cells[:-1])[0])
    two_frames = Raster((1, 3, 1, 1), range(first, first + 2))
    assert format_of("4x8:3x4@ccr", raster=two_frames).blind_spots() == (BlindSpot(True, 0),)
