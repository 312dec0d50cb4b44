"""Boards by their modules in amaranth-boards, vendors' toolchains, and programming."""

import json
import os
import re
from pathlib import Path

import pytest

from dbac_hdl import generator, program, tools
from dbac_hdl.boards.designs import Loopback, SerialDemo
from dbac_hdl.boards.flow import run_flow
from dbac_hdl.boards.platforms import board_class, board_platform
from video_bench import board_design


@pytest.fixture
def stand_in(monkeypatch):
    """Puts a shell script in the place of the tool that a variable names."""

    def install(variable, script):
        (path := Path(variable.lower()).resolve()).write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        monkeypatch.setenv(variable, str(path))

    return install


@pytest.fixture(autouse=True)
def no_vendor_tools(monkeypatch):
    for variable in "VIVADO", "QUARTUS_MAP":
        monkeypatch.setenv(variable, "not-installed")


@pytest.mark.parametrize(
    ("name", "platform", "others"),
    [
        ("ulx3s", "ULX3S_85F_Platform", []),
        ("ulx3s:12f", "ULX3S_12F_Platform", []),
        ("tang_nano_9k", "TangNano9kPlatform", []),
        ("arty_a7", "ArtyA7_35Platform", ["arty_a7:100"]),
        ("arty_a7:100", "ArtyA7_100Platform", []),
        ("ecpix5:ECPIX585Platform", "ECPIX585Platform", []),
    ],
)
def test_names(name, platform, others):
    found, rest = board_class(name)
    assert (found.__name__, list(rest)) == (platform, others)


@pytest.mark.long
@pytest.mark.slow
def test_a_board_with_no_uart_no_plain_led_and_its_clock_on_the_chip(dbac):
    report = dbac("build", "ccr:4", "--board", "upduino_v3", "-o", "out", "--json").json
    assert "no UART, so this is the loopback design" in report["notes"][0]
    assert Path(report["bitstream"]).stat().st_size > 30_000
    assert 0 < report["core"]["flip_flops"] < report["flip_flops"]


@pytest.mark.parametrize(
    ("board", "constraints", "pin"),
    [("arty_a7", "dbac.xdc", "D10"), ("de0nano", "dbac.qsf", "PIN_A15")],  # UART TX; LED 0
)
def test_an_absent_toolchain_leaves_a_project(dbac, board, constraints, pin):
    Path("top.v").write_text("mine")
    before = os.environ.get("YOSYS")
    done = dbac("build", "ccr:4", "--board", board, "-o", ".")
    assert (done.status, "no bitstream" in done.out) == (0, True)
    assert "run in that folder: sh build_dbac.sh" in done.out
    assert pin in Path(constraints).read_text()
    assert "module dbac(" in Path("dbac.v").read_text()
    report = json.loads(Path("report.json").read_text())
    assert (report["bitstream"], "build_dbac.sh" in report["project"]["files"]) == (None, True)
    assert (Path("top.v").read_text(), os.environ.get("YOSYS")) == ("mine", before)


@pytest.mark.slow
def test_a_toolchain_that_is_there_is_run(dbac, stand_in):
    words = "build", "ccr:4", "--board", "arty_a7:100", "-o", "out"
    stand_in("VIVADO", "grep xc7a100t dbac.tcl > dbac.bit")
    assert dbac(*words).out.startswith("wrote out/dbac.bit")
    stand_in("VIVADO", "echo 'ERROR: no licence'; exit 1")
    assert dbac(*words).refused("no licence", "out/build.log")


def test_an_led_on_the_uarts_pin_is_left_alone():
    platform = board_class("colorlight_5a75b_r7_0")[0]()
    plan = platform.prepare(SerialDemo(generator("ccr:4"), 115200))
    assert '"uart_0__tx__io" SITE "P11"' in plan.files["top.lpf"]


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("arty", "arty_a7 or arty_s7"),
        ("resources", "unknown board"),
        ("arty_a7:200", "arty_a7:35, arty_a7:100"),
        ("microzed_z010", "has no clock"),
        ("quickfeather", "Amaranth cannot write"),
        ("tang_mega_138k_pro_dock", "Amaranth cannot set up"),
        ("mercury", "no UART and no"),
        ("tang_primer_20k --loopback", "no LED for --loopback"),
        ("arty_a7 --mhz 200", "needs Vivado"),
        ("arty_a7 --program", "Vivado was not found"),
        ("fomu_pvt --program", "the board's own tool"),
    ],
)
def test_refusals(dbac, stand_in, line, phrase):
    stand_in("OPENFPGALOADER", "")
    assert dbac("build", "ccr:4", "-o", "out", "--board", *line.split()).refused(phrase)
    assert not Path("out").exists()


def test_the_loader_is_tried_before_the_build(dbac, stand_in, monkeypatch):
    words = "build", "ccr:4", "--board", "icestick", "-o", "out", "--program"
    monkeypatch.setattr(tools, "scratch", None)  # where a build would begin
    monkeypatch.setenv("OPENFPGALOADER", "not-installed")
    assert dbac(*words).refused("not-installed")
    stand_in("OPENFPGALOADER", "echo 'error while loading libftdi1.so.2'; exit 127")
    assert dbac(*words).refused("libftdi1")


@pytest.mark.parametrize(
    ("board", "name", "memory"),
    [("icebreaker", "ice40_generic", "flash"), ("ulx3s-12f", "ulx3s", "SRAM")],
)
def test_the_memory_that_is_written(stand_in, board, name, memory):
    stand_in("OPENFPGALOADER", 'echo "$1 $2 $#" > called')
    assert program("dbac.bit", board) == memory
    assert Path("called").read_text() == f"-b {name} 3\n"


@pytest.mark.parametrize(
    "prepare",
    [
        lambda: board_platform("ulx3s").prepare(SerialDemo(generator("ccr:4"), 115200)),
        lambda: board_platform("ulx3s:45f").prepare(Loopback(generator("ccr:4"))),
        lambda: board_design("4x4:3x3", "ulx3s-12f", "640x480"),
    ],
    ids=["serial", "loopback", "video"],
)
def test_every_ulx3s_design_pulls_up_the_esp32s_gpio0_on_both_revisions(prepare):
    files = prepare().files
    for pin in "L2", "F1":
        (port,) = re.findall(rf'LOCATE COMP "(\w+)" SITE "{pin}"', files["top.lpf"])
        assert re.search(rf'IOBUF PORT "{port}" .*PULLMODE=UP', files["top.lpf"])
        assert re.search(rf"wire width 1 input \d+ +\\{port}\n", files["top.il"])


@pytest.mark.long
def test_the_pull_ups_of_a_ulx3s_reach_the_bitstream():
    run_flow(board_platform("ulx3s-12f"), SerialDemo(generator("ccr:4"), 115200), Path("work"))
    assert Path("work/top.config").read_text().count("PULLMODE UP") == 2
