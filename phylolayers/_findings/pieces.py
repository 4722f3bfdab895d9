"""Two trees cut into pieces whose moves can be found one after another: a piece for each difference.

The taxa of a difference are compatible with both trees, and so are those that none of its clades tell
apart. No smallest explanation is lost by resolving the trees so that all these are shared clades.
"""

from collections import defaultdict

import numpy as np

from .._clades.overlaps import Overlaps
from .._clades.pairs import Pair
from .._solvers.agreement import AgreementProblem, Piece

_NONE = -1


def pieces(pair: Pair) -> tuple[AgreementProblem, list[int]]:
    """Return the problem, with taxa in the first tree's order, and a node of that tree in each piece."""
    if not pair.incompatible.any():
        return AgreementProblem(pair.count, ()), []
    overlaps = Overlaps(pair)
    offset, label = overlaps.offset, overlaps.label.tolist()
    size, clash = overlaps.size.tolist(), overlaps.incompatible.tolist()
    above = [_NONE] * len(label)  # the lowest incompatible clade over each
    for clade, parent in enumerate(overlaps.parent.tolist()):
        above[clade] = parent if clash[parent] else above[parent]
    members: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for clade in np.flatnonzero(overlaps.incompatible)[::-1].tolist():
        members[label[clade]][clade >= offset].append(clade)
    # Each part goes to the piece of the smallest clade that holds it, at its lowest fork in either tree.
    leaves: dict[int, dict[tuple[int, int], list[int]]] = defaultdict(lambda: defaultdict(list))

    def within(name: int, clade: int) -> int:
        return clade if clade != _NONE and label[clade] == name else _NONE

    def place(part: int, one: int, other: int) -> None:
        if holders := [clade for clade in (above[one], above[other]) if clade != _NONE]:
            name = label[min(holders, key=size.__getitem__)]
            leaves[name][within(name, above[one]), within(name, above[other])].append(part)

    tips = np.column_stack([overlaps.first.leaves, overlaps.second.leaves[pair.position] + offset])
    for taxon, ends in enumerate(tips.tolist()):
        place(taxon, *ends)
    found: list[Piece] = []
    # A piece lies within a clade of the piece around it, so this puts it first.
    names = sorted(members, key=lambda name: max(size[clade] for side in members[name] for clade in side))
    for name in names:
        own, parents = leaves.pop(name), []
        for side, forks in enumerate(members[name]):
            node = {clade: at for at, clade in enumerate([*forks, _NONE], len(own))}
            hung = [*(key[side] for key in own), *(within(name, above[fork]) for fork in forks)]
            parents.append((*(node[clade] for clade in hung), -1))
        place(pair.count + len(found), members[name][0][-1], members[name][1][-1])
        found.append(Piece(parents[0], parents[1], tuple(map(tuple, own.values()))))
    node_of = {clade: node for node, clade in enumerate(overlaps.numbered(pair.own, pair.theirs).tolist())}
    return AgreementProblem(pair.count, tuple(found)), [node_of[members[name][0][0]] for name in names]
