"""From rows to the labelled trees that are drawn."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .._clades.pairs import running
from .._clades.surgery import pruned, subset
from .._layout.wishes import row_finder
from .._messages.notes import InputError
from .._messages.words import counted, counted_taxa, listed
from .._options import Options, Style
from .._prepare.names import found_taxa, matcher
from .._prepare.traits import column_title
from .._trees.comparison import Comparison, Fold
from .._trees.tree import Ints, Tree
from .forest import ASIDE, ItemForest, ItemTree, TaxaRow, renumbered
from .hidden import hidden
from .labels import Namer, in_parts, short, unrepeated
from .pieces import RowPieces, divided


class Taxa:
    """The taxa of a comparison as the items of a forest, and what the options say about them."""

    def __init__(self, whole: Comparison, options: Options, style: Style) -> None:
        self.whole, self.options, self.style = whole, options, style
        self.namer = Namer(whole, style)
        self.names = sorted(self.namer.taxa)
        self.column = column_title(self.namer.columns, options.group_by) if options.group_by else ""
        self.value_of = self.namer.columns[self.column] if self.column else {}
        if self.column and not self.value_of and not (options.only or whole.links):
            raise InputError(
                f"No taxon of the trees has a value in column “{self.column}” of the table. Its first column "
                f"must name the taxa, such as “{self.names[0]}”.",
                "group-by",
            )
        values = np.array([self.value_of.get(name, "") for name in self.names], dtype=object)
        _, value = np.unique(values, return_inverse=True)
        self.by_value = bool(value.any())
        number = {name: at for at, name in enumerate(self.names)}
        item_of = {taxon: number[taxon] for tree in whole.trees for taxon in tree.taxa}
        trees = (ItemTree(t.spans, np.array([number[n] for n in t.taxa]), len(number)) for t in whole.trees)
        self.forest = ItemForest(tuple(trees), item_of, np.ones_like(value), value)
        self.items = self.forest.items

    def found(self, groups: Sequence[Sequence[str]]) -> list[list[str]]:
        return found_taxa(self.whole.trees, self.whole.renamed, groups)

    @property
    def kept(self) -> list[str]:
        """The taxa that are never set aside."""
        names = [*self.options.keep, *self.style.follow, *self.options.outgroup]
        return self.found([names])[0] if names else []


def with_groups(
    whole: Comparison, groups: Sequence[Sequence[str]], options: Options, style: Style
) -> Comparison:
    """Return the comparison with a row for each of these disjoint groups, and one for every other taxon.

    In each tree, a group must be a clade or several children of one fork.
    """
    taxa = Taxa(whole, options, style)
    row = np.arange(len(taxa.names))
    for items in map(taxa.items, groups):
        row[items] = items[0]
    return drawn(taxa, taxa.forest.rows(renumbered(row)))


def with_rows(taxa: Taxa, row: Ints) -> tuple[Comparison, list[str]]:
    """Return the comparison with the rows of an assignment, and the label of each."""
    rows = taxa.forest.rows(row)
    comparison = drawn(taxa, rows)
    label_of = row_finder(comparison)
    return comparison, [label_of[own.taxa[0]] for own in rows]


def drawn(taxa: Taxa, rows: Sequence[TaxaRow], taken: Collection[str] = ()) -> Comparison:
    """Return the comparison with these rows. No new label is one of those `taken`."""
    whole, forest = taxa.whole, taxa.forest
    assignment = forest.assignment(rows)
    aside = [taxa.names[item] for item in np.flatnonzero(assignment == ASIDE)]
    conflicts_inside, conflicts_aside = hidden(forest, rows)
    folds, notes = _renamed(taxa, rows, _folds(taxa, rows, set(aside), conflicts_inside))
    label = {row: row.taxa[0] for row in rows} | _unique_labels(folds, {*taken, *taxa.names}, taxa.namer)
    labels, folded = list(label.values()), whole.trees
    if folds or aside:
        pieces = (RowPieces(tree, assignment) for tree in forest.trees)
        folded = tuple(_folded(tree, own, labels) for tree, own in zip(whole.trees, pieces, strict=True))
    places = [{label[row]: row.places[at] for row in rows if at in row.places} for at in range(len(folded))]
    return replace(
        whole,
        folded=folded,
        folds={label[row]: fold for row, fold in folds.items()},
        row_of=tuple(places) if any(places) else whole.row_of,
        set_aside=tuple(aside),
        aside_conflicts=conflicts_aside,
        notes=(*whole.notes, *notes, *_without_a_row(taxa, aside)),
    )


def _without_a_row(taxa: Taxa, aside: Sequence[str]) -> list[str]:
    """Name the values whose taxa are all set aside, the largest first."""
    overall, gone = Counter(taxa.value_of.values()), Counter(map(taxa.value_of.get, aside))
    lost = [f"{value} ({count:,})" for value, count in overall.most_common() if gone[value] == count]
    if not lost:
        return []
    values = counted(len(lost), "value", "values")
    return [f"There is no row for {values} of {taxa.column}. With their taxa: {listed(lost, 12)}."]


def _label(fold: Fold, namer: Namer) -> str:
    """Several tips of one species are not several taxa to a reader."""
    size, name = len(fold.taxa), fold.name.rpartition(": ")[2]
    count = counted(size, "tip") if size > 1 and namer.is_species(name, fold.taxa) else counted_taxa(size)
    return f"{fold.name} ({count})"


def _unique_labels(folds: Mapping[TaxaRow, Fold], used: set[str], namer: Namer) -> dict[TaxaRow, str]:
    labels = {}
    for row, fold in folds.items():
        labels[row], copy = _label(fold, namer), 1
        while labels[row] in used:
            copy += 1
            labels[row] = _label(replace(fold, name=f"{fold.name} [{copy}]"), namer)
        used.add(labels[row])
    return labels


def _folds(
    taxa: Taxa, rows: Sequence[TaxaRow], aside: set[str], conflicts: Counter[TaxaRow]
) -> dict[TaxaRow, Fold]:
    """Name the rows that are groups: those of several taxa, and all that stand for a value."""
    first, overall, namer = set(taxa.kept), Counter(taxa.value_of.values()), taxa.namer
    called, broken = unrepeated(taxa.value_of), _broken_values(taxa)
    folds, is_part = {}, {}
    for row in rows:
        values = {taxa.value_of.get(taxon, "") for taxon in row.taxa}
        value = min(values) if len(values) == 1 else ""
        stands_for_value = taxa.by_value and len(values) == 1
        if len(row.taxa) == 1 and not (stands_for_value and value):
            continue
        if stands_for_value:
            name = short(called[row.taxa[0]]) if value else f"no {taxa.column}"
            is_part[row] = len(row.taxa) < overall[value]
        else:
            name = namer.name(row.taxa, aside, first)
            is_part[row] = namer.has_more(name, row.taxa, aside)
        split = stands_for_value and is_part[row] and value in broken
        folds[row] = Fold(row.taxa, conflicts[row] > 0, name, conflicts[row], value, split)
    uses = Counter(fold.name for fold in folds.values())
    names = [
        namer.as_part(fold.name, row.taxa)
        if uses[fold.name] > 1 or (is_part[row] and not fold.value)
        else fold.name
        for row, fold in folds.items()
    ]
    names = in_parts(names, [len(row.taxa) for row in folds])
    for (row, fold), name in zip(folds.items(), names, strict=True):
        folds[row] = replace(fold, name=f"{name}, part" if is_part[row] and name == fold.name else name)
    return folds


def _broken_values(taxa: Taxa) -> set[str]:
    """Return the values whose taxa are not one group in every tree."""
    if not taxa.by_value:
        return set()
    pieces = divided(taxa.forest, taxa.forest.value).tolist()
    values = Counter(dict(zip(pieces, map(taxa.value_of.get, taxa.names), strict=True)).values())
    return {value for value, count in values.items() if value and count > 1}


def _renamed(
    taxa: Taxa, rows: Sequence[TaxaRow], folds: dict[TaxaRow, Fold]
) -> tuple[dict[TaxaRow, Fold], list[str]]:
    """Give rows the user's names. A row is meant by its label, by its name, or by one of its taxa."""
    if not taxa.options.row_names:
        return folds, []
    meant = {taxon: row for row in rows for taxon in row.taxa}
    meant |= {key: row for row, fold in folds.items() for key in (fold.name, _label(fold, taxa.namer))}
    match, unknown = matcher(meant), []
    for old, new in dict(taxa.options.row_names).items():
        if key := match(old) or match(taxa.whole.renamed(old)):
            row = meant[key]
            folds[row] = replace(folds.get(row) or Fold(row.taxa, differs=False), name=new)
        else:
            unknown.append(f"“{old}”")
    if not unknown or taxa.options.only:
        return folds, []
    return folds, [f"No row is called {listed(unknown)} or holds such a taxon, so none was renamed."]


