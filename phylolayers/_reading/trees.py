"""From the bytes of a file to its trees."""

import io
import re
from dataclasses import dataclass
from pathlib import PurePath

from .._errors import InputError
from .._tree import Tree, preorder


@dataclass(frozen=True)
class Reading:
    """The trees of one file, and whole sentences on what was assumed."""

    trees: tuple[Tree, ...]
    notes: tuple[str, ...]


def read_bytes(data: bytes, file: str, first_number: int = 1) -> Reading:
    """Read the Newick trees of a file."""
    from Bio.Phylo import NewickIO

    texts = re.findall(r"\([^;]*", data.decode("utf-8-sig", "replace"))
    if not texts:
        raise InputError(f"{file} holds no tree. Give a Newick file.")
    trees = []
    for index, text in enumerate(texts):
        try:
            root = next(NewickIO.parse(io.StringIO(text))).root
        except NewickIO.NewickError as error:
            raise InputError(f"{file}, tree {first_number + index}: {error}") from None
        name = PurePath(file).stem + (f" {index + 1}" if len(texts) > 1 else "")
        nodes, parent = preorder(root, lambda node: node.clades)
        blank = (None,) * len(nodes)
        taxon = tuple(None if node.clades else (node.name or "").strip() for node in nodes)
        length = tuple(node.branch_length for node in nodes)
        support = tuple(node.confidence for node in nodes)
        rooted = len(root.clades) == 2
        readings = {"label": support} if support != blank else {}
        reading = "label" if readings else "none"
        trees.append(
            Tree(tuple(parent), taxon, length, support, blank, blank, name, file, rooted, reading, readings)
        )
    return Reading(tuple(trees), ())
