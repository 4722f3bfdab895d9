"""Small trees for tests and benchmarks, and naive views of them."""

import ast
import re
from dataclasses import replace

from phylolayers._trees.tree import Tree, preorder


def from_nested(nested, name=""):
    nodes, parent = preorder(nested, lambda node: () if isinstance(node, str) else node)
    return Tree.bare(parent, [node if isinstance(node, str) else None for node in nodes], name)


def tree(text, name=""):
    """Build a bare tree from "((a,b),c)" without the reader."""
    return from_nested(ast.literal_eval(re.sub(r"(\w+)", r"'\1'", text).replace(")", ",)")), name)


def taxa(count):
    return [f"t{i}" for i in range(count)]


def random_tree(rng, names, widest=2, name=""):
    """Join random subtrees, up to `widest` at a time. `rng` is a `random.Random`."""
    parts = list(names)
    while len(parts) > 1:
        fork = []
        for _ in range(min(len(parts), rng.randint(2, widest))):
            at = rng.randrange(len(parts))
            parts[at], parts[-1] = parts[-1], parts[at]
            fork.append(parts.pop())
        parts.append(fork)
    return from_nested(parts[0], name)


def ladder(names, name=""):
    nested = names[0]
    for taxon in names[1:]:
        nested = [nested, taxon]
    return from_nested(nested, name)


def shuffled(rng, source):
    """The same tree with its forks written in another order."""
    children = source.children
    return source.taken(*preorder(0, lambda node: rng.sample(children[node], len(children[node]))))


def less_resolved(rng, source, share=0.4):
    nested = [[] if taxon is None else taxon for taxon in source.taxon]
    for node, parent in enumerate(source.parent[1:], 1):
        if source.taxon[node] is None and rng.random() < share:
            nested[node] = nested[parent]
        else:
            nested[parent].append(nested[node])
    return from_nested(nested[0], source.name)


def regrafted(rng, source, moves, name=""):
    """A relative of `source`: each move swaps two subtrees that lie a few branches apart."""
    parent, children = list(source.parent), [list(c) for c in source.children]
    for _ in range(moves):
        one = below = rng.randrange(1, len(parent))
        for _ in range(rng.randint(1, 3)):
            if parent[below] != 0:
                below = parent[below]
        other = rng.choice([c for c in children[parent[below]] if c != below])
        while children[other] and rng.random() < 0.4:
            other = rng.choice(children[other])
        a, b = parent[one], parent[other]
        i, j = children[a].index(one), children[b].index(other)
        children[a][i], children[b][j], parent[one], parent[other] = other, one, b, a
    return replace(source.taken(*preorder(0, children.__getitem__)), name=name)


def clades(source):
    """Each node's set of taxa, by the definition."""
    below = [set() if taxon is None else {taxon} for taxon in source.taxon]
    for node in range(len(below) - 1, 0, -1):
        below[source.parent[node]] |= below[node]
    return [frozenset(clade) for clade in below]
