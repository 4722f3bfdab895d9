import json
from dataclasses import replace
from pathlib import Path

import pytest

import phylolayers
from phylolayers import InputError, Options, Style
from phylolayers._exchange.sources import gathered, settled
from phylolayers._stored.checksum import checksum, encoded

from .drawings import check_layout, document
from .pictures import check_picture

KEPT = Path(__file__).parent / "saved"
TREES = [
    "((((a:1,b:2)95:1,'c é':1)40:1,(d:1,e:3)88:2)70:1,(f:1,(g:1,h:1)99:1)100:1);",
    "((((a:1,'c é':1)90:1,d:2)75:1,(b:1,e:1)61:1)80:1,(f:2,(g:1,h:1)97:1)100:1);",
    "(((a:1,b:1)83.2/53:1,(d:1,e:1)90/91:1)99/100:1,(f:1,(g:1,h:1)70/77:1)100/100:1);",
]
TABLE = [("taxon", "host"), ("a", "bird"), ("b", "pig")]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {
            "fold": True,
            "root_order": [3, 1, 2],
            "tree_names": {1: "<first>"},
            "table": TABLE,
            "supports": True,
        },
        {"layers": "lengths", "outgroup": ["h"], "colours": {2: "#112233"}},
        {"layers": 3, "consensus": True},
        {"view": "tanglegram", "layers": "lengths"},
        {"trees": [1, 2], "links": [("a", "b"), ("d", "d"), ("d", "e")]},
    ],
)
def test_a_saved_comparison_reopens_as_it_was_without_solving(settings, tmp_path, monkeypatch):
    kinds = ("json", "svg", "csv", "nex")
    drawing = phylolayers.draw(TREES, **settings)
    drawing.save(*(tmp_path / f"first.{kind}" for kind in kinds))
    monkeypatch.setattr("phylolayers._api.drawing.run", None)
    again = phylolayers.draw(tmp_path / "first.json")
    again.save(*(tmp_path / f"second.{kind}" for kind in kinds))
    for kind in kinds:
        assert (tmp_path / f"first.{kind}").read_bytes() == (tmp_path / f"second.{kind}").read_bytes()
    assert (again.notes, again.caption()) == (drawing.notes, drawing.caption())


