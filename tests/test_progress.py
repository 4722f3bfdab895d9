import os
import sys
import time

import phylolayers
from phylolayers._cli import main, status
from phylolayers._system.progress import watched

SPECIES, GENES = "((a,b),c,(d,e));", "((a,c),b,(d,e));\n((a,b),c,d);\n" * 150


def test_each_long_step_tells_a_watcher_and_nobody_else(capfd):
    heard = {}
    with watched(lambda step, done, total: heard.setdefault(step, []).append(done / total)):
        phylolayers.concordance(SPECIES, GENES)
    for step in ("Reading tree 2", "Preparing trees", "Counting trees", "Finding rivals", "Naming branches"):
        assert heard[step] == sorted(heard[step]) and 0.9 < heard[step][-1] <= 1
    assert len(set(heard["Reading tree 2"])) > 1
    heard.clear()
    phylolayers.concordance(SPECIES, GENES)
    assert not heard
    assert capfd.readouterr() == ("", "")


def test_a_terminal_shows_the_work_and_keeps_only_what_a_log_gets(tmp_path, monkeypatch, capsys):
    (tmp_path / "trees.nwk").write_text(SPECIES + GENES)
    command = ["concordance", str(tmp_path / "trees.nwk"), "--json"]
    assert main(command) == 0
    out, log = capsys.readouterr()
    assert "\r" not in log

    def until_drawn(step, done, total, tell=status._line.tell):
        tell(step, done, total)
        while step == "Counting trees" and f"{step}: 100%" not in screen.read_text():
            time.sleep(0.001)

    monkeypatch.setattr(status, "_TICK", 0.001)
    monkeypatch.setattr(status, "_QUIET", 0)
    monkeypatch.setattr(status._line, "tell", until_drawn)
    monkeypatch.setattr(os, "get_terminal_size", lambda *_: os.terminal_size((80, 24)))
    screen = tmp_path / "screen"
    with screen.open("w") as file, monkeypatch.context() as patch:
        patch.setattr(file, "isatty", lambda: True)
        patch.setattr(sys, "stderr", file)
        assert main(command) == 0
    shown = screen.read_bytes().decode()
    assert capsys.readouterr().out == out

    def left_of(line):
        cells = ""
        for text in line.split("\r"):
            cells = text + cells[len(text) :]
        return cells.rstrip()

    assert list(map(left_of, shown.split("\n"))) == log.split("\n")


def test_a_log_gets_plain_lines_once_the_work_is_long(tmp_path, monkeypatch):
    (tmp_path / "trees.nwk").write_text(SPECIES + GENES)
    log = tmp_path / "log"

    def until_logged(step, done, total, tell=status._line.tell):
        tell(step, done, total)
        while step == "Counting trees" and f" s  {step}: 100%\n" not in log.read_text():
            time.sleep(0.001)

    monkeypatch.setattr(status, "_TICK", 0.001)
    monkeypatch.setattr(status, "_LOG_GAP", 0)
    monkeypatch.setattr(status._line, "tell", until_logged)
    with log.open("w") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", file)
        assert main(["concordance", str(tmp_path / "trees.nwk")]) == 0
    assert b"\r" not in log.read_bytes().replace(os.linesep.encode(), b"")
