"""All that a program can rely on, found through the public interfaces alone.

At a release, `python -m tests.surface > tests/released/COMMIT.txt` records it.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import phylolayers
from phylolayers._cli import main

TREES = "(((a:1,b:1)95:1,c:1)80:1,((d:1,e:1)88:1,f:1)70:1);(((a:1,d:1)60:1,b:1)75:1,((c:1,e:1)99:1,f:1)50:1);"
PROBLEM = {
    "graphs": [{"layers": [["a", "b"], ["r"]], "edges": [["a", "r"], ["b", "r"]]}],
    "leaves": ["a", "b"],
}


def _printed(*words):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(words)
    return out.getvalue()


def _keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            if key in ("folds", "measures"):  # keyed by the user's own words
                yield from _keys(list(inner.values()), f"{path}.{key}.*")
            elif key != "readings" and not (key == "groups" and isinstance(inner, dict)):
                yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _keys(inner, path)


def _members(name, thing):
    yield name
    if dataclasses.is_dataclass(thing):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
    elif inspect.isclass(thing):
        own = [base for base in thing.__mro__ if base.__module__.startswith("phylolayers")]
        for member, inner in (item for base in own for item in vars(base).items()):
            if not member.startswith("_"):
                yield from _members(f"{name}.{member}", inner)
    elif inspect.isfunction(thing):
        for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
            by_place = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
            yield f"{name}({parameter.name} at {place})" if by_place else f"{name}({parameter.name})"


def _library():
    for name in phylolayers.__all__:
        yield from _members(name, getattr(phylolayers, name))
    yield from _keys(phylolayers.info(TREES), "info")
    yield from _keys(phylolayers.topologies(TREES), "topologies")
    yield from _keys(phylolayers.solve(PROBLEM), "solve")


def _commands():
    for command in re.findall(r"^    (\w+)", _printed("--help"), re.MULTILINE):
        for line in re.findall(r"^  (-\S.*?)(?:  |$)", _printed(command, "--help"), re.MULTILINE):
            for flag, value in re.findall(r"(--?[\w-]+) ?([^ ,]*)", line):
                yield f"{command} {flag}"
                yield from (f"{command} {flag} {word}" for word in value.split("|") if word.islower())


def _files():
    with tempfile.TemporaryDirectory() as folder:
        for view in ("overlay", "tanglegram"):
            saved, table = Path(folder, "a.json"), Path(folder, "a.csv")
            phylolayers.draw(TREES, view=view, layers="lengths").save(saved, table)
            yield from _keys(json.loads(saved.read_bytes()), view)
            header, *lines = csv.reader(io.StringIO(table.read_text(encoding="utf-8-sig")))
            yield from (f"csv column {place}: {title}" for place, title in enumerate(header))
            yield from (f"csv kind: {line[0]}" for line in lines)


def _answers():
    with tempfile.TemporaryDirectory() as folder:
        trees, saved = Path(folder, "a.nwk"), Path(folder, "a.json")
        trees.write_text(TREES)
        yield from _keys(json.loads(_printed("differences", str(trees), "--json")), "differences --json")
        answer = _printed("concordance", str(trees), "--reference=1", "--quartets", "--json")
        yield from _keys(json.loads(answer), "concordance --json")
        genes = {"view": "concordance", "reference": 1}
        for name, options, tables in (
            ("fitted", {"fit": 4}, ("rows", "differences", "moves", "groups")),
            ("concordance", genes, ("branches", "genes")),
            ("rivals", {**genes, "branch": 1}, ()),
        ):
            drawing = phylolayers.draw(trees, **options)
            drawing.save(saved)
            yield from _keys(json.loads(saved.read_bytes()), name)
            for table in tables:
                header = next(csv.reader(io.StringIO(drawing.table(table))))
                yield from (f"table {table} column {place}: {title}" for place, title in enumerate(header))


def surface():
    return {*_library(), *_commands(), *_files(), *_answers()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
