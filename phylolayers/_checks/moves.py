"""A set of moves is an agreement forest, and trees that are said to agree or to differ do so."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from .._trees.tree import Tree
from .mistake import require

_STAY = 0


def check_moves(one: Tree, other: Tree, stay: Sequence[str], groups: Sequence[Sequence[str]]) -> None:
    """The sets divide the common taxa, no two share a branch, and the trees conflict inside none."""
    group_of = {taxon: number for number, taxa in enumerate([stay, *groups]) for taxon in taxa}
    once = len(group_of) == len(stay) + sum(map(len, groups))
    require(
        all(groups) and once and group_of.keys() == _common(one, other), "the moves lose or repeat a taxon"
    )
    require(_nested(one, other, group_of), "the trees conflict inside a group that moves, or among the rest")


def check_agreement(one: Tree, other: Tree) -> None:
    if (one.parent, one.taxon) != (other.parent, other.taxon):
        together = dict.fromkeys(_common(one, other), _STAY)
        require(_nested(one, other, together), f"a conflict of “{one.name}” with “{other.name}” was missed")


def check_conflict(one: Tree, clade: Sequence[str], other: Tree, rival: Sequence[str]) -> None:
    own = {taxon for taxon in clade if taxon in other.leaf_of}
    theirs = {taxon for taxon in rival if taxon in one.leaf_of}
    require(own & theirs and own - theirs and theirs - own, "two clades that are said to conflict do not")


def _common(one: Tree, other: Tree) -> set[str]:
    return {taxon for taxon in set(one.taxon).intersection(other.taxon) if taxon is not None}


def _nested(one: Tree, other: Tree, group_of: Mapping[str, int]) -> bool:
    """Join the taxa of each clade, smallest first. One that overlaps an earlier one comes out too large."""
    leader, size = {taxon: taxon for taxon in group_of}, dict.fromkeys(group_of, 1)

    def head(taxon: str) -> str:
        while leader[taxon] != taxon:
            leader[taxon] = leader[leader[taxon]]
            taxon = leader[taxon]
        return taxon

    for count, members in sorted(
        [*_forks(one, group_of), *_forks(other, group_of)], key=lambda fork: fork[0]
    ):
        first, *others = sorted(set(map(head, members)), key=size.__getitem__, reverse=True)
        for taxon in others:
            leader[taxon] = first
            size[first] += size[taxon]
        if size[first] != count:
            return False
    return True


def _forks(tree: Tree, group_of: Mapping[str, int]) -> Iterator[tuple[int, list[str]]]:
    """Yield each fork of each group's own tree: its number of taxa, and one of them from each child."""
    sizes = Counter(group_of.values())
    sizes[_STAY] += 1  # the taxa that stay reach on above the root
    below: dict[int, dict[int, list[tuple[int, str]]]] = {}  # by node and group
    for node in range(len(tree.parent) - 1, -1, -1):
        taxon = tree.taxon[node]
        arrived = {group_of[taxon]: [(1, taxon)]} if taxon and taxon in group_of else below.pop(node, {})
        passing = 0
        for group, children in arrived.items():
            count, member = children[0]
            if len(children) > 1:
                count = sum(count for count, _ in children)
                yield count, [member for _, member in children]
            if count < sizes[group]:
                passing += 1
                below.setdefault(tree.parent[node], {}).setdefault(group, []).append((count, member))
        require(passing < 2, "two groups that move share a branch")
