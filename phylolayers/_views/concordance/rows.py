"""Which clades of the reference are folded. The most disputed branches are the last to be hidden."""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._clades.surgery import subset
from ..._comparison import Fold
from ..._errors import InputError
from ..._findings.concordance import Concordance
from ..._notes import Note, Remedy
from ..._options import Options, Style
from ..._prepare.names import found_taxa, with_hints
from ..._render.sheet import rows_on_page
from ..._tree import Tree, preorder
from ..._words import counted, counted_taxa, listed
from .labels import column_values, labelled
from .prepare import Counted


class _Opening:
    """The nodes that are shown. The hidden children of a shown fork share one row."""

    def __init__(self, tree: Tree, top: int, most: float, closed: set[int]) -> None:
        self.tree, self.top, self.most = tree, top, most
        self.shown, self.rows = {top}, 1
        self.hidden = [len(children) for children in tree.children]
        self.barred = np.zeros(len(tree.parent), dtype=bool)
        self.barred[:top] = self.barred[tree.end[top] :] = True
        for node in closed:
            self.barred[node + 1 : tree.end[node]] = True

    def show(self, node: int) -> bool:
        """Show a node and the forks above it, if they have room."""
        if self.barred[node]:
            return False
        path = []
        while node not in self.shown:
            path.append(node)
            node = self.tree.parent[node]
            if self.rows + len(path) > self.most:
                return False
        self.rows += len(path)
        for node in path:
            fork = self.tree.parent[node]
            self.shown.add(node)
            self.hidden[fork] -= 1
            if self.hidden[fork] == 1:
                self.shown.update(self.tree.children[fork])
                self.hidden[fork] = 0
        return True

    def open(self, node: int) -> bool:
        """Show a node's children, the largest first."""
        children = sorted(self.tree.children[node], key=lambda child: child - self.tree.end[child])
        return self.show(node) and all(map(self.show, children))

    def parts(self, node: int) -> list[tuple[int, ...]]:
        """Return what hangs from a shown node: each shown child, and then the hidden ones together."""
        children = self.tree.children[node]
        shown: list[tuple[int, ...]] = [(child,) for child in children if child in self.shown]
        rest = tuple(child for child in children if child not in self.shown)
        return [*shown, rest] if shown and rest else shown


def in_rows(whole: Counted, options: Options, style: Style) -> Counted:
    found, tree = whole.concordance, whole.trees[0]
    notes: list[str] = []

    def forks(groups: Sequence[Sequence[str]]) -> list[int]:
        return [_meeting(tree, taxa) for taxa in found_taxa([tree], whole.renamed, groups) if taxa]

    top = _top(whole, options, notes)
    values = column_values(whole, options, style)
    most = rows_on_page(style, options, whole) if options.fit == "page" else options.fit or np.inf
    opening = _Opening(tree, top, float(most), set(forks(options.fold_clades)) - {top})
    opening.show(top + 1)
    for leaf in forks([[name] for name in (*options.keep, *(style.follow if options.fit else ()))]):
        opening.show(leaf)
    for node in forks(options.open_clades):
        opening.open(node)
    if options.group_by:
        _part_values(opening, values)
    if options.fit or (options.fold and not options.group_by):
        for branch in found.branches:
            if branch.disagreeing and opening.show(branch.node) and len(tree.children[branch.node]) == 2:
                opening.open(branch.node)
    if not (options.fold or options.group_by):
        size = tree.spans[1] - tree.spans[0]
        for node in np.argsort(-size[np.maximum(tree.above, 0)], kind="stable").tolist():
            opening.show(node)

    first: tuple[int, ...] = (top,)
    parts, parent = preorder(first, lambda part: opening.parts(part[0]) if len(part) == 1 else [])
    rows = {
        at: [taxon for node in part for taxon in tree.clade(node)]
        for at, part in enumerate(parts)
        if at + 1 == len(parts) or parent[at + 1] != at
    }
    aside = _one_value_each(rows, values) if options.group_by else []
    origin = [part[0] if len(part) == 1 else -1 for part in parts]
    disputed = np.cumsum([0, *(_is_disputed(found, node) for node in range(len(tree.parent)))])
    groups = {at: taxa for at, taxa in rows.items() if len(taxa) > 1}
    labels, folds = labelled(whole, list(groups.values()), options, style)
    names = {at: taxa[0] for at, taxa in rows.items()} | dict(zip(groups, labels, strict=True))
    for at in groups:
        hidden = sum(disputed[tree.end[node]] - disputed[node] for node in parts[at])
        hidden -= origin[at] >= 0 and _is_disputed(found, origin[at])
        folds[names[at]] = replace(folds[names[at]], differs=bool(hidden), conflicts=int(hidden))
    folded = tree.taken([part[0] for part in parts], parent)
    folded = replace(folded, taxon=tuple(map(names.get, range(len(parts)))))
    folded = _without_branches(folded, [at for at, node in enumerate(origin) if node < 0])
    methods = [*notes, *_account(found, list(folds.values()), aside)]
    if options.difference:
        cause = "Differences are those of trees that are overlaid, so none is drawn here."
        notes.append(Note(cause, "no-differences", [Remedy("Draw a branch's rivals", asks="branch")]))
    shown = subset(tree, range(top, tree.end[top])) if top else tree
    return replace(
        whole,
        trees=(shown,),
        folded=(folded,),
        folds=folds,
        set_aside=tuple(aside),
        notes=tuple(dict.fromkeys([*whole.notes, *notes, *methods])),
        methods=(*whole.methods, *methods),
        origin=tuple(origin),
    )


