"""From the trees that were read to trees that can be compared."""

from collections.abc import Sequence

from .._options import Options
from .._tree import Tree
from .comparison import Comparison


def compare(trees: Sequence[Tree], options: Options) -> Comparison:
    """Choose the trees and make them comparable."""
    numbers = tuple(sorted(set(options.trees)) or range(1, len(trees) + 1))
    chosen = tuple(trees[number - 1] for number in numbers)
    everyone = {taxon for tree in chosen for taxon in tree.taxa}
    missing = tuple(tuple(sorted(everyone.difference(tree.taxa))) for tree in chosen)
    return Comparison(numbers, chosen, chosen, {}, (), missing, (), (), ())
