"""From a file's drafts to its trees, with the notes on what was assumed and skipped."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from .._errors import InputError
from .._notes import Note
from .._tree import Tree
from .._words import counted, listed
from .draft import Draft, Fault, FileFault, check_size, is_leaf, looks_rooted, shown
from .supports import find_supports
from .text import place

_T = TypeVar("_T")
_ENDING = re.compile(
    r"(\.(con|raxml))?\.(newick|nwk|nw|new|tre|trees?|treefile|contree|ufboot|outtree|bionj|bestTree|support|nex|nexus|nxs|con|t|nhx"
    r"|phy|ph|phb|dnd|xml|phyloxml|nexml|json|txt)$",
    re.IGNORECASE,
)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]+")
_SOURCES = {
    "label": "the fork labels",
    "last": "the last number of each fork's label",
    "bracket": "the numbers in square brackets",
    "bracket-last": "the last number in each pair of square brackets",
    "colon": "the numbers after a second colon",
}
_NETWORK = "it is a network, not a tree. Give the trees that it displays."


@dataclass(frozen=True)
class Reading:
    """The trees of one file, and whole sentences on what was assumed."""

    trees: tuple[Tree, ...]
    notes: tuple[str, ...]


def assemble(drafts: Iterable[Draft], file: str, first_number: int = 1, text: str = "") -> Reading:
    """Make a tree of each draft, skipping networks and trees that repeat a taxon.

    `text` is what the drafts' offsets point into. The result is empty only if there was no draft.
    """
    trees: list[Tree] = []
    remarks: dict[str, None] = {}
    doubts: dict[str, None] = {}
    skipped: dict[bool, list[int]] = {}  # places in the file, by whether they hold networks
    causes: dict[bool, Fault] = {}  # the first of each kind

    def explained(fault: Fault, number: int) -> str:
        where = "" if fault.offset is None else f", {place(text, fault.offset)}"
        tree = "" if isinstance(fault, FileFault) else f", tree {number}"
        return f"{file}{tree}{where}: {fault}"

    try:
        for position, draft in enumerate(drafts, 1):
            draft, leaf = _printable(draft), is_leaf(draft.parent)
            if cause := _NETWORK if draft.network else _repeat(draft, leaf):
                skipped.setdefault(draft.network, []).append(position)
                causes.setdefault(draft.network, Fault(cause, draft.offset))
                continue
            tree, doubt = _tree(draft, leaf, file)
            trees.append(tree)
            doubts[doubt] = None
            remarks |= dict.fromkeys(draft.remarks)
    except Fault as fault:
        raise InputError(explained(fault, first_number + len(trees))) from None
    if causes and not trees:
        raise InputError(explained(next(iter(causes.values())), first_number))

    notes = [_skip_note(file, skipped[kind], cause, text) for kind, cause in causes.items()]
    notes += [f"{file} {remark}" for remark in remarks]
    notes += _support_notes(file, trees, [doubt for doubt in doubts if doubt])
    return Reading(_named(trees, file), tuple(notes))


def _printable(draft: Draft) -> Draft:
    """Turn tabs, line ends and other control characters in names into blanks."""
    if not _CONTROL.search("".join([draft.name, *draft.label])):
        return draft
    return replace(draft, name=_plain(draft.name), label=[_plain(label) for label in draft.label])


def _plain(name: str) -> str:
    return _CONTROL.sub(" ", name).strip()


def _repeat(draft: Draft, leaf: Sequence[bool]) -> str:
    """Check the taxa. Return why the tree must be skipped, if it repeats one."""
    taxa = [label for label, at_tip in zip(draft.label, leaf, strict=True) if at_tip]
    check_size(len(taxa), len(leaf), draft.offset)
    if not all(taxa):
        raise Fault("a leaf has no name. Give every leaf one.", draft.offset)
    if len(set(taxa)) == len(taxa):
        return ""
    repeats = [shown(taxon) for taxon, count in Counter(taxa).items() if count > 1]
    kind = "taxon" if len(repeats) == 1 else "taxa"
    return f"it repeats the {kind} {listed(repeats, 2)}. Give each leaf a name of its own."


def _tree(draft: Draft, leaf: Sequence[bool], file: str) -> tuple[Tree, str]:
    supports = find_supports(draft, leaf)
    blank = (None,) * len(leaf)

    def column(values: Mapping[int, _T]) -> tuple[_T | None, ...]:
        return tuple(map(values.get, range(len(leaf)))) if values else blank

    readings = {key: column(values) for key, values in supports.readings.items()}
    tree = Tree(
        parent=tuple(draft.parent),
        # The many trees of a sample share their names.
        taxon=tuple([sys.intern(name) if tip else None for name, tip in zip(draft.label, leaf, strict=True)]),
        length=tuple(draft.length),
        support=readings.get(supports.chosen, blank),
        support_text=column(supports.texts),
        clade_name=column({node: _plain(name) for node, name in supports.clade_names.items()}),
        name=draft.name.strip(),
        file=file,
        rooted=looks_rooted(draft.parent) if draft.rooted is None else draft.rooted,
        reading=supports.chosen,
        readings=readings,
    )
    return tree, supports.doubt


def _named(trees: Sequence[Tree], file: str) -> tuple[Tree, ...]:
    """Name the nameless after their file, without its folder and its ending."""
    base = re.split(r"[/\\]", file)[-1].removesuffix(".gz")
    stem = re.sub(r"^RAxML_[A-Za-z]+\.", "", _ENDING.sub("", base)) or base
    return tuple(
        tree if tree.name else replace(tree, name=f"{stem} {index}" if len(trees) > 1 else stem)
        for index, tree in enumerate(trees, 1)
    )


def _skip_note(file: str, positions: Sequence[int], first: Fault, text: str) -> str:
    where = "" if first.offset is None else f" ({place(text, first.offset)})"
    more = f", with {counted(len(positions) - 1, 'more', 'more')} like it" if len(positions) > 1 else ""
    return Note(f"{file}: its tree {positions[0]}{where} was skipped{more}, since {first}", "skipped-tree")


def _support_notes(file: str, trees: Sequence[Tree], doubts: Sequence[str]) -> list[str]:
    chosen = list(dict.fromkeys(tree.reading for tree in trees if tree.reading != "none"))
    keys = dict.fromkeys(key for tree in trees for key in tree.readings)
    others = [key for key in keys if key not in chosen or doubts]
    sentences = []
    if chosen:
        sources = [
            f"{_SOURCES[key]} ({key})" if key in _SOURCES else f"the values of {key}" for key in chosen
        ]
        sentences.append(f"Supports were read from {listed(sources)}.")
    if doubts or (others and not chosen):
        which = " for some trees" if chosen else ""
        sentences.append(f"No supports were read{which}{', since ' if doubts else ''}{listed(doubts)}.")
    if others:
        sentences.append(f"--support-from can choose {listed(others, 8).replace(' and ', ' or ')}.")
    note = " ".join(sentences)
    return [f"{file}: {note[0].lower()}{note[1:]}"] if note else []
