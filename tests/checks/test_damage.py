"""Good results are damaged in each way, on their way out of the pipeline, and none may reach the user."""

import json
import pickle
import random
from dataclasses import replace

import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._api import problems
from phylolayers._checks.mistake import Mistake
from phylolayers._checks.moves import check_moves
from phylolayers._checks.trees import check_tree
from phylolayers._cli import main
from phylolayers._findings import differences, moves
from phylolayers._findings.concordance import counting
from phylolayers._findings.moves import Moves
from phylolayers._messages.notes import note_of
from phylolayers._views import BY_NAME
from phylolayers._views.concordance import RivalsView
from phylolayers._views.tanglegram import TanglegramView

from ..differences.naive import check_valid, random_pair
from ..folding.naive import clash
from ..trees import clades, from_nested, less_resolved, random_tree, shuffled, taxa, tree

TREES = """
    ((((a,b)91,c)82,(d,e)73)64,((f,(i,j)55)96,(g,h)87)78);
    ((((a,c)90,d)80,(b,e)70)60,((f,(i,j)50)95,(g,h)85)75);
    ((((a,c)92,b)83,(d,e)74)65,((f,(i,j)56)97,(g,h)88)79);
"""
LINKS = {"links": [("a", "b"), ("d", "d"), ("f", "g")], "trees": [1, 2], "fit": 5}
GENES = {"view": "concordance", "reference": 1}


def swapped(values, one, other):
    return tuple({one: other, other: one}.get(value, value) for value in values)


def first(values, change):
    return (change(values[0]), *values[1:])


def misnamed(own):
    return replace(own, taxon=swapped(own.taxon, "a", "e"))


def with_fold(comparison, change):
    label, fold = next(iter(comparison.folds.items()))
    return replace(comparison, folds={**comparison.folds, label: replace(fold, taxa=change(fold.taxa))})


def with_overlaid(layout, change):
    layered = first(layout.layered, lambda own: replace(own, tree=change(own.tree)))
    return replace(layout, layered=layered, trees=tuple(own.tree for own in layered))


def fork_lifted(layout):
    y, layered = layout.ys[0].copy(), layout.layered[0]
    y[layered.first[layered.tree.parent[-1]]] = -5
    return replace(layout, ys=(y, *layout.ys[1:]))


def with_branch(layout, **changes):
    found = layout.found
    return replace(
        layout, found=replace(found, branches=first(found.branches, lambda b: replace(b, **changes)))
    )


def names_shifted(scene):
    scene.names = [
        replace(name, taxon=other.taxon) for name, other in zip(scene.names, scene.names[::-1], strict=True)
    ]
    return scene


def supports_moved(own):
    return replace(own, support=tuple(value and value + 0.5 for value in own.support))


DAMAGE = {
    "a taxon lost": ({"fold": True}, "in_rows", lambda c: with_fold(c, lambda own: own[1:]), "in no row"),
    "a taxon twice": ({"fold": True}, "in_rows", lambda c: with_fold(c, lambda own: (*own, "a")), "in two"),
    "shown and aside": ({"fit": 6}, "in_rows", lambda c: replace(c, set_aside=(*c.set_aside, "f")), "in two"),
    "another tree folded": (
        {"fold": True},
        "in_rows",
        lambda c: replace(c, folded=first(c.folded, misnamed)),
        "not drawn as it is",
    ),
    "trees swapped": (
        {"fold": True},
        "in_rows",
        lambda c: replace(c, folded=c.folded[::-1]),
        "not drawn as it is",
    ),
    "rows swapped": (
        {},
        "solve",
        lambda drawn: replace(drawn, rows=swapped(drawn.rows, "f", "g")),
        "another's name",
    ),
    "leaves swapped": ({}, "solve", lambda drawn: with_overlaid(drawn, misnamed), "not drawn as it is"),
    "cut leaves swapped": (
        {"layers": 4},
        "solve",
        lambda drawn: with_overlaid(drawn, lambda t: replace(t, taxon=swapped(t.taxon, "a", "h"))),
        "not drawn as it is",
    ),
    "supports moved": ({}, "solve", lambda drawn: with_overlaid(drawn, supports_moved), "wrong branch"),
    "numbers swapped": (
        {},
        "solve",
        lambda drawn: replace(drawn, numbers=drawn.numbers[::-1]),
        "another name",
    ),
    "a tree twice": ({}, "solve", lambda drawn: replace(drawn, numbers=(1, 1, 2)), "drawn twice"),
    "a tree across itself": ({}, "solve", fork_lifted, "crosses itself"),
    "a false count": ({}, "solve", lambda drawn: replace(drawn, crossings=0, lower_bound=0), "crossings"),
    "a false bound": (
        {},
        "solve",
        lambda drawn: replace(drawn, lower_bound=drawn.crossings + 1),
        "crossings",
    ),
    "names in the scene": ({}, "scene", names_shifted, "another's name"),
    "names beside tips": ({"view": "tanglegram"}, "scene", names_shifted, "another's name"),
    "tangled leaves": (
        {"view": "tanglegram"},
        "solve",
        lambda drawn: replace(drawn, trees=first(drawn.trees, misnamed)),
        "not drawn as it is",
    ),
    "a link lost": (
        {"view": "tanglegram"},
        "solve",
        lambda drawn: replace(drawn, links=first(drawn.links, lambda own: own[1:])),
        "link",
    ),
    "link crossings": (
        {"view": "tanglegram"},
        "solve",
        lambda drawn: replace(drawn, crossings=drawn.crossings + 1),
        "crossings",
    ),
    "hosts relinked": (
        LINKS,
        "solve",
        lambda drawn: replace(drawn, links=first(drawn.links, lambda own: own[:1])),
        "link",
    ),
    "the reference's leaves": (
        GENES,
        "solve",
        lambda drawn: replace(drawn, trees=first(drawn.trees, misnamed)),
        "not drawn as it is",
    ),
    "marks swapped": (
        GENES,
        "solve",
        lambda drawn: replace(drawn, branch_numbers=swapped(drawn.branch_numbers, 1, 2)),
        "wrong branch",
    ),
    "a count changed": (GENES, "solve", lambda drawn: with_branch(drawn, concordant=2), "add up"),
    "no rival": (GENES, "solve", lambda drawn: with_branch(drawn, rivals=()), "rivals"),
    "the reference's names": (GENES, "scene", names_shifted, "another's name"),
    "another branch's rivals": (
        {**GENES, "branch": 1},
        "solve",
        lambda drawn: with_branch(drawn, node=drawn.found.branches[-1].node),
        "lacks the clade",
    ),
}