def test_a_changed_option_draws_the_saved_trees_anew(tmp_path):
    phylolayers.draw(TREES, trees=[1, 2], drop=["h"]).save(tmp_path / "a.json")
    again = phylolayers.draw(tmp_path / "a.json", trees=[1, 3])
    assert document(again)["trees"] == document(phylolayers.draw(TREES, trees=[1, 3], drop=["h"]))["trees"]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[: len(text) // 2], "damaged: it is cut short"),
        (lambda text: text.replace('"format":2', '"format":3'), "newer phylolayers, in format 3"),
        (lambda text: text.replace('"format":2', '"format":"x"'), "damaged"),
        (lambda text: text.replace('"support":95', '"support":59'), "damaged: it was changed"),
        (lambda text: text.replace('"checksum"', '"other"'), "damaged: a part of it is missing"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(spoil, words, tmp_path):
    path = tmp_path / "a.json"
    phylolayers.draw(TREES).save(path)
    path.write_text(spoil(path.read_text()))
    with pytest.raises(InputError, match=f"a.json: .*{words}"):
        phylolayers.draw(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_reformatted_still_opens(encoding, tmp_path):
    drawing = phylolayers.draw(TREES)
    text = json.dumps(document(drawing), indent=2, ensure_ascii=False, sort_keys=True)
    (tmp_path / "a.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert phylolayers.draw(tmp_path / "a.json").rows == drawing.rows


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.json").write_text("before")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        phylolayers.draw(TREES).save(tmp_path / "a.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]


def holds(now, then):
    """Later versions may add keys, at any depth."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


# The files in `saved/` are never written again: every version must open them.
@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_format_1_opens_whole(view, tmp_path):
    path = KEPT / f"format-1-{view}.json"
    drawing, saved = phylolayers.draw(path), json.loads(path.read_text())
    now = document(drawing)
    for key in saved.keys() - {"version", "checksum", "format"}:
        assert holds(now[key], saved[key]), key
    assert (drawing.root_order, drawing.style.table, drawing.options.fold) == ((3, 1, 2), tuple(TABLE), True)
    if view == "overlay":
        check_layout(now)
    drawing.save(tmp_path / "a.svg")
    assert "bird" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert phylolayers.draw(path, trees=[1, 2], root_order=[]).optimal


@pytest.mark.parametrize("path", sorted(KEPT.glob("49f2ebd-*.json")), ids=lambda path: path.stem)
def test_each_view_of_release_49f2ebd_opens_whole(path, tmp_path):
    drawing, saved = phylolayers.draw(path), json.loads(path.read_text())
    now = document(drawing)
    for key in saved.keys() - {"version", "checksum", "format"}:
        assert holds(now[key], saved[key]), key
    assert not any("was wrong" in note for note in drawing.notes)
    assert [tree["place"] for tree in now["inputs"]["trees"]] == [1, 2, 3]
    drawing.save(tmp_path / "a.svg")
    assert "bird" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "why", "headline"),
    [
        ("fit", "beside another's name", "They differ"),
        ("floor", "wrong branches", "The trees agree only once"),
        ("rival", "rivals do not fit", "1 of the 3 branches is found in most genes"),
        ("reference", "wrong branches", "No gene contradicts"),
    ],
)
def test_a_false_picture_of_that_release_is_laid_out_again_and_warns(name, why, headline, tmp_path):
    path = KEPT / f"false-49f2ebd-{name}.json"
    drawing, saved = phylolayers.draw(path), json.loads(path.read_text())
    assert "was wrong" in drawing.warnings[0] and why in drawing.warnings[0]
    assert drawing.headline().startswith(headline)
    now = document(drawing)
    assert holds(now["inputs"], saved["inputs"]) and holds(now["style"], saved["style"])
    assert holds(now["options"], saved["options"] | {"branch": None, "difference": None})
    check_picture(drawing._study, [replace(tree, rooted=False) for tree in drawing._study.inputs.trees])
    assert drawing.warnings[0] in phylolayers.draw(path, italic=True, time_limit=5).warnings
    drawing.save(tmp_path / "a.json")
    assert not any("was wrong" in note for note in phylolayers.draw(tmp_path / "a.json").notes)


def test_a_false_layout_in_todays_format_is_caught_too():
    saved = document(phylolayers.draw(TREES))
    del saved["checksum"]
    saved["rows"] = saved["rows"][::-1]
    drawing = phylolayers.draw(encoded({**saved, "checksum": checksum(saved)}))
    assert "was wrong" in drawing.warnings[0] and drawing.rows == phylolayers.draw(TREES).rows


def respelled(text):
    """As jq writes it: whole numbers lose their decimal points."""
    return json.dumps(
        json.loads(text, parse_float=lambda word: int(float(word)) if word.endswith(".0") else float(word)),
        indent=2,
    )


@pytest.mark.parametrize("name", ["format-1-overlay.json", "format-1-tanglegram.json", None])
def test_a_file_survives_a_json_tool(name, tmp_path):
    path = KEPT / name if name else tmp_path / "a.json"
    if not name:
        phylolayers.draw(TREES, min_support=50.0).save(path)
    text = respelled(path.read_text())
    assert document(phylolayers.draw(text)) == document(phylolayers.draw(path))
    with pytest.raises(InputError, match="changed after"):
        phylolayers.draw(text.replace('"lower_bound": ', '"lower_bound": 1'))


def test_warnings_keep_their_remedies(tmp_path):
    drawing = phylolayers.draw("((a,b)104,(c,d)104,e);" * 2)
    drawing.save(tmp_path / "a.json")
    (warning,) = phylolayers.draw(tmp_path / "a.json").warnings
    assert (warning.kind, warning.remedies) == ("doubtful-scale", drawing.warnings[0].remedies)


def test_one_new_colour_or_name_keeps_the_others():
    saved = Options(tree_names={1: "x", 2: "y"}), Style(colours={1: "#111111"})
    changes = {"tree_names": {2: "z"}, "colours": {2: "#222222"}}
    _, options, style = settled(gathered(["(a,b,c);"]), *saved, changes, amends=True)
    assert (options.tree_names, style.colours) == (((1, "x"), (2, "z")), ((1, "#111111"), (2, "#222222")))
