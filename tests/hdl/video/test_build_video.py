import json
from pathlib import Path

import pytest
from amaranth_boards.icebreaker import ICEBreakerPlatform

from dbac_hdl import Raster, build
from dbac_hdl.boards.video.modes import MODES
from dbac_model import DbacError

pytestmark = pytest.mark.slow

CODE = "262144x262144:6x6"


@pytest.mark.long
def test_vga_from_the_command(dbac):
    picture = "--cell", 4, "--region", "9,8,100,150", "--codewords", "3:6"
    done = dbac(
        "build", "256x256:6x6", "--board", "icebreaker", "--video", "640x480", *picture, "-o", "out"
    )
    video = json.loads(Path("out/report.json").read_text())["video"]
    fmax = video.pop("clocks")["pixel"]["fmax_mhz"]
    assert video == {
        "mode": "640x480",
        "connector": "VGA",
        "pixel_mhz": 25.125,
        "refresh_hz": round(25_125_000 / (800 * 525), 3),
        "region": [9, 8, 100, 150],
        "codewords": [3, 6],
        "cell": 4,
    }
    assert fmax > 25.125
    assert "VGA 640x480 at 59.82 Hz: 100 rows of 150 cells" in done.out
    assert f"pixel clock: 25.125 MHz, Fmax {fmax} MHz" in done.out
    assert Path("out/dbac.bin").stat().st_size > 100_000


@pytest.mark.long
def test_dvi_from_python():
    result = build(CODE, "ulx3s-12f", "out", video="800x600", raster=Raster(cell=4))
    assert [clock[:2] for clock in result.video.clocks] == [("pixel", 40), ("serial", 200)]
    assert all(clock.fmax_mhz > clock.mhz for clock in result.video.clocks)
    assert 0 < result.core.flip_flops < result.total.flip_flops
    assert result.bitstream.stat().st_size > 30_000
    assert json.loads(Path("out/report.json").read_text())["video"] == result.summary()["video"]


def test_a_missed_pixel_clock_leaves_no_bitstream(dbac, monkeypatch):
    monkeypatch.setitem(MODES, "640x480", MODES["640x480"]._replace(pixel_mhz=240))
    done = dbac("build", "4x4:3x3", "--board", "icebreaker", "--video", "640x480", "-o", "out")
    assert done.refused("pixel clock misses timing", "short of 240")
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("4x4:3x3 --video 640x480 --board icestick", "icebreaker, ulx3s, ulx3s-12f"),
        ("4x4:3x3 --video 640x480 --board tangnano9k", "not tangnano9k"),
        ("4x4:3x3 --video 1920x1080", "640x480 or 800x600"),
        ("ccr:8 --video 640x480", "not a register"),
        ("ccr:8 --video 640x480 --codewords 1", "not a register"),
        ("4x4:3x3 --video 640x480 --loopback", "no --loopback"),
        ("4x4:3x3 --video 640x480 --width 1", "no --width"),
        ("4x4:3x3 --video 640x480 --mhz 50", "no --mhz"),
        ("4x4:3x3 --video 640x480 --baud 9600", "no --baud"),
        ("4x4:3x3 --video 640x480 --cell 0", "--cell"),
        ("4x4:3x3 --video 640x480 --cell 4 --region 0,0,121,160", "120 high and 160 wide"),
        ("4x4:3x3 --video 640x480 --cell 7 --region 0,0,69,93", "69 high and 92 wide"),
        ("4x4:3x3 --video 640x480 --region 0,0,0,5", "height"),
        ("4x4:3x3 --video 640x480 --region 1,2", "ROW,COL"),
        ("4x4:3x3 --video 640x480 --codewords 0:33", "0:32"),
        ("4x4:3x3 --cell 4", "add --video"),
        ("4x4:3x3 --region 0,0,4,4", "add --video"),
        ("4x4:3x3 --codewords 1", "add --video"),
    ],
)
def test_refusals(dbac, words, phrase):
    assert dbac("build", "--board", "icebreaker", "-o", "out", *words.split()).refused(phrase)
    assert not Path("out").exists()


def test_refusals_in_python():
    with pytest.raises(DbacError, match="needs a video mode"):
        build(CODE, "icebreaker", "out", raster=Raster())
    with pytest.raises(DbacError, match="must be a Raster"):
        build(CODE, "icebreaker", "out", video="640x480", raster=(0, 0, 4, 4))
    with pytest.raises(DbacError, match="not a platform object"):
        build(CODE, ICEBreakerPlatform(), "out", video="640x480")
