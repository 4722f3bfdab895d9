"""Ages by their definitions, and trees to try them on."""

import math
from dataclasses import replace
from statistics import median

from phylolayers._findings.ages import Estimate, aligned, fork_ages
from phylolayers._trees.annotations import NodeTexts
from tests.reading.views import read
from tests.trees import clades, random_tree


def analyses(*texts):
    return [
        Estimate(name, read(text, f"{name}.tre").trees) for name, text in zip("ABCD", texts, strict=False)
    ]


def ages_of(*texts, **options):
    given = analyses(*texts)
    return fork_ages(given[0].trees[0], aligned(given, **options))


def dated_tree(rng, tip_ages, jitter=0):
    """A random tree on tips of about these ages, with an interval at most forks."""
    tree = random_tree(rng, list(tip_ages), widest=3)
    age = [0 if taxon is None else tip_ages[taxon] + jitter * rng.random() for taxon in tree.taxon]
    for node in range(len(age) - 1, 0, -1):
        age[tree.parent[node]] = max(age[tree.parent[node]], age[node] + rng.uniform(0.1, 3))
    texts = [
        f"[&height=1,height_95%_HPD={{{own - rng.random()},{own + rng.random()}}}]"
        if rng.random() < 0.8
        else "[&height=1]"
        for own in age
    ]
    length = (None, *(age[tree.parent[node]] - age[node] for node in range(1, len(age))))
    return replace(tree, length=length, node_texts=NodeTexts.of(texts))


def depth(tree, node):
    return 0 if node == 0 else tree.length[node] + depth(tree, tree.parent[node])


def tip_depths(tree):
    return {taxon: depth(tree, node) for taxon, node in tree.leaf_of.items()}


def presents(trees):
    """Each tree's depth at the youngest tip of all."""
    depths = list(map(tip_depths, trees))
    shifts = [median(own[tip] - depths[0][tip] for tip in own if tip in depths[0]) for own in depths]
    youngest = max(max(own.values()) - shift for own, shift in zip(depths, shifts, strict=True))
    return [youngest + shift for shift in shifts]


def entry(reference, fork, tree, present):
    """(age, low, high, same clade), or None."""
    common, own = set(reference.taxa) & set(tree.taxa), clades(reference)
    if sum(bool(own[child] & common) for child in reference.children[fork]) < 2:
        return None
    below = clades(tree)
    node = max(node for node, clade in enumerate(below) if own[fork] & common <= clade)
    behind = present - max(tip_depths(tree).values())
    written = tree.about_node(node).get("height_95%_HPD", "{nan,nan}")
    low, high = (float(end) + behind for end in written[1:-1].split(","))
    return present - depth(tree, node), low, high, below[node] & common == own[fork] & common


def densest(values):
    """The shortest interval with 95% of the values."""
    need = math.ceil(0.95 * len(values))
    fitting = [(a, b) for a in values for b in values if sum(a <= value <= b for value in values) >= need]
    return min(fitting, key=lambda ends: ends[1] - ends[0])
