"""phyloXML and NeXML.

Biopython's readers for both recurse on a tree's depth, and its NeXML reader loses the order of the children
and the taxa's labels, so the elements are walked here.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from .._system import limits
from .._trees.annotations import from_values
from .._trees.tree import preorder
from .draft import Draft, Fault, FileFault, branch_length, check_size, shown
from .tokens import file_text

# Where a phyloXML leaf's name is looked for, in this order.
_LEAF_NAMES = (
    "name",
    "taxonomy/scientific_name",
    "taxonomy/code",
    "taxonomy/common_name",
    "sequence/name",
    "sequence/symbol",
    "sequence/accession",
    "taxonomy/id",
)
_NO_ANNOTATION = ("clade", "name", "branch_length", "confidence")
_COMMENT = re.compile(r"<!--(.*?)-->", re.DOTALL)


def xml_trees(text: str) -> Iterator[Draft]:
    """Yield each tree of a phyloXML or NeXML document. Entities are refused, so nothing else is loaded."""
    _check_sizes(text)
    start = text.index("<")
    try:
        root = ElementTree.fromstring(text[start:])
    except DefusedXmlException:
        raise FileFault("the XML declares entities, which are never loaded. Remove its DOCTYPE.") from None
    except (ParseError, ValueError) as error:
        raise FileFault(f"the XML is damaged or cut short ({error}). Export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag.lower() == "nexml":
        drafts = _nexml(root)
    else:
        drafts = (_phyloxml(tree) for tree in root.iter("phylogeny") if tree.find("clade") is not None)
    above_trees = re.split(r"<(?:\w+:)?(?:phylogeny|otus)\b", text[:10_000])[0]
    comments = file_text(f"[{comment}]" for comment in _COMMENT.findall(above_trees))
    head = f"{comments}\n{from_values({'generator': root.get('generator')})}".strip()
    yield from (replace(draft, file_text=head) for draft in drafts)


def _check_sizes(text: str) -> None:
    """Count each tree's leaves in the text, since parsing a tree that is too large would take long."""
    if len(text) < 20 * limits.TAXA_PER_TREE:
        return
    taxa = nodes = 0
    opened = False
    for found in re.finditer(r"<(/?)(?:\w+:)?(phylogeny|tree|clade|node)\b([^<>]*)", text):
        closing, tag, attributes = found.groups()
        if tag in ("phylogeny", "tree"):
            taxa = nodes = 0
        else:
            taxa += bool(closing) and opened if tag == "clade" else "otu=" in attributes
            nodes += not closing
            opened = not closing
            check_size(taxa, nodes)


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _phyloxml(tree: Element) -> Draft:
    clades, parent = preorder(tree.findall("clade")[0], lambda clade: clade.findall("clade"))
    labels, lengths = [], []
    tags: dict[int, dict[str, str]] = {}
    for node, clade in enumerate(clades):
        paths = _LEAF_NAMES if clade.find("clade") is None else _LEAF_NAMES[:2]
        labels.append(next(filter(None, (_text(clade, path) for path in paths)), ""))
        lengths.append(branch_length(clade.get("branch_length") or clade.findtext("branch_length")))
        if values := clade.findall("confidence"):
            tags[node] = {confidence_key(value.get("type")): value.text or "" for value in values}
    linked = any(link.get("type") == "network_connection" for link in tree.findall("clade_relation"))
    return Draft(
        parent,
        labels,
        lengths,
        tags,
        support_keys=list(dict.fromkeys(key for values in tags.values() for key in values)),
        name=_text(tree, "name"),
        tree_text=_phyloxml_text(tree),
        node_texts=list(map(_phyloxml_text, clades)),
        rooted={"true": True, "1": True, "false": False, "0": False}.get(tree.get("rooted", "").lower()),
        remarks=["has network connections beside a tree, which were left out."] if linked else [],
    )


def _phyloxml_text(element: Element) -> str:
    """A property's key is its `ref`. Others are such as "description", "date/minimum" and "date/unit"."""
    values = {}
    for child in element:
        if child.tag == "property":
            values[child.get("ref", "property")] = _text(child, ".")
        elif child.tag not in _NO_ANNOTATION:
            values[child.tag] = _text(child, ".")
            values |= {f"{child.tag}/{key}": value for key, value in child.attrib.items()}
            parts = (part for part in child.iterfind(".//*") if part.tag != "mol_seq")
            values |= {f"{child.tag}/{part.tag}": _text(part, ".") for part in parts}
    return from_values({key: value for key, value in values.items() if value})


def confidence_key(kind: str | None) -> str:
    """Return the key of a phyloXML confidence of this type."""
    return kind if kind and kind != "unknown" else "confidence"


def _nexml(root: Element) -> Iterator[Draft]:
    taxa = {otu.get("id", ""): otu for otu in root.iter("otu")}
    for tree in root.iterfind("trees/*"):
        if tree.tag == "network":
            yield Draft(network=True)
        elif tree.tag == "tree":
            yield _nexml_tree(tree, taxa)


def _nexml_tree(tree: Element, taxa: Mapping[str, Element]) -> Draft:
    nodes = {node.get("id", ""): node for node in tree.findall("node")}
    above: dict[str, Element] = {}
    children = defaultdict(list)
    for edge in tree.findall("edge"):
        source, target = edge.get("source", ""), edge.get("target", "")
        if source not in nodes or target not in nodes:
            raise Fault(f"the edge {shown(edge.get('id', ''))} ends at no node. Export the tree again.")
        if target in above:
            return Draft(network=True)
        above[target] = edge
        children[source].append(target)
    roots = [key for key in nodes if key not in above]
    keys, parent = preorder(roots[0], children.__getitem__) if roots else ([], [])
    if not keys or len(keys) < len(nodes):
        raise Fault("its edges do not join its nodes into one tree. Export it again.")
    for edge in tree.findall("rootedge"):
        above[keys[0]] = edge

    labels, lengths, texts, tags = [], [], [], {}
    for index, key in enumerate(keys):
        node, edge = nodes[key], above.get(key, Element("edge"))
        otu, label = node.get("otu", ""), node.get("label", "")
        taxon = taxa.get(otu, Element("otu"))
        labels.append((taxon.get("label") or taxon.get("id") or label or otu).strip())
        lengths.append(branch_length(edge.get("length")))
        metas = [*node.iter("meta"), *edge.iter("meta"), *([edge] if "property" in edge.attrib else [])]
        tags[index] = _meta_values(metas)
        texts.append(from_values(_meta_values(taxon.iter("meta")) | tags[index]))
    flagged = nodes[keys[0]].get("root") in ("true", "1")
    name = tree.get("label") or tree.get("id", "")
    about = from_values(_meta_values(tree.findall("meta")))
    return Draft(
        parent, labels, lengths, tags, name=name, rooted=flagged or None, tree_text=about, node_texts=texts
    )


def _meta_values(metas: Iterable[Element]) -> dict[str, str]:
    return {_meta_key(meta): meta.get("content") or meta.text or "" for meta in metas}


def _meta_key(meta: Element) -> str:
    key = meta.get("property", "").rpartition(":")[2]
    return "support" if key in ("has_Support_Value", "CDAO_0000214") else key
