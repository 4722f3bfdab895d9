"""From an assignment of taxa to rows, to the labelled trees that are drawn."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from .._clades.pairs import running
from .._clades.surgery import pruned, subset
from .._messages.errors import InputError
from .._messages.words import counted, counted_taxa, listed
from .._options import Options, Style
from .._prepare.names import found_taxa, matcher
from .._trees.comparison import Comparison, Fold
from .._trees.tree import Ints, Tree
from .forest import Forest, Frame, renumbered
from .hidden import hidden
from .labels import Namer, in_parts, short
from .pieces import lowest, pieces
from .table import column_title


class Taxa:
    """The taxa of a comparison as the items of a forest, and what the options say about them."""

    def __init__(self, whole: Comparison, options: Options, style: Style) -> None:
        self.whole, self.options, self.style = whole, options, style
        self.namer = Namer(whole, style)
        self.names = sorted(self.namer.taxa)
        self.number = {name: number for number, name in enumerate(self.names)}
        self.column = column_title(self.namer.columns, options.group_by) if options.group_by else ""
        self.value_of = self.namer.columns[self.column] if self.column else {}
        if self.column and not self.value_of and not (options.only or whole.links):
            raise InputError(
                f"No taxon of the trees has a value in column “{self.column}” of the table. Its first column "
                f"must name the taxa, such as “{self.names[0]}”.",
                "group-by",
            )
        values = [self.value_of.get(name, "") for name in self.names]
        code = {value: code for code, value in enumerate(sorted(set(values)))}
        self.by_value = len(code) > 1
        self.forest = Forest.of(whole.trees, self.number, np.array([code[value] for value in values]))

    def found(self, groups: Sequence[Sequence[str]]) -> list[list[str]]:
        return found_taxa(self.whole.trees, self.whole.renamed, groups)

    def items(self, taxa: Collection[str]) -> list[int]:
        return [self.number[taxon] for taxon in taxa]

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
    return with_rows(taxa, renumbered(row))[0]


def with_rows(taxa: Taxa, row: Ints, taken: Collection[str] = ()) -> tuple[Comparison, list[str]]:
    """Return the comparison with these rows, and the label of each. No new label is one of those `taken`."""
    whole, forest = taxa.whole, taxa.forest
    members: list[list[str]] = [[] for _ in range(int(row.max()) + 2)]
    rows = row.tolist()
    for item in dict.fromkeys(item for frame in forest.frames for item in frame.items.tolist()):
        members[rows[item]].append(taxa.names[item])
    aside = members.pop()
    unseen = hidden(forest, row)
    folds, notes = _folds(taxa, members, set(aside), unseen.inside.tolist())
    labels, used = [own[0] for own in members], {*taken, *taxa.names}
    for at, fold in folds.items():
        label, copy = _label(fold), 1
        while label in used:
            copy += 1
            label = _label(replace(fold, name=f"{fold.name} [{copy}]"))
        used.add(label)
        labels[at] = label
    folded = whole.trees
    if folds or aside:
        folded = tuple(_folded(*each, row, labels) for each in zip(whole.trees, forest.frames, strict=True))
    comparison = replace(
        whole,
        folded=folded,
        folds={labels[at]: fold for at, fold in folds.items()},
        set_aside=tuple(sorted(aside)),
        aside_conflicts=unseen.aside,
        notes=(*whole.notes, *notes, *_without_a_row(taxa, aside)),
    )
    return comparison, labels


def _without_a_row(taxa: Taxa, aside: Sequence[str]) -> list[str]:
    """Name the values whose taxa are all set aside, the largest first."""
    overall, gone = Counter(taxa.value_of.values()), Counter(map(taxa.value_of.get, aside))
    lost = [f"{value} ({count:,})" for value, count in overall.most_common() if gone[value] == count]
    if not lost:
        return []
    values = counted(len(lost), "value", "values")
    return [f"There is no row for {values} of {taxa.column}. With their taxa: {listed(lost, 12)}."]


def _label(fold: Fold) -> str:
    return f"{fold.name} ({counted_taxa(len(fold.taxa))})"


def _folds(
    taxa: Taxa, members: Sequence[list[str]], aside: set[str], conflicts: Sequence[int]
) -> tuple[dict[int, Fold], list[str]]:
    """Name the rows that are groups: those of several taxa, and all that stand for a value."""
    first, overall = set(taxa.kept), Counter(taxa.value_of.values())
    folds = {}
    for at, own in enumerate(members):
        values = {taxa.value_of.get(taxon, "") for taxon in own}
        value = values.pop() if len(values) == 1 else ""
        if value and taxa.by_value:
            name = short(value)
        elif len(own) == 1:
            continue
        else:
            name = f"no {taxa.column}" if taxa.by_value and not values else taxa.namer.name(own, aside, first)
        split = bool(value) and taxa.by_value and len(own) < overall[value]
        folds[at] = Fold(tuple(own), conflicts[at] > 0, name, conflicts[at], value, split)
    names = in_parts([fold.name for fold in folds.values()], [len(fold.taxa) for fold in folds.values()])
    for (at, fold), name in zip(folds.items(), names, strict=True):
        folds[at] = replace(fold, name=f"{name}, part" if fold.split and name == fold.name else name)
    return _renamed(taxa, members, folds)


def _renamed(
    taxa: Taxa, members: Sequence[list[str]], folds: dict[int, Fold]
) -> tuple[dict[int, Fold], list[str]]:
    """Give rows the user's names. A row is meant by its label, by its name, or by one of its taxa."""
    if not taxa.options.row_names:
        return folds, []
    rows = {taxon: at for at, own in enumerate(members) for taxon in own}
    rows |= {key: at for at, fold in folds.items() for key in (fold.name, _label(fold))}
    match, unknown, folds = matcher(rows), [], dict(folds)
    for old, new in dict(taxa.options.row_names).items():
        if key := match(old) or match(taxa.whole.renamed(old)):
            at = rows[key]
            folds[at] = replace(folds.get(at) or Fold(tuple(members[at]), differs=False), name=new)
        else:
            unknown.append(f"“{old}”")
    quiet = not unknown or taxa.options.only
    return folds, [] if quiet else [
        f"No row is called {listed(unknown)} or holds such a taxon, so none was renamed."
    ]


