"""Which row each taxon gets: what the user closed, then what folds, then what fits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._clades.clades import shared_clade
from .._messages.notes import InputError, Remedy
from .._messages.words import counted_taxa, listed
from .choice import Demands
from .conflicts import telling_conflicts
from .fitting import fitted, largest_row
from .folds import Taxa
from .forest import ItemForest, TaxaRow, renumbered
from .hidden import clashing
from .merging import Group, assignment, merged, unfolded
from .pieces import divided
from .rows import arranged, height
from .strays import Standing

_NEAR_MISS = 1.1  # times the limit: up to here a full search may spare setting taxa aside
_CONFLICTS = 24  # that may get rows, and more where the rows are many


class Folding:
    """The taxa in units that the options keep together, and the groups into which those fold."""

    def __init__(self, taxa: Taxa, folds: bool, fits: bool) -> None:
        self.taxa, self.notes = taxa, list[str]()
        self.opened = taxa.found(taxa.options.open_clades)
        closed = sorted(self._closed(), key=len)
        self.sealed = closed if fits or taxa.by_value else []  # nothing joins these
        self.conflicts = telling_conflicts(taxa.whole, _CONFLICTS, True) if fits and taxa.by_value else []
        self.strays: Sequence[str] = ()  # as the last fit found them
        self.units = self._units(closed)
        if folds or fits:
            self.groups = merged(self.units, [self.units.items(own) for own in self.opened if len(own) > 1])
        else:
            self.groups = [Group(item, weight, []) for item, weight in enumerate(self.units.weight.tolist())]

    def _closed(self) -> Iterator[Sequence[str]]:
        trees, asked, failed = self.taxa.whole.trees, self.taxa.options.fold_clades, []
        for names, found in zip(asked, self.taxa.found(asked), strict=True):
            clade = shared_clade(trees, found) or ()
            if 1 < len(clade) < min(len(tree.taxa) for tree in trees):
                yield clade
            else:
                failed.append(listed(found or names, 2))
        if failed:
            self.notes.append(
                f"Did not fold {'; '.join(failed[:5])}: the trees share no such clade below their roots."
            )

    def _units(self, closed: Sequence[Sequence[str]]) -> ItemForest:
        """Join the taxa of each closed clade, and of each value but for conflicts and opened clades."""
        forest = self.taxa.forest
        unit, value = np.arange(forest.count), forest.value.copy()
        if self.taxa.by_value:
            unit = value
            for conflict in self.conflicts:
                unit = renumbered(unit, forest.assignment(TaxaRow(tuple(part)) for part in conflict.parts))
            unit = forest.count + unit
            for own in self.opened:
                items = forest.items(shared_clade(self.taxa.whole.trees, own) or own)
                unit[items] = items
        for number, group in enumerate(closed, 2 * forest.count):
            unit[forest.items(group)] = number
        for number, group in enumerate(self.sealed, forest.count):
            value[forest.items(group)] = number
        if unit.max() >= forest.count:
            unit = divided(forest, unit)
        return replace(forest, value=renumbered(value)).grouped(unit)

    def _forest(self, groups: Sequence[Group]) -> ItemForest:
        return self.units.grouped(assignment(groups, self.units.count))

    def rows(self) -> list[TaxaRow]:
        return self.units.rows(assignment(self.groups, self.units.count))

    def fitted(self, limit: int, extra_rows: bool) -> list[TaxaRow] | None:
        """Return rows that are at most `limit` with their extra ones, if there are any."""
        return self._only_folded(limit, extra_rows) or self._with_some_aside(limit, extra_rows)

    def _only_folded(self, limit: int, extra_rows: bool) -> list[TaxaRow] | None:
        if len(self.groups) > limit:
            return None
        forest = self._forest(self.groups)
        rows = arranged(forest, extra_rows)
        if limit < height(rows) <= _NEAR_MISS * limit + 1:
            rows = arranged(forest, extra_rows, diligence=1)
        if height(rows) > limit:
            return None
        return rows if self.taxa.by_value else self._opened(forest, height(rows), limit, extra_rows) or rows

    def _opened(self, folded: ItemForest, used: int, limit: int, extra_rows: bool) -> list[TaxaRow] | None:
        """Open the groups that are too large, as far as there is room."""
        options = self.taxa.options
        # With nothing to compare, or inside one group, the taxa themselves are what there is to see.
        explores = options.only or not (options.fold or any(clashing(t, folded).any() for t in folded.trees))
        heaviest = 0 if explores else largest_row(self.taxa.forest.count, limit)
        more = limit - used
        while len(groups := unfolded(self.groups, heaviest, folded.count + more)) > folded.count:
            rows = arranged(self._forest(groups), extra_rows)
            if height(rows) <= limit:
                return rows
            more = (len(groups) - folded.count) * (limit - used) // (height(rows) - used)
        return None

    def _with_some_aside(self, limit: int, extra_rows: bool) -> list[TaxaRow] | None:
        whole, by_value = self.taxa.whole, self.taxa.by_value
        average = self.taxa.forest.count / limit
        forest = self._forest(self.groups if by_value else unfolded(self.groups, average))
        apart = [items for items in map(forest.items, self.opened) if len(items) > 1]
        standing = Standing(forest, average)
        self.strays = standing.strays()
        # To show a conflict that rests on a stray would break up the groups that it left and entered.
        found = self.conflicts if by_value else telling_conflicts(whole, _CONFLICTS + limit // 2, False)
        settled = (own._replace(parts=list(map(standing.settled, own.parts))) for own in found)
        conflicts = [own for own in settled if all(own.parts)]
        demands = Demands(forest.items(self._kept()), apart, standing.claims(by_value))
        return fitted(forest, limit, extra_rows, demands, conflicts, by_value)

    def _kept(self) -> set[str]:
        return set(self.taxa.kept).union(*self.sealed)

    def refusal(self, limit: int) -> InputError:
        kept, asked = self._kept(), self.taxa.options.fit
        return InputError(
            f"The trees cannot be drawn within the limit of {limit:,} rows with a part of each tree"
            + (f" and the {counted_taxa(len(kept))} that may not be set aside." if kept else "."),
            "limit",
            [Remedy("Allow more rows", {"fit": 2 * max(limit, asked if isinstance(asked, int) else 0)})],
        )
