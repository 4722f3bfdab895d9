"""Trees that are already in memory, as objects of Biopython, ETE and other libraries."""

import sys
import tempfile
from collections.abc import Sequence
from typing import Any

from .._messages.notes import InputError
from .._system import limits
from .._trees.annotations import from_comments, from_values
from .._trees.tree import preorder
from .assembly import assemble
from .draft import Draft
from .foreign import ETE_COLUMNS, finite, foreign_drafts, label_of, with_features, with_number
from .newick import comment_tags
from .reading import Reading
from .tokens import comments
from .xml_trees import confidence_key


def from_object(obj: object, name: str) -> Reading | None:
    """Read a library's tree or trees, and call their source `name`. Return None for any other object."""
    # Whoever has a library's tree has imported the library.
    base = sys.modules.get("Bio.Phylo.BaseTree")
    if base and isinstance(obj, base.Tree | base.Clade):
        return assemble([_from_biopython(obj)], name)
    ete = sys.modules.get("ete3.coretype.tree")
    if ete and isinstance(obj, ete.TreeNode):
        return assemble([_from_ete(obj, ete)], name)
    drafts = foreign_drafts(obj, name)
    return None if drafts is None else assemble(drafts, name)


def from_tskit_file(data: bytes, file: str, first_number: int) -> Reading:
    try:
        import tskit
    except ImportError:
        cause = f"{file} is a tree sequence, which only tskit can read. Install it: pip install tskit."
        raise InputError(cause) from None
    with tempfile.TemporaryFile() as stream:  # it reads only from a real file
        stream.write(data)
        stream.seek(0)
        try:
            sequence = tskit.load(stream)
        except (
            tskit.TskitException,
            tskit.LibraryError,
            tskit.FileFormatError,
            EOFError,
            ValueError,
            OSError,
        ):
            raise InputError(
                f"{file} is a tree sequence that is damaged or cut short. Copy it again."
            ) from None
    if sequence.num_trees * sequence.num_samples > limits.FILE_BYTES // 10:
        raise InputError(f"{file} is over the limit of size as single trees. Keep fewer samples, or a part.")
    return assemble(foreign_drafts(sequence, file) or (), file, first_number)


def _from_biopython(obj: Any) -> Draft:
    from Bio.Phylo import BaseTree, PhyloXML

    whole = isinstance(obj, BaseTree.Tree)
    clades, parent = preorder(obj.root, lambda clade: clade.clades)
    labels, texts, tags = [], [], {}
    declared: dict[str, str] = {}
    for node, clade in enumerate(clades):
        label = label_of(clade.name)
        comment = getattr(clade, "comment", None)
        found = comments.findall(f"[{str(comment).strip('[]')}]") if comment else []
        tags[node] = comment_tags(found)
        properties = {own.ref: own.value for own in getattr(clade, "properties", ())}
        texts.append(from_comments(found) or from_values(properties))
        if isinstance(clade, PhyloXML.Clade):
            label = label or next((t.scientific_name for t in clade.taxonomies if t.scientific_name), "")
            values = {confidence_key(value.type): str(value.value) for value in clade.confidences}
            tags[node] |= values
            declared |= values
        elif clade.clades:
            label = with_number(label, clade.confidence)
        labels.append(label)
    lengths = [finite(clade.branch_length) for clade in clades]
    if not any(lengths):  # its NEXUS reader gives 0.0 where there is no length
        lengths = [None] * len(clades)
    # Its Newick reader calls every tree unrooted, so only phyloXML's "no" counts.
    rooted = bool(obj.rooted) if whole and (obj.rooted or isinstance(obj, PhyloXML.Phylogeny)) else None
    name = label_of(obj.name) if whole else ""
    return Draft(
        parent, labels, lengths, tags, support_keys=list(declared), name=name, rooted=rooted, node_texts=texts
    )


def _from_ete(root: Any, ete: Any) -> Draft:
    nodes, parent = preorder(root, lambda node: node.children)
    # ete3 gives 1.0 for an absent length or support. That is one object, unlike a 1.0 that it read, until
    # the tree is pickled, as its `copy` does. Leaves, which rarely have supports, show which is the case.
    intact = any(node.support is ete.DEFAULT_SUPPORT for node in nodes)
    lengths = _ete_lengths(nodes, ete.DEFAULT_DIST, intact)
    values = [node.support for node in nodes]
    probabilities = min(values) < 1 == max(values)  # among these, 1.0 is the commonest real value
    supports = _given(values, ete.DEFAULT_SUPPORT, intact or probabilities)
    labels, features = [], []
    for node, support in zip(nodes, supports, strict=True):
        features.append({key: getattr(node, key, "") for key in sorted(node.features - ETE_COLUMNS)})
        labels.append(with_number(label_of(node.name), support if node.children else None))
    return with_features(parent, labels, [None, *lengths], features)


def _ete_lengths(nodes: Sequence[Any], default: float, intact: bool) -> list[float | None]:
    values = [node.dist for node in nodes[1:]]
    if 2 * values.count(default) < len(values):
        return _given(values, default, intact=True)
    lengths = _given(values, default, intact)
    # In a tree without lengths, rerooting halves one default and pruning adds some up.
    halved = len({child.dist for child in nodes[0].children}) == 1
    derived = None in lengths and all(value % (0.5 if halved else 1) == 0 for value in values)
    return [None] * len(values) if derived else lengths


def _given(values: Sequence[float], default: float, intact: bool) -> list[float | None]:
    """Return the values, with None for those that are, or may be, ete3's default."""
    absent = [value is default if intact else value == default for value in values]
    return [None if gone else finite(value) for value, gone in zip(values, absent, strict=True)]