def damage(monkeypatch, owner, name, change):
    good = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **more: change(good(*given, **more)))


@pytest.mark.parametrize("name", DAMAGE)
def test_a_damaged_picture_is_not_shown(name, monkeypatch, tmp_path):
    options, stage, change, words = DAMAGE[name]
    phylolayers.draw(TREES, **options).save(tmp_path / "good.svg")
    view = TanglegramView if "links" in options else type(BY_NAME[options.get("view", "overlay")])
    damage(monkeypatch, RivalsView if "branch" in options else view, stage, change)
    with pytest.raises(InputError, match=f"{words}.*our fault") as error:
        phylolayers.draw(TREES, **options).save(tmp_path / "bad.svg")
    assert note_of(error.value).remedies and not (tmp_path / "bad.svg").exists()


def test_a_tree_across_itself_is_found_across_lots_of_vertices(monkeypatch):
    monkeypatch.setattr("phylolayers._views.overlay.check._VERTICES_AT_ONCE", 2)
    phylolayers.draw(TREES)
    damage(monkeypatch, type(BY_NAME["overlay"]), "solve", fork_lifted)
    with pytest.raises(InputError, match="crosses itself"):
        phylolayers.draw(TREES)


def test_the_command_says_whose_fault_it_is_and_its_way_on_works(monkeypatch, tmp_path, capsys):
    (tmp_path / "a.nwk").write_text(TREES)
    command = ["draw", str(tmp_path / "a.nwk"), "-o", str(tmp_path / "a.json"), "--fit", "6"]
    damage(monkeypatch, type(BY_NAME["overlay"]), "solve", lambda own: replace(own, rows=own.rows[::-1]))
    assert main(command) == 3 and not (tmp_path / "a.json").exists()
    said = capsys.readouterr().err
    assert "This is our fault" in said and "(--view tanglegram)" in said
    assert main([*command, "--view", "tanglegram"]) == 0


def test_a_mistake_survives_the_way_from_an_exports_own_process():
    mistake = pickle.loads(pickle.dumps(Mistake("a leaf is lost")))
    assert "a leaf is lost. This is our fault" in str(mistake) and note_of(mistake).kind == "our-fault"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m: replace(m, stay=m.stay[1:]), "lose or repeat"),
        (lambda m: replace(m, stay=(*m.stay, *m.groups[0])), "lose or repeat"),
        (lambda m: replace(m, stay=(*m.stay, *m.groups[0]), groups=m.groups[1:]), "conflict inside"),
        (lambda m: replace(m, stay=tuple("abcdejh"), groups=(tuple("fig"),)), "share a branch"),
        (lambda m: replace(m, count=m.count - 1), "miscounted"),
        (lambda m: replace(m, lower_bound=0), "miscounted"),
    ],
)
def test_damaged_moves_are_not_shown(change, words, monkeypatch):
    damage(monkeypatch, moves, "_named", change)
    with pytest.raises(InputError, match=f"{words}.*our fault"):
        phylolayers.moves(TREES)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda _: (), "was missed"),
        (lambda found: first(found, lambda d: replace(d, pair=((0, 0), (1, 0)))), "do not"),
    ],
)
def test_a_false_agreement_or_conflict_is_not_shown(change, words, monkeypatch):
    damage(monkeypatch, differences, "_found", change)
    with pytest.raises(InputError, match=f"{words}.*our fault"):
        phylolayers.differences(TREES)


