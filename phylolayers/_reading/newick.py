"""One tree in Newick notation, in any dialect.

Biopython and ete3 both misread some real files without a word. So a thin pass first cuts the text at its
brackets and commas and checks it, and they get the same structure with a plain number for each node's text.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._trees.annotations import from_comments
from .._trees.tree import leaf_mask, preorder
from .draft import Draft, Fault, branch_length, check_size, shown
from .ete import tree_node
from .ordinary import OrdinaryReader, read_ordinary
from .tokens import (
    BLANK,
    COMMENT,
    DECIMAL_COMMA,
    OPEN_COMMENT,
    QUOTED,
    annotations,
    comments,
    repeated,
    unquoted,
)

NewickReader = Callable[[str, int, bool], tuple[Draft, int]]
MOST_FOR_BIOPYTHON = 8000  # leaves; its parsing then adds up to a quarter of a second

# A slot is a bracket or comma with the text up to the next one. Most hold one node's label and length.
Slot = re.Match[str]
_UNQUOTED = repeated(r"[^(),;\[]++", COMMENT)
_SLOT = re.compile(rf"([(),])({BLANK})({QUOTED})?({_UNQUOTED})")
_PROSE_LINE = re.compile(r"\n\s*(?:[^\W\d]|[#/>])")
_BLOCK_END = re.compile(r"\n\s*end(block)?\s*$", re.IGNORECASE)
_NHX_TAG = re.compile(r":([\w.-]+=[^:=(),\[\]]*)(?=[:\]])")
_BRACKETED_GENUS = re.compile(r"\[[A-Z][a-z]+\]")
_AFTER_LENGTH = re.compile(r"[#$@{].*")  # PAML's marks, and the edge numbers of placement files
_FACTORS = re.compile(r"(/[\w.+-]*+)++")
_PAML_MARK = re.compile(r"[#$] ?\d+$")


class _NodeText(NamedTuple):
    label: str
    quoted: bool
    fields: str  # what follows the first colon
    comments: Sequence[str]


def newick_reader(leaves: int) -> NewickReader:
    """Choose how to read an upload with about this many leaves in all its trees."""
    if leaves <= MOST_FOR_BIOPYTHON:
        return read_any_newick
    quick = OrdinaryReader()
    return lambda text, start, paml: quick(text, start) or read_any_newick(text, start, paml)


def read_newick(text: str, start: int, paml: bool = False) -> tuple[Draft, int]:
    """Do as `read_any_newick`, but by the quick pass where the tree is ordinary."""
    return read_ordinary(text, start) or read_any_newick(text, start, paml)


def read_any_newick(text: str, start: int, paml: bool = False) -> tuple[Draft, int]:
    """Read the tree that opens at `start` through Biopython, or NHX through ete3. Return it, and its end."""
    slots = _slots(text, start)
    end = slots[-1].end()
    _refuse_decimal_commas(text, start, end)
    parent, places, tags = _structure(slots, nhx=text.find("[&&NHX", start, end) >= 0)
    leaf = leaf_mask(np.array(parent)).tolist()
    nodes = [_node(slots[place]) for place in places]
    if text.find("#", start, end) >= 0 and _is_network(nodes, leaf):
        return Draft(network=True, offset=start), end

    lengths = []
    for index, (node, place) in enumerate(zip(nodes, places, strict=True)):
        length, _, more = node.fields.partition(":")
        lengths.append(branch_length(length, slots[place].start() + 1))
        if leaf[index] and not node.label:
            raise Fault("a leaf has no name. Name it, or remove the spare comma.", slots[place].start() + 1)
        # One leaf is enough to tell which annotations all nodes have, and sampled trees have many.
        if (more or node.comments) and (not leaf[index] or index == len(nodes) - 1):
            plain = [comment for comment in node.comments if not comment.startswith("[&&NHX")]
            colon = {"colon": more.partition(":")[0]} if more else {}
            tags[index] = colon | comment_tags(plain) | tags.get(index, {})
    labels = [sys.intern(node.label) for node in nodes]  # the many trees of a file share their names
    quoted = frozenset(index for index, node in enumerate(nodes) if node.quoted)
    draft = Draft(parent, labels, lengths, tags, quoted, name=tags.get(0, {}).get("GN", ""), offset=start)
    if text.find("[", start, end) >= 0:
        draft = replace(draft, node_texts=list(map(_annotations_of, nodes, leaf)))
    if text.find("\n", start, end) >= 0:
        draft = _unwrapped(draft, text[start:end])
    if text.find("#", start, end) >= 0 or text.find("$", start, end) >= 0:
        draft = _without_marks(draft, paml)
    return draft, end


def _slots(text: str, start: int) -> list[Slot]:
    """Cut the text into slots, up to the root's."""
    slots: list[Slot] = []
    depth, taxa, forks, at = 0, 1, 0, start
    while slot := _SLOT.match(text, at):
        mark, at = slot[1], slot.end()
        if mark == "(":
            if slots and (slots[-1][1] == ")" or slots[-1][3] or slots[-1][4]):
                raise Fault(
                    "a bracket opens where it cannot. Add the missing comma, "
                    "or put names that hold brackets in quotes.",
                    slot.start(),
                )
            depth += 1
            forks += 1
        elif mark == ",":
            taxa += 1
        else:
            depth -= 1
        if not depth or not len(slots) % 1024:
            check_size(taxa, taxa + forks, start)
        if not depth:
            return [*slots, _root_slot(text, start, slot)]
        slots.append(slot)
    if text.startswith("[", at):
        raise Fault(OPEN_COMMENT, at)
    if at == len(text):
        raise Fault("the file is cut short inside this tree. Copy it again, or remove the tree.", at)
    raise Fault(
        f"the tree ends with {depth} of its brackets still open. It may be cut short; "
        "else add the missing “)”, or put names that hold a semicolon in quotes.",
        at,
    )


