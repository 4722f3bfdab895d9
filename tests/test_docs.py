"""The manual's examples run, and its links, names and limits are real."""

import doctest
import inspect
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import phylolayers
from docs.generate import options_page
from phylolayers._cli import main
from phylolayers._system import limits

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
EXAMPLES = [
    pytest.param(language, code, id=f"{path.stem}-{language}")
    for path, text in PAGES.items()
    for language, code in re.findall(r"```(sh|python|json)\n(.*?)```", text, re.DOTALL)
    if not code.startswith(("make", "pipx"))
]


@pytest.mark.parametrize(("language", "code"), EXAMPLES)
def test_an_example_runs(language, code, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    if language == "json":
        assert phylolayers.solve(json.loads(code))["optimal"]
        return
    if language == "python":
        exec(code, {})
    else:
        for line in code.splitlines():
            words = [sorted(Path().glob(word)) if "*" in word else [word] for word in shlex.split(line)[1:]]
            assert main([str(word) for group in words for word in group]) == 0
    assert any(path.is_file() and path.stat().st_size for path in tmp_path.iterdir())


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (path.parent / target).exists(), (path.name, target)


def test_the_table_of_options_is_the_generated_one():
    assert PAGES[ROOT / "docs" / "options.md"] == options_page(), "run python -m docs.generate"


@pytest.mark.parametrize("name", phylolayers.__all__)
def test_the_examples_in_public_docstrings_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public, runner = getattr(phylolayers, name), doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(public, name, globs={"phylolayers": phylolayers}):
        assert not runner.run(example).failed
    assert runner.tries or not inspect.isfunction(public)


def test_the_whole_public_api_is_listed():
    names = [*phylolayers.__all__, *(name for name in vars(phylolayers.Drawing) if not name.startswith("_"))]
    assert [name for name in names if f"`{name}" not in PAGES[ROOT / "docs" / "reference.md"]] == []


def test_the_stated_limits_are_those_in_force():
    for limit in (
        limits.TAXA_PER_TREE,
        limits.LAYERED_VERTICES,
        limits.IMAGE_PIXELS,
        limits.FILE_BYTES >> 20,
    ):
        assert f"| {limit:,}" in PAGES[ROOT / "docs" / "hosting.md"]
