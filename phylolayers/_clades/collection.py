"""Files of many trees: burn-in, and which have one topology."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._options import Options
from .._system.limits import TREES_DRAWN
from .._system.progress import told
from .._trees.sets import MCMC, SAMPLE, sets_of
from .._trees.tree import Tree
from .clades import taxon_key

Keys = NDArray[np.uint64]


def after_burn_in(trees: Sequence[Tree], burn_in: float, kind: str = "auto") -> list[int]:
    """Return the numbers of the trees that stay."""
    files = burnt_files(trees, kind) if burn_in else []
    gone = {number for file in files for number in file[: int(len(file) * burn_in + 1e-9)]}
    return [number for number in range(1, len(trees) + 1) if number not in gone]


def burnt_files(trees: Sequence[Tree], kind: str) -> list[tuple[int, ...]]:
    """Return the runs of MCMC samples, with the files that may be such.

    Where none is known, the user knows better: then it is every file, but small ones beside large ones.
    """
    sets = sets_of(trees, kind)
    known = any(own.method == MCMC for own in sets)
    small = TREES_DRAWN if any(len(file) > TREES_DRAWN for own in sets for file in own.files) else 0
    return [
        file
        for own in sets
        for file in own.files
        if own.method == MCMC
        or (len(file) > small and (not known or own.doubtful or (own.kind == SAMPLE and not own.method)))
    ]


class Collection:
    """Numbered trees as 64-bit hashes of their clades, under matched names."""

    def __init__(self, trees: Sequence[Tree], taxa_of: Callable[[Tree], list[str]]) -> None:
        self.trees = trees
        self.taxa = cache(lambda number: taxa_of(trees[number - 1]))
        self.weight = cache(lambda taxon: taxon_key(taxon, 8))

    def keys(self, number: int, rooted: bool) -> Keys:
        """Return a key for each node's clade or, unrooted, for its split."""
        sums = np.array([0, *map(self.weight, self.taxa(number))], dtype=np.uint64).cumsum()
        start, stop = self.trees[number - 1].spans
        keys: Keys = sums[stop] - sums[start]
        return keys if rooted else np.minimum(keys, keys[:1] - keys)

    def topologies(self, numbers: Sequence[int], options: Options) -> list[tuple[int, ...]]:
        """Group trees by topology, commonest first. Written roots count unless they are to be replaced."""
        keeps_roots = not options.outgroup and options.rooting != "midpoint"
        groups, known = defaultdict(list), dict[object, bytes]()
        for number in told("Grouping topologies", numbers):
            tree = self.trees[number - 1]
            rooted = keeps_roots and tree.rooted
            if (written := (rooted, tree.parent, tree.taxon)) not in known:  # small trees recur
                known[written] = np.unique(self.keys(number, rooted)).tobytes()
            groups[rooted, known[written]].append(number)
        return sorted(map(tuple, groups.values()), key=len, reverse=True)

    def typicality(self, groups: Sequence[tuple[int, ...]]) -> Mapping[int, int]:
        """Return, for the first tree of each topology, how often its splits and taxa occur in all trees."""
        keys = [np.unique(self.keys(group[0], rooted=False)) for group in groups]
        owner = np.repeat(np.arange(len(groups)), [len(own) for own in keys])
        _, split = np.unique(np.concatenate(keys), return_inverse=True)
        uses = np.bincount(split, weights=np.array([len(group) for group in groups])[owner])
        scores = np.bincount(owner, weights=uses[split])
        return {group[0]: int(score) for group, score in zip(groups, scores, strict=True)}
