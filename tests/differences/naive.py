"""Agreement forests by their definition."""

import random
from functools import cache
from itertools import combinations

from tests.compare.naive import clash, on_common
from tests.trees import less_resolved, random_tree, regrafted, taxa

ROOT = "the branch above the root"


def branches_used(group, both):
    """The branches between the taxa of a group, or None if the trees conflict inside it."""
    own, theirs = ({clade & group for clade in clades} for clades in both)
    if any(clash(a, b) for a in own - theirs for b in theirs - own):
        return None
    return frozenset(
        (side, clade) for side in (0, 1) for clade in both[side] if clade & group and not group <= clade
    )


def check_valid(one, other, found):
    both = [set(clades) for clades in on_common(one, other)]
    groups = [frozenset([ROOT, *found.stay]), *map(frozenset, found.groups)]
    assert sorted(t for group in groups for t in group) == sorted({*one.taxa} & {*other.taxa} | {ROOT})
    used = [branches_used(group, both) for group in groups]
    assert None not in used
    assert sum(map(len, used)) == len(frozenset().union(*used))
    assert all(found.groups)
    assert found.lower_bound <= found.count == len(found.groups)
    assert found.optimal == (found.lower_bound == found.count)


def best_of_all(one, other):
    """The fewest moves, and the most taxa that stay with so few."""
    both = [set(clades) for clades in on_common(one, other)]
    uses = cache(lambda group: branches_used(group, both))

    @cache
    def best(left, used):
        if not left:
            return 0, 0
        first, results = ROOT if ROOT in left else min(left), []
        for size in range(len(left)):
            for others in combinations(left - {first}, size):
                group = frozenset([first, *others])
                if uses(group) is not None and not uses(group) & used:
                    count = best(left - group, used | uses(group))[0]
                    results.append((count, -size) if first == ROOT else (count + 1, 0))
        return min(results)

    count, staying = best(frozenset({*one.taxa} & {*other.taxa} | {ROOT}), frozenset())
    return count, -staying


def random_pair(seed, least, most):
    """Related and unrelated trees, with and without polytomies and missing taxa."""
    rng = random.Random(seed)
    names = taxa(rng.randint(least, most))
    one = random_tree(rng, names)
    if seed % 2:
        other = regrafted(rng, one, rng.randint(1, len(names)))
    else:
        other = random_tree(rng, [*names[rng.randint(0, 1) :], "x"])
    return [less_resolved(rng, tree, rng.choice([0, 0, 0.25, 0.5])) for tree in (one, other)]


def supports_of_moves(one, other, found):
    """Put the groups back one by one, and take the strongest pair of clades that each sets in conflict."""
    own, theirs = (
        [(set(t.clade(v)), s) for v, s in enumerate(t.support) if s is not None] for t in (one, other)
    )
    back, supports = set(found.stay), []
    for group in found.groups:
        before, back = back, back | set(group)
        new = [
            min(x, y)
            for a, x in own
            for b, y in theirs
            if clash(a & back, b & back) and not clash(a & before, b & before)
        ]
        supports.append(max(new, default=None))
    return tuple(supports)
