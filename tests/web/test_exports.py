"""Exports in a process of their own, and what is said when memory runs out."""

import json
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._exchange import export
from phylolayers._messages.notes import note_of
from phylolayers._options import VIEWS
from phylolayers._render import fonts
from phylolayers._system import limits
from phylolayers._web import export_dialog, exports

from .site import ONE, TWO


@pytest.fixture
def large(monkeypatch):
    """A study that counts as large."""
    monkeypatch.setattr(exports, "_FEW_LEAVES", 0)
    return phylolayers.draw(ONE, TWO)._study


def changes(error):
    return [remedy.changes for remedy in note_of(error.value).remedies]


@pytest.mark.parametrize("view", ["overlay", "tanglegram", "concordance"])
def test_a_child_gives_the_same_file(view, large):
    study = phylolayers.draw(ONE, TWO, view=view, fit="page")._study
    assert exports.exported(study, "json") == export.exported(study, "json")


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_can_be_handed_to_a_child_once_names_were_looked_up(view):
    table = [("taxon", "kind"), ("ant", "x"), ("bee", "x"), ("nobody", "y")]
    study = phylolayers.draw(ONE, TWO, ONE, view=view, table=table, unit="years", drop=["nobody"])._study
    svg = export.exported(study, "svg")
    assert export.exported(pickle.loads(pickle.dumps(study)), "svg") == svg


def test_a_large_figure_does_not_wait_for_this_process(large):
    with fonts.LOCK:
        image, size, _ = exports.previewed(large, "svg")
    assert image.startswith(b"\x89PNG") and "mm" in size


def test_a_refusal_keeps_its_remedies():
    study = phylolayers.draw(ONE, TWO, dpi=9000)._study
    with fonts.LOCK, pytest.raises(InputError, match="pixels") as error:
        exports.exported(study, "png")
    assert "dpi" in changes(error)[-1]


def test_small_exports_start_no_process(monkeypatch):
    monkeypatch.setattr(exports, "_CHILD", None)
    assert exports.exported(phylolayers.draw(ONE, TWO)._study, "pdf")[0].startswith(b"%PDF")


@pytest.mark.parametrize(
    ("child", "words"),
    [
        ([sys.executable, "-c", "import os; os._exit(9)"], "ended before it was done"),
        ([sys.executable, "-c", "import time; time.sleep(60)"], "limit of 1 s"),
        ([__file__ + ".absent"], "could not start"),
    ],
)
def test_a_child_that_fails_gives_a_plain_message(child, words, large, monkeypatch):
    monkeypatch.setattr(exports, "_CHILD", child)
    monkeypatch.setattr(limits, "PAGE_SECONDS", 1 if "limit" in words else 60)
    with pytest.raises(InputError, match=words) as error:
        exports.exported(large, "pdf")
    assert changes(error) == [{"fit": "page"}]
    with pytest.raises(InputError, match=words) as error:
        exports.exported(replace(large, options=replace(large.options, fit="page")), "pdf")
    assert changes(error) == []


def test_other_errors_are_not_taken_for_a_lack_of_memory():
    for error in (OSError(2, "No such file"), ImportError("no module"), RuntimeError("odd")):
        with pytest.raises(type(error)), limits.enough_memory():
            raise error


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_running_out_of_memory_frees_it_and_offers_a_way_on():
    program = """
import resource
from phylolayers._system import limits
from phylolayers import InputError
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 50_000_000,) * 2)
def fill():
    held = []
    while True:
        held.append(bytes(1000))
try:
    with limits.enough_memory():
        fill()
except InputError as error:
    print(error, len(bytes(20_000_000)))
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert "memory" in ran.stdout and "fit='page'" in ran.stdout


@pytest.mark.parametrize(("count", "fit"), [(30, None), (120, "page")])
def test_the_pdf_for_nature_is_fitted_only_where_the_page_lacks_the_room(count, fit):
    ladder = "(" * (count - 1) + "t0" + "".join(f",t{at})" for at in range(1, count)) + ";"
    button = export_dialog.for_nature(phylolayers.draw(ladder, ladder)._study)
    assert json.loads(getattr(button, "data-edit"))["options"].get("fit") == fit
