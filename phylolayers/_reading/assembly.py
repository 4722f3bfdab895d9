"""From a file's drafts to its trees, with the notes on what was assumed and skipped."""

import gc
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from itertools import compress
from pathlib import PurePath

from .._messages.notes import InputError, Note
from .._messages.words import counted, listed
from .._system.progress import tell, told
from .._trees.annotations import NodeTexts, from_values
from .._trees.lengths import Lengths
from .._trees.tree import Tree
from .ancestors import GUESSED, LEFT, TAKEN, with_ancestors
from .draft import Draft, Fault, FileFault, check_size, looks_rooted, shown
from .kinds import origin_of
from .labels import Labels, labels_of
from .reading import Reading
from .roots import has_arbitrary_root
from .support_notes import support_notes
from .supports import Supports, find_supports
from .text import place
from .tree_names import names_in_file

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]+")
_TAG = re.compile(r"\{([\w .|-]{1,60})\}$")
_NETWORK = "it is a network, not a tree. Give the trees that it displays."
_UNFINISHED = "it is unfinished. The run may still be going, or the file is cut short."
_ANCESTORS = {
    TAKEN: "has sampled ancestors, which are drawn as taxa on branches of length zero: {}.",
    GUESSED: "has named nodes with one child, taken for sampled ancestors: {}. Drop any that is no taxon.",
    LEFT: "has named nodes with one child, taken for clades: {}. Write sampled ancestors as leaves.",
}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """On large files, the garbage collector would spend half the time on nodes that are all alive."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class _Gathered:
    """A file's trees so far, still without their supports, and what there is to say about them."""

    def __init__(self, file: str, may_repeat: bool) -> None:
        self.file, self.may_repeat = file, may_repeat
        self.trees: list[Tree] = []
        self.labels: list[Labels] = []
        self.gaps: list[int] = []  # places that say that they hold no tree
        self.skipped: dict[str, list[tuple[int, Fault]]] = defaultdict(list)  # by the kind of cause
        self.absent: list[tuple[int, str]] = []  # the places and names of both
        self.remarks: dict[str, None] = {}
        self.ancestors: dict[str, dict[str, None]] = defaultdict(dict)

    def add(self, draft: Draft, position: int) -> None:
        if draft.absent or draft.network or draft.unfinished:
            self.absent.append((position, draft.written_name))
        if draft.absent:
            self.gaps.append(position)
            return
        if draft.network or draft.unfinished:
            cause = _NETWORK if draft.network else _UNFINISHED
            self.skipped[cause].append((position, Fault(cause, draft.offset)))
            return
        words = draft.name + "".join(draft.label)
        draft = draft if words.isprintable() or not _CONTROL.search(words) else _printable(draft)
        draft, ancestors = with_ancestors(_without_tags(draft) if "}" in words else draft)
        leaf = draft.leaf.tolist()
        if (cause := _repeat(draft, leaf)) and not self.may_repeat:
            self.skipped["repeat"].append((position, Fault(cause, draft.offset)))
            return
        self.labels.append(labels_of(draft, leaf))
        self.trees.append(_tree(draft, self.labels[-1], self.file, position))
        self.remarks |= dict.fromkeys(draft.remarks)
        for fate, names in ancestors.items():
            self.ancestors[fate] |= dict.fromkeys(names)

    def notes(self, text: str) -> list[str]:
        file = self.file
        notes: list[str] = [_skip_note(file, skipped, text) for skipped in self.skipped.values()]
        if self.gaps:
            which = f"{'entry' if len(self.gaps) == 1 else 'entries'} {listed(self.gaps, 4)}"
            notes.append(Note(f"{file} has no tree for its {which}. The others keep their places.", "gaps"))
        notes += [f"{file} {remark}" for remark in self.remarks]
        for fate, names in self.ancestors.items():
            cause = _ANCESTORS[fate].format(listed(map(shown, names), 3))
            notes.append(Note(f"{file} {cause}", fate, warning=fate != TAKEN))
        return notes


@_collector_paused()
def assemble(drafts: Iterable[Draft], file: str, first_number: int = 1, text: str = "") -> Reading:
    """Make a tree of each draft, skipping networks and unfinished trees.

    `text` is what the drafts' offsets point into. The result is empty only if there was no tree at all.
    """
    # A gene family may repeat a species. In XML, that comes of leaves that have no names of their own.
    found = _Gathered(file, may_repeat=not re.match(r"\s*<", text))

    def explained(fault: Fault) -> str:
        where = "" if fault.offset is None else f", {place(text, fault.offset)}"
        tree = "" if isinstance(fault, FileFault) else f", tree {first_number + len(found.trees)}"
        return f"{file}{tree}{where}: {fault}"

    step = f"Reading {PurePath(file).name}"
    try:
        for position, draft in enumerate(drafts, 1):
            found.add(draft, position)
            tell(step, draft.offset or 0, max(1, len(text)))
    except Fault as fault:
        raise InputError(explained(fault)) from None
    if found.skipped and not found.trees:
        raise InputError(explained(next(iter(found.skipped.values()))[0][1]), "skipped-tree")

    tell("Reading supports")
    supports = find_supports(found.labels, file)
    names = names_in_file([tree.name for tree in found.trees], [tree.place for tree in found.trees], file)
    trees = [
        _finished(*parts)
        for parts in zip(told("Reading supports", found.trees), supports, names, strict=True)
    ]
    notes = [*found.notes(text), *support_notes(file, supports)]
    if len(trees) == 2 and found.trees[0].name == found.trees[1].name != "" and _is_bare_copy(*trees):
        (name,) = names_in_file([found.trees[0].name], [1], file)
        trees = [replace(trees[0], name=name), replace(trees[1], name=f"{name} without supports", copy=True)]
        cause = (
            f"{file}: its second tree is its first again without supports. It is drawn only if it is chosen."
        )
        notes.append(Note(cause, "copy"))
    trees[:1] = [replace(tree, gaps=tuple(found.absent)) for tree in trees[:1]]
    origin = origin_of(trees, text)
    return Reading(tuple(replace(tree, origin=origin) for tree in trees), tuple(notes))


