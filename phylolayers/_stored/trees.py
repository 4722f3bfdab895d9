"""Trees, and what was read, as JSON."""

from dataclasses import asdict
from itertools import groupby
from typing import Any

from .._reading.trees import Reading
from .._trees.tree import Measure, Tree, preorder
from .notes import notes_from, notes_json

Json = dict[str, Any]
_COLUMNS = ("length", "support", "support_text", "clade_name")


def tree_json(tree: Tree) -> Json:
    columns = {name: column for name in _COLUMNS if (column := getattr(tree, name)).count(None) < len(column)}
    about: Json = {"name": tree.name, "file": tree.file, "rooted": tree.rooted, "reading": tree.reading}
    about |= {"copy": tree.copy, "place": tree.place}
    about["measures"] = {key: asdict(measure) for key, measure in tree.measures.items()}
    return {**about, "parent": tree.parent, "taxon": tree.taxon, **columns, "readings": dict(tree.readings)}


def tree_from(saved: Json) -> Tree:
    parent = tuple(saved["parent"])
    columns: Json = {name: tuple(saved.get(name) or [None] * len(parent)) for name in ("taxon", *_COLUMNS)}
    readings = {key: tuple(column) for key, column in saved.get("readings", {}).items()}
    about = {
        key: saved[key] for key in ("name", "file", "rooted", "reading", "copy", "place") if key in saved
    }
    measures = {key: Measure(**measure) for key, measure in saved.get("measures", {}).items()}
    tree = Tree(parent, **columns, **about, readings=readings, measures=measures)
    if (
        any(len(column) != len(parent) for column in (*columns.values(), *readings.values()))
        or not all(0 <= above < node for node, above in enumerate(parent[1:], 1))
        or preorder(0, tree.children.__getitem__) != (list(range(len(parent))), list(parent))
        or any(
            bool(below) == isinstance(taxon, str)
            for below, taxon in zip(tree.children, tree.taxon, strict=True)
        )
    ):
        raise ValueError("not a tree")
    return tree


def inputs_json(inputs: Reading) -> Json:
    return {"trees": [tree_json(tree) for tree in inputs.trees], **notes_json(inputs.notes)}


def inputs_from(saved: Json) -> Reading:
    """Older files do not say where a tree stood in its own file, so there it is counted."""
    files = groupby(saved["trees"], key=lambda tree: tree.get("file"))
    trees = (tree_from({"place": place, **tree}) for _, own in files for place, tree in enumerate(own, 1))
    return Reading(tuple(trees), notes_from(saved))
