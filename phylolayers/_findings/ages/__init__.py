"""Dated trees: whether they are, their common axis of time, and the age of each fork of a reference.

`aligned` takes the trees under matched names, but before any rooting, pruning or contracting.
`fork_ages` and `node_ages` take a prepared tree, and use only its clades. So no surgery can change an age.
"""

from ..._trees.estimates import Estimate, Timeline
from .dated import Dated, Fork
from .forks import fork_ages, node_ages
from .lengths import Lengths, compare_lengths
from .timeline import aligned
from .values import Ages, Dating, NodeAges, Undated

__all__ = [
    "Ages",
    "Dated",
    "Dating",
    "Estimate",
    "Fork",
    "Lengths",
    "NodeAges",
    "Timeline",
    "Undated",
    "aligned",
    "compare_lengths",
    "fork_ages",
    "node_ages",
]
