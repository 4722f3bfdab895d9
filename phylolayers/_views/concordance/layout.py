"""The layout of the reference, with the branch whose counts stand above each node."""

from dataclasses import dataclass, fields

from ..._clades.clades import clade_keys
from ..._findings.concordance import Concordance
from ..._options import Options
from ..._prepare.concordance import Counted
from ..one_tree.layout import OneTree, one_tree


@dataclass(frozen=True, eq=False, kw_only=True)
class Annotated(OneTree):
    concordance: Concordance
    branch_numbers: tuple[int, ...]  # of the branch above each node, or 0


def annotated(comparison: Counted, options: Options) -> Annotated:
    layout = one_tree(comparison, options)
    return Annotated(
        **{field.name: getattr(layout, field.name) for field in fields(layout)},
        concordance=comparison.concordance,
        branch_numbers=tuple(comparison.marks.get(key, 0) for key in clade_keys(layout.trees[0])),
    )
