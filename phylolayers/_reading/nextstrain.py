"""Nextstrain's JSON, and JSON that wraps a Newick string, as Open Tree's and placement files do."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from .._trees.annotations import from_values
from .._trees.tree import preorder
from .draft import Draft, Fault, FileFault, check_size, number
from .newick import NewickReader
from .plain import plain_trees

_SKIPPED = re.compile(r"[\s,:]*+")
_NESTING = ("tree", "children")


def json_trees(text: str, read_newick: NewickReader) -> Iterator[Draft]:
    """Yield each tree of an Auspice file, of version 1 or 2."""
    try:
        document = _loaded(text)
    except json.JSONDecodeError as error:
        raise FileFault("the JSON is damaged or cut short. Export it again.", error.pos) from None
    except (ValueError, RecursionError):
        raise FileFault(
            "the JSON holds a value that is too long or too deeply nested. Export it again."
        ) from None
    found = document.get("tree", document.get("newick", document)) if isinstance(document, dict) else document
    if isinstance(found, str):
        try:
            yield from (replace(draft, offset=None) for draft in plain_trees(found, read_newick))
        except Fault as fault:
            raise Fault(str(fault)) from None  # its place is not one in the file
        return
    for root in found if isinstance(found, list) else [found]:
        if isinstance(root, dict) and "children" in root:
            yield replace(_draft(root), file_text=_head(document))


def _loaded(text: str) -> Any:
    """Parse JSON with a stack for the levels that hold nodes, where `json.loads` would recurse."""
    decode = json.JSONDecoder().raw_decode
    top: list[Any] = []
    stack: list[Any] = [top]
    at = taxa = nodes = 0

    def next_token(start: int) -> int:
        found = _SKIPPED.match(text, start)
        return found.end() if found else start

    while len(stack) > 1 or not top:
        holder, at = stack[-1], next_token(at)
        is_list = isinstance(holder, list)
        if len(stack) > 1 and text.startswith("]" if is_list else "}", at):
            taxa += not is_list and not holder.get("children")
            stack.pop()
            at += 1
            continue
        key = ""
        if not is_list:
            key, after = decode(text, at)
            if not isinstance(key, str):
                raise json.JSONDecodeError("Expecting a key", text, at)
            at = next_token(after)
        value: Any
        if (is_list or key in _NESTING) and text.startswith(("{", "["), at):
            value = {} if text[at] == "{" else []
            stack.append(value)
            nodes += text[at] == "{" or is_list
            check_size(taxa, nodes)
            at += 1
        else:
            value, at = decode(text, at)
        if is_list:
            holder.append(value)
        else:
            holder[key] = value
    if text[at:].strip():
        raise json.JSONDecodeError("Extra data", text, at)
    return top[0]


def _children(node: dict[str, Any]) -> list[dict[str, Any]]:
    children = node.get("children") or []
    if not isinstance(children, list) or not all(isinstance(child, dict) for child in children):
        raise Fault("a node's “children” is not a list of nodes. Export the file again.")
    return children


def _plain(found: object) -> dict[str, str]:
    """Return the texts and numbers of an object. Version 2 wraps most of them as {"value": ...}."""
    items = found.items() if isinstance(found, dict) else ()
    values = {key: value.get("value") if isinstance(value, dict) else value for key, value in items}
    return {key: str(value) for key, value in values.items() if isinstance(value, str | int | float)}


def _intervals(found: object) -> dict[str, list[Any]]:
    """Return them under the keys of version 1, such as "num_date_confidence"."""
    intervals = {}
    for key, value in found.items() if isinstance(found, dict) else ():
        if isinstance(value, list):
            intervals[key] = value
        elif isinstance(value, dict) and isinstance(value.get("confidence"), list):
            intervals[f"{key}_confidence"] = value["confidence"]
    return intervals


def _head(document: object) -> str:
    if not isinstance(document, dict):
        return ""
    meta = {key: value for key, value in _plain(document.get("meta")).items() if key in ("title", "updated")}
    return from_values(meta | _plain(document.get("generated_by")))


def _draft(root: dict[str, Any]) -> Draft:
    nodes, parent = preorder(root, _children)
    names = [node.get("name", node.get("strain")) for node in nodes]
    labels = [str(name).strip() if isinstance(name, str | int) else "" for name in names]
    attributes = [node.get("node_attrs", node.get("attr")) for node in nodes]
    tags = dict(enumerate(map(_plain, attributes)))
    texts = [from_values(tags[node] | _intervals(own)) for node, own in enumerate(attributes)]
    # Divergences and dates are counted from the root, so a length is a difference.
    key = "div" if any("div" in values for values in tags.values()) else "num_date"
    depths = [number(values.get(key, "")) for values in tags.values()]
    lengths: list[float | None] = [None]
    for depth, above in zip(depths[1:], parent[1:], strict=True):
        start = depths[above]
        lengths.append(None if depth is None or start is None else number(f"{depth - start:.10g}"))
    source = "divergences" if key == "div" else "dates"
    remarks = [f"has its branch lengths taken from its {source}."] if any(lengths) else []
    return Draft(parent, labels, lengths, tags, rooted=True, node_texts=texts, remarks=remarks)
