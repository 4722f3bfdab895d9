"""Families are counted as their single-copy pieces, and their duplications are placed in the reference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._clades.families import Family
from .._findings.concordance import Concordance
from .._messages.words import counted
from .._system.progress import told
from .._trees.tree import Bools, Tree
from .genes import Genes

_FEWEST_SPECIES = 4  # in a piece that can have an inner branch


@dataclass(frozen=True, eq=False)
class Pieces:
    trees: Sequence[Tree]
    weak: Sequence[Bools]
    numbers: Sequence[int]  # of the family of each
    duplications: Sequence[tuple[int, list[list[str]]]]  # a family's number, and each child's species
    method: str


def pieces_of(genes: Genes, keeps_roots: bool) -> Pieces:
    pieces: list[tuple[Tree, Bools, int]] = []
    duplications, cut = [], 0
    for tree, weak, number in zip(
        told("Cutting families", genes.trees), genes.weak, genes.numbers, strict=True
    ):
        if len(set(tree.taxa)) == len(tree.taxa):
            pieces.append((tree, weak, number))
        else:
            family, cut = Family(tree, keeps_roots), cut + 1
            pieces += [(*own, number) for own in family.pieces(weak, _FEWEST_SPECIES)]
            duplications += [(number, own) for own in family.duplications()]
    rooted = "as written" if keeps_roots else "where duplications and losses are fewest"
    method = (
        f"{cut:,} of {counted(len(genes.trees), 'family', 'families')} had paralogues. Each was rooted "
        f"{rooted}, and cut at its duplications (DISCO). In all, {counted(len(pieces), 'single-copy piece')} "
        "of families were counted as genes; a piece cut off with fewer than four species was left out."
    )
    trees, weaks, numbers = zip(*pieces, strict=True)
    return Pieces(trees, weaks, numbers, duplications, method)


def of_families(found: Concordance, pieces: Pieces) -> Concordance:
    """Turn counts of pieces that were numbered from 0 into those of their families."""
    numbers = pieces.numbers
    branches = tuple(
        replace(
            branch,
            rivals=tuple(
                replace(own, genes=tuple(map(numbers.__getitem__, own.genes)), pieces=own.genes)
                for own in branch.rivals
            ),
        )
        for branch in found.branches
    )
    placed = _placed(found.reference, pieces)
    return replace(found, numbers=tuple(numbers), branches=branches, duplications=placed)


def _placed(reference: Tree, pieces: Pieces) -> tuple[tuple[int, ...], ...]:
    """A duplication belongs to the smallest clade that holds its species, of those in the reference."""
    leaf_of, meeting = reference.leaf_of, dict[tuple[int, int], int]()
    families: list[list[int]] = [[] for _ in reference.parent]
    for number, children in pieces.duplications:
        leaves = [leaf_of[name] for own in children for name in own if name in leaf_of]
        if len(set(leaves)) < len(leaves):
            first, last = ends = min(leaves), max(leaves)
            if ends not in meeting:
                meeting[ends] = int(np.flatnonzero(reference.end[: first + 1] > last)[-1])
            families[meeting[ends]].append(number)
    return tuple(map(tuple, families))
