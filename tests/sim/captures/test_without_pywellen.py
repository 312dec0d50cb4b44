"""Windows has no pywellen: VCD files read the same there, and FST and GHW files say why not."""

import sys
from pathlib import Path
from random import Random

import numpy as np
import pytest

from dbac_model.interface import StreamFormat
from dbac_sim import check
from dbac_sim.captures.readers import vcd as vcd_reader
from dbac_sim.captures.readers.sniff import opened
from recordings import Core, columns, reset, saved, vcd

WAVEFORMS = sorted((Path(__file__).parents[3] / "waveforms").glob("*.vcd"))
CORE = Core("16x8:5x4@ccr", 16)


def remove_pywellen(monkeypatch):
    monkeypatch.setitem(sys.modules, "pywellen", None)


def changes_by_name(path):
    """The times and values of every signal, less those that repeat the value before."""
    found = {}
    with opened(path, StreamFormat.of("prbs7"), sized=False) as waves:
        (chunk,) = waves.chunks(waves.signals, clocked=True)
        for signal, (times, bits) in zip(waves.signals, chunk.changes, strict=True):
            new = np.ones(len(times), bool)
            new[1:] = (bits[1:] != bits[:-1]).any(axis=1)
            found[signal.name] = times[new].tolist(), bits[new].tolist()
    return found


@pytest.mark.parametrize("path", WAVEFORMS, ids=lambda path: path.name)
def test_every_change_is_the_one_that_pywellen_gives(path, monkeypatch):
    pytest.importorskip("pywellen")
    with monkeypatch.context() as only_pywellen:
        only_pywellen.delattr(vcd_reader.VcdWaves, "_by_words")
        expected = changes_by_name(path)
    remove_pywellen(monkeypatch)
    assert changes_by_name(path) == expected
    assert sum(len(times) for times, _ in expected.values()) > 20


def test_a_fault_is_found_at_the_same_time_in_a_file_of_many_pieces(monkeypatch):
    rng = Random(1)
    clocks = reset() + CORE.offered(CORE.beats(0, 300), rng) + CORE.restarts(rng, 10)
    at = [i for i, clock in enumerate(clocks) if clock.moves and not clocks[i - 1].valid][9]
    clocks[at] = clocks[at]._replace(data=clocks[at].data ^ 4)
    expected = check(CORE.recipe, vcd(*columns(clocks, 16)))
    remove_pywellen(monkeypatch)
    monkeypatch.setattr(vcd_reader, "_PIECE", 1000)
    monkeypatch.setattr("dbac_sim.captures.readers.byte_stream._HEAD", 512)
    assert check(CORE.recipe, "t.vcd") == expected
    assert expected.mismatches == 1


@pytest.mark.parametrize("head", [b"\0\0\0\0\0\0\0\x01\x49", b"GHDLwave\n"], ids=["FST", "GHW"])
def test_a_binary_waveform_names_what_is_missing(head, dbac, monkeypatch):
    remove_pywellen(monkeypatch)
    result = dbac("check", "prbs7", saved("waves", head + bytes(400)))
    assert result.refused("pywellen", "not installed", "VCD")
