"""One branch and its main rivals, as trees to overlay on the groups involved.

A rival's tree has that clade and the reference's clades that every gene behind it has too, and no other.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..._findings.concordance import Branch, Concordance, Verdict
from ..._folding.folds import with_groups
from ..._layout.arrangement import with_the_rest_last
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted
from ..._options import Options, Style
from ..._prepare.concordance import Counted
from ..._report.concordance import words
from ..._solvers.budget import Budget
from ..._trees.comparison import Comparison
from ..._trees.tree import Bools, Tree, preorder

Rows = frozenset[int]


def branch_numbered(found: Concordance, number: int) -> Branch:
    if number > len(found.branches):
        raise InputError(
            f"There is no branch {number}: the reference has "
            f"{counted(len(found.branches), 'inner branch', 'inner branches')}.",
            "no-branch",
            [Remedy("Draw the whole reference", {"branch": None})],
        )
    return found.branches[number - 1]


def panel(whole: Counted, number: int, options: Options, style: Style) -> Comparison:
    """Return the reference as tree 1, and the rivals after it."""
    found, tree = whole.concordance, whole.concordance.reference
    branch = branch_numbered(found, number)
    if not (rivals := branch.main_rivals):
        raise InputError(
            f"No gene contradicts branch {number}, {branch.name}, so it has no rival to draw.",
            "no-rival",
            [Remedy("Draw the whole reference", {"branch": None})],
        )
    sides = [_inside(tree, rival.nodes) for rival in rivals]
    row_of, clades = _rows(tree, branch, sides)
    taxa = np.array(tree.taxa, dtype=object)
    members = [np.flatnonzero(row_of == row) for row in range(row_of.max() + 1)]

    names = [f"Reference, {branch.name}: {words.of_genes(found, branch.concordant)}"]
    shapes, present = [list(clades.values())], [np.ones(len(taxa), dtype=bool)]
    for rival, side in zip(rivals, sides, strict=True):
        own, columns = frozenset(row_of[side].tolist()), found.columns(rival)
        shared = [
            clade
            for node, clade in clades.items()
            if clade & own in (frozenset(), clade, own) and _all_have(found, node, columns)
        ]
        names.append(words.rival_phrase(found, rival))
        shapes.append([own, *shared])
        present.append(found.taxa_behind(rival))
    trees = tuple(
        _tree(
            shape,
            {row: taxa[own[has[own]]].tolist() for row, own in enumerate(members) if has[own].any()},
            name,
        )
        for name, shape, has in zip(names, shapes, present, strict=True)
    )
    unfolded = replace(
        whole,
        numbers=tuple(range(1, len(trees) + 1)),
        trees=trees,
        folded=trees,
        missing=tuple(tuple(sorted(taxa[~has])) for has in present),
        full_supports=(1,) * len(trees),
    )
    groups = [taxa[own].tolist() for own in members]
    grouped = with_groups(unfolded, groups, replace(options, group_by=""), style)
    return with_the_rest_last(grouped, Budget.of(options.time_limit))


def _inside(tree: Tree, nodes: Iterable[int]) -> Bools:
    inside = np.zeros(len(tree.taxa), dtype=bool)
    for node in nodes:
        inside[tree.spans[0][node] : tree.spans[1][node]] = True
    return inside


def _rows(tree: Tree, branch: Branch, sides: Sequence[Bools]) -> tuple[np.ndarray, dict[int, Rows]]:
    """Return each taxon's row, and the reference's clades that are made of several whole rows, by node.

    Taxa share a row where the branch, the rivals and the clades that they contradict all keep them together.
    """
    start, stop = tree.spans
    cut = np.zeros(len(start), dtype=bool)
    cut[branch.node] = True
    for side in sides:
        before = np.append(0, np.cumsum(side))
        within = before[stop] - before[start]
        cut |= (within > 0) & (within < stop - start) & (within < before[-1])
    innermost = np.zeros(len(tree.taxa), dtype=np.int64)
    for node in np.flatnonzero(cut).tolist():
        innermost[start[node] : stop[node]] = node
    row_of = np.unique(np.column_stack([innermost, *sides]), axis=0, return_inverse=True)[1].ravel()
    whole = np.ones(len(start), dtype=bool)
    rows: dict[int, list[int]] = defaultdict(list)
    for row in range(row_of.max() + 1):
        before = np.append(0, np.cumsum(row_of == row))
        within = before[stop] - before[start]
        whole &= (within == 0) | (within == before[-1])
        for node in np.flatnonzero(within == before[-1]).tolist():
            rows[node].append(row)
    return row_of, {
        node: frozenset(own) for node, own in rows.items() if node and whole[node] and len(own) > 1
    }


def _all_have(found: Concordance, node: int, columns: np.ndarray) -> bool:
    """Say whether these genes all have the split above a node."""
    tree = found.reference
    if tree.parent[node] == 0 and len(tree.children[0]) == 2:
        node = next((child for child in tree.children[0] if child in found.branch_at), node)
    if node not in found.branch_at:
        return True  # it sets one taxon apart, as every tree does
    said = found.verdicts[found.branch_at[node].number - 1, columns]
    return bool((said == Verdict.CONCORDANT.value).all())


def _tree(clades: Sequence[Rows], leaves: dict[int, list[str]], name: str) -> Tree:
    """Build a tree from nested sets of rows. The leaves of a row hang from one fork, and form no clade."""
    root = frozenset(leaves)
    children: dict[Rows | str, list[Rows | str]] = defaultdict(list)
    fork_of = dict.fromkeys(leaves, root)
    for clade in sorted(
        {clade & root for clade in clades} - {root}, key=lambda own: (-len(own), sorted(own))
    ):
        if len(clade) > 1:
            children[fork_of[min(clade)]].append(clade)
            fork_of |= dict.fromkeys(clade, clade)
    for row, fork in fork_of.items():
        children[fork] += leaves[row]
    start: Rows | str = root
    nodes, parent = preorder(start, children.__getitem__)
    return Tree.bare(parent, [node if isinstance(node, str) else None for node in nodes], name)
