"""How notes and pictures speak of trees, and of their supports and clades."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from .._messages.words import listed
from .tree import Tree

_NODE_ID = re.compile(
    r"(i?node|internal([\W_]*node)?|inner|resolved|anc|ancestor|edge|branch)[\W_]*\d+([\W_].*)?"
    r"|(n|nd|i|int|ott)?[\W_]*\d+(__.*)?|mrca.*",
    re.IGNORECASE,
)
_NEARLY_ALL_FORKS = 0.8


def trees_called(numbers: Collection[int]) -> str:
    """Return "tree 2" or "trees 1, 2 and 5"."""
    return f"{'tree' if len(numbers) == 1 else 'trees'} {listed(numbers, 12)}"


def noun_of(kind: str) -> str:
    """Return what one tree of a kind of set is called."""
    return {"genes": "gene", "windows": "window"}.get(kind, "tree")


def trees_doing(numbers: Collection[int], singular: str, plural: str) -> str:
    """Start a sentence: "Tree 2 is" or "Trees 1 and 2 are"."""
    return f"{trees_called(numbers).capitalize()} {singular if len(numbers) == 1 else plural}"


def sources(trees: Iterable[Tree]) -> str:
    """Return the trees' files in brackets, for an error."""
    files = listed(dict.fromkeys(tree.file for tree in trees if tree.file), 3)
    return f" ({files})" if files else ""


def support_value(support: float) -> str:
    """Spell a support on its own scale, in three digits, or in more where those would make it look full."""
    short = f"{support:.3g}"
    return f"{support:g}" if support >= 100 or (short in ("1", "100") and support < float(short)) else short


def support_text(tree: Tree, node: int) -> str:
    """Return what is written for the support of a branch, wherever it is shown."""
    support = tree.support[node]
    return tree.support_text[node] or ("" if support is None else support_value(support))


def clade_names(tree: Tree) -> dict[int, str]:
    """Return the forks' names by node, without ids: the usual ones, or one word on nearly all forks."""
    labels = {node: name for node, name in enumerate(tree.clade_name) if name}
    stems = {node: re.sub(r"\d+", "#", name, count=1) for node, name in labels.items()}
    forks = len(tree.parent) - len(tree.taxa) - 1
    usual = {
        stem
        for stem, n in Counter(stems.values()).items()
        if "#" in stem and n >= max(3, _NEARLY_ALL_FORKS * forks)
    }
    return {
        node: name for node, name in labels.items() if not (stems[node] in usual or _NODE_ID.fullmatch(name))
    }
