import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._findings.differences import differences
from phylolayers._findings.moves import moved_groups, moves, moves_as_json, moves_from_json
from phylolayers._solvers.agreement import solving, states
from phylolayers._solvers.budget import UNLIMITED, Budget
from tests.compare.naive import compared
from tests.compare.test_conflicts import as_they_are
from tests.differences.naive import best_of_all, check_valid, random_pair, supports_of_moves
from tests.trees import ladder, taxa, tree


def solved(*trees, budget=UNLIMITED):
    (found,) = moves(as_they_are(*trees), None, budget)
    check_valid(*trees, found)
    return found


@pytest.fixture(params=["cutting", "program", "lax program"])
def method(request, monkeypatch):
    if request.param != "cutting":
        monkeypatch.setattr(solving, "_MOST_CUTS", -1)
        monkeypatch.setattr(solving, "least_moves", lambda piece, leaves: 0)
    if request.param == "lax program":
        monkeypatch.setattr(states, "_ALWAYS_STRICT", 2)
        monkeypatch.setattr(solving, "States", lambda *given: states.States(*given[:2], False, *given[3:]))


def test_the_moves_are_the_fewest_and_most_taxa_stay(method):
    for seed in range(40):
        pair = random_pair(seed, 3, 7)
        found = solved(*pair)
        assert (found.count, len(found.stay)) == best_of_all(*pair)
        assert (found.optimal, found.cut_short) == (True, False)


def test_without_time_the_answer_is_valid_and_the_bound_true():
    for seed in range(12):
        hasty = solved(*random_pair(seed, 10, 30), budget=Budget.of(0))
        proven = solved(*random_pair(seed, 10, 30))
        assert hasty.lower_bound <= proven.lower_bound == proven.count <= hasty.count
        assert hasty.optimal or hasty.cut_short


def test_a_piece_that_is_as_well_off_without_a_root_is_cut_off_for_nothing():
    found = solved(tree("(((((a,b),c),d),e),f)"), tree("((a,(b,(c,d))),(e,f))"))
    assert (found.count, found.optimal) == (2, True)


def test_trees_with_nothing_in_common_need_no_move():
    found = solved(tree("((a,b),c)"), tree("((x,y),z)"))
    assert (found.count, found.stay, found.optimal) == (0, (), True)


def test_one_stray_on_a_long_ladder_is_one_move():
    names = taxa(1500)
    (found,) = moves(as_they_are(ladder(names), ladder([*names[1:], names[0]])), None, UNLIMITED)
    assert (found.groups, found.optimal) == ((("t0",),), True)


def test_easy_trees_do_not_load_highs():
    script = """
import sys
from dataclasses import replace
from tests.differences.test_moves import solved, tree
assert solved(tree("(((a,b),c),(d,e))"), tree("(((a,d),c),(b,e))")).optimal
sys.exit("highspy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_each_other_tree_is_measured_against_the_reference():
    comparison = compared("((((a,b),c),d),e);((((e,b),c),d),a);((((a,b),c),d),e);(((b,c),d),(a,e));")
    found = moves(comparison, 4, UNLIMITED)
    assert [(each.trees, each.groups) for each in found] == [
        ((4, 1), (("a",),)),
        ((4, 2), (("e",),)),
        ((4, 3), (("a",),)),
    ]
    assert [(group.tag, group.taxa, group.trees) for group in moved_groups(found)] == [
        ("M1", ("a",), (1, 3)),
        ("M2", ("e",), (2,)),
    ]
    assert moves_from_json(comparison, json.loads(json.dumps(moves_as_json(found)))) == found
    with pytest.raises(InputError, match="lose or repeat a taxon"):
        moves_from_json(comparison, [{**moves_as_json(found)[0], "stay": ["b"]}])
    with pytest.raises(InputError, match="tree 5, is not one of"):
        moves(comparison, 5, UNLIMITED)


def test_each_move_belongs_to_a_difference():
    for seed in range(1, 16, 2):
        comparison = as_they_are(*random_pair(seed, 10, 30))
        (found,) = moves(comparison, None, UNLIMITED)
        assert set(found.differences) <= {each.number for each in differences(comparison)}
        assert bool(found.differences) == bool(differences(comparison))


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [("mammals", {}, 11), ("flu", {}, 6), ("wol", {}, 133), ("wol", {"min_support": 95}, 37)],
)
def test_real_trees(real_pair, name, options, count):
    comparison = compared(real_pair(name), rooting="as-written", contract_zero=False, **options)
    (found,) = moves(comparison, None, UNLIMITED)
    assert (found.count, found.optimal) == (count, True)
    if name == "flu":
        assert (len(found.stay) >= 87, len(found.groups[0])) == (True, 58)


def test_a_move_has_the_support_of_the_strongest_conflict_that_its_group_adds():
    known = 0
    for seed in range(60):
        rng = random.Random(seed)
        pair = [
            replace(
                own,
                support=tuple(
                    None if leaf else rng.choice([None, *range(10, 101, 10)]) for leaf in own.is_leaf
                ),
            )
            for own in random_pair(seed, 4, 14)
        ]
        found = solved(*pair)
        assert found.supports == supports_of_moves(*pair, found)
        known += sum(own is not None for own in found.supports)
    assert known > 80


def test_noise_inside_a_group_that_moved_does_not_borrow_its_support():
    (found,) = phylolayers.moves(
        "(((((a,b)20,c)99,(s,(t,(u,v)99)99)99)98,(w,(x,(y,z)99)99)99)99,o);",
        "(((s,(t,(u,v)99)99)99,(((a,c)30,b)99,(w,(x,(y,z)99)99)99)95)99,o);",
    )
    assert list(zip(map(len, found.groups), found.supports, strict=True)) == [(2, 95), (1, 20)]
