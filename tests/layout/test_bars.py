"""The overlay by lengths, judged by the lines that are finally drawn."""

import random
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import KDTree

import phylolayers
from phylolayers._checks.mistake import Mistake
from phylolayers._layout.plan import plan
from phylolayers._render.fitting import fit
from phylolayers._render.fonts import typeface
from phylolayers._render.printing import printed
from phylolayers._solvers.budget import UNLIMITED
from phylolayers._views.overlay.check import check_overlay
from phylolayers._views.overlay.layout import overlay, solve_plan

from ..drawings import check_layout, document, drawn, related_trees

DATA = Path(__file__).parents[2] / "data"


def measured(seed, count, size=10):
    rng = random.Random(seed)
    return [
        replace(
            tree, length=(None, *(rng.choice([0, 1, rng.random(), rng.random()]) for _ in tree.parent[1:]))
        )
        for tree in related_trees(seed, count, size, missing=seed % 3 == 0)
    ]


def pieces(scene, index):
    """A tree's straight pieces as rows of (x0, y0, x1, y1), with the faint lines from its tips."""
    branches = scene.trees[index]
    paths = [branches.paths(np.arange(len(branches.tree.parent)))]
    paths += [(own.x, own.y) for own in scene.strokes if own.name == f"tips-{branches.number}"]
    x, y = np.concatenate(paths, axis=1)
    found = np.column_stack([x[:-1], y[:-1], x[1:], y[1:]])
    return found[~np.isnan(found).any(axis=1)]


def meetings(ones, others, nudge):
    """Where pieces cross, once the others are moved by a hair, so that no end lies on a line."""
    a, b = ones[:, None], (others + np.tile(nudge, 2))[None]
    along, across, gap = a[..., 2:] - a[..., :2], b[..., 2:] - b[..., :2], b[..., :2] - a[..., :2]

    def turn(u, v):
        return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]

    with np.errstate(all="ignore"):
        s, t = turn(gap, across) / turn(along, across), turn(gap, along) / turn(along, across)
        return (a[..., :2] + s[..., None] * along)[(s >= 0) & (s < 1) & (t >= 0) & (t < 1)]


def check_drawn(study):
    scene, layout = study.scene(), study.layout
    lines = [pieces(scene, index) for index in range(len(scene.trees))]
    found = np.concatenate([meetings(a, b, (1e-13, 1e-11)) for a, b in combinations(lines, 2)])
    assert len(found) == layout.crossings == sum(len(marks.x) for marks in scene.marks)
    for marks in scene.marks:  # a rounded corner may take a crossing a little way from its mark
        for x, y in zip(marks.x, marks.y, strict=True):
            assert ((abs(found[:, 0] - x) < 0.011) & (abs(found[:, 1] - y) < 1e-6)).any()
    for own in lines:
        level, upright = own[own[:, 1] == own[:, 3]], own[own[:, 0] == own[:, 2]]
        for x, top, _, bottom in upright:
            inside = (level[:, 1] - top) * (level[:, 1] - bottom) < 0
            assert not (inside & (level[:, 2] < x) & (x < level[:, 0])).any(), "a tree crosses itself"


@pytest.mark.parametrize("seed", range(12))
def test_the_drawn_lines_have_the_crossings_that_are_claimed(seed):
    count = 2 + seed % 3
    order = {"root_order": random.Random(seed).sample(range(1, count + 1), count)} if seed % 2 else {}
    drawing = drawn(*measured(seed, count), layers="lengths", marks="all", contract_zero=seed > 5, **order)
    check_layout(document(drawing))
    assert drawing._study.layout.optimal
    check_drawn(drawing._study)


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_the_layers_is_drawn_with_no_more_crossings_than_it_has(seed, monkeypatch):
    """Shuffled layers make lines step aside, crowd into one gap and reach forks that share a layer."""
    monkeypatch.setattr("phylolayers._layout.lengths._STEPS_BY_FORKS", 0)
    monkeypatch.setattr("phylolayers._layout.lengths._FEWEST_STEPS", 2)
    monkeypatch.setattr("phylolayers._layout.tracks._FINEST", 0.1)
    study = drawn(*measured(seed, 3, 14), layers="lengths", marks="all", root_order=[1, 2, 3])._study
    planned, numbers = plan(study.comparison, study.options), study.comparison.numbers
    best = solve_plan(planned, numbers, study.options, UNLIMITED)
    first, *inner, last = best.solution.orders
    orders = [first, *map(np.random.default_rng(seed).permutation, inner), last]
    has = 0
    for layer in range(len(orders) - 1):
        ends = [
            (np.flatnonzero(orders[layer] == g)[low], np.flatnonzero(orders[layer + 1] == g)[high])
            for g, tree in enumerate(planned.trees)
            for low, high in zip(tree.graph.lower[layer], tree.graph.upper[layer], strict=True)
        ]
        has += sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(ends, 2))
    poor = replace(best, solution=replace(best.solution, orders=orders, crossings=has))
    layout = overlay(planned, numbers, study.options, poor)
    assert best.solution.crossings < layout.crossings <= has
    check_overlay(layout)
    check_drawn(replace(study, layout=layout))