def test_false_verdicts_and_rivals_are_not_shown(monkeypatch):
    with monkeypatch.context() as patch:
        damage(patch, counting, "judged", lambda found: (0 * found[0], found[1]))
        with pytest.raises(InputError, match=r"does not have.*our fault"):
            phylolayers.concordance(TREES, reference=1)
    damage(
        monkeypatch,
        counting,
        "rivals",
        lambda found: [[r._replace(nodes=(4, 16)) for r in own] for own in found],
    )
    with pytest.raises(InputError, match=r"does not have.*our fault"):
        phylolayers.concordance(TREES, reference=1)


PROBLEM = {
    "graphs": [
        {"layers": [["a", "b"], ["u", "v"], ["r"]], "edges": ["au", "bv", "ur", "vr"]},
        {"layers": [["x", "y"], ["w"], ["s"]], "edges": ["xw", "yw", "ws"]},
    ],
    "leaves": ["a", "x", "b", "y"],
    "top": ["r", "s"],
    "before": [["u", "w"]],
}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"orders": ["axby", "uv", "rs"]}, "lost"),
        ({"orders": ["axby", "uvw"]}, "lost"),
        ({"orders": ["axby", "uvww", "rs"]}, "twice"),
        ({"orders": ["axby", "uvs", "rw"]}, "another layer"),
        ({"orders": ["axby", "vuw", "rs"]}, "crosses itself"),
        ({"orders": ["abxy", "uvw", "rs"]}, "not kept"),
        ({"orders": ["axby", "uvw", "sr"]}, "not kept"),
        ({"orders": ["axby", "wuv", "rs"]}, "not kept"),
        ({"orders": ["axby", "uwv", "rs"]}, "crossings"),
        ({"crossings": 0, "lower_bound": 0}, "crossings"),
        ({"lower_bound": 0}, "crossings"),
    ],
)
def test_damaged_orders_are_not_shown(changes, words, monkeypatch, tmp_path, capsys):
    graphs = [{**graph, "edges": list(map(list, graph["edges"]))} for graph in PROBLEM["graphs"]]
    (tmp_path / "p.json").write_text(json.dumps({**PROBLEM, "graphs": graphs}))
    assert main(["solve", str(tmp_path / "p.json")]) == 0
    good = json.loads(capsys.readouterr().out)
    bad = {**good, **changes, "orders": list(map(list, changes.get("orders", good["orders"])))}
    damage(monkeypatch, problems, "solve_named", lambda _: bad)
    assert main(["solve", str(tmp_path / "p.json")]) == 3
    said = capsys.readouterr()
    assert not said.out and words in said.err and "our fault" in said.err and "--solver" in said.err


def passes(check, *given):
    try:
        check(*given)
    except (Mistake, AssertionError):
        return False
    return True


def test_the_check_of_moves_accepts_just_the_agreement_forests():
    verdicts = []
    for seed in range(400):
        rng, (one, other) = random.Random(seed), random_pair(seed, 4, 8)
        common = sorted(set(one.taxa) & set(other.taxa))
        group = {taxon: rng.choice([0, 0, 0, 1, 1, 2, 3]) for taxon in common}
        stay, *groups = (tuple(t for t in common if group[t] == number) for number in range(4))
        groups = tuple(filter(None, groups))
        verdicts.append(passes(check_valid, one, other, Moves((1, 2), len(groups), -1, False, stay, groups)))
        assert passes(check_moves, one, other, stay, groups) == verdicts[-1], seed
    assert 30 < sum(verdicts) < 370


def test_the_check_of_a_tree_accepts_just_that_tree_on_its_rows():
    verdicts = []
    for seed in range(400):
        rng = random.Random(seed)
        whole = random_tree(rng, taxa(7), 3)
        row_of = {
            taxon: "wxyz"[4 * at // 7]
            for at, taxon in enumerate(shuffled(rng, whole).taxa)
            if rng.random() < 0.7
        }
        if len(labels := sorted(set(row_of.values()))) < 2:
            continue
        drawn = less_resolved(rng, random_tree(rng, labels), 0.2)
        shown = {clade.intersection(row_of) for clade in clades(whole)} - {frozenset()}
        rows = [{taxon for taxon in row_of if row_of[taxon] == label} for label in labels]
        true = not any(clash(clade, row) for clade in shown for row in rows)
        verdicts.append(true and set(clades(drawn)) == {frozenset(map(row_of.get, own)) for own in shown})
        assert passes(check_tree, drawn, whole, row_of) == verdicts[-1], seed
    assert 30 < sum(verdicts) < 370


def test_a_cut_tree_may_lack_clades_but_invent_none():
    whole, same = tree("(((a,b),c),d)"), {taxon: taxon for taxon in "abcd"}
    assert passes(check_tree, tree("((a,c,b),d)"), whole, same, True)
    assert not passes(check_tree, tree("((a,c,b),d)"), whole, same, False)
    assert not passes(check_tree, from_nested([["a", "c"], "b", "d"]), whole, same, True)
