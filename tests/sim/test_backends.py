from pathlib import Path

import pytest

from dbac_hdl import Raster, RasterLocator, checker, to_verilog, tools
from dbac_hdl.streams.code_generator import CodeGenerator
from dbac_model import DbacError, design
from dbac_sim import cross_check, cross_check_receiver
from dbac_sim.backends import icarus
from dbac_sim.traces.vcd import Trace
from faults import Tampered, WrongTap

pytestmark = pytest.mark.slow

TOOLS = {"cxxrtl": "c++", "icarus": "iverilog", "verilator": "verilator", "netlist": "iverilog"}
BACKENDS = [pytest.param(name, marks=pytest.mark.needs(tool)) for name, tool in TOOLS.items()]


@pytest.mark.sweep("4x4:3x3@csr-icarus")
@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("text", ["4x4:3x3@csr", "ccr:8"])
def test_whole_designs_with_a_vcd(text, backend):
    result = cross_check(text, backend=backend, stall=True, resets=[5], vcd="run.vcd")
    assert (result.ok, result.sampled, result.backend) == (True, False, backend)
    assert "VCD read back" in result.witnesses


@pytest.mark.needs("iverilog")
def test_the_cells_stand_at_the_top_of_a_verilog_waveform():
    cross_check("4x4:3x3@csr", backend="icarus", vcd="run.vcd")
    trace = Trace(Path("run.vcd"))
    ports, cell = trace.outermost("m_axis_tdata"), trace.outermost("x2_shift")
    assert cell.count(".") == ports.count(".")


@pytest.mark.sweep("icarus")
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_whole_code_of_many_blocks(backend):
    result = cross_check("16x8:5x4@ccr", backend=backend)
    assert (result.ok, result.cycles, result.windows.distinct) == (True, 65536, 2**20)


@pytest.mark.sweep("icarus")
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_wrong_tap_is_caught_after_a_seek(backend):
    code = design("128x4:8x2@ccr")
    for core, ok in (WrongTap.__base__, True), (WrongTap, False):
        hardware = CodeGenerator(code, core(code), seek=True)
        assert (
            cross_check(code, codewords=range(70, 80), backend=backend, hardware=hardware).ok == ok
        )


@pytest.mark.needs("c++")
def test_a_compiled_model_is_used_again(monkeypatch):
    def check():
        hardware = Tampered("ccr:3", lambda _, inner: inner.ready.eq(1))
        return cross_check("ccr:3", backend="cxxrtl", hardware=hardware, stall=True)

    first = check()
    monkeypatch.setattr(tools, "run", None)
    assert check() == first
    assert not first.ok


@pytest.mark.needs("iverilog")
@pytest.mark.parametrize("level", ["x", "z"])
def test_unknown_data_is_a_mismatch(monkeypatch, level):
    ports = "input clk, rst, m_axis_tready, output m_axis_tlast, output reg m_axis_tvalid"
    source = f"""module dbac_generator({ports}, output [7:0] m_axis_tdata);
        always @(posedge clk) m_axis_tvalid <= !rst;
        assign {{m_axis_tlast, m_axis_tdata}} = 9'b00000000{level};
    endmodule"""
    monkeypatch.setattr(icarus, "to_verilog", lambda *_, **__: source)
    assert cross_check("ccr:4", backend="icarus").first.actual == "x or z"


@pytest.mark.needs("iverilog")
def test_a_simulator_that_dies_is_an_error(monkeypatch):
    Path("vvp").write_text("#!/bin/sh\necho 'error: out of luck'\nexit 3\n")
    Path("vvp").chmod(0o755)
    monkeypatch.setenv("VVP", "./vvp")
    with pytest.raises(DbacError, match="out of luck"):
        cross_check("ccr:4", backend="icarus", cycles=10**6, vcd="run.vcd")
    assert not Path("run.vcd").exists()


@pytest.mark.sweep("icarus")
@pytest.mark.parametrize("backend", ["python", *BACKENDS])
def test_a_raster_with_a_vcd(backend):
    raster = Raster((262140, 131066, 9, 13), cell=2)
    result = cross_check(
        "262144x262144:6x6",
        raster=raster,
        width=3,
        backend=backend,
        cycles=400,
        stall=True,
        resets=[5],
        vcd="run.vcd",
    )
    assert (result.ok, result.witnesses) == (True, ("closed form", "VCD read back"))


@pytest.mark.sweep("icarus", "python")
@pytest.mark.parametrize("backend", ["python", *BACKENDS])
@pytest.mark.parametrize("role", ["locator", "checker"])
def test_the_receivers_with_and_without_a_vcd(role, backend):
    raster = Raster((14, 20, 9, 20))
    core = RasterLocator("16x32:3x3", raster) if role == "locator" else checker("4x4:2x2")
    # With no trace to keep, Verilator optimizes the bench's word of several ports away.
    traced = (role, backend) != ("checker", "verilator")
    result = cross_check_receiver(
        core, backend=backend, stall=True, vcd="a.vcd" if traced else None
    )
    assert (result.ok, "VCD read back" in result.witnesses) == (True, traced)


@pytest.mark.needs("iverilog")
def test_a_simulator_may_print_a_banner_and_read_stdin_as_text(monkeypatch):
    """Control characters do not get through, as some would not on Windows."""
    Path("vvp").write_text("""#!/bin/sh
        printf 'a banner\\r\\n'
        stdbuf -o0 tr -d '\\000-\\037' | vvp "$@"
    """)
    Path("vvp").chmod(0o755)
    monkeypatch.setenv("VVP", "./vvp")
    result = cross_check("16x8:5x4@ccr", backend="icarus", codewords=range(26, 40), vcd="run.vcd")
    assert (result.ok, result.cycles) == (True, 112)


@pytest.mark.needs("iverilog")
def test_a_message_among_the_samples_is_an_error(monkeypatch):
    def talking(hardware, **options):
        remark = 'initial @(posedge bench.clk) $display("Oh no"); endmodule'
        return to_verilog(hardware, **options).replace("endmodule", remark, 1)

    monkeypatch.setattr(icarus, "to_verilog", talking)
    with pytest.raises(DbacError, match="the simulator failed: Oh"):
        cross_check("ccr:4", backend="icarus", cycles=100)