def _is_disputed(found: Concordance, node: int) -> bool:
    return node in found.branch_at and found.branch_at[node].disagreeing > 0


def _meeting(tree: Tree, taxa: Sequence[str]) -> int:
    """Return the node of the smallest clade that holds the taxa."""
    leaves = [tree.leaf_of[taxon] for taxon in taxa]
    return int(np.flatnonzero(tree.end[: min(leaves) + 1] > max(leaves))[-1])


def _top(whole: Counted, options: Options, notes: list[str]) -> int:
    if not options.only:
        return 0
    tree = whole.trees[0]
    if not (taxa := found_taxa([tree], whole.renamed, [options.only])[0]):
        raise InputError(
            f"The reference lacks {with_hints(options.only, tree.taxa)}, which alone was to be drawn.",
            "unknown-taxon",
            [Remedy("Draw all taxa", {"only": ()})],
        )
    top = _meeting(tree, taxa)
    if top := tree.parent[top] if tree.is_leaf[top] else top:
        notes.append(
            f"Only the smallest clade around {listed(taxa, 2)} is drawn: {len(tree.clade(top)):,} of "
            f"{len(tree.taxa):,} taxa. The counts are those of the whole tree."
        )
    return top


def _part_values(opening: _Opening, values: Mapping[str, str]) -> None:
    """Open the clades that hold several values, the largest first."""
    tree, (start, stop) = opening.tree, opening.tree.spans
    own = np.array([values.get(taxon, "") for taxon in tree.taxa], dtype=object)
    changes = np.append(0, np.cumsum(own[1:] != own[:-1]))
    mixed = changes[stop - 1] > changes[start]
    waiting = [(0, opening.top)]
    while waiting:
        _, node = heapq.heappop(waiting)
        opening.open(node)
        for child in tree.children[node]:
            if mixed[child] and child in opening.shown:
                heapq.heappush(waiting, (start[child] - stop[child], child))


def _one_value_each(rows: dict[int, list[str]], values: Mapping[str, str]) -> list[str]:
    """Leave each row the taxa of its commonest value, in place. Return the others."""
    aside = []
    for at, taxa in rows.items():
        ((usual, _),) = Counter(values.get(taxon, "") for taxon in taxa).most_common(1)
        aside += [taxon for taxon in taxa if values.get(taxon, "") != usual]
        rows[at] = [taxon for taxon in taxa if values.get(taxon, "") == usual]
    return aside


def _without_branches(tree: Tree, nodes: Sequence[int]) -> Tree:
    """Take the length and the support from rows that hold several children of a fork: they are no clade."""
    length, support, text = list(tree.length), list(tree.support), list(tree.support_text)
    for node in nodes:
        length[node], support[node], text[node] = None if length[node] is None else 0.0, None, None
    return replace(tree, length=tuple(length), support=tuple(support), support_text=tuple(text))


def _account(found: Concordance, folds: Sequence[Fold], aside: Sequence[str]) -> list[str]:
    if not folds:
        return []
    hidden = sum(fold.conflicts for fold in folds)
    inside = "no gene contradicts a branch inside"
    if hidden:
        disputed = sum(branch.disagreeing > 0 for branch in found.branches)
        lie = "lies" if hidden == 1 else "lie"
        inside = f"{hidden:,} of the {disputed:,} branches that some gene contradicts {lie} inside"
    size = counted_taxa(sum(len(fold.taxa) for fold in folds))
    said = [f"{counted(len(folds), 'group was', 'groups were')} folded, with {size} in all; {inside}."]
    if aside:
        left = counted(len(aside), "taxon is", "taxa are")
        said.append(f"So that each row holds one value, {left} set aside; the counts include them.")
    return said