def _root_slot(text: str, start: int, slot: Slot) -> Slot:
    """The root's text runs to the semicolon or, where there is none, to the end of its line."""
    after = text[slot.end() : slot.end() + 1]
    if after == ";" and not _BLOCK_END.search(slot[0][-40:]):
        return slot
    if after in (",", ")") and not _PROSE_LINE.search(slot[0]):
        _refuse_decimal_commas(text, start, slot.end())
        raise Fault(
            "the tree goes on after its last bracket has closed. Add the missing “(”, or remove a “)”.",
            slot.end(),
        )
    line_end = text.find("\n", slot.start(), slot.end())
    if line_end >= 0:
        return _SLOT.match(text, slot.start(), line_end) or slot
    if after:
        raise Fault("more follows the tree on its line. End the tree with a semicolon.", slot.end())
    return slot


def _refuse_decimal_commas(text: str, start: int, end: int) -> None:
    """Read as it stands, "a:0,25" would add a taxon named 25."""
    found = DECIMAL_COMMA.search(text, start, end)
    if found and 2 * len(DECIMAL_COMMA.findall(text, start, end)) > max(2, text.count(":", start, end)):
        raise Fault(
            "its branch lengths have decimal commas, which Newick cannot tell from those between taxa. "
            "Export it again with decimal points.",
            found.start(),
        )


def _structure(slots: Sequence[Slot], nhx: bool) -> tuple[list[int], list[int], dict[int, dict[str, str]]]:
    """Return, in preorder, each node's parent and slot, and the NHX tags."""
    marks = [slot[1] for slot in slots]
    parts = [
        mark if after == "(" else f"{mark}{place}{_safe_nhx(slots[place]) if nhx else ''}"
        for place, (mark, after) in enumerate(zip(marks, [*marks[1:], ";"], strict=True))
    ]
    skeleton = "".join(parts) + ";"
    tags = {}
    if nhx:
        nodes, parent = preorder(tree_node()(skeleton, format=1), lambda node: node.children)
        for index, node in enumerate(nodes):
            keys = sorted(key for key in node.features if key.startswith("nhx_"))
            tags[index] = {key.removeprefix("nhx_"): getattr(node, key) for key in keys}
    else:
        from Bio.Phylo import NewickIO  # slow to load, and large ordinary files do without it

        # With comments as the confidences, Biopython leaves the numbers as names.
        tree = next(NewickIO.Parser.from_string(skeleton).parse(comments_are_confidence=True))
        nodes, parent = preorder(tree.root, lambda node: node.clades)
    return parent, [int(node.name) for node in nodes], tags


def _safe_nhx(slot: Slot) -> str:
    """ete3 makes each tag an attribute, so a prefix keeps a tag such as "up" from rewiring the tree."""
    found = [c.replace("\n", "") for c in comments.findall(slot[2] + slot[4]) if c.startswith("[&&NHX")]
    pairs = "".join(f":nhx_{pair}" for pair in _NHX_TAG.findall("".join(found)))
    return f"[&&NHX{pairs}]" if pairs else ""


