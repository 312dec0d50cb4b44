from dbac_sim.vcd import at_rising_edges
from dbac_sim.waveforms import remake
from judge import ROOT


def test_the_examples_are_fresh(tmp_path):
    remake(tmp_path)
    made = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    kept = {path.name: path.read_bytes() for path in (ROOT / "waveforms").iterdir()}
    assert made == kept, "run `make waveforms`"


def test_the_vcd_shows_cells_feedback_and_expectation():
    rows = []
    names = ["valid", "x1", "feedback", "data", "expected", "mismatch"]
    at_rising_edges(ROOT / "waveforms" / "ccr-1d.vcd", names, rows.append)
    live = {"".join(row) for row in rows if row[0] == "1"}
    assert live == {"101000", "110110"}
