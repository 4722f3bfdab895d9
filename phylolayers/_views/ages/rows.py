"""The rows go to the clades whose ages differ most."""

from collections.abc import Iterable
from dataclasses import replace

from ..._findings.ages import Dated
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted
from ..._options import Options, Style
from ..._render.sheet import rows_on_page
from ..._trees.marked import Found, Marked
from ..one_tree.rows import Folding

_AROUND = 24  # the most taxa in the clade that is drawn around a small one
_USUAL_ROW = 1.12  # in em


def least_row(analyses: int, folded: bool) -> float:
    """Return the height in em at which the bars can be told apart. Folded rows have bars of their own."""
    return max(_USUAL_ROW, min(analyses, 6) * (0.8 if folded else 0.42))


class ByAges(Folding):
    found: Dated

    def on_page(self, whole: Marked[Found], options: Options, style: Style) -> int:
        rows = rows_on_page(style, replace(options, layers="lengths"), whole) * _USUAL_ROW
        count, taxa = len(self.found.trees), len(self.found.reference.taxa)
        if taxa <= rows / least_row(count, False):
            return taxa
        return max(int(rows / least_row(count, True)), 4)

    def wanted(self, options: Options) -> Iterable[tuple[int, bool]]:
        ages = self.found.ages
        differs = ages.gap > ages.rounding
        if not options.fit and ages.judged.any():
            differs = ages.apart
        return ((node, False) for node in ages.ranked[(differs | ages.unshared)[ages.ranked]].tolist())

    def inside(self, hidden: int) -> str:
        if len(self.found.trees) == 1:
            return "each triangle starts at the age of its clade"
        if not (apart := int(self.found.ages.apart.sum())):
            return "the forks whose ages differ most stay in sight"
        lie = "lie" if hidden > 1 else "lies"
        return (
            f"{hidden or 'none'} of the {counted(apart, 'age')} that differ beyond the intervals {lie} inside"
        )


def zoomed(found: Dated, options: Options) -> Options:
    """Turn the choice of a fork into that of the taxa to draw."""
    if not options.branch:
        return options
    if options.branch > len(found.branches):
        cause = (
            f"There is no fork {options.branch}: the reference has {counted(len(found.branches), 'fork')}."
        )
        raise InputError(cause, "no-branch", [Remedy("Draw the whole reference", {"branch": None})])
    tree, node = found.reference, found.branches[options.branch - 1].node
    top, ends = node, tree.clade(node)
    while top and len(tree.clade(tree.parent[top])) <= _AROUND:
        top = tree.parent[top]
    only = tree.clade(top)[0], tree.clade(top)[-1]
    return replace(options, only=only, open_clades=[(ends[0], ends[-1]), *options.open_clades])
