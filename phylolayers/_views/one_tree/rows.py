"""Which clades of the reference are folded. Rows go to disputed branches, and to large clades."""

import heapq
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import cast

import numpy as np

from ..._clades.clades import clade_keys
from ..._clades.surgery import subset
from ..._folding.folds import Taxa, with_rows
from ..._folding.forest import ASIDE
from ..._messages.notes import InputError, Note, Remedy
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options, Style
from ..._prepare.names import found_taxa, with_hints
from ..._render.sheet import rows_on_page
from ..._trees.comparison import Fold
from ..._trees.marked import Found, Marked
from ..._trees.tree import Tree, preorder
from .worth import branch_worths, most_worth

_FOR_THE_FIRST, _FEW_ROWS = 0.25, 8  # a share of the rows, or so many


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

    def take(self, wanted: Iterable[tuple[int, bool]]) -> None:
        for node, opened in wanted:
            if self.show(node) and opened:
                self.open(node)

    def copy(self, most: float) -> "_Opening":
        other = copy(self)
        other.most, other.shown, other.hidden = most, set(self.shown), list(self.hidden)
        return other

    def parts(self, node: int) -> list[tuple[int, ...]]:
        """Return what hangs from a shown node: each shown child, and then the hidden ones together."""
        children = self.tree.children[node]
        shown: list[tuple[int, ...]] = [(child,) for child in children if child in self.shown]
        rest = tuple(child for child in children if child not in self.shown)
        return [*shown, rest] if shown and rest else shown


class Folding:
    """What the rows are for, unless a view says otherwise: the disputed branches."""

    def __init__(self, found: Found) -> None:
        self.found = found

    def on_page(self, whole: Marked[Found], options: Options, style: Style) -> int:
        return rows_on_page(style, options, whole)

    def wanted(self, options: Options) -> Iterable[tuple[int, bool]]:
        """Yield the nodes to show, the first first, and whether to show their children too."""
        children = self.found.reference.children
        return ((own.node, len(children[own.node]) == 2) for own in self.found.branches if own.disputed)

    def inside(self, hidden: int) -> str:
        """Say how many of the disputed branches are hidden in folded rows."""
        found = self.found
        if not hidden:
            return f"no {found.noun} contradicts a branch inside"
        disputed = sum(branch.disputed for branch in found.branches)
        lie = "lies" if hidden == 1 else "lie"
        return f"{hidden:,} of the {disputed:,} branches that some {found.noun} contradicts {lie} inside"


def in_rows(
    whole: Marked[Found], options: Options, style: Style, folding: Folding | None = None
) -> Marked[Found]:
    found, tree, folding = whole.found, whole.trees[0], folding or Folding(whole.found)
    notes: list[str] = []

    def forks(groups: Sequence[Sequence[str]]) -> list[int]:
        return [_meeting(tree, own) for own in found_taxa([tree], whole.renamed, groups) if own]

    top = _top(whole, options, notes)
    shown = subset(tree, range(top, tree.end[top])) if top else tree
    taxa = Taxa(replace(whole, trees=(shown,), folded=(shown,)), options, style)
    most = folding.on_page(whole, options, style) if options.fit == "page" else options.fit or np.inf
    opening = _Opening(tree, top, float(most), set(forks(options.fold_clades)) - {top})
    opening.show(top + 1)
    for leaf in forks([[name] for name in (*options.keep, *(style.follow if options.fit else ()))]):
        opening.show(leaf)
    for node in forks(options.open_clades):
        opening.open(node)
    if taxa.by_value:
        _part_values(opening, taxa.value_of)
    if options.fit:
        _share_out(opening, folding, options)
    if options.fit or (options.fold and not taxa.by_value):
        opening.take(folding.wanted(options))
    if not (options.fold or taxa.by_value):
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
    if taxa.by_value:
        rows = {at: _of_usual_value(own, taxa.value_of) for at, own in rows.items()}
    row = np.full(len(taxa.names), ASIDE)
    for number, own in enumerate(rows.values()):
        row[taxa.items(own)] = number
    comparison, labels = with_rows(taxa, row)
    label_at = dict(zip(rows, labels, strict=True))

    disputed = np.cumsum([0, *(_is_disputed(found, node) for node in range(len(tree.parent)))])
    folds = dict(comparison.folds)
    for at, label in label_at.items():
        if label in folds:
            # The branch above a clade is drawn, but not those above children that share a row.
            skip = len(parts[at]) == 1
            hidden = int(sum(disputed[tree.end[node]] - disputed[node + skip] for node in parts[at]))
            if comparison.set_aside:
                hidden = _disputed_among(found, parts[at], folds[label].taxa)
            folds[label] = replace(folds[label], differs=hidden > 0, conflicts=hidden)
    keys = clade_keys(Tree.bare(parent, [label_at.get(at) for at in range(len(parts))]))
    marks = {
        key: found.branch_at[part[0]].number
        for key, part in zip(keys[1:], parts[1:], strict=True)
        if len(part) == 1 and part[0] in found.branch_at
    }
    methods = [*notes, *_account(folding, list(folds.values()), comparison.set_aside)]
    notes = [Note(method, "rows") for method in methods]
    if options.difference:
        cause = "Differences are those of trees that are overlaid, so none is drawn here."
        notes.append(Note(cause, "no-differences", [Remedy("Draw a branch's rivals", asks="branch")]))
    return replace(
        cast(Marked[Found], comparison),
        folds=folds,
        notes=(*comparison.notes, *notes),
        methods=(*whole.methods, *methods),
        marks=marks,
    )


