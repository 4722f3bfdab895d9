"""How the time limit is shared out, on a clock that moves only when a test moves it."""

import random
from types import SimpleNamespace

import pytest

from phylolayers._api import drawing as api
from phylolayers._layout import arrangement, plan
from phylolayers._layout.layers import joint_heights
from phylolayers._solvers import budget
from phylolayers._views.overlay import layout as overlay
from phylolayers._views.tanglegram import layout as tanglegram

from ..drawings import check_layout, document, drawn
from ..trees import ladder, less_resolved, random_tree, taxa


@pytest.fixture
def granted(monkeypatch):
    """Draw with a limit of 100 s, and return the seconds that each search was given."""
    now, given = [0.0], []
    for module in (api, budget):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def spy(module, name):
        search = getattr(module, name)

        def watched(*arguments, **settings):
            given.extend(each.left() for each in arguments if isinstance(each, budget.Budget))
            return search(*arguments, **settings)

        monkeypatch.setattr(module, name, watched)

    spy(arrangement, "arrange_rows"), spy(overlay, "solve_rows"), spy(tanglegram, "untangle")
    gathered = api.gathered_with_tables

    def run(trees, reading=0, **settings):
        def slowly(*sources):
            now[0] += reading
            return gathered(*sources)

        monkeypatch.setattr(api, "gathered_with_tables", slowly)
        given.clear()
        drawn(*trees, time_limit=100, **settings)
        return list(given)

    return run


@pytest.mark.parametrize(("reading", "left"), [(0, 100), (60, 40), (95, 10), (500, 10)])
def test_reading_counts_but_leaves_the_searches_a_tenth(granted, reading, left):
    trees = [ladder(taxa(6))] * 3
    assert granted(trees, reading) == pytest.approx([0.7 * left, left], abs=0.01)
    assert granted(trees[:2], reading) == pytest.approx([0.95 * left, left], abs=0.01)
    assert granted(trees, reading, view="tanglegram") == pytest.approx([left], abs=0.01)


def test_more_time_is_kept_back_for_larger_and_for_deeper_trees(granted):
    small, large = (random_tree(random.Random(0), taxa(size)) for size in (10, 300))
    for searches in zip(*(granted([tree] * 3) for tree in (small, large, ladder(taxa(300)))), strict=True):
        assert searches[0] > searches[1] > searches[2]
    assert granted([small] * 2, view="tanglegram") > granted([large] * 2, view="tanglegram")


def test_the_least_vertices_are_those_of_a_tree_on_its_own_layers():
    rng = random.Random(1)
    for size in range(3, 30):
        tree = less_resolved(rng, random_tree(rng, taxa(size)))
        (height,) = joint_heights([tree])
        spans = [height[above] - height[node] for node, above in enumerate(tree.parent) if node]
        assert plan._least_vertices(tree) == sum(spans)


def test_a_spent_time_limit_gives_a_valid_drawing_that_says_so():
    rng = random.Random(3)
    drawing = drawn(*(random_tree(rng, taxa(14)) for _ in range(5)), time_limit=0)
    check_layout(document(drawing))
    assert any("cut short" in note for note in drawing.notes)
