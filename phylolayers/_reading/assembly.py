"""From a file's drafts to its trees, with the notes on what was assumed and skipped."""

import gc
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress

from .._errors import InputError
from .._notes import Note
from .._tree import Tree
from .._words import counted, listed
from .draft import Draft, Fault, FileFault, check_size, looks_rooted, shown
from .labels import Labels, labels_of
from .support_notes import support_notes
from .supports import Supports, find_supports
from .text import place

_ENDING = re.compile(
    r"(\.(con|raxml))?\.(newick|nwk|nw|new|tre|trees?|treefile|contree|ufboot|outtree|bionj|bestTree|support|nex|nexus|nxs|con|t|nhx"
    r"|phy|ph|phb|dnd|xml|phyloxml|nexml|json|txt)$",
    re.IGNORECASE,
)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]+")
_NETWORK = "it is a network, not a tree. Give the trees that it displays."


@dataclass(frozen=True)
class Reading:
    """The trees of one file, and whole sentences on what was assumed."""

    trees: tuple[Tree, ...]
    notes: tuple[str, ...]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """On a large tree, the garbage collector would spend half the time on nodes that are all alive."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_collector_paused()
def assemble(drafts: Iterable[Draft], file: str, first_number: int = 1, text: str = "") -> Reading:
    """Make a tree of each draft, skipping networks and trees that repeat a taxon.

    `text` is what the drafts' offsets point into. The result is empty only if there was no draft.
    """
    trees: list[Tree] = []
    remarks: dict[str, None] = {}
    labels: list[Labels] = []
    skipped: dict[bool, list[int]] = {}  # places in the file, by whether they hold networks
    causes: dict[bool, Fault] = {}  # the first of each kind

    def explained(fault: Fault, number: int) -> str:
        where = "" if fault.offset is None else f", {place(text, fault.offset)}"
        tree = "" if isinstance(fault, FileFault) else f", tree {number}"
        return f"{file}{tree}{where}: {fault}"

    try:
        for position, draft in enumerate(drafts, 1):
            draft = _printable(draft)
            leaf = draft.leaf.tolist()
            if cause := _NETWORK if draft.network else _repeat(draft, leaf):
                skipped.setdefault(draft.network, []).append(position)
                causes.setdefault(draft.network, Fault(cause, draft.offset))
                continue
            trees.append(_tree(draft, file))
            labels.append(labels_of(draft, leaf))
            remarks |= dict.fromkeys(draft.remarks)
    except Fault as fault:
        raise InputError(explained(fault, first_number + len(trees))) from None
    if causes and not trees:
        raise InputError(explained(next(iter(causes.values())), first_number))

    notes = [_skip_note(file, skipped[kind], cause, text) for kind, cause in causes.items()]
    notes += [f"{file} {remark}" for remark in remarks]
    supports = find_supports(labels, file)
    notes += support_notes(file, supports)
    trees = [_with_supports(tree, own) for tree, own in zip(trees, supports, strict=True)]
    return Reading(_named(trees, file), tuple(notes))


def _printable(draft: Draft) -> Draft:
    """Turn tabs, line ends and other control characters in names into blanks."""
    names = draft.name + "".join(draft.label)
    if names.isprintable() or not _CONTROL.search(names):
        return draft
    return replace(draft, name=_plain(draft.name), label=[_plain(label) for label in draft.label])


def _plain(name: str) -> str:
    return _CONTROL.sub(" ", name).strip()


def _repeat(draft: Draft, leaf: Sequence[bool]) -> str:
    """Check the taxa. Return why the tree must be skipped, if it repeats one."""
    taxa = list(compress(draft.label, leaf))
    check_size(len(taxa), len(leaf), draft.offset)
    if not all(taxa):
        raise Fault("a leaf has no name. Give every leaf one.", draft.offset)
    if len(set(taxa)) == len(taxa):
        return ""
    repeats = [shown(taxon) for taxon, count in Counter(taxa).items() if count > 1]
    kind = "taxon" if len(repeats) == 1 else "taxa"
    return f"it repeats the {kind} {listed(repeats, 2)}. Give each leaf a name of its own."


@lru_cache(maxsize=1024)
def _blank(size: int) -> tuple[None, ...]:
    return (None,) * size


def _tree(draft: Draft, file: str) -> Tree:
    blank = _blank(len(draft.parent))
    return Tree(
        parent=tuple(draft.parent),
        taxon=tuple(draft.labels_apart[0]),
        length=tuple(draft.length),
        support=blank,
        support_text=blank,
        clade_name=blank,
        name=draft.name.strip(),
        file=file,
        rooted=looks_rooted(draft.parent) if draft.rooted is None else draft.rooted,
    )


def _with_supports(tree: Tree, supports: Supports) -> Tree:
    chosen, blank = supports.chosen, _blank(len(tree.parent))
    names = {node: _plain(name) for node, name in supports.clade_names.items()}
    texts = supports.texts.get(chosen)
    return replace(
        tree,
        support=supports.readings.get(chosen, blank),
        support_text=tuple([text if text and "/" in text else None for text in texts]) if texts else blank,
        clade_name=tuple(map(names.get, range(len(blank)))) if names else blank,
        reading=chosen,
        readings=supports.readings,
        measures=supports.measures,
    )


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
    return Note(
        f"{file}: its tree {positions[0]}{where} was skipped{more}, since {first}",
        "skipped-tree",
        warning=True,
    )
