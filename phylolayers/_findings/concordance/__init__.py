"""A reference against many genes: which genes have each of its branches, and what the others have instead."""

from .consensus import greedy_consensus
from .counting import count
from .splits import Progress, Splits
from .values import Branch, Concordance, Gene, Rival, Verdict

__all__ = [
    "Branch",
    "Concordance",
    "Gene",
    "Progress",
    "Rival",
    "Splits",
    "Verdict",
    "count",
    "greedy_consensus",
]
