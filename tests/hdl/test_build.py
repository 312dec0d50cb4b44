import json
import subprocess
from pathlib import Path

import pytest
from amaranth_boards.icestick import ICEStickPlatform

from dbac_hdl import build, tools
from dbac_model import DbacError
from dbac_sim import check
from marks import long

pytestmark = pytest.mark.slow

# Runs an unpacked iCEBreaker bitstream, and reads its UART pin at four clocks a bit.
BENCH = """
module bench;
  reg clk = 0, lit = 0, dark = 0;
  reg [7:0] received;
  wire tx, led;
  integer file, i;
  chip chip(.clk(clk), .tx(tx), .led(led));
  always #1 clk = ~clk;
  always @(posedge clk) {lit, dark} <= {lit | !led, dark | led};
  initial begin
    file = $fopen("uart.bin", "wb");
    #100 repeat (300) begin
      @(negedge tx) #4;
      for (i = 0; i < 8; i = i + 1) #8 received[i] = tx;
      #8 if (tx !== 1) $fatal(1, "no stop bit");
      $fwrite(file, "%c", received);
    end
    $display("lit %b", lit);
    $finish;
  end
  initial #100000 $fatal(1, "the pin stays silent");
endmodule
"""


def simulate_bitstream(bitstream, bench):
    tools.run("iceunpack", [str(bitstream), "chip.asc"], Path())
    Path("pins.pcf").write_text("set_io clk 35\nset_io tx 9\nset_io led 11\n")
    chip = tools.run("icebox_vlog", ["-d", "sg48", "-p", "pins.pcf", "chip.asc"], Path())
    Path("chip.v").write_text(chip + bench)
    subprocess.run(["iverilog", "chip.v"], check=True)
    return tools.run("vvp", ["-n", "a.out"], Path())


@pytest.mark.sweep
@pytest.mark.parametrize("board", ["icebreaker", "icestick", "ulx3s", "tangnano9k"])
@pytest.mark.parametrize("text", ["4x4:3x3@csr", long("16x8:5x4@ccr"), long("ccr:8")])
def test_every_board(dbac, text, board):
    report = dbac("build", text, "--board", board, "-o", "out", "--json").json
    assert Path(report["bitstream"]).stat().st_size > 30_000
    assert 0 < report["core"]["flip_flops"] < report["flip_flops"]
    assert 0 < report["core"]["luts"] < report["luts"]
    assert min(report["fmax_mhz"], report["core"]["fmax_mhz"]) > report["clock_mhz"]
    assert json.loads(Path("out/report.json").read_text())["luts"] == report["luts"]


@pytest.mark.long
@pytest.mark.needs("iverilog", "icebox_vlog")
def test_the_bitstream_itself_sends_the_code():
    bitstream = build("16x8:5x4@ccr", "icebreaker", "out", baud=3_000_000).bitstream
    assert "lit 1" in simulate_bitstream(bitstream, BENCH)
    result = check("16x8:5x4@ccr", "uart.bin")
    assert (result.ok, result.cycles, result.start) == (True, 100, "codeword 0, column 0")
    assert not check("16x8:6x4@ccr", "uart.bin").ok


@pytest.mark.long
@pytest.mark.needs("iverilog", "icebox_vlog")
def test_the_loop_back_bitstream_lights_its_led(dbac):
    assert dbac("build", "4x4:3x3", "--board", "icebreaker", "-o", "out", "--loopback").status == 0
    bench = """module bench;
      reg clk = 0;
      wire led;
      chip chip(.clk(clk), .led(led));
      always #1 clk = ~clk;
      initial begin #100 $write("lit %b", !led); #2000 $display(" then %b", !led); $finish; end
    endmodule"""
    assert "lit 0 then 1" in simulate_bitstream("out/dbac.bin", bench)


def test_any_platform_and_missed_timing():
    with pytest.raises(
        DbacError, match=r"misses timing: it reaches [\d.]+ MHz, [\d.]+ short of 900"
    ):
        build("ccr:8", ICEStickPlatform(), "out", mhz=900)
    assert not Path("out").exists()


def test_a_design_that_does_not_fit_says_by_how_much(dbac):
    assert dbac("build", "ccr:1400", "--board", "icestick", "-o", "out").refused(
        "has 1280", "too few"
    )


def test_programming_calls_openfpgaloader(dbac, monkeypatch):
    Path("loader").write_text('#!/bin/sh\nprintf "%s\\n" "$@" > called\n')
    Path("loader").chmod(0o755)
    monkeypatch.setenv("OPENFPGALOADER", "./loader")
    done = dbac("build", "ccr:4", "--board", "icestick", "-o", "out", "--program")
    assert (done.status, "to the flash" in done.err, "in its flash" in done.out) == (0, True, True)
    arguments = Path("called").read_text().splitlines()
    assert arguments == ["-b", "ice40_generic", str(Path("out/dbac.bin").resolve())]


def test_refusals(dbac):
    assert dbac("build", "ccr:4", "--board", "arty", "-o", "out").refused("icebreaker")
    assert dbac("build", "ccr:4", "--board", "icestick", "-o", "o", "--baud", 5000000).refused(
        "baud"
    )
