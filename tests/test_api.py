import ast
import io
from pathlib import Path

import pytest
from Bio import Phylo

import phylolayers
from phylolayers import InputError, Options
from phylolayers._reading.ete import ete3
from phylolayers._study import View

ONE, TWO = "(((a,b)95,c)80,(d,e)88);", "(((a,c)60,b)75,(d,e)99);"
PACKAGE = Path(phylolayers.__file__).parent


def test_every_kind_of_source_gives_the_same_drawing(tmp_path):
    path = tmp_path / "tree (1).nwk"
    path.write_text(ONE)
    expected = phylolayers.draw(ONE, TWO)
    for source in (path, str(path), ONE.encode(), Phylo.read(io.StringIO(ONE), "newick"), ete3().Tree(ONE)):
        drawing = phylolayers.draw([source], TWO)
        assert (drawing.rows, drawing.summary()) == (expected.rows, expected.summary())


def test_a_drawing_answers_a_biologists_questions():
    drawing = phylolayers.draw(ONE, TWO, options=Options(root_order=[2, 1]), italic=True)
    assert (drawing.root_order, drawing.style.italic, drawing.incompatible_clades) == ((2, 1), True, 2)
    held = {frozenset(c.clade): (c.held_by, c.contradicted_by) for c in drawing.conflicts()}
    assert held[frozenset("ab")] == (((1, 95),), ((2, 60),))
    assert drawing.relatives("a") == {1: ("b",), 2: ("c",)}
    assert [(d.trees, d.rf) for d in drawing.distances()] == [((1, 2), 2)]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"outgroup": 5}, r"\[text, ...\]"),
        ({"rooting": "up"}, "one of auto"),
        ({"fold": "no"}, "True or False"),
    ],
)
def test_a_wrong_option_says_what_is_expected(keywords, words):
    with pytest.raises(InputError, match=words):
        phylolayers.draw(ONE, TWO, **keywords)


def test_one_name_stands_for_a_list_of_one():
    assert Options(outgroup="Homo sapiens", drop="b") == Options(outgroup=["Homo sapiens"], drop=["b"])


def test_misuse_is_not_ignored(tmp_path):
    with pytest.raises(TypeError, match="roting"):
        phylolayers.draw(ONE, TWO, roting="auto")
    with pytest.raises(TypeError, match="only fields of Style"):
        phylolayers.draw(ONE, TWO).save(tmp_path / "a.svg", fold=True)
    with pytest.raises(InputError, match="tree 2: this int is no path"):
        phylolayers.draw(ONE, 5)


def test_all_but_the_listed_names_is_private():
    assert all(getattr(phylolayers, name).__doc__ for name in phylolayers.__all__)
    assert {name for name in vars(phylolayers) if not name.startswith("_")} <= set(phylolayers.__all__)
    assert [path.name for path in PACKAGE.iterdir() if not path.name.startswith(("_", "."))] == ["py.typed"]


def test_the_checks_use_nothing_of_the_searches():
    values = {"_checks", "comparison", "errors", "notes", "_options", "tree", "marked", "estimates"}
    values |= {"layout", "tracks", "scene", "values"}  # the finished things that a view's own check looks at
    paths = [*PACKAGE.glob("_checks/*.py"), *PACKAGE.rglob("check.py")]
    own = {path.stem for path in PACKAGE.glob("_checks/*.py")}
    assert len(paths) > 7
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                assert node.module.split(".")[-1] in values | own, (path, node.module)
                assert node.module.split(".")[0] in values | own | {
                    "_findings",
                    "_layout",
                    "_messages",
                    "_trees",
                }, (
                    path,
                    node.module,
                )


def test_imports_go_one_way():
    stages = """
        _version _messages _system _trees _options _checks _reading _solvers _clades _findings _prepare
        _layout _folding _stored _render _study _report _views _pipeline _exchange _api _web _cli __main__
    """.split()  # noqa: SIM905
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                assert parts[0] != "_solvers", path
                for name in {node.module.split(".")[0]} if node.module else {a.name for a in node.names}:
                    assert stages.index(name) <= stages.index(parts[0]), (path, name)


def test_no_other_code_knows_what_is_inside_a_view():
    inside = {path.stem for path in (PACKAGE / "_views").iterdir()}
    for path in set(PACKAGE.rglob("*.py")) - set((PACKAGE / "_views").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and "_views" in (node.module or ""):
                assert node.module == "_views" and inside.isdisjoint(a.name for a in node.names), path
            if isinstance(node, ast.Attribute) and getattr(node.value, "attr", "") == "view":
                assert hasattr(View, node.attr) or node.attr in View.__annotations__, (path, node.attr)
