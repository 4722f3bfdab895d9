"""Where trees differ, and which groups moved."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Unpack

from .._exchange.sources import gathered_with_tables, settled
from .._findings import differences as finding
from .._findings import moves as search
from .._findings.moves import Moves
from .._findings.parts import three_parts, unbroken_parts
from .._folding.steps import with_only
from .._messages.brief import BriefList, brief
from .._options import Options, Style
from .._prepare.steps import compared
from .._solvers.budget import Budget
from .._study import Study
from .._trees.comparison import Comparison
from .common import OnImprovement, inputs_of
from .keywords import Keywords

_LEAST_SHARE = 0.1  # of the time limit, so that files that are slow to read still get a search


@brief
@dataclass(frozen=True)
class Difference:
    """A connected set of incompatible clades: two clades are joined where they are incompatible.

    Its strongest pair of clades says most about it: `trees[0]` groups `parts[0]` with `parts[1]`, and
    `trees[1]` groups `parts[0]` with `parts[2]`.

    >>> (found,) = phylolayers.differences("(((a,b)90,c),d);", "(((a,c)75,b),d);")
    >>> found.number, found.incompatible_clades, found.taxa
    (1, 2, ('a', 'b', 'c'))
    """

    number: int  # from 1, as on the picture
    incompatible_clades: int  # a clade that several trees have counts once
    strength: float | None  # the weaker support of that pair, from 0 to 100; None where one has no support
    depth: int  # the taxa in the smallest of `parts`
    trees: tuple[int, int]  # the numbers of the trees that have that pair
    parts: tuple[tuple[str, ...], ...]
    taxa: tuple[str, ...]  # of all its clades


class Subject(NamedTuple):
    """Trees that are ready to be compared, with what was asked for and what was assumed."""

    comparison: Comparison
    options: Options
    style: Style
    notes: tuple[str, ...]
    budget: Budget

    def moves(self, progress: OnImprovement | None = None) -> tuple[Moves, ...]:
        def report(found: Sequence[Moves]) -> None:
            if progress:
                progress(sum(each.count for each in found), sum(each.lower_bound for each in found))

        budget = Budget.of(max(self.budget.left(), _LEAST_SHARE * self.options.time_limit))
        return search.moves(self.comparison, self.options.reference, budget, report if progress else None)


def subject(sources: Iterable[object], keywords: Mapping[str, Any]) -> Subject:
    """Read and prepare trees. A saved comparison brings its own options, which `keywords` alter."""
    started = Budget.of(0)
    found, changes = gathered_with_tables(sources, dict(keywords))
    options, style = (found.options, found.style) if isinstance(found, Study) else (Options(), Style())
    inputs, options, style = settled(inputs_of(found), options, style, changes)
    comparison = with_only(compared(inputs, replace(options, view="overlay", links=()), False), options)
    search.reference_index(comparison, options.reference)
    budget = Budget(started.deadline + options.time_limit)
    return Subject(comparison, options, style, (*inputs.notes, *comparison.notes), budget)


def differences_of(comparison: Comparison) -> list[Difference]:
    """Return the public values for a comparison."""
    return BriefList(
        Difference(
            each.number,
            each.incompatible_clades,
            each.percent,
            each.depth,
            (comparison.numbers[each.pair[0][0]], comparison.numbers[each.pair[1][0]]),
            tuple(three_parts(comparison.trees, each)),
            tuple(taxon for part in unbroken_parts(comparison.trees, each) for taxon in part),
        )
        for each in finding.differences(comparison)
    )


def differences(*sources: object, **options: Unpack[Keywords]) -> list[Difference]:
    """List the places where two or more trees conflict, strongest first and among equals deepest first.

    `sources` are as for `draw`: paths, text, bytes, or trees of Biopython or ETE. `options` are the fields of
    `Options` that choose and prepare trees, such as `trees`, `outgroup` and `min_support`. Trees are
    compared as rooted, each two on their common taxa, and a polytomy conflicts with nothing that resolves it.
    The list is empty where they agree. Raises InputError for trees or options that cannot be used.

    >>> import phylolayers
    >>> (found,) = phylolayers.differences("(((a,b)90,c),d);", "(((a,c)75,b),d);")
    >>> found.strength, found.parts
    (75.0, (('a',), ('b',), ('c',)))
    """
    return differences_of(subject(sources, options).comparison)


def moves(
    *sources: object, progress: Callable[[int, int], None] | None = None, **options: Unpack[Keywords]
) -> list[Moves]:
    """Find the fewest groups that must be cut off and attached elsewhere, from the reference to each tree.

    `sources` and `options` are as for `differences`; `reference` is a tree's number, by default the first.
    Each answer is on the common taxa of its two rooted trees, with polytomies as unresolved. It is always
    valid, and `optimal` says whether its count was proven within `time_limit` seconds. Other groups may
    explain the trees as well; of the smallest explanations, one in which most taxa stay is preferred.
    `progress` is called with the number of moves so far and a lower bound, both summed over the trees.
    Raises InputError for trees or options that cannot be used.

    >>> import phylolayers
    >>> (found,) = phylolayers.moves("((((a,b),c),d),e);", "(((b,c),d),(a,e));")
    >>> found.groups, found.optimal
    ((('a',),), True)
    """
    return BriefList(subject(sources, options).moves(progress))
