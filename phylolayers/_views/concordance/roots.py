"""The root of the reference. It shapes the picture and the names, and changes no count."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from ..._clades.surgery import midpoint, pruned, rerooted, root_children
from ..._errors import InputError
from ..._notes import Note, Remedy
from ..._options import Options
from ..._prepare.rooting import on_outgroup
from ..._tree import Tree
from ..._words import listed

_SAMPLE = 200  # genes, whose roots are looked at


def rooted(
    tree: Tree, kept: Collection[str], outgroup: Sequence[str], genes: Sequence[Tree], options: Options
) -> tuple[Tree, list[str], list[str]]:
    """Root the reference and prune it to the `kept` taxa. Return it, notes and methods."""
    if outgroup:
        if len(outgroup) == len(tree.taxa):
            raise InputError("The outgroup holds every taxon. Name only those outside the ingroup.")
        tree, apart = _on(tree, outgroup)
        said = [f"The reference was rooted on the outgroup {listed(outgroup)}."]
        astray = "The outgroup is no clade of the reference. The root is on the branch that comes closest."
        notes = said if apart else [*said, Note(astray, "outgroup-astray", warning=True)]
        return pruned(tree, kept), notes, said
    tree, notes = pruned(tree, kept), []
    if options.rooting == "midpoint":
        if any(length and length > 0 for length in tree.length[1:]):
            said = ["The reference was rooted at the midpoint."]
            return replace(rerooted(tree, midpoint(tree)), rooted=True), said, said
        notes.append("The reference has no branch lengths, and so no midpoint.")
    if tree.rooted:
        return tree, notes, []
    if options.rooting != "as-written" and (usual := _usual_root(tree, genes)):
        said = [f"The reference was rooted as most genes are, on {listed(usual[1], 3)}."]
        return usual[0], [*notes, *said], said
    method = "The reference is unrooted, so the root drawn may mean nothing."
    remedy = Remedy("Choose an outgroup", asks="outgroup")
    return tree, [*notes, Note(f"{method} No count depends on it.", "unrooted", [remedy])], [method]


def _usual_root(tree: Tree, genes: Sequence[Tree]) -> tuple[Tree, list[str]] | None:
    """Return the tree rooted as most genes are, if it can be, and the taxa that this root sets apart."""
    sample = genes[:: -(-len(genes) // _SAMPLE)]
    sides: Counter[frozenset[str]] = Counter()
    for gene in sample:
        if gene.rooted and len(pair := root_children(gene := replace(gene))) == 2:
            clades = (frozenset(tree.leaf_of.keys() & gene.clade(node)) for node in pair)
            sides[min(clades, key=lambda clade: (len(clade), sorted(clade)))] += 1
    for side, votes in sides.most_common(1):
        if side and 2 * votes > len(sample):
            turned, apart = _on(tree, sorted(side))
            return (turned, sorted(side)) if apart else None
    return None


def _on(tree: Tree, outgroup: Sequence[str]) -> tuple[Tree, bool]:
    """Root a tree on an outgroup, and say whether the root sets just that apart."""
    tree, wanted = on_outgroup({0: tree}, outgroup)[0][0], set(outgroup)
    clades = [tree.clade(node) for node in root_children(tree)]
    return tree, all(wanted.issuperset(clade) or wanted.isdisjoint(clade) for clade in clades)