def _is_bare_copy(first: Tree, second: Tree) -> bool:
    """MrBayes writes its consensus twice."""
    same = (first.parent, first.taxon) == (second.parent, second.taxon)
    return same and first.reading != "none" and not second.readings


def _printable(draft: Draft) -> Draft:
    """Turn tabs, line ends and other control characters in names into blanks."""
    return replace(draft, name=_plain(draft.name), label=[_plain(label) for label in draft.label])


def _without_tags(draft: Draft) -> Draft:
    """Turn HyPhy's {Test} after a label into an annotation, unless only that tells two taxa apart."""
    labels, texts = list(draft.label), list(draft.node_texts) or [""] * len(draft.label)
    for node, label in enumerate(draft.label):
        if node not in draft.quoted and (found := _TAG.search(label)):
            labels[node] = label[: found.start()].rstrip()
            texts[node] = f"{texts[node]}\n{from_values({'tag': found[1]})}".lstrip()
    taxa = list(compress(labels, draft.leaf))
    if labels == list(draft.label) or "" in taxa or len(set(taxa)) < len(taxa):
        return draft
    remark = "has HyPhy branch tags such as {Test}, which were left out of the names."
    return replace(draft, label=labels, node_texts=texts, remarks=[*draft.remarks, remark])


def _plain(name: str) -> str:
    return _CONTROL.sub(" ", name).strip()


def _repeat(draft: Draft, leaf: Sequence[bool]) -> str:
    """Check the taxa. Return why the tree must be skipped, if it repeats one."""
    taxa = list(compress(draft.label, leaf))
    check_size(len(taxa), len(leaf), draft.offset)
    if "" in (distinct := set(taxa)):
        raise Fault("a leaf has no name. Give every leaf one.", draft.offset)
    if len(distinct) == len(taxa):
        return ""
    repeats = [shown(taxon) for taxon, count in Counter(taxa).items() if count > 1]
    kind = "taxon" if len(repeats) == 1 else "taxa"
    return f"it repeats the {kind} {listed(repeats, 2)}. Give each leaf a name of its own."


@lru_cache(maxsize=256)
def _blank(size: int) -> tuple[None, ...]:
    return (None,) * size


def _tree(draft: Draft, labels: Labels, file: str, place: int) -> Tree:
    blank = _blank(len(draft.parent))
    rooted = draft.rooted
    if rooted is None:
        rooted = looks_rooted(draft.above) and not has_arbitrary_root(draft, labels, file)
    length = draft.length if isinstance(draft.length, Lengths) else tuple(draft.length)
    columns = tuple(draft.parent), tuple(draft.labels_apart[0]), length, blank, blank, blank
    return Tree(
        *columns,
        name=draft.name.strip(),
        file=file,
        rooted=rooted,
        place=place,
        written_name=(draft.written_name or draft.name).strip(),
        file_text=draft.file_text,
        tree_text=draft.tree_text,
        node_texts=NodeTexts.of(draft.node_texts),
    )


def _finished(tree: Tree, supports: Supports, name: str) -> Tree:
    chosen, blank = supports.chosen, _blank(len(tree.parent))
    names: Mapping[int, str] = {node: _plain(name) for node, name in supports.clade_names.items()}
    texts = supports.texts.get(chosen)
    return replace(
        tree,
        name=name,
        support=supports.readings.get(chosen, blank),
        support_text=tuple([text if text and "/" in text else None for text in texts]) if texts else blank,
        clade_name=tuple(map(names.get, range(len(blank)))) if names else blank,
        reading=chosen,
        readings=supports.readings,
        measures=supports.measures,
    )


def _skip_note(file: str, skipped: Sequence[tuple[int, Fault]], text: str) -> Note:
    position, first = skipped[0]
    where = "" if first.offset is None else f" ({place(text, first.offset)})"
    more = f", with {counted(len(skipped) - 1, 'more', 'more')} like it" if len(skipped) > 1 else ""
    cause = f"{file}: its tree {position}{where} was skipped{more}, since {first}"
    return Note(cause, "skipped-tree", warning=True)
