"""The root of the reference. It shapes the picture and the names, and changes no count."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from ..._clades.surgery import midpoint, pruned, rerooted, root_children
from ..._messages.notes import InputError, Note, Remedy
from ..._messages.words import listed
from ..._options import Options
from ..._system.limits import TREES_DRAWN
from ..._trees.tree import Tree
from ..._trees.words import trees_called
from ..agreement import agreeing_roots
from ..rooting import on_outgroup
from ..steps import as_rooted

_SAMPLE = 200  # genes, whose roots are looked at
_MOST_NODES = 500_000  # of many trees; beyond, finding those that an overlay would draw takes seconds


def rooted(
    tree: Tree,
    kept: Collection[str],
    outgroup: Sequence[str],
    genes: Sequence[Tree],
    noun: str,
    guide: Callable[[], tuple[Tree, list[int]] | None],
    options: Options,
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
    may_turn = options.rooting != "as-written"
    if may_turn and len(genes) >= TREES_DRAWN and (usual := _usual_root(tree, genes)):
        said = [f"The reference was rooted as most {noun}s are, on {listed(usual[1], 3)}."]
        return usual[0], [*notes, *said], said
    if may_turn and (found := guide()):
        like, with_roots = found
        firm = [[True] * len(own.parent) for own in (like, tree)]
        tree = replace(rerooted(tree, agreeing_roots([like, tree], firm, [1])[1]), rooted=bool(with_roots))
        if with_roots:
            said = [f"The reference was rooted to agree best with {trees_called(with_roots)}."]
            return tree, [*notes, *said], said
    method = "The reference is unrooted, so the root drawn may mean nothing."
    remedy = Remedy("Choose an outgroup", asks="outgroup")
    return tree, [*notes, Note(f"{method} No count depends on it.", "unrooted", [remedy])], [method]


def overlaid_root(trees: Sequence[Tree], number: int, options: Options) -> tuple[Tree, list[int]] | None:
    """Return a tree as the overlay roots it, so that a change of view keeps the root.

    It is tree `number`, if the overlay has that. With it come the numbers of the trees with a real root.
    """
    if len(trees) > TREES_DRAWN and sum(len(tree.parent) for tree in trees) > _MOST_NODES:
        return None
    chosen = {*options.trees, number} - {len(trees) + 1} if 0 < len(options.trees) < TREES_DRAWN else ()
    try:
        drawn = as_rooted(trees, replace(options, trees=sorted(chosen), consensus=False, links=()))
    except InputError:
        return None
    tree = drawn.get(number) or max(drawn.values(), key=lambda own: len(own.taxa))
    at_midpoint = options.rooting == "midpoint"
    return tree, [n for n in drawn if (any(trees[n - 1].length) if at_midpoint else trees[n - 1].rooted)]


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