def _folded(tree: Tree, frame: Frame, row: Ints, labels: Sequence[str]) -> Tree:
    """End the tree at the fork where each row's taxa meet.

    Where a row is several children of a fork, it takes the shortest of their branches, and no support.
    """
    found = pieces(tree.spans, frame.parent, row[frame.items])
    tops = lowest(frame, found.nodes, row).tolist()
    taxon, length, support = list(tree.taxon), list(tree.length), list(tree.support)
    text, clade_name = list(tree.support_text), list(tree.clade_name)
    leaf_of: dict[int, int] = {}
    heads: dict[int, int] = {}
    for at, node, top in zip(found.rows.tolist(), found.nodes.tolist(), tops, strict=True):
        head = heads.setdefault(at, node)
        leaf_of[at] = top if head == node else head
        if head != node:
            length[head] = min((v for v in (length[head], length[node]) if v is not None), default=None)
            support[head] = text[head] = clade_name[head] = None
    is_leaf = np.zeros(len(taxon), dtype=np.bool_)
    for at, node in leaf_of.items():
        taxon[node], is_leaf[node] = labels[at], True
    before = running(is_leaf)
    columns = replace(
        tree,
        taxon=tuple(taxon),
        length=tuple(length),
        support=tuple(support),
        support_text=tuple(text),
        clade_name=tuple(clade_name),
        readings={},
    )
    return pruned(subset(columns, np.flatnonzero(before[tree.end] > before[:-1]).tolist()), set(labels))