def _node(slot: Slot) -> _NodeText:
    _, lead, quoted, rest = slot.groups("")
    found: list[str] = []
    if "[" in lead or "[" in rest:
        found = comments.findall(lead + rest)
        rest = comments.sub("", rest)
        if rest.startswith("_") and not quoted and _BRACKETED_GENUS.fullmatch(lead.lstrip()):
            rest, found = lead + rest, found[1:]  # NCBI's [Clostridium]_scindens
    label, _, fields = rest.partition(":")
    label = label.strip()
    fields = _AFTER_LENGTH.sub("", fields.replace("\n", ""))
    if not quoted:
        if label.startswith(("'", '"')):
            raise Fault("a quote opens and never closes. Add the closing quote.", slot.start(4))
        return _NodeText(unquoted(label) if label.startswith(("‘", "“")) else label, False, fields, found)
    if not label or label.startswith(("#", "$", "{", "@")):
        return _NodeText(unquoted(quoted), True, fields, found)
    if "=" in quoted and _FACTORS.fullmatch(label):  # IQ-TREE appends these to ASTRAL's annotations
        return _NodeText(unquoted(quoted) + label, True, fields, found)
    if re.search(r"[(),;:]", quoted) or label.startswith(("'", '"')):
        raise Fault(
            f"{shown(label)} follows a quoted name. Look for a missing quote or comma before it.",
            slot.start(4),
        )
    return _NodeText(quoted + rest.partition(":")[0].rstrip(), False, fields, found)  # 'Nostoc_azollae'_0708


def _annotations_of(node: _NodeText, at_tip: bool) -> str:
    """ASTRAL puts a fork's annotations in quotes, where its label would be."""
    in_label = comments.findall(node.label) if not at_tip and "=" in node.label else ()
    return from_comments([*in_label, *node.comments])


def comment_tags(found: Sequence[str]) -> dict[str, str]:
    """Return the annotations in a node's comments, with a bare number under the key "bracket"."""
    tags: dict[str, str] = {}
    for comment in found:
        comment = comment.replace("\n", "")
        if "=" in comment:
            tags |= annotations(comment)
        elif re.match(r"\[\s*[\d./]", comment):
            tags["bracket"] = comment[1:-1].strip()
    return tags


def _is_network(nodes: Sequence[_NodeText], leaf: Sequence[bool]) -> bool:
    """Extended Newick writes a hybrid once for each parent, with the same "#H1" each time."""
    copies = defaultdict(list)
    for node, at_tip in zip(nodes, leaf, strict=True):
        name, sign, mark = node.label.rpartition("#")
        if sign and re.fullmatch(r"(H|LGT|R)?\d+", mark):
            copies[mark].append(not (name or node.quoted) if at_tip else not mark.isdigit())
    return any(len(telling) > 1 and any(telling) for telling in copies.values())


def _unwrapped(draft: Draft, text: str) -> Draft:
    """Mend labels that a line end runs through."""
    broken = next((label for label in draft.label if "\n" in label), None)
    if broken is None:
        return draft
    # An editor wraps at blanks and leaves ragged lines; a program cuts anywhere, at a fixed width.
    ragged = len(set(map(len, text.split("\n")[1:-1]))) > 1
    if ragged and any(" " in label for label in draft.label if "\n" not in label):
        labels = [" ".join(label.split()) if "\n" in label else label for label in draft.label]
    else:
        labels = [label.replace("\n", "") for label in draft.label]
    remark = "has labels that run over a line end. Their parts were joined; check the names."
    return replace(draft, label=labels, remarks=[*draft.remarks, remark])


def _without_marks(draft: Draft, paml: bool) -> Draft:
    """Drop PAML's "#1" and "$1", unless they are more likely part of names such as "5150_1#7"."""
    leaf = draft.leaf.tolist()
    labels = list(draft.label)
    marked = {node: mark for node, label in enumerate(labels) if (mark := _PAML_MARK.search(label))}
    paml = paml or any(not leaf[node] and not mark.start() for node, mark in marked.items())
    for node, mark in marked.items():
        name = labels[node][: mark.start()]
        if node not in draft.quoted and (paml or name.endswith(" ")) and (name or not leaf[node]):
            labels[node] = name.rstrip()
    taxa = [label for label, at_tip in zip(labels, leaf, strict=True) if at_tip]
    if labels == draft.label or len(set(taxa)) < len(taxa):
        return draft
    remark = "has PAML branch marks such as #1, which were left out of the names."
    return replace(draft, label=labels, remarks=[*draft.remarks, remark])
