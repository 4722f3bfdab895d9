"""Drawing small trees, and checking the result by the definitions alone."""

import json
import random
from itertools import combinations

import phylolayers
from phylolayers._exchange import saved
from phylolayers._reading.writing import to_newick

from .trees import less_resolved, random_tree, regrafted, taxa


def drawn(*trees, **settings):
    """Draw `Tree`s or Newick texts, rooted as written."""
    texts = [tree if isinstance(tree, str) else to_newick(tree) for tree in trees]
    return phylolayers.draw(texts, **{"rooting": "as-written", **settings})


def document(drawing):
    return json.loads(saved.dumps(drawing._study))


def related_trees(seed, count=3, size=12, missing=False):
    rng = random.Random(seed)
    base = random_tree(rng, taxa(size), widest=rng.choice([2, 2, 4]))
    trees = [less_resolved(rng, regrafted(rng, base, rng.randint(0, 4)), 0.15) for _ in range(count)]
    if missing:
        trees[-1] = random_tree(rng, [*rng.sample(taxa(size), size - 3), "extra"], widest=3)
    return trees


def node_clades(tree):
    """The taxa below each node of a tree in a layout's JSON."""
    below = [set() for _ in tree["nodes"]]
    for leaf, node in enumerate(tree["nodes"]):
        at = leaf if node["taxon"] is not None else None
        while at is not None:
            below[at].add(node["taxon"])
            at = tree["nodes"][at]["parent"]
    return [frozenset(clade) for clade in below]


def pieces(layout):
    """Every stretch of a branch between two layers, as (tree, node, lower layer, lower y, upper y)."""
    for index, tree in enumerate(layout["trees"]):
        for number, node in enumerate(tree["nodes"]):
            parent = node["parent"]
            ys = node["y"] + ([] if parent is None else tree["nodes"][parent]["y"][:1])
            top = len(layout["x"]) - 1 if parent is None else tree["nodes"][parent]["layer"]
            assert len(ys) == top - node["layer"] + 1
            for step in range(len(ys) - 1):
                yield index, number, node["layer"] + step, ys[step], ys[step + 1]


def crossing_pairs(layout):
    return [
        (one, other)
        for one, other in combinations(pieces(layout), 2)
        if one[2] == other[2] and (one[3] - other[3]) * (one[4] - other[4]) < 0
    ]


def check_layout(layout):
    """Assert all that the JSON format promises of an overlay."""
    crossings = crossing_pairs(layout)
    assert all(one[0] != other[0] for one, other in crossings), "a tree crosses itself"
    assert len(crossings) == layout["crossings"] >= layout["lower_bound"]
    assert layout["optimal"] == (layout["crossings"] == layout["lower_bound"])
    nodes = [node for tree in layout["trees"] for node in tree["nodes"]]
    places = [place for node in nodes for place in enumerate(node["y"], node["layer"])]
    assert len(set(places)) == len(places)
    for node in nodes:
        assert (node["layer"] == 0) == (node["taxon"] is not None)
        if node["taxon"] is not None:
            assert abs(node["y"][0] - round(node["y"][0])) < 0.5
            assert layout["rows"][round(node["y"][0])] == node["taxon"]
    assert layout["x"] == sorted(set(layout["x"]), reverse=True)

    clades = [node_clades(tree) for tree in layout["trees"]]

    def contradicted(piece, other):
        common = max(clades[piece[0]], key=len) & max(clades[other], key=len)
        ends = [piece[1], layout["trees"][piece[0]]["nodes"][piece[1]]["parent"] or 0]
        pairs = [(clades[piece[0]][end] & common, b & common) for end in ends for b in clades[other]]
        return any(a & b and a - b and b - a for a, b in pairs)

    conflicts = sum(contradicted(one, other[0]) or contradicted(other, one[0]) for one, other in crossings)
    assert conflicts == layout["conflict_crossings"]
