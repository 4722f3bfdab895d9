"""What tree files say of their tips, as columns."""

import re
from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

from .._trees.tree import Tree

Columns = dict[str, dict[str, str]]  # by title, the value of each taxon that has one

# What programs write about a tip's branch or its look, or about their own estimates.
_NO_TRAIT = re.compile(
    r"!.*|_.*|comment|index|hidden|div|D|B|ND|Ev|W|mutations?|muts|url"
    r"|(.*[._])?(heights?|lengths?|brlens|blength|age_95%_HPD|rates?|prob|posterior|support|set|confidence|entropy)"
    r"([._(+].*)?|.*(rate|brlens|hpd|_range|_median|_mean)\b.*|.*(rate|brlens)[{_].*",
    re.IGNORECASE,
)
_MOST_TREES = 12
_READ: WeakKeyDictionary[Tree, Columns] = WeakKeyDictionary()


def tip_columns(trees: Sequence[Tree], taxon_of: Callable[[str], str] = str) -> Columns:
    """Return the traits on which the trees agree. What changes from tree to tree is no trait of a taxon."""
    columns: Columns = {}
    torn = set()
    for tree in [tree for tree in trees if tree.node_texts][:_MOST_TREES]:
        for title, values in _of_tree(tree).items():
            column = columns.setdefault(title, {})
            if not all(column.setdefault(taxon_of(name), value) == value for name, value in values.items()):
                torn.add(title)
    return {title: column for title, column in columns.items() if title not in torn}


def _of_tree(tree: Tree) -> Columns:
    if tree not in _READ:
        columns: Columns = {}
        for taxon, leaf in tree.leaf_of.items():
            for key, value in tree.about_node(leaf).items():
                if value and not value.startswith("{"):
                    columns.setdefault(key, {})[taxon] = value
        _READ[tree] = {key: column for key, column in columns.items() if not _NO_TRAIT.fullmatch(key)}
    return _READ[tree]