def _folded(tree: Tree, pieces: RowPieces, labels: Sequence[str]) -> Tree:
    """End the tree at the fork where each row's taxa meet.

    Where a row is several children of a fork, it takes the shortest of their branches, and no support.
    """
    taxon, length, support = list(tree.taxon), list(tree.length), list(tree.support)
    text, clade_name = list(tree.support_text), list(tree.clade_name)
    is_leaf = np.zeros(len(taxon), dtype=np.bool_)
    tips = pieces.by_row(pieces.tips())
    for number, nodes in tips.items():
        leaf = nodes[0]
        taxon[leaf], is_leaf[leaf] = labels[number], True
        if len(nodes) > 1:
            length[leaf] = min((own for node in nodes if (own := length[node]) is not None), default=None)
            support[leaf] = text[leaf] = clade_name[leaf] = None
    before = running(is_leaf)
    columns = replace(
        tree.without_annotations(nodes[0] for nodes in tips.values() if len(nodes) > 1),
        taxon=tuple(taxon),
        length=tuple(length),
        support=tuple(support),
        support_text=tuple(text),
        clade_name=tuple(clade_name),
        readings={},
    )
    above_a_leaf = np.flatnonzero(before[tree.end] > before[:-1])
    return pruned(subset(columns, above_a_leaf.tolist()), set(labels))
