"""The links of a tanglegram: they join what belongs together, and cross as often as is claimed."""

from collections.abc import Sequence
from itertools import pairwise

from ..._checks.mistake import require
from ..._checks.trees import rows_of
from ..._trees.comparison import Comparison
from .layout import Tanglegram


def check_links(comparison: Comparison, layout: Tanglegram) -> None:
    crossings = 0
    for trees, links in zip(pairwise(layout.trees), layout.links, strict=True):
        left, right = ({label: at for at, label in enumerate(filter(None, t.taxon))} for t in trees)
        wanted = [(label, label) for label in left if label in right]
        if comparison.links:
            turned = layout.numbers != comparison.numbers
            wanted = [(b, a) if turned else (a, b) for a, b in comparison.links]
        known = all(a in left and b in right for a, b in links)
        require(known and sorted(links) == sorted(wanted), "a link is missing, or joins the wrong taxa")
        crossings += _inversions([b for _, b in sorted((left[a], right[b]) for a, b in links)], len(right))
    counted = layout.lower_bound <= layout.crossings == crossings
    require(counted, "the picture does not have the crossings that were counted")


def check_linked_rows(comparison: Comparison, whole: Comparison) -> None:
    """Two rows are linked where a taxon of one is linked to a taxon of the other."""
    left, right = (dict(rows_of(comparison, tree)) for tree in comparison.folded)
    wanted = {(left[a], right[b]) for a, b in whole.links if a in left and b in right}
    require(set(comparison.links) == wanted, "a link is missing, or joins the wrong taxa")


def _inversions(values: Sequence[int], limit: int) -> int:
    """Count the pairs in which the larger value comes first, with a Fenwick tree."""
    seen, count = [0] * (limit + 1), 0
    for value in values:
        at = limit - value - 1
        while at:
            count += seen[at]
            at -= at & -at
        at = limit - value
        while at <= limit:
            seen[at] += 1
            at += at & -at
    return count
