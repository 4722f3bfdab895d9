"""Which taxa are drawn."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from .._clades.clades import closure
from .._clades.surgery import pruned
from .._messages.notes import InputError, Note
from .._messages.words import counted_taxa, listed
from .._trees.tree import Tree
from .._trees.words import sources, trees_called, trees_doing
from .choice import FEWEST_COMMON_TAXA

Trees = Mapping[int, Tree]  # by number


def all_taxa(trees: Trees) -> set[str]:
    return {taxon for tree in trees.values() for taxon in tree.taxa}


def check_overlap(trees: Trees, advice: Note) -> None:
    """Refuse trees that fall into groups with too few taxa in common. Two trees may meet through a third."""
    apart = {number: set(tree.taxa) for number, tree in trees.items()}
    first = next(iter(apart))
    joined = {first: apart.pop(first)}

    def overlap(number: int) -> int:
        return max(len(apart[number] & taxa) for taxa in joined.values())

    while apart and overlap(nearest := max(apart, key=overlap)) >= FEWEST_COMMON_TAXA:
        joined[nearest] = apart.pop(nearest)
    if apart:
        one, other = (f"{trees_called(sorted(g))}{sources(trees[n] for n in g)}" for g in (joined, apart))
        raise InputError(
            f"Too few taxa in common: {one} and {other} share {overlap(nearest) or 'none'}, and a comparison "
            f"needs {FEWEST_COMMON_TAXA}. {advice.cause}",
            "no-overlap",
            advice.remedies,
        )


def restricted(trees: Trees, taxa: Collection[str], cause: str) -> dict[int, Tree]:
    """Prune the trees to these taxa."""
    for number, tree in trees.items():
        if (left := sum(taxon in taxa for taxon in tree.taxa)) < min(2, len(tree.taxa)):
            raise InputError(
                f"{cause} leaves tree {number}{sources([tree])} with {counted_taxa(left)}. "
                "Keep more taxa, or leave that tree out."
            )
    return {number: pruned(tree, taxa) for number, tree in trees.items()}


def common_taxa(trees: Trees, mismatch: Note | None) -> set[str]:
    """Return the taxa that all trees have, or refuse where they are too few."""
    common = all_taxa(trees).intersection(*(tree.taxa for tree in trees.values()))
    if len(common) < FEWEST_COMMON_TAXA:
        raise InputError(
            f"Too few taxa in common: {trees_called(trees)}{sources(trees.values())} have "
            f"{len(common) or 'none'} that all share, and a comparison needs {FEWEST_COMMON_TAXA}. "
            + (mismatch.cause if mismatch else "Draw all taxa, or choose fewer trees."),
            "no-overlap",
            mismatch.remedies if mismatch else (),
        )
    return common


def in_focus(trees: Trees, taxa: Sequence[str]) -> set[str]:
    """Return the smallest clade of all trees that holds the taxa; a tree may lack some of it."""
    clade = closure(list(trees.values()), taxa)
    while lone := [tree for tree in trees.values() if len(tree.leaf_of.keys() & clade) == 1 < len(tree.taxa)]:
        # One taxon is no tree, so take in its fork.
        forks = [
            (tree, tree.parent[tree.leaf_of[taxon]]) for tree in lone for taxon in tree.leaf_of.keys() & clade
        ]
        clade = closure(list(trees.values()), clade.union(*(tree.clade(fork) for tree, fork in forks)))
    return clade


def missing_taxa(trees: Trees) -> tuple[tuple[tuple[str, ...], ...], list[str]]:
    """Return the taxa that each tree lacks, and notes."""
    everyone = all_taxa(trees)
    missing = {number: tuple(sorted(everyone.difference(tree.taxa))) for number, tree in trees.items()}
    lacking = defaultdict(list)
    for number, taxa in missing.items():
        if taxa:
            lacking[taxa].append(number)
    if len(lacking) > 3:
        counts = [f"tree {number} lacks {len(taxa):,}" for number, taxa in missing.items() if taxa]
        notes = [f"Of {counted_taxa(len(everyone))}, {listed(counts, 12)}."]
    else:
        notes = [
            f"{trees_doing(numbers, 'lacks', 'lack')} {len(taxa):,} of {len(everyone):,} taxa: "
            f"{listed(taxa, 4)}."
            for taxa, numbers in lacking.items()
        ]
    if notes:
        notes[-1] += " Each pair of trees is compared on the taxa that both have."
    return tuple(missing.values()), notes
