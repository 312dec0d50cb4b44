"""What a terminal shows while a command works."""

import os
import pty
import sys
import time

import pytest

from dbac_cli import status
from dbac_cli.main import main
from dbac_model import DbacError


class Terminal:
    def __init__(self):
        self.reader, writer = pty.openpty()
        self.file = os.fdopen(writer, "w")
        os.set_blocking(self.reader, False)
        self.received = ""

    def read(self):
        try:
            while chunk := os.read(self.reader, 1 << 16):
                self.received += chunk.decode(errors="replace")
        except BlockingIOError:
            pass
        return self.received

    def wait_for(self, text):
        for _ in range(3000):
            if text in self.read():
                return
            time.sleep(0.01)
        pytest.fail(f"{text!r} is not in {self.received!r}")

    def screen(self, last):
        """The lines that stay, where each carriage return has let text be overwritten."""
        self.wait_for(last)
        lines = []
        for written in self.received.split("\r\n"):
            line = ""
            for part in written.split("\r"):
                line = part + line[len(part) :]
            lines.append(line.rstrip())
        return lines


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(status, "_SILENT_SECONDS", 0)
    monkeypatch.setattr(status, "_REDRAW_SECONDS", 0.005)
    made = Terminal()

    def run(*words):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", made.file)
            patch.setattr(sys, "stderr", made.file)
            return main(words)

    made.run = run
    yield made
    made.file.close()
    os.close(made.reader)


def slow(monkeypatch, owner, name, wait):
    original = getattr(owner, name)

    def after_waiting(*arguments, **keywords):
        wait()
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, after_waiting)


def test_export_says_what_it_is_doing_and_leaves_only_its_report(terminal, monkeypatch):
    import dbac_hdl

    slow(monkeypatch, dbac_hdl, "export", lambda: terminal.wait_for("writing the core 00:0"))
    assert terminal.run("export", "4x4:3x3", "--locator", "-o", "l.v") == 0
    assert terminal.screen("wrote l.v") == ["wrote l.v", ""]


@pytest.mark.parametrize("command", ["info", "generate", "export", "simulate", "prove"])
def test_any_command_shows_its_name_until_it_refuses(command, terminal, monkeypatch):
    def refuse(*_, **__):
        terminal.wait_for(f"dbac {command} 00:0")
        raise DbacError("no such design")

    monkeypatch.setattr("dbac_model.design", refuse)
    output = ["-o", "core.v"] if command == "export" else []
    assert terminal.run(command, "4x4:3x3", *output) == 2
    assert terminal.screen("no such") == ["dbac: no such design", ""]


def test_counted_work_has_a_bar(terminal, monkeypatch):
    from dbac_model.codes.power_of_two import PowerOfTwoCode

    slow(monkeypatch, PowerOfTwoCode, "packed_tiles", lambda: terminal.wait_for(" cells/s]"))
    assert terminal.run("generate", "16x32:3x3", "-o", "t.bin") == 0
    assert terminal.screen("wrote") == ["wrote t.bin: 1 x 16 x 32 cells", ""]


def test_nothing_is_drawn_into_data_on_the_terminal(terminal, monkeypatch):
    from dbac_model.codes.power_of_two import PowerOfTwoCode

    def linger():
        terminal.read()
        terminal.received = ""
        time.sleep(0.05)

    slow(monkeypatch, PowerOfTwoCode, "tiles", linger)
    assert terminal.run("generate", "4x4:2x2", "-o", "-") == 0
    assert terminal.screen("\n")[0].strip("01") == ""
    assert "cells" not in terminal.received


def test_a_pipe_gets_no_status(dbac, monkeypatch):
    import dbac_model

    monkeypatch.setattr(status, "_SILENT_SECONDS", 0)
    monkeypatch.setattr(status, "_REDRAW_SECONDS", 0.005)
    slow(monkeypatch, dbac_model, "design", lambda: time.sleep(0.05))
    assert dbac("info", "4x4:3x3").err == ""
