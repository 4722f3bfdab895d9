import ast
import dataclasses
import io
import pickle
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import get_type_hints

import pytest
from Bio import Phylo

import phylolayers
from docs import keywords
from phylolayers import InputError, Options
from phylolayers._options import SETTINGS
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


def test_the_typed_keywords_are_the_declared_options():
    assert keywords.PATH.read_text(encoding="utf-8") == keywords.module(), "run python -m docs.keywords"
    for name, hint in (get_type_hints(Options) | get_type_hints(phylolayers.Style)).items():
        if choices := SETTINGS[name].kind.choices:
            assert getattr(hint, "__args__", None) == tuple(choices), f"annotate {name} as a Literal"


def test_a_type_checker_catches_misspellings(tmp_path):
    pytest.importorskip("mypy")
    takers = [name for name in phylolayers.__all__ if name.islower() and name != "solve"]
    right = [
        *(f'p.{name}("a.nwk", min_support=70, outgroup="x")' for name in takers),
        'p.draw("a.nwk", view="ages", fit="page", table=open("a.csv"), quartets=True)',
        'p.draw("a.nwk").save("a.pdf", preset="nature-double")',
        'p.Options(rooting="midpoint", layers=3)',
        'p.Style(preset="nature-double")',
        'p.solve({}, solver="general")',
    ]
    slips = {"min_support": "minsupport", "nature-double": "nature", "midpoint": "mid", "general": "any"}
    slips |= {'"ages"': '"age"', '"page"': '"pages"', "preset=": "presets=", "p.draw": "p.drow"}
    wrong = [line.replace(*slip) for line in right for slip in slips.items() if slip[0] in line]
    lines = ["import phylolayers as p", *right, *wrong]
    (tmp_path / "use.py").write_text("\n".join(lines))
    # Only the signatures matter, and following every import would take a minute.
    followed = "[mypy-phylolayers,phylolayers._api.*,phylolayers._options]\nfollow_imports = silent"
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nfollow_imports = skip\n{followed}\n")
    command = [sys.executable, "-m", "mypy", "--no-site-packages", "--config-file", tmp_path / "mypy.ini"]
    command += ["--cache-dir", tmp_path, tmp_path / "use.py"]
    said = subprocess.run(command, cwd=PACKAGE.parent, capture_output=True, text=True).stdout
    assert {lines[int(n) - 1] for n in re.findall(r"use\.py:(\d+): error", said)} == set(wrong), said


def test_results_print_short_and_are_still_lists_and_tuples():
    data = PACKAGE.parent / "data"
    drawing = phylolayers.draw(sorted((data / "large").iterdir()), fit=20)
    genes = phylolayers.concordance(sorted((data / "yeast-genes").iterdir(), reverse=True))
    ages = phylolayers.ages(sorted((data / "mammal-ages").iterdir()))
    lists = [drawing.differences(), drawing.conflicts(), drawing.moves()]
    for found in (*lists, genes.branches, genes.genes, ages.clades):
        plain = (list if found in lists else tuple)(found)
        assert isinstance(found, type(plain)) and found == plain == pickle.loads(pickle.dumps(found))
        assert len(repr(found)) < 1500 < len(str(list(map(dataclasses.astuple, found))))
    assert repr(genes.genes).endswith(f"... {106 - repr(genes.genes).count('Gene(')} more)")
    assert repr(drawing.options) == "Options(fit=20)" and len(repr(drawing.style)) < 500


@pytest.mark.parametrize("name", phylolayers.__all__)
def test_each_public_name_has_its_text_and_an_example(name):
    text = getattr(phylolayers, name).__doc__
    assert ">>> " in text and not text.startswith((f"{name}(", ">>>"))


def test_the_readme_for_pypi_points_to_no_file():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))
    text = (PACKAGE.parent / "README.md").read_text(encoding="utf-8")
    for own in project["tool"]["hatch"]["metadata"]["hooks"]["fancy-pypi-readme"]["substitutions"]:
        text = re.sub(own["pattern"], own["replacement"], text)
    assert re.findall(r"""(?:\]\(|\]: |src="|href=")(?!https?:|#)\S*""", text) == []
    assert "install phylolayers" in text and "in a clone" not in text
