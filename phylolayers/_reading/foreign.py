"""Trees of ete4, DendroPy, toytree and tskit. None is imported: whoever has such a tree has done that."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .._messages.notes import InputError
from .._trees.annotations import from_values
from .._trees.tree import preorder
from .draft import Draft, number
from .newick import comment_tags
from .tokens import unquoted

ETE_COLUMNS = {"name", "dist", "support"}  # features that are no annotations


def label_of(name: object) -> str:
    """Libraries leave the quotes on some names."""
    return "" if name is None else unquoted(str(name))


def with_number(name: str, support: object) -> str:
    """Libraries take any number on a fork for a support, so it goes back into the label to be judged."""
    if support is None:
        return name
    text = str(support).removesuffix(".0")
    return f"{text}:{name}" if name else text


def finite(value: object) -> float | None:
    return number(str(value))


def foreign_drafts(obj: Any, name: str) -> Iterator[Draft] | None:
    """Return the trees of an object, or None if it is of none of these libraries."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(obj).__mro__}
    if ("ete4", "Tree") in kinds:
        return iter([_from_ete4(obj)])
    if ("dendropy", "Tree") in kinds or ("dendropy", "TreeList") in kinds:
        return map(_from_dendropy, [obj] if hasattr(obj, "seed_node") else obj)
    if ("toytree", "ToyTree") in kinds or ("toytree", "MultiTree") in kinds:
        return map(_from_toytree, getattr(obj, "treelist", [obj]))
    if ("tskit", "Tree") in kinds or ("tskit", "TreeSequence") in kinds:
        return (_from_tskit(tree, name) for tree in ([obj] if hasattr(obj, "roots") else obj.trees()))
    return None


def with_features(
    parent: Sequence[int],
    labels: Sequence[str],
    lengths: Sequence[float | None],
    features: Sequence[Mapping[str, object]],
) -> Draft:
    """Return the draft of a tree whose nodes have features: values of any type, by key."""
    tags = {node: {key: str(value) for key, value in own.items()} for node, own in enumerate(features)}
    return Draft(parent, labels, lengths, tags, node_texts=list(map(from_values, features)))


def _label_with_support(node: Any) -> str:
    return with_number(label_of(node.name), finite(node.support) if node.children else None)


def _from_ete4(root: Any) -> Draft:
    nodes, parent = preorder(root, lambda node: node.children)
    features = [{key: value for key, value in node.props.items() if key not in ETE_COLUMNS} for node in nodes]
    lengths = [finite(node.dist) for node in nodes]
    return with_features(parent, list(map(_label_with_support, nodes)), lengths, features)


def _from_dendropy(tree: Any) -> Draft:
    def features(owner: Any) -> dict[str, object]:
        tags = comment_tags([f"[{comment}]" for comment in owner.comments])
        return tags | {str(note.name): note.value for note in owner.annotations}

    nodes, parent = preorder(tree.seed_node, lambda node: node.child_nodes())
    labels = [label_of(node.taxon.label if node.taxon else node.label) for node in nodes]
    lengths = [finite(node.edge.length) for node in nodes]
    draft = with_features(parent, labels, lengths, list(map(features, nodes)))
    return replace(
        draft, name=label_of(tree.label), rooted=tree.is_rooted, tree_text=from_values(features(tree))
    )


def _from_toytree(tree: Any) -> Draft:
    nodes, parent = preorder(tree.treenode, lambda node: node.children)
    features = [
        {key: value for key, value in vars(node).items() if not key.startswith("_")} for node in nodes
    ]
    lengths = [None, *(finite(node.dist) for node in nodes[1:])]
    if set(lengths) <= {None, 1}:  # toytree gives 1.0 for an absent length
        lengths = [None] * len(nodes)
    return with_features(parent, list(map(_label_with_support, nodes)), lengths, features)


def _from_tskit(tree: Any, name: str) -> Draft:
    """Samples are named by their metadata, or else as tskit's own Newick names them."""
    left, right = (f"{end:.12g}" for end in tree.interval)
    if tree.num_roots != 1:
        raise InputError(
            f"{name}: the tree from {left} to {right} has {tree.num_roots} roots. Recapitate it first."
        )

    def children(node: int) -> list[int]:
        # A sample with descendants gets a leaf of its own, numbered below zero.
        below = [child for child in tree.children(node) if tree.num_samples(child)] if node >= 0 else []
        return [~node, *below] if below and tree.is_sample(node) else below

    def label(node: int) -> str:
        metadata = tree.tree_sequence.node(node).metadata
        return str((isinstance(metadata, dict) and metadata.get("name")) or f"n{node}")

    nodes, parent = preorder(tree.root, children)
    labels = ["" if children(node) else label(max(node, ~node)) for node in nodes]
    lengths = [math.nan, *(tree.branch_length(node) if node >= 0 else 0.0 for node in nodes[1:])]
    return Draft(parent, labels, list(map(finite, lengths)), name=f"positions {left}-{right}", rooted=True)