def _share_out(opening: _Opening, folding: Folding, options: Options) -> None:
    """Show all that folding alone would, if there is room; and then what is worth most for its rows."""
    needed, trial = list(folding.wanted(replace(options, fit=None))), opening.copy(np.inf)
    trial.take(needed)
    if trial.rows <= opening.most:
        opening.take(needed)
    # The first of the list is looked for, unless the way to it would take the others' rows.
    elif needed and opening.copy(opening.rows + max(opening.most * _FOR_THE_FIRST, _FEW_ROWS)).show(
        needed[0][0]
    ):
        opening.take(needed[:1])
    ranked = [node for node, _ in folding.wanted(options)]
    worth = branch_worths(opening.tree, opening.top, ranked, opening.most)
    for node in most_worth(opening.tree, worth, opening.shown, opening.barred, opening.most - opening.rows):
        opening.show(node)


def _is_disputed(found: Found, node: int) -> bool:
    return node in found.branch_at and found.branch_at[node].disputed


def _disputed_among(found: Found, tops: Sequence[int], taxa: Sequence[str]) -> int:
    """Count the different disputed clades that a row holds of its own taxa, where others are set aside."""
    tree = found.reference
    leaves = sorted(tree.leaf_of[taxon] for taxon in taxa)
    nodes = (node for top in tops for node in range(top, tree.end[top]) if _is_disputed(found, node))
    runs = {(bisect_left(leaves, node), bisect_left(leaves, tree.end[node])) for node in nodes}
    return sum(1 < stop - start < len(leaves) for start, stop in runs)


def _meeting(tree: Tree, taxa: Sequence[str]) -> int:
    """Return the node of the smallest clade that holds the taxa."""
    return tree.meeting([tree.leaf_of[taxon] for taxon in taxa])


def _top(whole: Marked[Found], options: Options, notes: list[str]) -> int:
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


def _of_usual_value(taxa: Sequence[str], values: Mapping[str, str]) -> list[str]:
    ((usual, _),) = Counter(values.get(taxon, "") for taxon in taxa).most_common(1)
    return [taxon for taxon in taxa if values.get(taxon, "") == usual]


def _account(folding: Folding, folds: Sequence[Fold], aside: Sequence[str]) -> list[str]:
    if not folds:
        return []
    inside = folding.inside(sum(fold.conflicts for fold in folds))
    size = counted_taxa(sum(len(fold.taxa) for fold in folds))
    said = [f"{counted(len(folds), 'group was', 'groups were')} folded, with {size} in all; {inside}."]
    if aside:
        left = counted(len(aside), "taxon is", "taxa are")
        said.append(f"So that each row holds one value, {left} set aside; the counts include them.")
    return said
