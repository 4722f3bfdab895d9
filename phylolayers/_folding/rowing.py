"""Which row each taxon gets: what the user closed, then what folds, then what fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._clades.clades import shared_clade
from .._findings.differences import differences
from .._layout.rows import arrange_rows
from .._messages.errors import InputError
from .._messages.notes import Remedy
from .._messages.words import counted_taxa, listed
from .._solvers.budget import Budget
from .._trees.tree import Ints
from .choice import Demands
from .fitting import Fit, Parts, fitted, largest_row
from .folds import Taxa
from .forest import Forest, composed, renumbered
from .hidden import clashing
from .merging import Group, assignment, merged, unfolded
from .pieces import divided

_DILIGENCE = 0.08  # of the search for rows: it is run several times, and more work seldom saves a row
_NEAR_MISS = 1.1  # times the limit: up to here a full search may spare setting taxa aside


class Rowing:
    """The taxa in units that stay together, and the groups into which those fold."""

    def __init__(self, taxa: Taxa, groups: Sequence[Sequence[str]], folds: bool, fits: bool) -> None:
        self.taxa, self.notes = taxa, list[str]()
        options, forest = taxa.options, taxa.forest
        closed = sorted(self._closed(), key=len)
        # Such a group gets a value of its own, so that nothing joins it.
        self.alone = [*(closed if fits or taxa.by_value else ()), *map(taxa.items, groups)]
        self.opened = [taxa.items(own) for own in taxa.found(options.open_clades) if len(own) > 1]
        unit, value = np.arange(forest.count), forest.value.copy()
        if taxa.by_value:
            unit = forest.count + value
            for items in (
                taxa.items(shared_clade(taxa.whole.trees, own) or own)
                for own in taxa.found(options.open_clades)
            ):
                unit[items] = items
        for number, items in enumerate([*closed, *self.alone]):
            unit[items] = 2 * forest.count + number
        for number, items in enumerate(self.alone):
            value[items] = forest.count + number
        self.unit = divided(forest, unit) if unit.max() >= forest.count else unit
        self.units = replace(forest, value=renumbered(value)).grouped(self.unit)
        self.groups = [Group(item, weight, []) for item, weight in enumerate(self.units.weight.tolist())]
        if folds:
            self.groups = merged(self.units, [self.unit[items].tolist() for items in self.opened])

    def _closed(self) -> Iterator[list[int]]:
        taxa, failed = self.taxa, []
        asked = taxa.options.fold_clades
        for names, found in zip(asked, taxa.found(asked), strict=True):
            clade = shared_clade(taxa.whole.trees, found) or ()
            if 1 < len(clade) < min(len(tree.taxa) for tree in taxa.whole.trees):
                yield taxa.items(clade)
            else:
                failed.append(listed(found or names, 2))
        if failed:
            self.notes.append(
                f"Did not fold {'; '.join(failed[:5])}: the trees share no such clade below their roots."
            )

    def row(self, groups: Sequence[Group]) -> Ints:
        return composed(self.unit, assignment(groups, self.units.count))

    def fitted(self, limit: int, arrange: "Arranger") -> Fit:
        """Return rows, by taxon, that are at most `limit` with their extra ones."""
        return self._only_folded(limit, arrange) or self._with_some_aside(limit, arrange)

    def _only_folded(self, limit: int, arrange: "Arranger") -> Fit | None:
        """Where the folded trees fit, open their groups that are too large, as far as there is room."""

        def fit(groups: Sequence[Group], diligence: float = _DILIGENCE) -> Fit:
            own = assignment(groups, self.units.count)
            return Fit(composed(self.unit, own), arrange(self.units.grouped(own), diligence))

        if len(self.groups) > limit:
            return None
        best = fit(self.groups)
        if limit < best.height <= _NEAR_MISS * limit + 1:
            best = fit(self.groups, 1)
        if best.height > limit:
            return None
        if self.taxa.by_value:
            return best
        frames, options = self.taxa.forest.grouped(best.row).frames, self.taxa.options
        # With nothing to compare, or inside one group, the taxa themselves are what there is to see.
        explores = options.only or not (options.fold or any(clashing(f, frames).any() for f in frames))
        heaviest = 0 if explores else largest_row(self.taxa.forest.count, limit)
        most = len(self.groups) + limit - best.height
        while len(groups := unfolded(self.groups, heaviest, most)) > len(self.groups):
            if (opened := fit(groups)).height <= limit:
                return opened
            gained = (len(groups) - len(self.groups)) * (limit - best.height) // (opened.height - best.height)
            most = len(self.groups) + gained
        return best

    def _with_some_aside(self, limit: int, arrange: "Arranger") -> Fit:
        taxa = self.taxa
        groups = self.groups if taxa.by_value else unfolded(self.groups, taxa.forest.count / limit)
        own = assignment(groups, self.units.count)
        item = composed(self.unit, own)
        kept = [*taxa.items(taxa.kept), *(taxon for items in self.alone for taxon in items)]
        apart = (tuple(sorted(set(item[items].tolist()))) for items in self.opened)
        demands = Demands(
            tuple(sorted(set(item[kept].tolist()))), tuple(own for own in apart if len(own) > 1)
        )
        fit = fitted(self.units.grouped(own), limit, arrange, demands, _Conflicts(taxa, item), taxa.by_value)
        if fit is None:
            raise InputError(
                f"The trees cannot be drawn within the limit of {limit:,} rows with a part of each tree"
                + (f" and the {counted_taxa(len(set(kept)))} that may not be set aside." if kept else "."),
                "limit",
                [
                    Remedy(
                        "Allow more rows",
                        {"fit": 2 * max(limit, taxa.options.fit if isinstance(taxa.options.fit, int) else 0)},
                    )
                ],
            )
        return replace(fit, row=composed(item, fit.row))


@dataclass(frozen=True)
class _Conflicts:
    """The strongest pair of clades of each difference, in terms of items."""

    taxa: Taxa
    item: Ints

    def __iter__(self) -> Iterator[Parts]:
        frames = self.taxa.forest.frames
        for difference in differences(self.taxa.whole) if len(frames) > 1 else ():
            (first, one), (second, other) = ((frames[index], node) for index, node in difference.pair)
            a = first.items[first.start[one] : first.stop[one]]
            b = second.items[second.start[other] : second.stop[other]]
            a, b = a[second.place[a] >= 0], b[first.place[b] >= 0]
            yield [self.item[part] for part in (np.intersect1d(a, b), np.setdiff1d(a, b), np.setdiff1d(b, a))]


class Arranger:
    """Finds the rows that a forest takes in an overlay, or else gives each item one."""

    def __init__(self, extra_rows: bool, budget: Budget) -> None:
        self.extra_rows, self.budget, self.cut_short = extra_rows, budget, False

    def __call__(self, forest: Forest, diligence: float = _DILIGENCE) -> Ints:
        places = np.array([np.where(frame.place < 0, -1, np.arange(forest.count)) for frame in forest.frames])
        if self.extra_rows:
            names = [f"{item:09}" for item in range(forest.count)]
            drawn = [at for at, frame in enumerate(forest.frames) if frame.count]
            rows = arrange_rows([forest.frames[at].bare(names) for at in drawn], (), self.budget, diligence)
            self.cut_short |= rows.cut_short
            places[drawn] = [[own.get(name, -1) for name in names] for own in rows.row_of]
        return places
