"""The examples and the FuseSoC generator. test_docs.py runs the manual's commands too."""

import os
import runpy
import shutil
import subprocess
import sysconfig
import textwrap
from pathlib import Path

import pytest
import yaml

from judge import ROOT

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs" / "reference" / "integration.md").read_text()
AMARANTH, *COCOTB, FUSESOC = [line[2:] for line in PAGE.splitlines() if line.startswith("$ ")]


@pytest.fixture(autouse=True)
def in_a_clone(in_scratch_folder, monkeypatch):
    for folder in "examples", "fusesoc":
        shutil.copytree(ROOT / folder, folder)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # cocotb's runner acts otherwise under pytest


def shell(*commands):
    return subprocess.run(
        " && ".join(commands),
        shell=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def change(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new, 1))


@pytest.mark.needs("iverilog")
def test_the_amaranth_example_counts_the_same_in_verilog():
    assert shell(AMARANTH).returncode == 0
    Path("bench.v").write_text(
        """module bench;
        reg clock = 0; reg [31:0] noise = 0; wire locked; wire [31:0] wrong;
        Link top (.clk(1'b0), .rst(1'b0), .link_clk(clock), .link_rst(1'b0), .noise(noise),
                  .locked(locked), .bit_errors(wrong));
        always #5 clock = !clock;
        initial begin #1000 noise = 7; #10 noise = 0; #1000 $display(locked, wrong); $finish; end
        endmodule"""
    )
    assert shell("iverilog link.v bench.v", "vvp -n a.out").stdout.split()[:2] == ["1", "3"]


def test_the_amaranth_example_catches_a_channel_that_scrambles():
    change("examples/amaranth/link.py", "sink.payload.data ^", "sink.payload.data[::-1] ^")
    done = shell(AMARANTH)
    assert (done.returncode, "locked 0" in done.stdout) == (1, True), done.stdout


def test_the_manual_quotes_the_amaranth_example():
    quoted = PAGE.split("```python\n")[1].split("```")[0]
    assert textwrap.indent(quoted, " " * 8) in Path("examples/amaranth/link.py").read_text()


@pytest.mark.long
@pytest.mark.needs("iverilog")
def test_the_scoreboard_catches_a_slice_that_loses_beats():
    change("examples/cocotb/top.v", "spare_full <= valid", "spare_full <= 0")
    done = shell(*COCOTB)
    assert (done.returncode, "transfers differ: the data" in done.stdout) == (1, True), done.stdout


def test_a_design_string_stays_text_on_its_way_through_fusesoc():
    change("examples/fusesoc/link.core", '"prbs31"', '"--help $(touch made); touch made"')
    done = shell(FUSESOC)
    assert (done.returncode, "'--help $(touch made)" in done.stdout) == (1, True), done.stdout
    assert not list(Path().rglob("made"))


def test_the_manual_quotes_the_core_file():
    assert (
        PAGE.split("```yaml\n")[1].split("```")[0] in Path("examples/fusesoc/link.core").read_text()
    )


@pytest.fixture
def generator():
    return runpy.run_path("fusesoc/generate.py")


def test_options_are_passed_on_and_files_lie_beside_the_core(generator, dbac):
    Path("examples/my factor.txt").write_text("0001\n0111\n")
    parameters = {"design": "4x4:3x3@csr", "factor": "my factor.txt", "msb_first": True}
    parameters |= {"seek": False, "width": 2}
    root = str(Path("examples").resolve())
    generator["generate"]({"vlnv": "::a-b:0", "files_root": root, "parameters": parameters})
    flags = "--factor", "examples/my factor.txt", "--msb-first", "--width", 2
    assert dbac("export", "4x4:3x3@csr", *flags, "-o", "direct.v").status == 0
    assert Path("a-b.v").read_text() == Path("direct.v").read_text()
    assert yaml.safe_load(Path("a-b.core").read_text())["filesets"]["rtl"]["files"] == ["a-b.v"]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("width: 8", "needs a design"),
        ("design: prbs7\nstate: 0101", "read it as 65"),
        ("design: 4x4:3x3\ncodewords: 1:4", "read it as 64"),
        ("design: prbs7\noutput: elsewhere.v", "no parameter 'output'"),
    ],
)
def test_parameters_that_are_refused(generator, text, phrase):
    with pytest.raises(SystemExit, match=phrase):
        generator["arguments"](yaml.safe_load(text))
