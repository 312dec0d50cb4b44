"""A board on a serial port, played by a thread on a pseudo-terminal."""

import os
import pty
import threading
import tty
from contextlib import contextmanager, suppress
from itertools import chain, repeat

import pytest
import serial

from dbac_sim import check
from recordings import Core, frames, saved

D = Core("16x8:5x4@ccr", 16)
GOOD = frames(D.beats(800, 200), 16)


@pytest.fixture
def from_port(dbac, monkeypatch):
    """Check a port on which these chunks arrive once it is open. None pulls the plug."""
    opened, done = threading.Event(), threading.Event()

    class Announced(serial.Serial):
        def open(self):
            super().open()
            opened.set()

    monkeypatch.setattr(serial, "Serial", Announced)

    def send(board, chunks):
        opened.wait(60)
        for chunk in chunks:
            if done.wait(0.002 if chunk else 0.2) or chunk is None:
                break
            with suppress(BlockingIOError):
                os.write(board, chunk)
        else:
            done.wait()
        os.close(board)

    @contextmanager
    def port(chunks):
        board, end = pty.openpty()
        tty.setraw(end)
        os.set_blocking(board, False)
        name = os.ttyname(end)
        (sender := threading.Thread(target=send, args=(board, chunks))).start()
        try:
            yield name
        finally:
            done.set()
            sender.join()
            os.close(end)

    def run(chunks, cycles, seconds=2):
        with port(chunks) as name:
            return dbac("check", D.recipe, name, "--cycles", cycles, "--timeout", seconds)

    return run


def test_a_sound_board(from_port):
    done = from_port([GOOD[1:100], GOOD[100:]], 100, seconds=30)
    assert (done.status, done.out[:17]) == (0, "ok: 100 transfers")


@pytest.mark.slow
def test_a_board_that_falls_silent(from_port):
    assert from_port([GOOD[:33]], 1000).refused("silent")


def test_a_board_that_is_unplugged(from_port):
    # Frames that were not yet read go with the port, and then it fails as a dead one.
    done = from_port([GOOD[:33], None], 1000, seconds=30)
    assert (done.status != 0, "went away" in done.err + done.out) == (True, True)


@pytest.mark.slow
def test_a_port_that_never_speaks(from_port):
    done = from_port([], 1000)
    assert (done.status, "dead: " in done.out) == (1, True)


@pytest.mark.slow
@pytest.mark.sweep
@pytest.mark.parametrize("chunk", [b"U-Boot 2024\r\n", bytes(100)], ids=["text", "zeros"])
def test_a_port_that_sends_no_frames_for_ever(from_port, chunk):
    done = from_port(repeat(chunk), 1000)
    assert (done.status, "framing: " in done.out) == (1, True)


def test_junk_before_good_frames_is_no_pass(from_port):
    assert from_port(chain([bytes(100)] * 30, [GOOD]), 100, seconds=30).status == 1


def test_only_the_first_bytes_may_be_garbled_by_joining():
    joined = check(D.recipe, saved("t.bin", b"\xf3\xc1\x9a\x05" + GOOD))
    assert (joined.ok, "middle of a byte" in joined.assumed[0]) == (True, True)
    later = check(D.recipe, saved("t.bin", GOOD[:90] + b"\xf3\xc1\x9a\x05" + GOOD[90:]))
    assert (later.diagnosis, later.first.when) == ("framing", "byte 90")


@pytest.mark.parametrize("name", ["com3", "COM3", r"\\.\COM12"])
def test_a_windows_name_goes_to_pyserial(dbac, monkeypatch, name):
    def absent(port, *_, **__):
        raise serial.SerialException(f"pyserial has no {port}")

    monkeypatch.setattr(serial, "Serial", absent)
    assert dbac("check", D.recipe, name).refused(f"pyserial has no {name}")
    assert dbac("check", D.recipe, saved(name, GOOD)).status == 0
