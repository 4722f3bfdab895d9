"""Links between two trees on different taxa, such as hosts and their parasites."""

from collections.abc import Sequence

from .._messages.notes import InputError
from .._messages.words import counted, counted_taxa, listed
from .._options import Options
from .._trees.comparison import NearMiss
from .._trees.tree import Tree
from .._trees.words import sources
from .mismatches import near_miss_note
from .names import Naming, matcher
from .near_misses import near_misses, spelled_out

Link = tuple[str, str]
NO_SHARED_CLADES = "Linked trees share no clades, so none is folded or in focus."


def linked(
    trees: Sequence[Tree], table: Sequence[Link], naming: Naming, options: Options
) -> tuple[tuple[Link, ...], list[NearMiss], list[str]]:
    """Return a table's links between two trees, its near misses and notes. Its columns may be swapped."""
    finders = [matcher(tree.taxa) for tree in trees]

    def taxon(side: int, name: str) -> str | None:
        return finders[side](naming.renamed(name)) or finders[side](name)

    def fit(rows: Sequence[Link]) -> int:
        return sum(taxon(side, row[side]) is not None for row in rows for side in (0, 1))

    rows = list(dict.fromkeys(max(table, [(b, a) for a, b in table], key=fit)))
    ends = [(taxon(0, a), taxon(1, b)) for a, b in rows]
    links = tuple(dict.fromkeys((a, b) for a, b in ends if a is not None and b is not None))
    unknown: list[str] = []
    misses: list[NearMiss] = []
    for side, tree in enumerate(trees):
        names = {row[side]: end[side] for row, end in zip(rows, ends, strict=True)}
        unknown += [name for name, found in names.items() if found is None]
        # The tree counts twice, so that its spelling is the one suggested.
        misses += near_misses([{found or name for name, found in names.items()}, tree.taxa, tree.taxa])
    strangers = listed(f"“{name}”" for name in unknown)
    if not links:
        rule = "Each link needs a taxon of one tree and a taxon of the other."
        remedy = spelled_out(misses) if misses else rule
        raise InputError(f"No link joins the two trees{sources(trees)}. They lack {strangers}. {remedy}")
    notes = [f"The table gives {counted(len(links), 'link')} between the two trees."]
    if unknown:
        lost = counted(sum(None in end for end in ends), "link")
        notes.append(f"Left out {lost} with names that match no taxon: {strangers}.")
    alone = [
        name for side in (0, 1) for name in sorted(set(trees[side].taxa) - {link[side] for link in links})
    ]
    if alone:
        notes.append(f"There is no link for {counted_taxa(len(alone))}: {listed(alone)}.")
    if misses:
        notes.append(near_miss_note(misses, options))
    return links, misses, notes
