import gc
import random
import weakref
from dataclasses import replace
from itertools import combinations

from phylolayers._findings import strongest
from phylolayers._findings.conflicts import count_incompatible
from phylolayers._findings.differences import differences, drawn_numbers
from tests.compare.naive import clash, compared, measured, on_common
from tests.compare.test_conflicts import as_they_are
from tests.trees import clades, ladder, less_resolved, random_tree, regrafted, shuffled, taxa


def random_forest(seed):
    rng = random.Random(seed)
    names = taxa(rng.randint(4, 30))
    first = random_tree(rng, names, rng.choice([2, 2, 4]))
    trees = [first]
    for _ in range(rng.choice([1, 1, 2, 3])):
        if seed % 4:
            trees.append(less_resolved(rng, regrafted(rng, first, rng.randint(0, 5)), rng.choice([0, 0.3])))
        else:
            trees.append(random_tree(rng, rng.sample(names, rng.randint(2, len(names))), 3))
    trees = [measured(rng, tree) for tree in trees]
    coarse = [tuple(value and 25.0 * (1 + value // 26) for value in tree.support) for tree in trees]
    return [replace(tree, support=support) for tree, support in zip(trees, coarse, strict=True)]


def by_definition(trees):
    """Each connected set of clades, with the strength and depth of its best pair."""
    found, whole = {}, [clades(tree) for tree in trees]
    for i, j in combinations(range(len(trees)), 2):
        own, theirs = on_common(trees[i], trees[j])
        for a, b in ((a, b) for a in range(len(own)) for b in range(len(theirs)) if clash(own[a], theirs[b])):
            weaker = min(trees[i].support[a] or -1, trees[j].support[b] or -1)
            depth = min(map(len, (own[a] & theirs[b], own[a] - theirs[b], theirs[b] - own[a])))
            joined, best = frozenset([whole[i][a], whole[j][b]]), (weaker, depth)
            for other in [other for other in found if other & joined]:
                joined, best = joined | other, max(best, found.pop(other))
            found[joined] = best
    return found


def test_differences_match_their_definition():
    for seed in range(70):
        trees = random_forest(seed)
        whole = [clades(tree) for tree in trees]
        found = differences(replace(as_they_are(*trees), full_supports=(100,) * len(trees)))
        ranks = [(-1 if each.strength is None else 100 * each.strength, each.depth) for each in found]
        sets = [frozenset(whole[index][node] for index, node in each.clades) for each in found]
        expected = by_definition(trees)
        assert set(sets) == set(expected)
        assert [rank[0] for rank in ranks] == [expected[each][0] for each in sets]
        assert all(rank == expected[each] for rank, each in zip(ranks, sets, strict=True) if rank[0] > 0)
        assert ranks == sorted(ranks, reverse=True)
        assert [each.incompatible_clades for each in found] == list(map(len, sets))
        assert sum(map(len, sets)) == count_incompatible(trees)
        for each in found:
            (i, a), (j, b) = each.pair
            own, theirs = on_common(trees[i], trees[j])
            assert clash(own[a], theirs[b])
            assert set(each.pair) <= set(each.clades)


def test_the_order_does_not_depend_on_rotations():
    def listed(trees):
        found = differences(as_they_are(*trees))
        return [{frozenset(trees[index].clade(node)) for index, node in each.clades} for each in found]

    for seed in range(12):
        trees = random_forest(seed)
        assert listed(trees) == listed([shuffled(random.Random(seed), tree) for tree in trees])


def test_opposite_ladders_are_one_deep_difference(monkeypatch):
    monkeypatch.setattr(strongest, "_PAIRS_IN_ALL", 1000)
    names = taxa(3000)
    (only,) = differences(as_they_are(ladder(names), ladder(names[::-1])))
    assert (only.incompatible_clades, only.strength) == (2 * 2998, None)
    assert 950 <= only.depth <= 1000


def test_a_tree_without_supports_leaves_the_order_to_its_rival():
    comparison = compared("((((a,b)60,c),((d,e)99,f)),((g,h)80,i));((((a,c),b),((d,f),e)),((g,i),h));")
    pairs = [each.pair[0][1] for each in differences(comparison)]
    assert ["".join(comparison.trees[0].clade(node)) for node in pairs] == ["de", "gh", "ab"]


def test_folding_keeps_the_list_and_its_numbers():
    comparison = compared("((((a,(x,y))90,b),c),((d,e)50,f));((((a,(x,y))90,c)80,b),((d,f)99,e));", fold=True)
    found = differences(comparison)
    assert differences(replace(comparison, folds={})) is found
    drawn = shuffled(random.Random(1), comparison.folded[1])
    numbers = drawn_numbers(comparison, [2, 1], [drawn, comparison.folded[0]])[0]
    assert {number: len(drawn.clade(node)) for node, number in enumerate(numbers) if number} == {1: 2, 2: 2}
    assert set(drawn.clade(list(numbers).index(1))) == {"d", "f"}


def test_the_memory_lets_go_of_the_trees():
    trees = random_forest(1)
    differences(as_they_are(*trees))
    alive = [weakref.ref(tree) for tree in trees]
    del trees
    gc.collect()
    assert not any(tree() for tree in alive)