def test_a_line_that_left_its_layers_is_a_mistake():
    layout = drawn(*measured(1, 2), layers="lengths")._study.layout
    y = layout.tracks.y.copy()
    y[-1] += 3
    with pytest.raises(Mistake):
        check_overlay(replace(layout, tracks=replace(layout.tracks, y=y)))


@pytest.mark.parametrize("seed", range(6))
def test_forks_and_tips_stand_within_a_lane_of_their_depths(seed):
    trees = measured(seed, 2 + seed % 2, 14)
    scene = drawn(*trees, layers="lengths", contract_zero=False, scale_depths=False)._study.scene()
    (zero, _), (at, value) = scene.rulers[0].ticks[:2]
    for branches in scene.trees:
        tree, depth = trees[branches.number - 1], [0.0]
        for node in range(1, len(tree.parent)):
            depth.append(depth[tree.parent[node]] + tree.length[node])
        true = {frozenset(tree.clade(node)): own for node, own in enumerate(depth)}
        for node, x in enumerate(branches.x[branches.first[:-1]]):
            wanted = zero + (at - zero) * true[frozenset(branches.tree.clade(node))] / float(value)
            assert abs(x - wanted) <= 0.00601


def covered(study):
    """The share of the trees' printed lines that lies on another tree's, at a crossing or alongside."""
    scene = study.scene()
    sheet = fit(scene, study.style, typeface(scene.texts()))
    points = []
    for branches in scene.trees:
        x, y = branches.paths(np.arange(len(branches.tree.parent)))
        x, y = sheet.x(x), y * sheet.pitch
        along = np.append(0, np.nan_to_num(np.hypot(np.diff(x), np.diff(y))).cumsum())
        at = np.arange(0.1, along[-1], 0.5)
        points.append(np.column_stack([np.interp(at, along, x), np.interp(at, along, y)]))
    others = [KDTree(np.concatenate(points[:index] + points[index + 1 :])) for index in range(len(points))]
    near = [rest.query(own)[0] < sheet.line for own, rest in zip(points, others, strict=True)]
    return np.concatenate(near).mean()


@pytest.mark.parametrize(("folder", "most"), [("mammals", 0.045), ("mammal-ages", 0.02), ("yeasts", 0.06)])
def test_little_of_a_tree_runs_over_another(folder, most):
    drawing = phylolayers.draw(
        sorted((DATA / folder).glob("*.[nt][wr][ke]")), layers="lengths", preset="nature-double"
    )
    assert covered(drawing._study) < most


def test_every_support_of_the_mammals_finds_a_place_of_its_own():
    trees = sorted((DATA / "mammals").glob("*.nwk"))
    study = phylolayers.draw(trees, layers="lengths", supports=True, preset="nature-double")._study
    scene = study.scene()
    assert sum(len(label.text.split("/")) for label in scene.supports) > 55
    assert not [note for note in printed(scene, study.style, "pdf")[1] if "left out" in note]


def test_branches_that_run_together_share_one_label():
    trees = [f"(((a:1,b:2){support}:{length},c:3):1,d:1);" for support, length in ((95, 1), (70, 1.5))]
    (label,) = drawn(*trees, layers="lengths", supports=True, root_order=[1, 2])._study.scene().supports
    assert label.text == "95/70"
