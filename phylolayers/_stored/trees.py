"""Trees, and what was read, as JSON."""

import re
from dataclasses import asdict
from itertools import groupby
from typing import Any

from .._reading.trees import Reading
from .._trees.annotations import NodeTexts
from .._trees.tree import Measure, Origin, Tree, preorder
from .notes import notes_from, notes_json

Json = dict[str, Any]
_COLUMNS = ("length", "support", "support_text", "clade_name")
_ABOUT = ("name", "file", "rooted", "reading", "copy", "place")
_TEXTS = ("file_text", "tree_text")
_NEXUS_FILE = re.compile(r"\.(nex|nexus|nxs)$", re.IGNORECASE)


def tree_json(tree: Tree) -> Json:
    columns = {name: own for name in _COLUMNS if (own := tuple(getattr(tree, name))).count(None) < len(own)}
    about: Json = {key: getattr(tree, key) for key in _ABOUT}
    about["measures"] = {key: asdict(measure) for key, measure in tree.measures.items()}
    about |= _annotations_json(tree)
    if tree.origin:
        about["origin"] = {key: value for key, value in vars(tree.origin).items() if value}
    about |= {"gaps": tree.gaps} if tree.gaps else {}
    return {**about, "parent": tree.parent, "taxon": tree.taxon, **columns, "readings": dict(tree.readings)}


def _annotations_json(tree: Tree) -> Json:
    """A tree whose file says nothing has none of these keys."""
    saved = {key: text for key in _TEXTS if (text := getattr(tree, key))}
    if tree.written_name != _usual_written_name(tree.name, tree.file):
        saved["written_name"] = tree.written_name
    if tree.node_texts and any(texts := list(map(tree.node_texts.text, range(len(tree.parent))))):
        saved["node_texts"] = texts
    return saved


def _usual_written_name(name: str, file: str) -> str:
    """A tree in NEXUS mostly goes by the name written there, unless it is called after its file."""
    return name if _NEXUS_FILE.search(file) and name.partition(" ")[0] not in file else ""


def tree_from(saved: Json) -> Tree:
    parent = tuple(saved["parent"])
    columns: Json = {name: tuple(saved.get(name) or [None] * len(parent)) for name in ("taxon", *_COLUMNS)}
    readings = {key: tuple(column) for key, column in saved.get("readings", {}).items()}
    about: Json = {"written_name": _usual_written_name(saved.get("name", ""), saved.get("file", ""))}
    about |= {key: saved[key] for key in (*_ABOUT, *_TEXTS, "written_name") if key in saved}
    about["origin"] = Origin(**saved["origin"]) if "origin" in saved else None
    about["gaps"] = tuple((int(place), str(name)) for place, name in saved.get("gaps", ()))
    texts = saved.get("node_texts", [""] * len(parent))
    measures = {key: Measure(**measure) for key, measure in saved.get("measures", {}).items()}
    tree = Tree(
        parent, **columns, **about, readings=readings, measures=measures, node_texts=NodeTexts.of(texts)
    )
    if (
        any(len(column) != len(parent) for column in (*columns.values(), *readings.values(), texts))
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
