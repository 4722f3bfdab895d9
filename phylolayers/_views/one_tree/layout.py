"""The layout of one tree, which has no crossings."""

from dataclasses import dataclass
from typing import Any

from ..._clades.clades import clade_keys
from ..._layout.lengths import node_depths
from ..._layout.overview import cut, cut_method
from ..._layout.result import Layout
from ..._layout.wishes import flipped, rotations, wished_order
from ..._options import Options
from ..._trees.marked import Found, Marked
from ..._trees.tree import Floats, Tree, preorder


@dataclass(frozen=True, eq=False, kw_only=True)
class OneTree(Layout):
    depths: Floats | None  # each node's place on the axis, where there is one
    found: Any  # what the view found at the branches
    branch_numbers: tuple[int, ...]  # of the branch above each node, or 0

    @classmethod
    def without_tree(cls, found: Found, rows: tuple[str, ...]) -> "OneTree":
        """Return the layout of a table or a plot of what was found."""
        return cls(
            numbers=(found.number,),
            trees=(),
            rows=rows,
            crossings=0,
            lower_bound=0,
            axis=None,
            cut_short=False,
            notes=(),
            methods=(),
            depths=None,
            found=found,
            branch_numbers=(),
        )


def one_tree(comparison: Marked[Found], options: Options) -> OneTree:
    """Lay out the comparison's first tree."""
    tree = comparison.folded[0]
    methods = []
    if isinstance(options.layers, int):
        tree = cut([tree], options.layers)[0][0]
        methods.append(cut_method(options.layers))
    tree = _ladderized(tree)
    order, notes = wished_order(comparison, options.leaf_order)
    if order:
        rank = {label: at for at, label in enumerate(order)}
        tree = tree.rotated(lambda label: rank.get(label, len(rank)))
        if [label for label in tree.taxa if label in rank] != order:
            notes.append(f"{tree.name} does not allow the leaf order, and follows it as far as it can.")
    for _, one, other in rotations(comparison, options.rotate):
        tree = flipped(tree, one, other)
    depths, axis = None, None
    if options.layers == "lengths":
        (depths,), axis, length_notes = node_depths([tree], False)
        notes += length_notes
    return OneTree(
        numbers=comparison.numbers[:1],
        trees=(tree,),
        rows=tree.taxa,
        crossings=0,
        lower_bound=0,
        axis=axis,
        cut_short=False,
        notes=(*notes, *methods),
        methods=tuple(methods),
        depths=depths if axis else None,
        found=comparison.found,
        branch_numbers=tuple(comparison.marks.get(key, 0) for key in clade_keys(tree)),
    )


def _ladderized(tree: Tree) -> Tree:
    """Put the larger clades on top, and equal ones in the order of the alphabet."""
    rank = {taxon: at for at, taxon in enumerate(sorted(tree.taxa))}
    tree = tree.rotated(rank.__getitem__)
    children, size = tree.children, (tree.spans[0] - tree.spans[1]).tolist()
    return tree.taken(*preorder(0, lambda node: sorted(children[node], key=size.__getitem__)))
